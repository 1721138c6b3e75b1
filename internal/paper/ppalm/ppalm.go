// Package ppalm is the method of Teng, Yang, Yu and Song, "Penalty PALM Method
// for Sparse Portfolio Selection Problems".
package ppalm

import (
	"errors"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/palm"
	"github.com/ellzero/ellzero/internal/paper/split"
	"github.com/ellzero/ellzero/model"
)

// Method is penalty PALM.
var Method = &method.Method{Name: "ppalm", Params: palm.Params, Fits: fits, Solve: solve}

// fits asks that x have only linear rows to meet, since it is projected on them.
func fits(p *model.Problem) error {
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
	return split.Fits(p)
}

func solve(run *method.Run) (method.Stop, error) {
	return palm.Solve(run, palm.Variant{
		Defaults:     palm.Defaults{Rho0: 2e-2, Gradient: 3e-4, Sigma: 1.1, Gamma: 0.51},
		Inequalities: len(run.Problem.Rows),
		Outer:        outer,
	})
}

// outer raises the penalty after each subproblem.
func outer(s *palm.State) {
	for s.Next() {
		s.Rho *= s.Sigma()
	}
}
