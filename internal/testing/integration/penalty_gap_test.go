package integration

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// The first point found costs 0, and the best −1. The first variable carries a huge penalty.
func TestHugePenaltyDoesNotHideOtherCosts(t *testing.T) {
	for _, c := range []struct{ constant, penalty float64 }{{0, 1e13}, {0, 1e16}, {1e12, -1e12}} {
		binary := sets.Between(0, 1)
		p := &model.Problem{
			Dim:       5,
			Objective: &model.Quadratic{Constant: c.constant, Linear: []float64{c.penalty, -3, -4, -5, 6}},
			Rows:      []model.Row{{Coef: []float64{0, 2, 3, 4, -5.5}, Lo: math.Inf(-1)}},
			Domains:   []sets.Domain{binary, binary, binary, binary, binary},
			Integer:   []bool{true, true, true, true, true},
			Start:     []float64{c.constant / -c.penalty, 0, 0, 0, 0},
		}
		r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if r.Objective != -1 || r.Bound > -1 {
			t.Errorf("%+v: %s at %v with bound %v, want -1", c, r.Status, r.Objective, r.Bound)
		}
	}
}
