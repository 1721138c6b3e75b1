package search

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
)

// Method is the support search alone. It gives no bound.
var Method = &method.Method{
	Name: "search", Fits: miqp.Fits, Solve: solve,
	Supports: method.Curvature | method.Penalty | method.Costs | method.Integers | method.AbsRows | method.AnyLimits,
}

func solve(run *method.Run) (method.Stop, error) {
	p := miqp.Compile(run.Problem, run.Team())
	s := New(run, p)
	s.Round() // a point comes first, for the test of convexity may be long
	s.Nonconvex = !p.Convex()
	return s.Finish(), nil
}

// Finish runs rounds until the search is exhausted, the run has spent its budget or
// the objective is seen to have no least value.
func (s *Search) Finish() method.Stop {
	for {
		switch {
		case s.run.Settled():
			return method.Proved
		case s.Exhausted(s.run.Effort) && s.diverged:
			s.run.Warnf("the objective seems to fall without limit: bound the variables")
			return method.Numerical
		case s.Exhausted(s.run.Effort):
			return method.Converged
		case s.run.Cancelled() || float64(s.run.Record().Counts.Work) >= s.run.Budget():
			return method.Budget
		}
		s.Round()
	}
}

// Exhausted reports whether, at the given effort, the best point has stood for
// long enough to stop, or has been found again by nearly every walk from scratch.
func (s *Search) Exhausted(effort float64) bool {
	const enough = 20
	repeated := s.Stale > 0 && float64(s.confirmed) >= effort*enough && 4*s.confirmed >= 3*s.fresh
	return repeated || float64(s.Stale) > effort*max(3*lifespan, 2*float64(s.rounds-s.Stale))
}
