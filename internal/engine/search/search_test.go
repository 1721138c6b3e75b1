package search

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/model"
)

func TestNoPointIsSoughtAtAnyCostOnceOneIsKnown(t *testing.T) {
	const n = 2 * DearRows
	rng := rand.New(rand.NewPCG(3, 4))
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Diagonal: slices.Repeat([]float64{1}, n)}, Limits: []model.Limit{model.AtMost(n / 4)}}
	for range DearRows { // more equations than nonzeros, so no walk meets them
		row := model.Row{Lo: 1, Hi: 1}
		for range n {
			row.Coef = append(row.Coef, rng.NormFloat64())
		}
		p.Rows = append(p.Rows, row)
	}
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Effort: 0.01})
	s := New(run, miqp.Compile(p, run.Team()))
	s.HasFallback = true
	s.Round()
	if spent := float64(s.Work) / run.Budget(); spent > 1 || s.Futile == 0 {
		t.Errorf("a round spent %.1f budgets, and %d of its work was futile", spent, s.Futile)
	}
}
