// Package pd is the method of Kanzow and Lapucci, "Inexact Penalty
// Decomposition Methods for Optimization Problems with Geometric Constraints".
package pd

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/penalty"
	"github.com/ellzero/ellzero/model"
)

var params = slices.Concat(penalty.Params, []string{"step", "step-tol", "step-limit"})

// Plain is penalty decomposition.
var Plain = &method.Method{
	Name:   "pd",
	Params: params,
	Fits:   penalty.Fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		return penalty.Solve(run, penalty.Variant{Tau0: tau0, Configure: configure})
	},
}

// Multipliers is penalty decomposition with safeguarded multipliers.
var Multipliers = &method.Method{
	Name:   "pdlm",
	Params: slices.Concat(params, penalty.MultiplierParams, []string{"multipliers"}),
	Fits:   penalty.Fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		params := run.ReadParams()
		kind := params.Choice("multipliers", "all", "constraints", "coupling")
		if err := params.Err(); err != nil {
			return "", err
		}
		return penalty.Solve(run, penalty.Variant{
			Tau0: tau0, Constraints: kind != "coupling", Coupling: kind != "constraints", Configure: configure,
		})
	},
}

const (
	// tau0 is small, as a part of the curvature, so that the start has little say.
	tau0 = 0.01
	// denseLimit is the most variables for BFGS, which keeps an n×n matrix.
	denseLimit = 2000
)

func configure(p *penalty.Problem, params *method.Params) (func(*penalty.State) penalty.Inner, error) {
	step := params.Choice("step", "lbfgs", "gradient", "cg", "bfgs", "exact", "exact-constrained")
	tol := penalty.Scaled(params, p.Parts, "step-tol", 1e-5*p.Curvature*p.Length)
	limit := params.Int("step-limit", 20, 1)
	source := p.Run.Problem
	stepper, able := source.Objective.(model.Stepper)
	exact := step == "exact" || step == "exact-constrained"
	switch {
	case exact && !able:
		return nil, fmt.Errorf("step %s needs an objective that implements model.Stepper: use step lbfgs", step)
	case exact && len(p.Soft) > len(source.Constraints):
		return nil, errors.New("an exact step knows nothing of Rows, or of Domains beside a Set: state them as Constraints")
	case step == "bfgs" && source.Dim > denseLimit:
		return nil, fmt.Errorf("step bfgs takes up to %d variables, not %d: use step lbfgs", denseLimit, source.Dim)
	}
	p.Weighted = p.Weighted && !exact // as model.Subproblem states it
	return func(s *penalty.State) penalty.Inner {
		a := newAlternation(s)
		if exact {
			a.stepX = newExactStep(a, stepper, step == "exact-constrained").take
		} else {
			a.stepX = newDescent(a, step, tol, limit).take
		}
		return a
	}, nil
}
