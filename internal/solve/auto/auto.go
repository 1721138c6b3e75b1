// Package auto chooses and combines methods to suit the problem. Use it unless
// one algorithm is wanted alone. It spends at most about the run's budget of work.
//
// A linear objective goes to solveLinear, a quadratic one to solveQuadratic, and
// any other to solveSmooth, which gives no bound.
package auto

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/interior"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/model"
)

// Method is the default method. It fits every problem, but those with integers
// or of the quadratic form only if exact does.
var Method = &method.Method{
	Name: "auto", Fits: fits, Solve: interior.Beside(solveAnySize),
	Supports: exact.Method.Supports | method.Callback | method.Constraints | method.Set,
}

func fits(p *model.Problem) error {
	if slices.Contains(p.Integer, true) || miqp.Form(p) == nil {
		return exact.Method.Fits(p)
	}
	return nil
}

func solve(run *method.Run) (method.Stop, error) {
	if linear.Suits(run.Problem) {
		return solveLinear(run), nil
	}
	if miqp.Fits(run.Problem) == nil {
		return solveQuadratic(run)
	}
	polisher := polish.New(run.Problem, run.Team())
	if miqp.Fits(polisher.Flat) == nil && run.Problem.Penalty == nil {
		return solveRestated(run, polisher.Flat)
	}
	return solveSmooth(run, polisher), nil
}

// solveRestated solves a quadratic problem whose Set has become rows, limits and domains, bound and all.
func solveRestated(run *method.Run, flat *model.Problem) (method.Stop, error) {
	return run.Restate(&method.Method{Solve: solveQuadratic}, flat, slices.Clone)
}
