package search

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A plan is one walk: where it starts and how it is disturbed.
type plan struct {
	rng          *rand.Rand
	assignments  []assignment
	fresh        bool    // whether the assignments owe nothing to earlier walks
	jumps        bool    // whether its moves are priced by priceJumps
	perturbation float64 // the share of the start's variables that is sent to rest and made tabu
	oscillation  int     // how far the limits are then overrun, greedily, before they are mended
	holdings     int     // if positive, the number of holdings to keep to
	brisk        bool    // whether its tenures are short, so that it stays near its start
	patience     int     // moves without a new best after which the walk ends
	work         int64   // the most that it may spend once it has a point to return
	optional     bool    // whether a point is known, so that it gives up at twice that without one
	allowance    float64 // the work at which it ends, even within a solve
}

// walk runs a tabu search and returns the best point within the limits.
func (w *walker) walk(p plan) solution {
	clear(w.tabuUntil)
	w.tableau.delicate = false
	w.rng, w.clock, w.work, w.tabu = p.rng, 0, 0, w.tabu[:0]
	w.allowance, w.jumps, w.ray, w.size = p.allowance, p.jumps, ray{}, 0
	w.brisk = p.brisk
	w.limits = append(w.limits[:0], w.Limits...)
	if p.holdings > 0 {
		w.limits[w.Holdings].Min, w.limits[w.Holdings].Max = p.holdings, p.holdings
	}
	w.load(w.perturb(p))
	w.oscillate(p.oscillation)

	best := solution{value: math.Inf(1)}
	for improved, least := w.clock, math.MaxInt; ; {
		violation := w.limitViolation()
		if violation < least {
			improved, least = w.clock, violation
		}
		if violation == 0 && w.value < best.value-improvementTolerance*math.Abs(w.value) {
			w.snapshot(&best)
			improved = w.clock
		}
		spent := w.work > p.work && best.feasible || w.work > 2*p.work && p.optional || w.work > 20*walkWork
		if w.clock-improved >= p.patience || spent || w.support.stop() {
			break
		}
		if !w.advance(0) {
			break
		}
	}
	slices.SortFunc(best.assignments, func(a, b assignment) int { return a.j - b.j })
	return best
}

// advance makes the best move and makes its reversal tabu for a random tenure.
// If every move is tabu the list is cleared.
func (w *walker) advance(overrun int) bool {
	moves := w.bestMoves(overrun)
	if len(moves) == 0 && len(w.tabu) > 0 {
		clear(w.tabuUntil)
		w.tabu = w.tabu[:0]
		moves = w.bestMoves(overrun)
	}
	m, moved := w.step(moves)
	if !moved {
		return false
	}
	w.tabu = slices.DeleteFunc(w.tabu, func(j int) bool { return w.tabuUntil[j] <= w.clock })
	size := len(w.tableau.members)
	out, in := size/2, size/5
	if w.brisk {
		out, in = size/10, size/10
	}
	if m.leaving != nobody {
		w.makeTabu(m.leaving, 3+w.rng.IntN(4+out))
	}
	if m.entering != nobody {
		w.makeTabu(m.entering, 1+w.rng.IntN(1+in))
	}
	return true
}

func (w *walker) makeTabu(j, tenure int) {
	w.tabuUntil[j], w.tabu = w.clock+tenure, append(w.tabu, j)
}

// perturb returns the plan's assignments without a random share of them.
func (w *walker) perturb(p plan) []assignment {
	w.assignments = append(w.assignments[:0], p.assignments...)
	w.rng.Shuffle(len(w.assignments), func(a, b int) { w.assignments[a], w.assignments[b] = w.assignments[b], w.assignments[a] })
	count := int(math.Ceil(p.perturbation * float64(len(w.assignments))))
	for _, gone := range w.assignments[:count] {
		w.makeTabu(gone.j, count+w.rng.IntN(count+4))
	}
	return w.assignments[count:]
}

// oscillate is Glover's strategic oscillation: the support grows past its limits,
// which opens exchanges of several variables at once. It costs depth moves.
func (w *walker) oscillate(depth int) {
	for overrun := 1; overrun <= depth && len(w.limits) > 0; overrun++ {
		if !w.advance(overrun) {
			return
		}
	}
}
