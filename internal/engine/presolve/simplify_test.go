package presolve_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// cluttered draws a problem in small numbers, so that rows often force, repeat or clash.
func cluttered(seed int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 15))
	number := func() float64 { return float64(rng.IntN(5)-2) / []float64{1, 1, 1, 4}[rng.IntN(4)] }
	const n = 4
	q := &model.Quadratic{}
	p := &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{{Max: 2 + rng.IntN(3), Center: make([]float64, n)}}}
	for j := range n {
		v := number()
		p.Domains = append(p.Domains, []sets.Domain{sets.Between(v, v), sets.Between(0, 2), sets.Between(-1, 1), sets.ZeroOr(sets.Interval{Lo: 1, Hi: 2})}[rng.IntN(4)])
		q.Linear, q.Diagonal, p.Costs = append(q.Linear, number()), append(q.Diagonal, 1), append(p.Costs, float64(rng.IntN(2)))
		p.Limits[0].Center[j] = v * float64(rng.IntN(2))
	}
	if seed%3 == 0 {
		q.F = mat.NewDense(1, n, []float64{number(), number(), number(), 1})
	}
	if seed%5 == 0 {
		p.Penalty = sets.L1{Weights: []float64{1, 0, 2, 1}, Center: []float64{0, 1, number(), 0}}
	}
	for range 1 + rng.IntN(3) {
		row := model.Row{Index: rng.Perm(n)[:1+rng.IntN(3)], Hi: number()}
		row.Lo = row.Hi - []float64{0, 3, inf, inf}[rng.IntN(4)]
		for range row.Index {
			row.Coef = append(row.Coef, number()*float64(1+2*rng.IntN(2)))
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestSimplifyKeepsTheOptimum(t *testing.T) {
	fewerRows, fewerVariables := 0, 0
	for seed := range 3 * *seeds {
		p := cluttered(seed)
		want, r := brute.Solve(p), presolve.Simplify(p)
		if r == nil {
			continue
		}
		if err := r.Problem.Validate(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		got := brute.Solve(r.Problem)
		if !near(got.Value, want.Value) {
			t.Fatalf("seed %d: the optimum %g became %g", seed, want.Value, got.Value)
		}
		if !got.Feasible() {
			continue
		}
		fewerRows, fewerVariables = fewerRows+min(1, len(p.Rows)-len(r.Problem.Rows)), fewerVariables+min(1, p.Dim-r.Problem.Dim)
		if _, err := r.Problem.Verify(got.X); err != nil { // the oracle's round-off
			continue
		}
		if value, err := p.Verify(r.Postsolve(got.X)); err != nil || !near(value, want.Value) {
			t.Fatalf("seed %d: the point mapped back has %g, %v; want %g", seed, value, err, want.Value)
		}
	}
	if min(fewerRows, fewerVariables) < *seeds/4 {
		t.Errorf("only %d problems lost rows, and %d variables", fewerRows, fewerVariables)
	}
}

func TestSimplifyCopiesNoMatrixForLittle(t *testing.T) {
	const n = 20
	q := &model.Quadratic{F: mat.NewDense(2, n, nil)}
	p := &model.Problem{Dim: n, Objective: q, Domains: slices.Repeat([]sets.Domain{sets.Between(0, inf)}, n),
		Rows: []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}}}
	if r := presolve.Simplify(p); r != nil {
		t.Errorf("a simplex became %+v", r.Problem)
	}
	p.Rows = append(p.Rows, model.Row{Index: []int{3, 4}, Coef: []float64{0.1, 0.7}, Lo: -inf})
	if r := presolve.Simplify(p).Problem; r.Objective != q || len(r.Rows) != 1 || r.Domain(4).Hull().Hi != 0 || p.Domain(4).Hull().Hi != inf {
		t.Errorf("got %+v", r)
	}
}

// In binary 0.1 + 0.2 is above 0.3, and so is 3 times 0.1.
func TestRoundOffDecidesNothing(t *testing.T) {
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{Linear: []float64{0, 0, 1, -1}},
		Domains: []sets.Domain{sets.Between(0.1, 0.1), sets.Between(0.2, 0.2), sets.Between(0, 1), sets.ZeroOr(sets.Interval{Lo: 3, Hi: 4})},
		Rows:    []model.Row{{Coef: []float64{1, 1, 1, 0}, Lo: -inf, Hi: 0.3}, {Coef: []float64{0, 0, 0, 0.1}, Lo: -inf, Hi: 0.3 - 1e-15}}}
	if r := presolve.Simplify(p); r != nil {
		t.Errorf("got %+v", r.Problem)
	}
}

func TestSimplifiedRowsAreNamedInConflicts(t *testing.T) {
	p := &model.Problem{Dim: 2, Objective: &model.Quadratic{}, Rows: []model.Row{
		{Name: "cap", Coef: []float64{2, 0}, Lo: -inf, Hi: 2}, {Name: "off", Coef: []float64{0, 1}}, {Name: "need", Coef: []float64{1, 1}, Lo: 3, Hi: inf}}}
	r, err := ellzero.Solve(context.Background(), p, ellzero.Options{})
	if err != nil || r.Status != ellzero.Infeasible || len(r.Conflict) != 3 {
		t.Errorf("got %+v, %v", r, err)
	}
}
