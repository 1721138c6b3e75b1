package auto

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/large"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/presolve"
)

// largeShare is the part of the budget that package large may use before a tree.
const largeShare = 0.5

// solveAnySize gives a large sparse problem to package large, and then to a tree if one can take it.
func solveAnySize(run *method.Run) (method.Stop, error) {
	p := run.Problem
	isLinear := linear.Suits(p)
	if isLinear && !large.Needed(p) || !large.Pays(p) {
		return solve(run)
	}
	tree, budget := isLinear || miqp.Fits(p) == nil, run.Budget()
	if tree {
		budget *= largeShare
	}
	windows := &method.Method{Fits: miqp.Fits, Solve: solve, Supports: exact.Method.Supports}
	stop, err := large.Solve(run, budget, presolve.Before(windows))
	switch {
	case err == nil && (!tree || run.Settled() || run.Cancelled()):
		return stop, nil
	case err != nil && !tree && slices.Contains(p.Integer, true):
		return "", fmt.Errorf("a problem of this size with integers needs a convex objective, and this one is %w: make it convex or smaller", err)
	}
	return solve(run)
}
