package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

const (
	// windowSize is the number of idle variables in a window, and openingSize that during the opening.
	windowSize, openingSize = 1000, 128
	// openingRatio is how many times wider than its first window a problem must be to have an opening.
	openingRatio = 4
	// longWait is the number of rounds after which a window moves although it has given nothing better.
	longWait = 8
)

// A window is the part of a problem on which the walkers work, so that no n×n
// matrix is formed. It costs a Hessian of its own size whenever it moves. A nil
// window is the whole problem.
type window struct{ index []int } // ascending

func (w *window) global(j int) int {
	if w == nil {
		return j
	}
	return w.index[j]
}

func (w *window) local(j int) int {
	if w != nil {
		j, _ = slices.BinarySearch(w.index, j)
	}
	return j
}

// Open is the part of the first round that needs no large Hessian, for a caller who then sets a Guide.
func (s *Search) Open() {
	s.open()
	s.run.Count(method.Counts{Work: s.Work})
}

// open finds a good point before the Hessian of the first round is formed, for
// at most about half of what that costs. Pairs of walks work on a narrow window,
// which follows the best point for as long as that improves.
func (s *Search) open() {
	n := s.full.Dim()
	if n < openingRatio*openingSize || s.Guide != nil {
		return
	}
	limit := min(float64(s.hessianWork(min(n, miqp.MaxDense))), s.run.Budget()) / 2
	for step := 0; float64(s.Work) < limit && !s.run.Cancelled(); step++ {
		next := s.nextWindow(openingSize, s.run.Rand(math.MinInt32+3*step))
		if n < openingRatio*len(next.index) {
			return
		}
		s.moveTo(next)
		plans := make([]plan, 2)
		for i := range plans {
			p := plan{rng: s.run.Rand(math.MinInt32 + 3*step + 1 + i), work: int64(limit / 4), allowance: limit / 2}
			switch {
			case step > 0:
				p.assignments, p.perturbation = s.population.members[0].assignments, 0.3*float64(i)
			case i < len(s.seeds): // which stay for the first round
				p.assignments = s.round(s.seeds[i])
			default:
				p.assignments = s.randomAssignments(p.rng)
			}
			p.patience = 5 + len(p.assignments)/2
			plans[i] = p
		}
		if !s.walk(plans) {
			return
		}
	}
}

// focus sets the landscape for the next round. A problem with a guide, or of more than
// miqp.MaxDense variables, has a window, which moves after an improvement or a long wait.
func (s *Search) focus() {
	waited := s.rounds-s.focused >= longWait
	switch due := s.rounds == 0 || s.Stale == 0 || waited; {
	case s.Guide != nil && (due || len(s.seeds) > 0):
		s.moveTo(s.core(waited, s.run.Rand(-1-s.rounds)))
	case s.full.Dim() > miqp.MaxDense && due:
		s.moveTo(s.nextWindow(windowSize, s.run.Rand(-1-s.rounds)))
	case s.rounds == 0:
		s.moveTo(nil)
	}
}

// hessianWork returns the cost of forming the Hessian of n variables.
func (s *Search) hessianWork(n int) int64 {
	return int64(n) * int64(n) * int64(s.full.H.Factor().Cols+64) / 4
}

// moveTo takes the walkers and the population to another window.
func (s *Search) moveTo(next *window) {
	for _, m := range s.population.members {
		for i := range m.assignments {
			m.assignments[i].j = next.local(s.window.global(m.assignments[i].j))
		}
	}
	p := s.full
	if next != nil {
		p = p.Restrict(next.index)
		s.Work += s.hessianWork(p.Dim())
	}
	s.window, s.focused = next, s.rounds
	s.landscape, s.walkers = newLandscape(p), make([]*walker, s.run.Threads)
}

// nextWindow returns a window with the given number of the most promising idle variables.
func (s *Search) nextWindow(idle int, rng *rand.Rand) *window {
	return s.windowOf(s.promise(rng), idle)
}

// windowOf keeps the variables that the population and the seeds use, that cannot be left
// out or that score +Inf, and adds the given number of the others with the highest scores.
func (s *Search) windowOf(scores []float64, idle int) *window {
	keep := func(j int) { scores[j] = math.Inf(1) }
	for j := range scores {
		if !s.full.Idle(j) {
			keep(j)
		}
	}
	for _, x := range s.seeds {
		sizes := make([]float64, len(x))
		for j, v := range x {
			sizes[j] = math.Abs(v)
		}
		for _, j := range order.Largest(sizes, maxSeed) {
			if sizes[j] > 0 {
				keep(j)
			}
		}
	}
	for _, m := range s.population.members {
		for _, assignment := range m.assignments {
			keep(s.window.global(assignment.j))
		}
	}
	kept := 0
	for _, score := range scores {
		if math.IsInf(score, 1) {
			kept++
		}
	}
	next := &window{order.Largest(scores, kept+idle)}
	slices.Sort(next.index)
	return next
}

// promise scores each variable by what it would gain on its own at the
// population's best point, or else at zero. While that point stands, a little noise makes the window wander.
func (s *Search) promise(rng *rand.Rand) []float64 {
	p := s.full
	scores := make([]float64, p.Dim())
	if len(s.population.members) > 0 {
		x, y, _ := p.Refine(s.point(s.population.members[0]), s.run.Cancelled)
		p.H.MulVec(scores, x)
		kernel.AddMulVecT(scores, p.A, y)
		s.Work += int64(8 * p.Dim() * p.H.Factor().Cols)
	}
	kernel.Axpy(1, p.Linear, scores)
	if kernel.MaxAbs(scores) == 0 { // the gain is then in meeting the rows
		for r := range p.A.Rows {
			kernel.Axpy(-min(max(0, p.Lo[r]), p.Hi[r]), p.A.Row(r), scores)
		}
	}
	if kernel.MaxAbs(scores) == 0 {
		for j := range scores {
			scores[j] = rng.Float64()
		}
		return scores
	}
	for j, g := range scores {
		if lo, hi := p.Hull(j); g < 0 && hi > 0 || g > 0 && lo < 0 {
			g = -math.Abs(g)
		} else {
			g = math.Abs(g)
		}
		scores[j] = -g / math.Sqrt(math.Abs(p.H.Diagonal()[j])+primalRegularisation)
		if s.Stale > 0 {
			scores[j] *= 1 + rng.Float64()/2
		}
	}
	return scores
}
