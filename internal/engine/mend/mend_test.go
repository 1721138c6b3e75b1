package mend

import (
	"math"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestMendsRoundOffAndNothingElse(t *testing.T) {
	below := math.Inf(-1)
	for name, c := range map[string]struct {
		rows    []model.Row
		x, want []float64 // want is nil if x must be refused
	}{
		"dust in a chain": {[]model.Row{{Coef: []float64{1, -1, 0}}, {Coef: []float64{0, 1, 0}, Lo: below}},
			[]float64{1e-17, 3e-17, 1}, []float64{0, 0, 1}},
		"the last digit of M": {[]model.Row{{Coef: []float64{1, 0, 1e12}, Lo: below, Hi: 1e12 + 0.5}},
			[]float64{0.5001, 0, 1}, []float64{0.5, 0, 1}},
		"a tiny entry that is meant": {[]model.Row{{Coef: []float64{1, 0, 0}, Lo: 1e-11, Hi: 1e-11}},
			[]float64{1.01e-11, 0, 1}, []float64{1e-11, 0, 1}},
		"dust in a turnover": {[]model.Row{{Abs: &sets.L1{Weights: []float64{1, 0, 0}}, Lo: below}},
			[]float64{-1e-16, 1, 0}, []float64{0, 1, 0}},
		"a switch that is off": {[]model.Row{{Coef: []float64{1, 0, -1e12}, Lo: below}}, []float64{0.5, 0, 0}, nil},
		"a plain miss":         {[]model.Row{{Coef: []float64{1, 1, 0}, Lo: 1, Hi: 1}}, []float64{0.5, 0.5001, 0}, nil},
	} {
		p := &model.Problem{Dim: 3, Objective: &model.Quadratic{}, Rows: c.rows, Integer: []bool{false, false, true}}
		if _, err := p.Verify(c.x); err == nil {
			t.Errorf("%s: there is nothing to mend", name)
		}
		given := slices.Clone(c.x)
		got, _, err := Verify(p, given)
		near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }
		if (err != nil) != (c.want == nil) || err == nil && !slices.EqualFunc(got, c.want, near) || !slices.Equal(given, c.x) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestMendingLeavesStepsAndTheEndsOfPiecesAlone(t *testing.T) {
	fee := model.Term{Variable: 1, Pieces: []model.Piece{{Lo: 0.25, Hi: 0.25}, {Lo: 0, Hi: 1, Offset: 0.125}}}
	cost := model.Term{Variable: 2, Pieces: []model.Piece{{Lo: 0, Hi: 1, Slope: 1, Offset: 0.25}}}
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{}, Steps: []model.Step{{Size: 0.25}, {}, {}, {}},
		Rows: []model.Row{{Coef: []float64{1, 1, 1, 0}, Terms: []model.Term{fee, cost}, Lo: 1, Hi: 1}}}
	x := []float64{0.25, 0.25, 0.125 + 1e-8, 100}
	if _, err := p.Verify(x); err == nil {
		t.Fatal("there is nothing to mend")
	}
	if got, _, err := Verify(p, x); err != nil || got[0] != x[0] || got[1] != x[1] {
		t.Errorf("got %v, %v", got, err)
	}
}
