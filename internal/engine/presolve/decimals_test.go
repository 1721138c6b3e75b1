package presolve

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

func TestWholeNumbersStateTheSameProblem(t *testing.T) {
	p := &model.Problem{
		Dim: 2, Costs: []float64{0.5, 0.07},
		Objective: &model.Quadratic{
			Q: mat.NewDiagDense(2, []float64{0.1, 0.003}), F: mat.NewDense(1, 2, []float64{0.3, -1.1}),
			Target: []float64{0.7}, Diagonal: []float64{0.2, 0}, Linear: []float64{-1.3, 2}, Constant: 0.9,
		},
		Rows: []model.Row{{Coef: []float64{0.1, 0.25}, Lo: 0.3, Hi: math.Inf(1)}, {Coef: []float64{1.0 / 3, 0.1}, Lo: 0, Hi: 9}},
	}
	whole, factor := inWholeNumbers(p)
	if factor != 1e4 {
		t.Fatalf("the factor is %v, want 1e4", factor)
	}
	// At (2, 3): 0.2135 from Q, 5.78 from F, 0.4, 3.4, 0.9 and costs of 0.57.
	x := []float64{2, 3}
	if value, err := whole.Verify(x); err != nil || value != 112635 {
		t.Errorf("the restated objective is %v, %v", value, err)
	}
	if value, err := p.Verify(x); err != nil || math.Abs(value-11.2635) > 1e-12 {
		t.Errorf("the stated objective has become %v, %v", value, err)
	}
	if r := whole.Rows; !slices.Equal(r[0].Coef, []float64{10, 25}) || r[0].Lo != 30 || !slices.Equal(r[1].Coef, p.Rows[1].Coef) {
		t.Errorf("the rows are %v", r)
	}
	p.Costs[0] = 1.0 / 3
	if whole, factor := inWholeNumbers(p); factor != 1 || whole.Objective != p.Objective || !slices.Equal(whole.Costs, p.Costs) {
		t.Error("a third was taken for a decimal")
	}
}
