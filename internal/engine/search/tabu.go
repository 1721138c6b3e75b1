package search

import (
	"math"
	"slices"
)

// A plan is one walk: where it starts and how it is disturbed.
type plan struct {
	picks    []pick
	fresh    bool    // whether the picks owe nothing to earlier walks
	shed     float64 // the share of the start's variables that is sent to rest and barred
	swell    int     // how far the limits are then overrun, greedily, before they are mended
	holdings int     // if positive, the number of holdings to keep to
	patience int     // moves without a new best after which the walk ends
	work     int64   // the most that it may spend once it has a point to return
}

// walk runs a tabu search and returns the best point within the limits.
func (w *walker) walk(p plan, stop func() bool) solution {
	clear(w.free)
	w.clock, w.work, w.barred = 0, 0, w.barred[:0]
	if w.limits = append(w.limits[:0], w.Limits...); p.holdings > 0 {
		w.limits[w.Holdings].Min, w.limits[w.Holdings].Max = p.holdings, p.holdings
	}
	w.load(w.shed(p))
	w.swell(p.swell)

	best := solution{value: math.Inf(1)}
	for improved, least := w.clock, math.MaxInt; ; {
		excess := w.excess()
		if excess < least {
			improved, least = w.clock, excess
		}
		if excess == 0 && w.value < best.value-1e-12*math.Abs(w.value) {
			w.snapshot(&best)
			improved = w.clock
		}
		if w.clock-improved >= p.patience || w.work > p.work && best.feasible || w.work > 20*p.work || stop() {
			break
		}
		if !w.advance(0) {
			break
		}
	}
	slices.SortFunc(best.picks, func(a, b pick) int { return a.j - b.j })
	return best
}

// advance makes the best move and bars its reversal for a while. If every move
// is tabu the bars are lifted.
func (w *walker) advance(slack int) bool {
	moves := w.bestMoves(slack)
	if len(moves) == 0 && len(w.barred) > 0 {
		clear(w.free)
		w.barred = w.barred[:0]
		moves = w.bestMoves(slack)
	}
	m, moved := w.step(moves)
	if !moved {
		return false
	}
	w.barred = slices.DeleteFunc(w.barred, func(j int) bool { return w.free[j] <= w.clock })
	size := len(w.tableau.members)
	if m.leaver != nobody {
		w.bar(m.leaver, 3+w.rng.IntN(4+size/2))
	}
	if m.enterer != nobody {
		w.bar(m.enterer, 1+w.rng.IntN(1+size/5))
	}
	return true
}

func (w *walker) bar(j, moves int) {
	w.free[j], w.barred = w.clock+moves, append(w.barred, j)
}

// shed returns the plan's picks without a random share of them.
func (w *walker) shed(p plan) []pick {
	w.picks = append(w.picks[:0], p.picks...)
	w.rng.Shuffle(len(w.picks), func(a, b int) { w.picks[a], w.picks[b] = w.picks[b], w.picks[a] })
	count := int(math.Ceil(p.shed * float64(len(w.picks))))
	for _, gone := range w.picks[:count] {
		w.bar(gone.j, count+w.rng.IntN(count+4))
	}
	return w.picks[count:]
}

// swell lets the support grow past its limits, which opens exchanges of several variables at once.
func (w *walker) swell(by int) {
	for slack := 1; slack <= by && len(w.limits) > 0; slack++ {
		if !w.advance(slack) {
			return
		}
	}
}
