package separable

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestAPointMayLieWithinAnInterval(t *testing.T) {
	p := Compile(&model.Problem{Dim: 2, Objective: &model.Quadratic{Diagonal: []float64{1, 1}}, Limits: []model.Limit{model.AtMost(1)},
		Domains: []sets.Domain{sets.Between(-2, 2), nil}, Rows: []model.Row{{Coef: []float64{1, 1}, Lo: 1, Hi: 1}}}, kernel.Team{})
	r := p.NewRelaxation(kernel.Team{})
	if status := r.Solve(p.Cells, Goal{Cutoff: math.Inf(1)}); status != Solved || math.Abs(r.Value-0.5) > 1e-6 {
		t.Errorf("status %v with the value %v, want 0.5", status, r.Value)
	}
}
