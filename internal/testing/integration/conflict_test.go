package integration

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

func TestConflictIsInfeasibleAndMinimal(t *testing.T) {
	eachProblem(t, 150, func(t *testing.T, p *model.Problem) {
		for i := range p.Rows {
			p.Rows[i].Name = fmt.Sprint("row ", i)
		}
		for i := range p.Limits {
			p.Limits[i].Name = fmt.Sprint("limit ", i)
		}
		r := solve(t, p, ellzero.Options{Method: "exact"})
		if (r.Status == ellzero.Infeasible) != (len(r.Conflict) > 0) {
			t.Fatalf("%s with the conflict %q", r.Status, r.Conflict)
		}
		feasibleWith := func(names []string) bool {
			part := *p
			part.Objective, part.Penalty = &model.Quadratic{Diagonal: slices.Repeat([]float64{1}, p.Dim)}, nil
			part.Rows = slices.DeleteFunc(slices.Clone(p.Rows), func(r model.Row) bool { return !slices.Contains(names, r.Name) })
			part.Limits = slices.DeleteFunc(slices.Clone(p.Limits), func(l model.Limit) bool { return !slices.Contains(names, l.Name) })
			return brute.Solve(&part).Feasible()
		}
		if r.Status == ellzero.Infeasible && feasibleWith(r.Conflict) {
			t.Errorf("%q can hold together", r.Conflict)
		}
		for i, name := range r.Conflict {
			if !feasibleWith(slices.Delete(slices.Clone(r.Conflict), i, i+1)) {
				t.Errorf("%q is a conflict without %s", r.Conflict, name)
			}
		}
	})
}
