// Package linear is branch and bound for a linear objective, on the simplex method.
// Use it where Suits says so. A node costs one warm solve of a sparse LP. It
// separates no cuts, so it is no general MIP solver.
//
// A variable's domain is relaxed to its hull, and branched on at its gaps. Each
// count and cost gets an indicator, a column in [0, 1] tied to its variable by
// their convex hull where the variable has bounds, given or implied, and by
// nothing where it has none. Turning an indicator off fixes the variable, so no
// answer depends on a big M.
//
// The simplex method is not trusted: package proof makes every bound from its multipliers.
//
// Open nodes wait in a pool. Each step explores the most promising of them depth
// first, in parallel and for a fixed amount of counted work, so the tree is the
// same on any number of threads.
package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// isLinear reports whether p has a linear objective and nothing that miqp.Form refuses.
func isLinear(p *model.Problem) bool {
	return miqp.Form(p) == nil && hessian.IsZero(p.Objective)
}

// The dense engine is the faster up to fewRules rows and limits. With limits and
// no objective it is up to fewRulesToMeet, for its search finds points and it refutes by counting.
const (
	fewRules       = 8
	fewRulesToMeet = 100
)

// Suits reports whether p is linear, and is better solved here than on miqp's cells.
func Suits(p *model.Problem) bool {
	if !isLinear(p) {
		return false
	}
	few := fewRules
	if p.Limits != nil && p.Costs == nil && kernel.MaxAbs(p.Objective.(*model.Quadratic).Linear) == 0 {
		few = fewRulesToMeet
	}
	return !cell.Branches(p) || len(p.Rows)+len(p.Limits) > few || slices.Contains(p.Integer, true) || miqp.Fits(p) != nil
}

// Solve works on the run's problem, which is linear, until it is settled, the
// budget is spent or about maxNodes are explored. It builds on what the run holds.
// With nothing to branch on there is no budget, unless the run is advisory.
func Solve(run *method.Run, maxNodes int64) method.Stop { return solve(run, maxNodes, nil) }

// SolveWithHeuristics is Solve with no limit on the nodes, and with rounds of Heuristics between the tree's steps.
func SolveWithHeuristics(run *method.Run) method.Stop {
	return solve(run, math.MaxInt64, NewHeuristics(run))
}

func solve(run *method.Run, maxNodes int64, h *Heuristics) method.Stop {
	if run.Problem.Start != nil {
		run.Offer(run.Problem.Start, nil)
	}
	run.Offer(make([]float64, run.Problem.Dim), nil)
	if run.Over() {
		return method.GapClosed
	}
	p := compile(run.Problem, run.Cancelled)
	if run.Cancelled() {
		return method.Interrupted
	}
	if p.empty() {
		run.RaiseBound(proof.Vacuous())
		return method.Proved
	}
	t := newTree(run, p)
	budget := run.Budget()
	if len(p.discrete) == 0 && !run.Advisory {
		budget = inf
	}
	for !run.Over() {
		left := budget - float64(run.Record().Counts.Work)
		switch {
		case t.pool.Len() == 0 && t.total.tooDeep:
			return method.Memory
		case t.pool.Len() == 0:
			return method.Numerical
		case t.total.nodes >= maxNodes:
			return method.Iterations
		case left <= 0:
			return method.Budget
		case h != nil && h.Due(t.total.work):
			h.Round(left)
		default:
			t.step(int64(min(left, math.MaxInt64/4)), maxNodes-t.total.nodes)
		}
	}
	return method.GapClosed
}
