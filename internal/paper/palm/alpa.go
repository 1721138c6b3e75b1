package palm

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// ALPA is the method of Teng, Yang, Yu and Song, "An Augmented Lagrangian
// Proximal Alternating Method for Sparse Discrete Optimization Problems".
//
// Use it for a local minimum under one limit when there is a Penalty with a
// proximal map, or smooth Constraints; it gives no bound. An iteration costs a
// gradient for each trial step, a proximal map and a projection on the limit.
var ALPA = &method.Method{
	Name:     "alpa",
	Params:   slices.Concat(sharedParams, []string{"theta", "tau", "rho-unit"}),
	Supports: composite.Supported,
	Solve:    solveALPA,
}

func solveALPA(run *method.Run) (method.Stop, error) {
	v, err := alpaVariant(run.ReadParams())
	if err != nil {
		return "", err
	}
	return solveVariant(run, v)
}

func alpaVariant(params *method.Params) (variant, error) {
	rule := penaltyRule{
		theta: params.Float("theta", 0.9, 0, 1),
		tau:   params.Float("tau", 0.01, 0, 1),
		unit:  params.Float("rho-unit", 0, 0, math.Inf(1)),
	}
	return variant{
		defaults:     defaults{Rho0: alpaRho0, Gradient: alpaGradientTol, Sigma: 1.04, Gamma: 1.001},
		Inequalities: 1, // the most for which the projection has a closed form
		Outer:        rule.outer,
	}, params.Err()
}

// A penaltyRule raises ρ unless the violation has shrunk by theta, and then to
// at least ‖multiplier‖^(1+tau), so that multiplier/ρ vanishes if ρ is
// unbounded. The power needs a unit of ρ; 0 stands for the problem's own.
type penaltyRule struct{ theta, tau, unit float64 }

// outer takes steps 2 to 4 of the paper's algorithm after each subproblem.
func (r penaltyRule) outer(s *state) {
	unit := cmp.Or(r.unit/s.Unit, s.Curvature)
	last := math.Inf(1)
	for s.next() {
		violation, multiplier := s.updateMultipliers()
		if violation > r.theta*last {
			s.Rho = max(s.sigma*s.Rho, unit*math.Pow(multiplier/(unit*s.Length), 1+r.tau))
		}
		last = violation
		s.restartIfAstray()
	}
}
