package palm

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// ALPA is ALPA.
var ALPA = &method.Method{
	Name:     "alpa",
	Params:   slices.Concat(Params, []string{"theta", "tau", "rho-unit"}),
	Supports: composite.Supported,
	Solve:    solveALPA,
}

func solveALPA(run *method.Run) (method.Stop, error) {
	v, err := alpaVariant(run.ReadParams())
	if err != nil {
		return "", err
	}
	return Solve(run, v)
}

func alpaVariant(params *method.Params) (Variant, error) {
	rule := penaltyRule{
		theta: params.Float("theta", 0.9, 0, 1),
		tau:   params.Float("tau", 0.01, 0, 1),
		unit:  params.Float("rho-unit", 0, 0, math.Inf(1)),
	}
	return Variant{
		Defaults:     Defaults{Rho0: 5e-4, Gradient: 1e-3, Sigma: 1.04, Gamma: 1.001},
		Inequalities: 1, // the most for which the projection has a closed form
		Outer:        rule.outer,
	}, params.Err()
}

// A penaltyRule raises ρ unless the violation has shrunk by theta, and then to
// at least ‖multiplier‖^(1+tau), so that multiplier/ρ vanishes if ρ is
// unbounded. The power needs a unit of ρ; 0 stands for the problem's own.
type penaltyRule struct{ theta, tau, unit float64 }

// outer takes steps 2 to 4 of the paper's algorithm after each subproblem.
func (r penaltyRule) outer(s *State) {
	length, curvature, objective := s.Units()
	unit := cmp.Or(r.unit/objective, curvature)
	last := math.Inf(1)
	for s.Next() {
		violation, multiplier := s.UpdateMultipliers()
		if violation > r.theta*last {
			s.Rho = max(s.Sigma()*s.Rho, unit*math.Pow(multiplier/(unit*length), 1+r.tau))
		}
		last = violation
		s.RestartIfAstray()
	}
}
