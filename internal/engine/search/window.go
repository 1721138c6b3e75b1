package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

const (
	// windowSize is the number of idle variables in a window.
	windowSize = 1000
	// firstWindowSize is that of round 0 from a start under a time limit, which
	// in a long series of solves may be too short for the Hessian of a full window.
	firstWindowSize = 250
)

// A window is the part of a large problem on which the walkers work, so that
// no n×n matrix is formed. It is for more than miqp.MaxDense variables, and
// costs a Hessian of its own size whenever it moves. A nil window is the whole problem.
type window struct{ index []int } // ascending

func (w *window) global(j int) int {
	if w == nil {
		return j
	}
	return w.index[j]
}

// focus sets the landscape for the next round. A window is chosen anew at
// rounds 0, 1, 2, 4, 8, 16 and then at every sixteenth, but
// at round 2 only if the last window gave a better point.
func (s *Search) focus() {
	p := s.full
	switch {
	case p.Dim() <= miqp.MaxDense && s.rounds == 0:
	case s.rounds == 2 && s.Stale > 0:
		return
	case p.Dim() > miqp.MaxDense && (bits.OnesCount(uint(s.rounds)) <= 1 || s.rounds%16 == 0):
		s.moveWindow()
		p = p.Restrict(s.window.index)
		s.Work += int64(p.Dim() * p.Dim() * (s.full.H.Factor().Cols + 64) / 4)
	default:
		return
	}
	s.landscape, s.walkers = newLandscape(p), make([]*walker, s.run.Threads)
}

// moveWindow keeps the variables that the population and the seeds use or that
// cannot be left out, and adds the most promising of the others.
func (s *Search) moveWindow() {
	p := s.full
	scores, kept := s.promise(), 0
	keep := func(j int) {
		if !math.IsInf(scores[j], 1) {
			scores[j], kept = math.Inf(1), kept+1
		}
	}
	for j := range scores {
		if !p.Idle(j) {
			keep(j)
		}
	}
	for _, x := range s.seeds {
		sizes := make([]float64, len(x))
		for j, v := range x {
			sizes[j] = math.Abs(v)
		}
		for _, j := range order.Largest(sizes, maxSeed) {
			keep(j)
		}
	}
	for _, m := range s.population.members {
		for _, assignment := range m.assignments {
			keep(s.window.global(assignment.j))
		}
	}
	idle := windowSize
	if s.rounds == 0 && s.run.Problem.Start != nil && math.IsInf(s.run.Effort, 1) {
		idle = firstWindowSize
	}
	next := &window{order.Largest(scores, kept+idle)}
	slices.Sort(next.index)
	for _, m := range s.population.members {
		for i := range m.assignments {
			m.assignments[i].j, _ = slices.BinarySearch(next.index, s.window.global(m.assignments[i].j))
		}
	}
	s.window = next
}

// promise scores each variable by what it would gain on its own at the
// population's best point, or else at zero, with a little noise so that the window wanders.
func (s *Search) promise() []float64 {
	p, rng := s.full, s.run.Rand(-1-s.rounds)
	scores := make([]float64, p.Dim())
	if len(s.population.members) > 0 {
		x, y, _ := p.Refine(s.point(s.population.members[0]), s.run.Cancelled)
		p.H.MulVec(scores, x)
		kernel.AddMulVecT(scores, p.A, y)
		s.Work += int64(8 * p.Dim() * p.H.Factor().Cols)
	}
	kernel.Axpy(1, p.Linear, scores)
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
		scores[j] = -g / math.Sqrt(math.Abs(p.H.Diagonal()[j])+primalRegularisation) * (1 + rng.Float64()/2)
	}
	return scores
}
