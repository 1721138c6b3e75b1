package large

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

// improve is a large neighbourhood search (Shaw, "Using constraint programming and local
// search methods to solve vehicle routing problems"): it frees a window of variables that
// the rows connect, holds the others at the best point, and solves that small problem.
// Windows grow while they gain nothing. After each sweep all continuous variables move again.
func (s *solver) improve(small *method.Method) {
	rng, dim := s.run.Rand(1), s.run.Problem.Dim
	for size := firstWindow; !s.halted(); {
		before := s.run.Record().Objective
		for covered := 0; covered < dim && !s.halted(); covered += windowsAtOnce * size {
			s.solveWindows(small, rng, size)
		}
		if s.run.Record().Objective < before {
			s.settle(s.patternOf(s.run.Record().X))
		}
		if before-s.run.Record().Objective > s.run.Gap*math.Abs(before) {
			continue
		}
		if size >= min(lastWindow, dim) {
			return
		}
		size *= 2
	}
}

// solveWindows solves some windows in parallel, and then makes their changes in turn where each still gains.
func (s *solver) solveWindows(small *method.Method, rng *rand.Rand, size int) {
	p, x := s.run.Problem, s.run.Record().X
	var free [windowsAtOnce][]int
	var found [windowsAtOnce]method.Record
	s.graph.walks++
	for k := range free {
		free[k] = s.window(rng, x, size)
	}
	settings := method.Settings{Seed: rng.Uint64(), Threads: 1, Gap: s.run.Gap, Advisory: true,
		Effort: min(windowWork*float64(size*size), (s.budget-float64(s.work))/windowsAtOnce) / method.WorkBudget}
	parallel.For(s.run.Threads, windowsAtOnce, func(k int) {
		if free[k] == nil {
			return
		}
		inner := method.NewRun(s.run.Context, presolve.Window(p, x, free[k]), settings)
		start := inner.Offer(inner.Problem.Start, nil)
		if small.Fits(inner.Problem) == nil {
			_, _ = small.Run(inner) // a window that it cannot solve is left as it is
		}
		if found[k] = inner.Record(); !(found[k].Objective < start-dust*math.Abs(start)) {
			found[k].X = nil
		}
	})
	for k, record := range found {
		s.spend(record.Counts.Work+s.passWork, 0)
		if record.X != nil {
			point := slices.Clone(s.run.Record().X)
			for at, j := range free[k] {
				point[j] = record.X[at]
			}
			s.run.Offer(point, nil)
			s.spend(s.passWork, 0)
		}
	}
}

// window returns about size variables around one that is on, or around that and any
// other, so that a count can move between distant parts. It may return none.
func (s *solver) window(rng *rand.Rand, x []float64, size int) []int {
	seed := s.discrete[rng.IntN(len(s.discrete))]
	for range len(s.discrete) {
		if x[seed] != 0 {
			break
		}
		seed = s.discrete[rng.IntN(len(s.discrete))]
	}
	free := s.graph.grow(nil, seed, size/(1+rng.IntN(2)))
	for tries := 0; len(free) < size && tries < 4*size; tries++ {
		free = s.graph.grow(free, rng.IntN(len(x)), size)
	}
	slices.Sort(free)
	return free
}
