package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// tracking returns the problem of following the mean of n assets with k of them.
func tracking(rng *rand.Rand, periods, n, k int) (*model.Problem, *mat.Dense) {
	f, target := mat.NewDense(periods, n, nil), make([]float64, periods)
	for i := range periods {
		market := rng.NormFloat64()
		for j := range n {
			f.Set(i, j, market+rng.NormFloat64()*(1+float64(j%3)))
			target[i] += f.At(i, j) / float64(n)
		}
	}
	return &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f, Target: target}, Limits: []model.Limit{model.AtMost(k)},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n),
	}, f
}

var trackingRules = map[string]func(p *model.Problem, f *mat.Dense){
	"budget": func(*model.Problem, *mat.Dense) {},
	"sizes": func(p *model.Problem, _ *mat.Dense) {
		p.Domains = slices.Repeat([]sets.Domain{{{Lo: 0, Hi: 0}, {Lo: 0.2, Hi: 0.45}}}, p.Dim)
	},
	"nonpositive": func(p *model.Problem, f *mat.Dense) {
		for j := 0; j < p.Dim; j += 2 {
			p.Domains[j], p.Rows[0].Coef[j] = sets.Between(math.Inf(-1), 0), -1
			for i := range f.RawMatrix().Rows {
				f.Set(i, j, -f.At(i, j))
			}
		}
	},
	"either sign": func(p *model.Problem, _ *mat.Dense) { p.Domains[1], p.Rows[0].Coef[1] = sets.Between(-0.1, 0.1), 0 },
	"cash":        func(_ *model.Problem, f *mat.Dense) { f.SetCol(0, make([]float64, f.RawMatrix().Rows)) },
	"more rows": func(p *model.Problem, _ *mat.Dense) {
		p.Rows = append(p.Rows, model.Row{Index: []int{0, 1, 2, 3}, Coef: []float64{1, 1, 1, 1}, Lo: 0.25, Hi: 0.25},
			model.Row{Index: []int{3, 4, 5}, Coef: []float64{1, 2, 1}, Lo: 0.2, Hi: math.Inf(1)})
	},
	"binding rows": func(p *model.Problem, _ *mat.Dense) {
		p.Rows = append(p.Rows, model.Row{Index: []int{0, 1, 2}, Coef: []float64{1, 1, 1}, Lo: 0.6, Hi: 0.9},
			model.Row{Index: []int{0, 3, 6, 7}, Coef: []float64{1, 2, 1, -1}, Lo: math.Inf(-1), Hi: -0.1})
	},
	"costs": func(p *model.Problem, _ *mat.Dense) {
		center := make([]float64, p.Dim)
		center[0], center[5] = 0.5, 0.5
		p.Penalty = sets.L1{Weights: slices.Repeat([]float64{0.05}, p.Dim), Center: center}
	},
}

func TestSplitBoundsAreTrueAndItsTreeCloses(t *testing.T) {
	const seeds, n = 8, 10
	for name, rule := range trackingRules {
		used := 0
		for seed := range seeds {
			periods := []int{7, 25}[seed%2] // singular and definite
			source, f := tracking(rand.New(rand.NewPCG(uint64(seed), 16)), periods, n, 3)
			rule(source, f)
			want := brute.Solve(source).Value
			run := method.NewRun(t.Context(), source, method.Settings{Threads: 1, Gap: 1e-7, Effort: 1})
			tree := New(run, miqp.Compile(source, run.Team()))
			g := tree.regions[0]
			g.useDiagonal(g.curvature, nil)
			lacksSides := func() bool { return name == "binding rows" && (g.splitter == nil || g.splitter.slacks == nil) }
			for g.tuned = true; !g.unsplit && (g.steps < 3*firstStage || (g.minorant == nil || lacksSides()) && g.steps < 1000); {
				g.split()
				if bound := g.floor.Value() * g.p.Unit; bound > want*(1+1e-9) {
					t.Fatalf("%s, seed %d: the root's bound %v is above the optimum %v", name, seed, bound, want)
				}
			}
			if g.minorant != nil && (name != "binding rows" || len(g.splitter.slacks) == 2) {
				used++
			}
			g.enumerable = seed%4 < 2 && g.enumerable // so that some trees reach their leaves
			for !tree.Done() {
				tree.Step()
			}
			if got := run.Record(); math.Abs(got.Objective-want) > 1e-6*want || math.Abs(got.Bound-want) > 1e-6*want || tree.closed.Value()*g.p.Unit > want*(1+1e-9) {
				t.Errorf("%s, seed %d: objective %v and bound %v, want %v", name, seed, got.Objective, got.Bound, want)
			}
		}
		if used < seeds {
			t.Errorf("%s: the split was used for %d of %d problems", name, used, seeds)
		}
	}
}

// With fewer periods than assets the plain bound is zero, and the tree must turn to the split by itself.
func TestSingularTrackingGetsABound(t *testing.T) {
	source, _ := tracking(rand.New(rand.NewPCG(1, 16)), 40, 60, 8)
	run := method.NewRun(t.Context(), source, method.Settings{Threads: 1, Gap: 1e-4, Effort: 1})
	tree := New(run, miqp.Compile(source, run.Team()))
	for tree.Step(); !tree.Strengthened(); {
		tree.Step()
	}
	if g, got := tree.regions[0], run.Record(); g.minorant == nil || got.Bound < got.Objective/4 {
		t.Errorf("bound %v for an objective of %v; split: %v", got.Bound, got.Objective, g.minorant != nil)
	}
}

// Slack variables slow the split so much on large problems that a budget would end with no bound.
func TestInequalitiesJoinTheSplitOnlyAfterItHasGivenABound(t *testing.T) {
	source, f := tracking(rand.New(rand.NewPCG(1, 16)), 7, 10, 3)
	trackingRules["binding rows"](source, f)
	run := method.NewRun(t.Context(), source, method.Settings{Threads: 1, Gap: 1e-7, Effort: 1})
	g := New(run, miqp.Compile(source, run.Team())).regions[0]
	g.useDiagonal(g.curvature, nil)
	for g.sides == nil && g.steps < 1000 {
		if g.splitter != nil && g.splitter.slacks != nil {
			t.Fatal("the first split has slacks")
		}
		g.split()
	}
	if g.sides == nil || g.minorant == nil {
		t.Errorf("the sides are %v, and there is a minorant: %v", g.sides, g.minorant != nil)
	}
}

// Assets that are far worse than the others are fixed at the root, and the smaller region goes on from the same split.
func TestAShrunkRegionKeepsItsSplit(t *testing.T) {
	const seeds = 8
	shrunk := 0
	for seed := range seeds {
		source, f := tracking(rand.New(rand.NewPCG(uint64(seed), 17)), 9, 12, 3)
		trackingRules[[]string{"nonpositive", "binding rows"}[seed%2]](source, f)
		costs := make([]float64, source.Dim)
		costs[5], costs[9], costs[11] = 1e3, 1e3, 1e3
		source.Costs = costs
		want := brute.Solve(source)
		run := method.NewRun(t.Context(), source, method.Settings{Threads: 1, Gap: 1e-7, Effort: 1})
		tree := New(run, miqp.Compile(source, run.Team()))
		g := tree.regions[0]
		g.useDiagonal(g.curvature, nil)
		for g.minorant == nil && g.steps < 1000 {
			g.split()
		}
		run.Offer(want.X, nil)
		smaller := g.shrink()
		if smaller == nil || smaller.minorant == nil || smaller.splitter == nil {
			continue
		}
		inherited := smaller.minorant
		for smaller.steps < 3*firstStage {
			smaller.split()
		}
		if smaller.minorant != inherited {
			shrunk++
		}
		tree.regions[0] = smaller
		for !tree.Done() {
			tree.Step()
		}
		if bound := tree.closed.Value() * g.p.Unit; bound > want.Value*(1+1e-9) || bound < want.Value*(1-1e-6) {
			t.Errorf("seed %d: the bound is %v and the optimum %v", seed, bound, want.Value)
		}
	}
	if shrunk < seeds/2 {
		t.Errorf("only %d of %d regions shrank and improved their split", shrunk, seeds)
	}
}

// A tree that awaits a split is not judged by its pace, and so takes work from the search.
func TestNoSplitIsAwaitedWhereThereCanBeNone(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(*model.Problem)
		awaited bool
	}{
		"long":        {func(*model.Problem) {}, true},
		"short":       {func(p *model.Problem) { p.Domains = slices.Repeat([]sets.Domain{sets.Between(-1, 1)}, p.Dim) }, false},
		"no equation": {func(p *model.Problem) { p.Rows[0].Hi = 2 }, false},
	} {
		source, _ := tracking(rand.New(rand.NewPCG(1, 16)), 40, 60, 8)
		c.change(source)
		run := method.NewRun(t.Context(), source, method.Settings{Threads: 1, Gap: 1e-4, Effort: 1})
		tree := New(run, miqp.Compile(source, run.Team()))
		tree.Step()
		if g := tree.regions[0]; !g.gapIsWide() || tree.Strengthened() == c.awaited {
			t.Errorf("%s: the gap is wide: %v, and the tree is strengthened: %v", name, g.gapIsWide(), tree.Strengthened())
		}
	}
}
