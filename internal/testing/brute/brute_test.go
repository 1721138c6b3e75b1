package brute

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestSolveByHand(t *testing.T) {
	nearest := func(target ...float64) *model.Quadratic {
		return &model.Quadratic{F: mat.NewDiagDense(3, constant(3, 1)), Target: target}
	}
	each := func(d sets.Domain) []sets.Domain { return slices.Repeat([]sets.Domain{d}, 3) }
	budget := model.Row{Coef: constant(3, 1), Lo: 1, Hi: 1}
	first := []float64{1, 0, 0}
	for name, c := range map[string]struct {
		problem model.Problem
		want    Optimum
	}{
		"count": {model.Problem{Objective: nearest(1, -3, 2), Limits: []model.Limit{model.AtMost(2)}}, Optimum{[]float64{0, -3, 2}, 0.5}},
		"costs": {model.Problem{Objective: nearest(1, -3, 2), Costs: constant(3, 2.5)}, Optimum{[]float64{0, -3, 0}, 5}},
		"penalty": {
			model.Problem{Objective: nearest(1.5, -3, 2), Penalty: sets.L1{Weights: constant(3, 1), Center: first}},
			Optimum{[]float64{1, -2, 1}, 4.125},
		},
		"trades": {
			model.Problem{Objective: nearest(0, 0.25, 1), Rows: []model.Row{budget}, Limits: []model.Limit{{Center: first, Max: 2}}},
			Optimum{[]float64{0, 0, 1}, 0.03125},
		},
		"turnover": {
			model.Problem{Objective: nearest(0, 0, 1), Rows: []model.Row{budget, {Abs: &sets.L1{Weights: constant(3, 1), Center: first}, Lo: -inf, Hi: 1}}},
			Optimum{[]float64{0.5, 0, 0.5}, 0.25},
		},
		"linear with a least count and a repeated row": {
			model.Problem{
				Objective: &model.Quadratic{Linear: []float64{1, 2, 3}}, Rows: []model.Row{budget, budget},
				Domains: each(sets.ZeroOr(sets.Interval{Lo: 0.25, Hi: 1})), Limits: []model.Limit{{Min: 2, Max: 3}},
			},
			Optimum{[]float64{0.75, 0.25, 0}, 1.25},
		},
		"singular": {
			model.Problem{Objective: &model.Quadratic{F: mat.NewDense(1, 3, []float64{1, 2, 3})}, Rows: []model.Row{budget}, Domains: each(sets.Between(0, 0.75))},
			Optimum{[]float64{0.75, 0.25, 0}, 0.78125},
		},
		"infeasible": {
			model.Problem{Objective: nearest(1, 1, 1), Rows: []model.Row{budget}, Domains: each(sets.ZeroOr(sets.Interval{Lo: 0.6, Hi: 0.9}))},
			Optimum{nil, inf},
		},
	} {
		c.problem.Dim = 3
		got := Solve(&c.problem)
		if !floats.EqualApprox(append(got.X, got.Value), append(c.want.X, c.want.Value), 1e-14) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// The elimination pivots differently in other units and another order, so
// agreement shows that round-off loses no optimum.
func TestSolveIgnoresUnitsAndOrder(t *testing.T) {
	const count = 200
	for _, family := range Families {
		feasible := 0
		for seed := range count {
			p, s := family.Problem(seed), source{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
			if err := p.Validate(); err != nil {
				t.Fatalf("%s %d: %v", family.Name, seed, err)
			}
			change := Change{1e3, s.uniforms(len(p.Rows), 0.01, 100), s.uniforms(p.Dim, 0.1, 10), s.Perm(p.Dim)}
			changed := change.Apply(p)
			got, want := Solve(changed), change.Optimum(Solve(p))
			if want.Feasible() {
				feasible++
			}
			size := max(Size(changed, got.X), Size(changed, want.X))
			if got.Feasible() != want.Feasible() || math.Abs(got.Value-want.Value) > 1e-12*(size+math.Abs(want.Value)) {
				t.Errorf("%s %d: got %v, want %v", family.Name, seed, got, want)
			}
		}
		if feasible < count/2 || feasible == count && family.Name != "regression" {
			t.Errorf("%s: %d of %d problems are feasible; want most but not all", family.Name, feasible, count)
		}
	}
}
