package exact

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestNodesDoNotAllocate(t *testing.T) {
	const periods, n = 80, 100
	rng, f := rand.New(rand.NewPCG(1, 2)), mat.NewDense(periods, n, nil)
	f.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, f)
	p := &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f}, Limits: []model.Limit{model.AtMost(12)},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n),
	}
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-4, Effort: 1})
	tree := New(run, miqp.Compile(p, run.Team()))
	for tree.Nodes < 1000 {
		tree.Step()
	}
	w := tree.regions[0].workers[0]
	w.undo(0)
	w.push(proof.Bound{})
	if allocations := testing.AllocsPerRun(1000, func() { w.explore(w.pop()) }); allocations > 0 {
		t.Errorf("%v allocations a node", allocations)
	}
}
