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
	return Solve(run, miqp.Compile(run.Problem, run.Team())), nil
}

// Solve searches p, which is compiled from the run's problem, until the search
// is exhausted or the budget is spent.
func Solve(run *method.Run, p *miqp.Problem) method.Stop {
	s := New(run, p)
	for !run.Cancelled() && float64(s.Work) < run.Budget() {
		s.Round()
		if s.Exhausted(run.Effort) {
			return method.Converged
		}
	}
	return method.Budget
}

// Exhausted reports whether, at the given effort, the best point has stood for
// long enough to stop, or has been found again by nearly every walk from scratch.
func (s *Search) Exhausted(effort float64) bool {
	const enough = 20
	repeated := s.Stale > 0 && float64(s.confirmed) >= effort*enough && 4*s.confirmed >= 3*s.fresh
	return repeated || float64(s.Stale) > effort*max(3*lifespan, 2*float64(s.rounds-s.Stale))
}
