package ellzero_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// With s = ax − by, the objective ½s² − s has its least value −½ all along a
// line, and ½s² − x falls for ever along that line. Neither is so in binary.
func TestDecimalsAreTakenAsWritten(t *testing.T) {
	for _, tenths := range [][2]float64{{10, 1}, {10, 11}, {3, 7}, {1, 3}, {13, 9}, {7, 21}} {
		a, b := tenths[0], tenths[1]
		for _, name := range []string{"auto", "exact"} {
			solve := func(linear ...float64) *ellzero.Result {
				positive := sets.Domain{{Lo: 0, Hi: math.Inf(1)}}
				r, err := ellzero.Solve(t.Context(), &model.Problem{
					Dim: 2, Domains: []sets.Domain{positive, positive},
					Objective: &model.Quadratic{Q: mat.NewSymDense(2, []float64{a * a / 100, -a * b / 100, -a * b / 100, b * b / 100}), Linear: linear},
					Rows:      []model.Row{{Coef: []float64{0.1, 0.1}, Lo: 0.1, Hi: math.Inf(1)}},
				}, ellzero.Options{Method: name, Threads: 1})
				if err != nil {
					t.Fatal(err)
				}
				return r
			}
			if r := solve(-a/10, b/10); r.Status != ellzero.Optimal || r.Bound > -0.5+1e-14 || math.Abs(r.Objective+0.5) > 1e-9 || len(r.Warnings) > 0 {
				t.Errorf("%s, %v: %s at %v with bound %v and warnings %q, want optimal at -0.5", name, tenths, r.Status, r.Objective, r.Bound, r.Warnings)
			}
			if r := solve(-1, 0); r.Status != ellzero.Unbounded {
				t.Errorf("%s, %v: %s at %v, want unbounded", name, tenths, r.Status, r.Objective)
			}
		}
	}
}
