package palm

import (
	"github.com/ellzero/ellzero/internal/engine/method"
)

// Penalty is the method of Teng, Yang, Yu and Song, "Penalty PALM Method for
// Sparse Portfolio Selection Problems".
//
// Use it for a local minimum under one limit and a few linear rows, as in a
// portfolio; it gives no bound. An iteration costs a gradient for each trial
// step and projections on the rows and the limit. Without multipliers, x and y
// meet only as ρ grows.
var Penalty = &method.Method{
	Name:   "ppalm",
	Params: sharedParams,
	// x is projected on all that it must meet, so that is linear rows alone.
	Supports: method.AnyObjective | method.Costs | method.NoLimit,
	Solve:    solvePenalty,
}

func solvePenalty(run *method.Run) (method.Stop, error) {
	return solveVariant(run, variant{
		defaults:     defaults{Rho0: penaltyRho0, Gradient: penaltyGradientTol, Sigma: 1.1, Gamma: 0.51},
		Inequalities: len(run.Problem.Rows),
		Outer:        raisePenalty,
	})
}

// raisePenalty raises the penalty after each subproblem.
func raisePenalty(s *state) {
	for s.next() {
		s.Rho *= s.sigma
	}
}
