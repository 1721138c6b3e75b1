package polish

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// distance is unit·Σ cosh((x[j] − target[j])/length).
func distance(target []float64, unit, length float64) model.Func {
	return func(x, grad []float64) (value float64, _ error) {
		for j, v := range x {
			value += unit * math.Cosh(v/length-target[j])
			if grad != nil {
				grad[j] = unit * math.Sinh(v/length-target[j]) / length
			}
		}
		return value, nil
	}
}

func TestPointStaysOnItsPiece(t *testing.T) {
	for _, size := range [][2]float64{{1, 1}, {1e6, 1e-6}, {1e-6, 1e6}, {1e6, 1e6}, {1e-6, 1e-6}} {
		unit, l := size[0], size[1]
		gapped := sets.ZeroOr(sets.Interval{Lo: -2 * l, Hi: -l}, sets.Interval{Lo: l, Hi: 2 * l})
		for name, c := range map[string]struct {
			problem     model.Problem
			start, want []float64
		}{
			"support and row": {model.Problem{Limits: []model.Limit{model.AtMost(2)}, Rows: []model.Row{{Coef: []float64{1, 1, 1, 1}, Lo: l, Hi: l}}},
				[]float64{0.3, 0, 0.3, 0}, []float64{-0.5, 0, 1.5, 0}},
			"cells": {model.Problem{Domains: slices.Repeat([]sets.Domain{gapped}, 4)},
				[]float64{-1.7, 0.1, 1.2, 0}, []float64{-1, 0, 2, 0}},
			"sparse set": {model.Problem{Set: sets.Sparse{K: 1}}, []float64{0.1, 0.5, 0.1, 0}, []float64{0, 2, 0, 0}},
			"switching":  {model.Problem{Set: sets.Complementarity(2)}, []float64{0.5, 0.1, 0.1, 0.5}, []float64{1, 0, 0, 4}},
			"union in a product": {model.Problem{Set: sets.Product{{Size: 3}, {Size: 1, Set: sets.Union{sets.Ball{Radius: l}, sets.Box{Lo: []float64{3 * l}}}}}},
				[]float64{0, 0, 0, 1.5}, []float64{1, 2, 3, 1}},
			"ball and limit": {model.Problem{Set: sets.Ball{Radius: l}, Limits: []model.Limit{model.AtMost(1)}},
				[]float64{0, 0.2, 0, 0}, []float64{0, 1, 0, 0}},
			"simplex as a penalty": {model.Problem{Penalty: sets.Indicator{Set: sets.Simplex{Sum: 2 * l}}},
				[]float64{1, 1, 0, 0}, []float64{0, 0, 0.5, 1.5}},
		} {
			c.problem.Dim, c.problem.Objective = 4, distance([]float64{1, 2, 3, 4}, unit, l)
			floats.Scale(l, c.start)
			before := slices.Clone(c.start)
			x, _, ok := New(&c.problem, kernel.Team{Threads: 1}).Point(c.start, nil)
			_, err := c.problem.Verify(x)
			same := slices.EqualFunc(x, c.want, func(v, want float64) bool { return math.Abs(v/l-want) <= 1e-7*math.Abs(want) })
			if !ok || err != nil || !same || !slices.Equal(before, c.start) {
				t.Errorf("%s at sizes %v: %v (%v, %v), want %v", name, size, x, ok, err, c.want)
			}
		}
	}
}

func TestPointRefusesAnInfeasiblePattern(t *testing.T) {
	f := distance([]float64{1, 2}, 1, 1)
	for name, p := range map[string]*model.Problem{
		"row":      {Costs: []float64{1, 1}, Rows: []model.Row{{Coef: []float64{0, 1}, Lo: 1, Hi: 1}}},
		"limit":    {Limits: []model.Limit{model.AtMost(0)}},
		"no value": {Domains: []sets.Domain{sets.Between(-2, -1), nil}, Set: sets.Orthant{}},
	} {
		p.Dim, p.Objective = 2, f
		if x, _, ok := New(p, kernel.Team{Threads: 1}).Point([]float64{1, 0}, nil); ok {
			t.Errorf("%s: accepted %v", name, x)
		}
	}
}
