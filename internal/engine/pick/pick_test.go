package pick

import (
	"cmp"
	"context"
	"flag"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/testing/accounts"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/internal/testing/countdown"
	"github.com/ellzero/ellzero/model"
)

var problems = flag.Int("problems", 20, "of each family")

// prepare returns a picker of p that offers to its run, and the solved root.
func prepare(ctx context.Context, t testing.TB, p *model.Problem, s method.Settings) (*Picker, *separable.Relaxation) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	s.Threads = max(s.Threads, 1)
	run, compiled := method.NewRun(ctx, p, s), separable.Compile(p, kernel.Team{Threads: 1})
	root := compiled.NewRelaxation(kernel.Team{Threads: 1})
	root.Solve(compiled.Cells, separable.Goal{Gap: 1e-7, Cutoff: math.Inf(1)})
	return New(run, compiled, func(x []float64, _ *proof.Multipliers) { run.Offer(x, nil) }), root
}

func picked(t testing.TB, p *model.Problem, work int64) (*Picker, *separable.Relaxation) {
	t.Helper()
	k, root := prepare(t.Context(), t, p, method.Settings{})
	k.Round(root, work)
	return k, root
}

// mixes visits the oracle's problems without their steps, but for those with groups or an empty variable.
func mixes(visit func(family string, seed int, p *model.Problem)) {
	for _, family := range brute.Mixes {
		for seed := range *problems {
			p := family.Problem(seed)
			p.Steps, p.Integer = nil, nil
			if slices.ContainsFunc(p.Limits, func(l model.Limit) bool { return l.Groups != nil }) {
				continue
			}
			cells, _ := cell.Describe(p)
			if !slices.ContainsFunc(cells, func(c []cell.Cell) bool { return len(c) == 0 }) {
				visit(family.Name, seed, p)
			}
		}
	}
}

func TestSmallMixesReachTheOptimumOfBruteForce(t *testing.T) {
	mixes(func(family string, seed int, p *model.Problem) {
		s := brute.State(p)
		lo, hi, tolerance := s.SolveClosed().Value, s.Solve().Value, 1e-5*s.Size()
		k, root := picked(t, p, 1e6)
		for round := 0; round < 50 && k.best() > hi+tolerance; round++ {
			k.Round(root, 1e6)
		}
		if got := k.run.Record().Objective; got < lo-tolerance || got > hi+tolerance {
			t.Errorf("%s %d: found %v, and the optimum is from %v to %v", family, seed, got, lo, hi)
		}
	})
}

// The fit and the relaxation share no code.
func TestAFitAgreesWithTheRelaxation(t *testing.T) {
	feasible := 0
	mixes(func(family string, seed int, p *model.Problem) {
		k, _ := picked(t, p, 0)
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		for range 4 {
			at, open := point{y: k.root.y}, [][]cell.Cell{}
			for _, v := range k.variables {
				i := rng.IntN(len(v.cells))
				at.x, at.cell, open = append(at.x, cmp.Or(v.cells[i].Clamp(0.1), v.cells[i].Clamp(-0.1))), append(at.cell, i), append(open, v.cells[i:i+1])
			}
			compiled := *k.problem
			compiled.Limits = slices.Repeat([]cell.Limit{{Max: p.Dim, Size: p.Dim}}, len(compiled.Limits))
			x := compiled.NewRelaxation(kernel.Team{Threads: 1}).Point(open)
			if x == nil {
				continue
			}
			feasible++
			want := k.objective(&point{x: x, cell: at.cell})
			f := k.forecast(&at)
			w, s := k.open(f, k.choose(f, rng), steepest)
			ok := (&fitter{window: w}).fit(s, math.Inf(1))
			if !ok || math.Abs(s.merit-want) > 1e-4*(w.stake+math.Abs(want)) || s.miss > missTolerance {
				t.Errorf("%s %d: the fit has %v and misses by %v, and the relaxation has %v", family, seed, s.merit, s.miss, want)
			}
		}
	})
	if feasible < *problems {
		t.Errorf("only %d choices of cells were feasible", feasible)
	}
}

// bestSupport solves every support of k holdings.
func bestSupport(p *separable.Problem, k int) float64 {
	r, least := p.NewRelaxation(kernel.Team{Threads: 1}), math.Inf(1)
	open := make([][]cell.Cell, len(p.Cells))
	for set := range 1 << len(open) {
		if bits.OnesCount(uint(set)) > k {
			continue
		}
		for j := range open {
			open[j] = p.Cells[j][set>>j&1:][:1]
		}
		if x := r.PointBelow(open, least); x != nil {
			if value, err := p.Source.Verify(x); err == nil {
				least = min(least, value)
			}
		}
	}
	return least
}

func TestAWalkAloneFindsTheBestSupportUnderACVaR(t *testing.T) {
	for seed := range uint64(3) {
		k, _ := picked(t, tailFund(seed, 14, 4, 60), 0)
		for range 3 {
			k.walk(leastTurn)
		}
		if got, want := k.run.Record().Objective, bestSupport(k.problem, 4); math.Abs(got-want) > 1e-6*want {
			t.Errorf("seed %d: found %v, and the optimum is %v", seed, got, want)
		}
	}
}

// The cap is a little above the least risk that a search for nothing else finds, so few supports meet it.
func TestTightCapsAreMetWhereRoundingFails(t *testing.T) {
	for name, risk := range map[string]func(*market) model.Objective{
		"tracking": func(m *market) model.Objective { return m.tracking() },
		"tail":     func(m *market) model.Objective { return m.shortfall(100) },
	} {
		m := newMarket(1, 80)
		p := m.fund(8, 0.02, 0.3)
		safest := *p
		of := risk(m)
		if tail, ok := of.(*model.CVaR); ok {
			safest.Objective, safest.CVaR = &model.Quadratic{}, tail
		} else {
			safest.Objective = of
		}
		least, _ := picked(t, &safest, 3e8)
		p.Caps = []model.Cap{{Of: of, Max: 1.02 * least.best()}}
		k, root := picked(t, p, 0)
		if k.run.Record().X != nil {
			t.Errorf("%s: the rounding meets the cap, so the test needs a tighter one", name)
		}
		for round := 0; round < 10 && k.run.Record().X == nil; round++ {
			k.Round(root, 2e8)
		}
		if k.run.Record().X == nil {
			t.Errorf("%s: no point, and the nearest misses by %v", name, k.nearest.miss)
		}
	}
}

func TestLargeProblemsComeNearTheirBounds(t *testing.T) {
	rules := accounts.Rules{RiskAversion: 10, Cash: 1e5, Lot: 1, Fee: 2, TradeCost: 5e-4, MinOrder: 500, MaxCash: 0.01}
	shape := accounts.Shape{Assets: 500, Factors: 20, Value: 2e6, Held: 250, Lots: 3, Drift: 0.09}
	for name, c := range map[string]struct {
		p   *model.Problem
		gap float64
	}{
		"tracking cap": {cappedFund(1, 300, 40, 0.04), 1e-3},
		"5/10/40":      {concentratedFund(1, 300, 20), 2e-3},
		"account":      {accounts.Direct(1, shape, rules).Problem(), 1e-3},
	} {
		k, root := picked(t, c.p, 2e8)
		if gap := (k.best() - root.Value) / math.Abs(root.Value); gap > c.gap || gap < -1e-6 {
			t.Errorf("%s: found %v, and the bound is %v", name, k.best(), root.Value)
		}
	}
}

// With slopes that are priced, the model's optimum in the point's own cells is the point.
func TestAPricedModelKeepsItsPoint(t *testing.T) {
	for name, p := range map[string]*model.Problem{"cap": cappedFund(2, 60, 10, 0.08), "5/10/40": concentratedFund(2, 60, 20)} {
		k, _ := picked(t, p, 2e7)
		m := k.pricedModel(k.forecast(k.elite[0]), modelBlur)
		x, ok := miqp.CompileCells(m.source, m.cells, slices.Clone(k.problem.Limits), k.run.Team()).Polish(k.elite[0].x, nil)
		kernel.Axpy(-1, k.elite[0].x, x)
		if !ok || kernel.MaxAbs(x) > 1e-5 {
			t.Errorf("%s: the point moves by %v", name, kernel.MaxAbs(x))
		}
	}
}

func TestThePointsDoNotDependOnTheThreads(t *testing.T) {
	var records []method.Record
	for _, threads := range []int{1, 3} {
		k, root := prepare(t.Context(), t, tailFund(1, 80, 10, 80), method.Settings{Threads: threads, Seed: 5})
		k.Round(root, 2e8)
		records = append(records, k.run.Record())
	}
	if a, b := records[0], records[1]; a.X == nil || !slices.Equal(a.X, b.X) || a.Counts != b.Counts {
		t.Errorf("one thread gives %v and %+v, and three give %v and %+v", a.Objective, a.Counts, b.Objective, b.Counts)
	}
}

func TestARoundKeepsToItsWork(t *testing.T) {
	const work = 3e8
	k, _ := picked(t, tailFund(1, 150, 15, 100), work)
	if counted := k.run.Record().Counts.Work; counted < work || counted > 1.4*work {
		t.Errorf("it counted %d", counted)
	}
}

func TestACancelledRoundEnds(t *testing.T) {
	p := tailFund(1, 40, 6, 40)
	for polls := int64(0); polls < 3000; polls += 1 + polls {
		ctx := countdown.New(t.Context(), polls)
		k, root := prepare(ctx, t, p, method.Settings{})
		kernel.Finishes(func() { k.Round(root, math.MaxInt64) })
		if ctx.Late() > 50 {
			t.Errorf("cancelled after %d polls, it polled %d more times", polls, ctx.Late())
		}
	}
}

func BenchmarkRound(b *testing.B) {
	for name, p := range map[string]*model.Problem{
		"cap": cappedFund(1, 500, 50, 0.035), "tail": tailFund(1, 400, 20, 250), "concentration": concentratedFund(1, 500, 20),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				k, _ := picked(b, p, 1e9)
				b.ReportMetric(k.best(), "objective")
			}
		})
	}
}
