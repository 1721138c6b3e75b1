package auto

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
)

// Of 40 random equations in 100 unknowns, every solution but the planted one has at least 40 nonzeros.
func TestSparseSolutionOfManyEquations(t *testing.T) {
	const m, n, k = 40, 100, 12
	rng, want := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for _, j := range rng.Perm(n)[:k] {
		want[j] = rng.NormFloat64()
	}
	rows := make([]model.Row, m)
	for i := range rows {
		for range n {
			rows[i].Coef = append(rows[i].Coef, rng.NormFloat64())
		}
		rows[i].Lo = rows[i].Value(want)
		rows[i].Hi = rows[i].Lo
	}
	ones, limit := slices.Repeat([]float64{1}, n), []model.Limit{model.AtMost(k + 2)}
	for name, p := range map[string]*model.Problem{
		"a limit alone":           {Objective: &model.Quadratic{}, Limits: limit},
		"costs alone":             {Objective: &model.Quadratic{}, Costs: ones},
		"least norm with a limit": {Objective: &model.Quadratic{Diagonal: ones}, Limits: limit},
		"least norm with costs":   {Objective: &model.Quadratic{Diagonal: ones}, Costs: ones},
	} {
		p.Dim, p.Rows = n, rows
		run := method.NewRun(t.Context(), p, method.Settings{Threads: 2, Gap: 1e-4, Effort: 0.05})
		if _, err := Method.Run(run); err != nil {
			t.Fatal(err)
		}
		if got := run.Record().X; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(b) }) {
			t.Errorf("%s: got %.3g, want %.3g", name, got, want)
		}
	}
}
