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

// findConflict names rows and limits of an infeasible problem that cannot hold
// together. They are numbered in that order, rows first.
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
	all := make([]int, len(p.Rows)+len(p.Limits))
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
		if i < len(p.Rows) {
			names = append(names, p.RowName(i))
		} else {
			names = append(names, p.LimitName(i-len(p.Rows)))
		}
	}
	return names
}

// feasibilityProblem returns p with no objective and only a subset of its rows and limits.
func feasibilityProblem(p *model.Problem, subset []int) *model.Problem {
	rest := &model.Problem{Dim: p.Dim, Objective: &model.Quadratic{}, Domains: p.Domains, Integer: p.Integer}
	for _, i := range subset {
		if i < len(p.Rows) {
			rest.Rows = append(rest.Rows, p.Rows[i])
		} else {
			rest.Limits = append(rest.Limits, p.Limits[i-len(p.Rows)])
		}
	}
	return rest
}
