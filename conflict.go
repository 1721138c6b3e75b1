package ellzero

import (
	"cmp"
	"context"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/solve/conflict"
	"github.com/ellzero/ellzero/model"
)

// The search for a conflict makes at most maxConflictTests solves, each with
// conflictEffort of the caller's budget.
const (
	maxConflictTests = 400
	conflictEffort   = 0.1
)

// findConflict names rows, limits and caps of an infeasible problem that cannot
// hold together. They are numbered in that order.
func findConflict(ctx context.Context, p *model.Problem, o Options) []string {
	o = Options{Seed: o.Seed, Threads: o.Threads, Effort: conflictEffort * cmp.Or(o.Effort, 1), SkipConflict: true, advisory: true}
	test := func(subset []int) conflict.Verdict {
		switch r, err := Solve(ctx, feasibilityProblem(p, subset), o); {
		case err != nil || r.Status == Unknown:
			return conflict.Unsettled
		case r.Status == Infeasible:
			return conflict.Infeasible
		}
		return conflict.Feasible
	}
	all := make([]int, len(p.Rows)+len(p.Limits)+len(p.Caps))
	for i := range all {
		all[i] = i
	}
	if 2*len(all) > maxConflictTests { // too many to be sure of finishing by tests alone
		suspects := conflict.Suspects(ctx, p, o.Effort/conflictEffort*method.WorkBudget)
		if suspects != nil && test(suspects) == conflict.Infeasible {
			all = suspects
		}
	}
	var names []string
	for _, i := range conflict.Find(ctx, all, maxConflictTests, test) {
		switch limit := i - len(p.Rows); {
		case limit < 0:
			names = append(names, p.RowName(i))
		case limit < len(p.Limits):
			names = append(names, p.LimitName(limit))
		default:
			names = append(names, p.CapName(limit-len(p.Limits)))
		}
	}
	return names
}

// feasibilityProblem returns p with no objective and only a subset of its rows, limits and caps.
func feasibilityProblem(p *model.Problem, subset []int) *model.Problem {
	rest := &model.Problem{Dim: p.Dim, Objective: &model.Quadratic{}, Domains: p.Domains, Integer: p.Integer, Steps: p.Steps}
	for _, i := range subset {
		switch limit := i - len(p.Rows); {
		case limit < 0:
			rest.Rows = append(rest.Rows, p.Rows[i])
		case limit < len(p.Limits):
			rest.Limits = append(rest.Limits, p.Limits[limit])
		default:
			rest.Caps = append(rest.Caps, p.Caps[limit-len(p.Limits)])
		}
	}
	return rest
}
