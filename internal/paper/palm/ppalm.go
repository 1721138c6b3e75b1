package palm

import (
	"github.com/ellzero/ellzero/internal/engine/method"
)

// Penalty is penalty PALM.
var Penalty = &method.Method{
	Name:   "ppalm",
	Params: Params,
	// x is projected on all that it must meet, so that is linear rows alone.
	Supports: method.AnyObjective | method.Costs | method.NoLimit,
	Solve:    solvePenalty,
}

func solvePenalty(run *method.Run) (method.Stop, error) {
	return Solve(run, Variant{
		Defaults:     Defaults{Rho0: 2e-2, Gradient: 3e-4, Sigma: 1.1, Gamma: 0.51},
		Inequalities: len(run.Problem.Rows),
		Outer:        raisePenalty,
	})
}

// raisePenalty raises the penalty after each subproblem.
func raisePenalty(s *State) {
	for s.Next() {
		s.Rho *= s.Sigma()
	}
}
