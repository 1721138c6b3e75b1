package penalty

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

var alternationParams = slices.Concat(outerParams, []string{"step", "step-tol", "step-limit"})

// PD is the method of Kanzow and Lapucci, "Inexact Penalty Decomposition Methods
// for Optimization Problems with Geometric Constraints".
//
// Use it for a local minimum when a projection on the hard set is dear, as for
// a rank: an iteration projects once, after up to step-limit unconstrained
// steps in x. It gives no bound.
var PD = &method.Method{
	Name:     "pd",
	Params:   alternationParams,
	Supports: supported,
	Refusals: refusals,
	Fits:     fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		return solve(run, variant{Tau0: tau0Ladder, RowSize: splitRowSize, Configure: configureAlternation})
	},
}

// PDLM is penalty decomposition with safeguarded multipliers, from the same
// paper. An iteration costs the same as in [PD], and the constraints can be met
// at a smaller τ, where the subproblems are better conditioned.
var PDLM = &method.Method{
	Name:     "pdlm",
	Params:   slices.Concat(alternationParams, multiplierParams, []string{"multipliers"}),
	Supports: supported,
	Refusals: refusals,
	Fits:     fits,
	Solve: func(run *method.Run) (method.Stop, error) {
		params := run.ReadParams()
		kind := params.Choice("multipliers", "all", "constraints", "coupling")
		if err := params.Err(); err != nil {
			return "", err
		}
		return solve(run, variant{
			Tau0: []float64{tau0}, RowSize: splitRowSize, Configure: configureAlternation,
			Constraints: kind != "coupling", Coupling: kind != "constraints",
		})
	},
}

const (
	// tau0 is small, as a part of the curvature, so that the start has little say.
	tau0 = 0.01
	// denseLimit is the most variables for BFGS, which keeps an n×n matrix.
	denseLimit = 2000
)

// tau0Ladder is for the method without multipliers, where the first subproblems all
// but fix the support. A small τ₀ ranks the variables by the dense minimiser, which
// is noise where f is flat. A large one damps that noise, but may leave every
// variable too small to reach its minimum size. No one value suits all problems.
var tau0Ladder = []float64{tau0, 10 * tau0, 100 * tau0}

// splitRowSize is what a row is divided by when x and y are apart. At unit length a
// budget over n variables would pull no harder than x = y does: x would rest at
// 1/(2n), and any minimum size above 1/n would project it to y = 0 for ever.
func splitRowSize(coef []float64) float64 { return kernel.MaxAbs(coef) }

func configureAlternation(p *problem, params *method.Params) (func(*state) innerSolver, error) {
	step := params.Choice("step", "lbfgs", "gradient", "cg", "bfgs", "exact", "exact-constrained")
	tol := scaled(params, p.Parts, "step-tol", defaultStepTol*p.Curvature*p.Length)
	forcing := defaultForcing
	if params.Has("step-tol") {
		forcing = 0
	}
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
	return func(s *state) innerSolver {
		a := newAlternation(s)
		if exact {
			a.stepX = newExactStep(a, stepper, step == "exact-constrained").take
		} else {
			a.stepX = newDescent(a, step, tol, forcing, limit).take
		}
		return a
	}, nil
}
