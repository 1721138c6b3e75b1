// Package auto chooses and combines methods to suit the problem. Use it unless
// one algorithm is wanted alone. It spends at most about the run's budget of work.
//
// Packages grouped, presolve and lagrange stand before it, and take groups, terms, steps,
// caps and a CVaR. Any other problem goes to the first line that describes it:
//
//	quadratic form, nothing to branch on   interior.Beside   interior point and pivoting, in the order that suits
//	large factor model                     solveFactored     support search and the separable relaxation
//	quadratic form, large and sparse       solveLarge        root bound and rounding, then a tree if one can take it
//	linear, where linear.Suits             solveLinear       dual method, simplex tree and its heuristics
//	quadratic form, convex                 solveConvex       support search and tree
//	quadratic form, not convex             solveNonconvex    support search; no bound
//	anything else                          solveSmooth       local solves from many starts; no bound
//
// The first and third lines pass what they leave unsettled to the others. A Set that can
// be restated as rows, limits and domains leaves a problem its quadratic form.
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
	Name: "auto", Fits: fits, Solve: solve,
	Supports: exact.Method.Supports | method.Callback | method.Constraints | method.Set,
}

func fits(p *model.Problem) error {
	if slices.Contains(p.Integer, true) || miqp.Form(p) == nil {
		return exact.Method.Fits(p)
	}
	return nil
}

func solve(run *method.Run) (method.Stop, error) {
	switch p := run.Problem; {
	case interior.Fits(p):
		return interior.Beside(solveByObjective)(run)
	case isFactored(p):
		return solveFactored(run)
	case isLarge(p):
		return solveLarge(run)
	}
	return solveByObjective(run)
}

// solveByObjective is the table without its first three lines.
func solveByObjective(run *method.Run) (method.Stop, error) {
	switch p := run.Problem; {
	case linear.Suits(p):
		return solveLinear(run), nil
	case miqp.Fits(p) == nil:
		return solveQuadratic(run)
	}
	polisher := polish.New(run.Problem, run.Team())
	if miqp.Fits(polisher.Flat) == nil && run.Problem.Penalty == nil {
		return run.Restate(&method.Method{Solve: solveQuadratic}, polisher.Flat, slices.Clone)
	}
	return solveSmooth(run, polisher), nil
}

func solveQuadratic(run *method.Run) (method.Stop, error) {
	p := miqp.Compile(run.Problem, run.Team())
	if p.Convex() {
		return solveConvex(run, p), nil
	}
	return solveNonconvex(run, p)
}
