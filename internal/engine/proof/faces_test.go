package proof

import (
	"math"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

func TestFaceSearch(t *testing.T) {
	inf := math.Inf(1)
	saddle := &Semidefinite{rows: []lp.Row{{Value: []float64{2, 0}}, {Value: []float64{0, -1}}}}
	plane := func(cost []float64, reach float64, rows ...lp.Row) lp.Problem {
		return lp.Problem{Cost: cost, Lower: []float64{-inf, -reach}, Upper: []float64{inf, 2 * reach}, Rows: rows}
	}
	for name, c := range map[string]struct {
		p       Program
		least   float64 // −Inf if there is none
		ray     []float64
		concave bool
	}{
		"twin columns": {p: Program{Problem: plane(nil, inf), Constant: 3,
			Squares: []lp.Row{{Value: []float64{1, 1}}, {Value: []float64{1, 1 + 0x1p-50}, Lo: 1}}}, least: 3},
		"saddle in a strip": {p: Program{Problem: plane(nil, 1), Q: saddle}, least: -2},
		"saddle on a line":  {p: Program{Problem: plane(nil, inf, lp.Row{Value: []float64{1, -1}, Lo: 1, Hi: 1}), Q: saddle}, least: -1},
		"free saddle":       {p: Program{Problem: plane(nil, inf), Q: saddle}, least: -inf, concave: true},
		"slight slope":      {p: Program{Problem: plane([]float64{1e-30, 0}, 1)}, least: -inf, ray: []float64{-1, 0}},
		"slope to a row":    {p: Program{Problem: plane([]float64{1, 0}, 1, lp.Row{Value: []float64{1, 1}, Lo: -3, Hi: inf})}, least: -5},
	} {
		s, least := faceSearch{Budget: &Budget{}}, -inf
		if s.run(&c.p, []float64{0.3, 0.7}) {
			least = halfBelow(s.least)
		}
		if least != c.least || s.concave != c.concave || !slices.Equal(s.ray, c.ray) {
			t.Errorf("%s: got %v, ray %v, concave %v; want %v, %v, %v", name, least, s.ray, s.concave, c.least, c.ray, c.concave)
		}
	}
}
