package auto

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/search"
)

// solveNonconvex searches a quadratic problem that the tree cannot bound. It can
// still prove that there is no feasible point, or no least one.
func solveNonconvex(run *method.Run, p *miqp.Problem) (method.Stop, error) {
	s := search.New(run, p)
	s.Nonconvex = true
	s.Round()
	if run.Record().X == nil && !run.Settled() {
		x, stop, err := meetRules(run, run.Effort, solveByObjective)
		if err != nil || run.Settled() {
			return stop, err
		}
		if x != nil {
			run.Offer(x, nil)
			s.Seed(p.Scaled(x))
			s.Round() // even if the budget is spent, for x owes nothing to the objective
		}
	}
	stop := s.Finish()
	if !run.Settled() {
		run.Warnf("the objective is not convex, so the answer is a local one and has no bound")
	}
	return stop, nil
}
