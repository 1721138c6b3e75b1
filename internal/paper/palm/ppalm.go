package palm

import (
	"errors"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
	"github.com/ellzero/ellzero/model"
)

// Penalty is penalty PALM.
var Penalty = &method.Method{Name: "ppalm", Params: Params, Fits: fitsPenalty, Solve: solvePenalty}

// fitsPenalty asks that x have only linear rows to meet, since it is projected on them.
func fitsPenalty(p *model.Problem) error {
	if p.Penalty != nil {
		return errors.New("it takes no Penalty")
	}
	if len(p.Constraints) > 0 {
		return errors.New("it takes linear rows but no Constraints")
	}
	for _, row := range p.Rows {
		if row.Abs != nil {
			return errors.New("it takes only linear rows, without absolute values")
		}
	}
	return composite.Fits(p)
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
