package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/testing/brute"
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

// farRegion returns the region of p's tree after some steps of the split, in which every node counts as far from the root.
func farRegion(t *testing.T, p *model.Problem, steps int) *region {
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-7, Effort: 1})
	g := New(run, miqp.Compile(p, run.Team())).regions[0]
	g.useDiagonal(g.curvature, nil)
	g.round()
	for g.steps < steps {
		g.split()
	}
	g.enumerable = false
	root := g.pool.take()
	root.basis, root.edition = g.rootState.Basis(), g.edition
	g.pool.put(root)
	return g
}

func TestFarPlungesLoseNoNode(t *testing.T) {
	waited := 0
	for name, rule := range trackingRules {
		for seed := range uint64(4) {
			p, f := tracking(rand.New(rand.NewPCG(seed, 18)), 7, 10, 3)
			rule(p, f)
			g, want := farRegion(t, p, 0), brute.Solve(p).Value
			for g.pool.Len() > 0 {
				g.explore(2, plungeWork) // which but for the horizon would finish the tree
				if g.pool.Len() > 0 && g.pool.Least().bound.Value() > g.horizon {
					waited++
				}
			}
			if got, bound := g.run.Record().Objective, g.closed.Value()*g.p.Unit; math.Abs(got-want) > 1e-6*want || bound > want*(1+1e-9) || bound < want*(1-1e-6) {
				t.Errorf("%s, seed %d: objective %v and bound %v, want %v", name, seed, got, bound, want)
			}
		}
	}
	if waited < len(trackingRules) {
		t.Errorf("nodes waited beyond the horizon only %d times", waited)
	}
}

func TestAParentsBasisSavesPivotsAndKeepsTheBound(t *testing.T) {
	p, _ := tracking(rand.New(rand.NewPCG(1, 18)), 40, 60, 8)
	g := farRegion(t, p, 2*firstStage)
	for range 40 {
		g.explore(1, 0)
	}
	w := g.workers[0]
	var warm, cold int64
	for g.pool.Len() > 0 {
		n := g.pool.take()
		warm += w.plunge(n, math.Inf(1), 0, 0).pivots
		value := w.estimate
		n.edition-- // as after a new split
		cold += w.plunge(n, math.Inf(1), 0, 0).pivots
		if math.Abs(value-w.estimate) > 1e-7*w.magnitude {
			t.Errorf("a node's value is %v from its parent and %v from the root", value, w.estimate)
		}
	}
	if 3*warm >= 2*cold {
		t.Errorf("%d pivots from the parents and %d from the root", warm, cold)
	}
}
