package brute

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

func TestExactAgreesWithEnumeration(t *testing.T) {
	for _, family := range []Family{{"rebalance", Rebalance}, {"general", General}, {"linear", Linear}, IntegerQP} {
		for seed := range 15 {
			p := family.Problem(seed)
			got, want := Exact(p), Solve(p)
			value := inf
			if got.Kind == Solvable {
				value, _ = got.Value.Float64()
			}
			if (got.Kind == Solvable) != want.Feasible() || math.Abs(value-want.Value) > 1e-9*(1+Size(p, want.X)) {
				t.Errorf("%s %d: got %s at %v, want %v", family.Name, seed, got.Kind, value, want.Value)
			}
		}
	}
}

func TestExactSeesTheLastBit(t *testing.T) {
	sum := func(lo, hi float64) model.Row { return model.Row{Coef: []float64{1, 1}, Lo: lo, Hi: hi} }
	above := math.Nextafter(1, 2)
	for want, c := range map[Kind]struct{ slope, lo float64 }{Solvable: {1, 1}, Unbounded: {above, 1}, Infeasible: {above, above}} {
		q := &model.Quadratic{F: mat.NewDense(1, 2, []float64{1, 1}), Linear: []float64{1, c.slope}}
		got := Exact(&model.Problem{Dim: 2, Objective: q, Rows: []model.Row{sum(-inf, 1), sum(c.lo, inf)}})
		if got.Kind != want || want == Solvable && got.Value.RatString() != "3/2" {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}
