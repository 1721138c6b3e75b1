package ellzero_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// In binary 0.1x = 0.3 has no whole solution, so every leaf of the tree refuses the ray.
func TestARayStartsFromDecimalsAsWritten(t *testing.T) {
	const n = 24
	solve := func(name string, side float64, curved bool) *ellzero.Result {
		q := &model.Quadratic{Linear: make([]float64, n), Diagonal: make([]float64, n)}
		p := &model.Problem{Dim: n, Objective: q, Domains: make([]sets.Domain, n), Rows: []model.Row{
			{Index: []int{1}, Coef: []float64{0.1}, Lo: side, Hi: side},
			{Index: []int{1}, Coef: []float64{1}, Lo: 3, Hi: 3},
		}}
		for j := range n {
			q.Linear[j], p.Domains[j] = -0.7, sets.Domain{{Lo: 0, Hi: 0}, {Lo: 1, Hi: 4}}
			if curved && j > 0 {
				q.Diagonal[j] = 1
			}
		}
		p.Domains[0] = sets.Domain{{Lo: 0, Hi: math.Inf(1)}}
		r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	for _, name := range []string{"auto", "exact"} {
		for _, curved := range []bool{false, true} {
			if r := solve(name, 0.3, curved); r.Status != ellzero.Unbounded || r.Counts.Nodes > 10*n {
				t.Errorf("%s, curved %v: %s after %d nodes, want unbounded within one dive or so", name, curved, r.Status, r.Counts.Nodes)
			}
			if r := solve(name, 0.300000000001, curved); r.Status == ellzero.Unbounded {
				t.Errorf("%s, curved %v: unbounded, but the rows clash as written too", name, curved)
			}
		}
	}
}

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
