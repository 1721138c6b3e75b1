package auto

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/lagrange"
	"github.com/ellzero/ellzero/internal/engine/large"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/model"
)

// Before a tree, package large gets largeShare of the budget, or of maxLargeEffort if that
// is less, as it is under a time limit. From these numbers of rows a tree gets only what is left over.
const (
	largeShare, maxLargeEffort     = 0.5, 2
	denseTreeRows, simplexTreeRows = 1000, 20_000
)

// isLarge reports whether package large goes first. The simplex tree is sparse itself, so it gives way only if both reasons hold.
func isLarge(p *model.Problem) bool {
	if linear.Suits(p) {
		return large.Needed(p) && large.Pays(p)
	}
	return large.Needed(p) || large.Pays(p)
}

// solveLarge gives a problem to package large, and then to a tree if one can take it.
func solveLarge(run *method.Run) (method.Stop, error) {
	p, isLinear := run.Problem, linear.Suits(run.Problem)
	tree, budget := isLinear || miqp.Fits(p) == nil, run.Budget()
	shared := tree && (len(p.Rows) < denseTreeRows || isLinear && len(p.Rows) < simplexTreeRows)
	if shared {
		budget = largeShare * min(budget, maxLargeEffort*method.WorkBudget)
	}
	small := lagrange.Auto(&method.Method{Fits: miqp.Fits, Solve: solveByObjective, Supports: exact.Method.Supports})
	stop, err := large.Solve(run, budget, presolve.Before(small))
	switch {
	case err == nil && !tree && !miqp.TooLarge(p) && run.Record().X == nil && !run.Over():
		return small.Solve(run) // only its integers kept a tree from it, and steps take those
	case err == nil && (!tree || !shared && stop == method.Budget || run.Over()):
		return stop, nil
	case err != nil && !tree && slices.Contains(p.Integer, true):
		return "", fmt.Errorf("a problem of this size with integers needs a convex objective, and this one is %w: make it convex or smaller", err)
	}
	return solveByObjective(run)
}
