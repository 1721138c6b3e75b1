package ellzero_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
	"github.com/ellzero/ellzero/regress"
	"github.com/ellzero/ellzero/sets"
)

func gaussianMatrix(rows, cols int) *mat.Dense {
	rng, a := rand.New(rand.NewPCG(1, 2)), mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
	return a
}

func TestSearchTakesThousandsOfRowsWithinItsBudget(t *testing.T) {
	const n, rows = 40, 2100
	a := gaussianMatrix(rows, n)
	p := &model.Problem{Dim: n, Limits: []model.Limit{model.AtMost(3)},
		Objective: &model.Quadratic{Diagonal: slices.Repeat([]float64{1}, n), Linear: slices.Repeat([]float64{-1}, n)}}
	for i := range rows {
		p.Rows = append(p.Rows, model.Row{Coef: a.RawRowView(i), Lo: math.Inf(-1), Hi: 1})
	}
	r, err := ellzero.Solve(context.Background(), p, ellzero.Options{Method: "search", Effort: 0.001, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.X == nil || r.Stop != ellzero.StopBudget || r.Counts.Work > 9e9 {
		t.Errorf("%s, stopped by %s after work %d", r.Status, r.Stop, r.Counts.Work)
	}
}

func TestAConflictAmongManyRowsIsIrreducible(t *testing.T) {
	const chain, n = 60, 1200 // x₀ < x₂₀ < … < x₀, among rows that do no harm
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{}}
	for j := range n {
		row := model.Row{Index: []int{j}, Coef: []float64{1}, Lo: 0, Hi: math.Inf(1)}
		if j%(n/chain) == 0 {
			row.Index, row.Coef, row.Lo = []int{j, (j + n/chain) % n}, []float64{-1, 1}, 1
		}
		p.Rows = append(p.Rows, row)
	}
	r, err := ellzero.Solve(context.Background(), p, ellzero.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Conflict) != chain {
		t.Errorf("%s, with a conflict of %d rows", r.Status, len(r.Conflict))
	}
}

func TestALongProjectionOnAPolyhedronIsAbandoned(t *testing.T) {
	const n = 400
	set := sets.Polyhedron{A: gaussianMatrix(n, n), Hi: slices.Repeat([]float64{-1}, n)}
	stopped := kernel.Team{Threads: 1, Stop: func() bool { return true }}
	for _, s := range []sets.Set{set, sets.Union{set}, sets.Product{{Size: n, Set: set}}} {
		if kernel.Finishes(func() { smooth.Warm(s, stopped).Project(make([]float64, n), make([]float64, n)) }) {
			t.Errorf("the projection on a %T ran to its end", s)
		}
	}
}

func TestAMatrixThatDoesNotFitIsAnError(t *testing.T) {
	const n = 1100
	a, ctx := gaussianMatrix(n, n), context.Background()
	available := memory.Available
	t.Cleanup(func() { memory.Available = available })
	memory.Available = func() int64 { return 1 << 20 }
	_, history := portfolio.FromHistory(portfolio.History{Returns: a, Covariance: portfolio.LedoitWolf})
	_, fit := regress.Select(ctx, regress.Data{X: a, Y: a.RawRowView(0)}, regress.Spec{K: 2}, ellzero.Options{})
	_, solve := ellzero.Solve(ctx, &model.Problem{Dim: n, Objective: &model.Quadratic{}, Set: sets.Polyhedron{A: a}}, ellzero.Options{})
	for i, err := range []error{history, fit, solve} {
		if err == nil || !strings.Contains(err.Error(), "memory") {
			t.Errorf("call %d: %v", i, err)
		}
	}
}
