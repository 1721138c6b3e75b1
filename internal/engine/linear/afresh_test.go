package linear

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// The first row holds as written, and misses by 4e-16 in binary. The second leaves a ray.
func TestRoundedDecimalsDoNotCloseAnUnboundedBox(t *testing.T) {
	free := sets.Between(-inf, inf)
	p := &model.Problem{
		Dim: 5, Objective: &model.Quadratic{Linear: []float64{0.3, 0.3, -0.7, 0.3, 1}},
		Domains: []sets.Domain{sets.Between(3, 3), sets.Between(0, 3), free, free, sets.Between(0, 1)},
		Integer: []bool{false, false, false, false, true},
		Rows: []model.Row{
			{Index: []int{0, 1}, Coef: []float64{-0.7, 0.1}, Lo: -2.1, Hi: -2.1},
			{Index: []int{2, 3}, Coef: []float64{1, 0.1}, Lo: 0.2, Hi: 0.2},
		},
	}
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-6, Effort: 1})
	Solve(run, 100)
	if r := run.Record(); !r.Unbounded && !math.IsInf(r.Bound, -1) {
		t.Errorf("an unbounded problem has the bound %v", r.Bound)
	}
}
