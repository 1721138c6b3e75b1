package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// rebalancing returns a tracking problem with a trade cost, a cap on turnover and
// many current holdings, under a limit on holdings or else on trades.
func rebalancing(seed uint64, onTrades bool) *model.Problem {
	const periods, n, held, limit = 50, 120, 80, 6
	rng, f := rand.New(rand.NewPCG(seed, 3)), mat.NewDense(periods, n, nil)
	f.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, f)
	ones, current := slices.Repeat([]float64{1}, n), make([]float64, n)
	for j := range held {
		current[j] = 0.5 + rng.Float64()
	}
	kernel.Scale(1/kernel.Dot(current, ones), current)
	p := &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f},
		Penalty: sets.L1{Weights: slices.Repeat([]float64{0.05}, n), Center: current},
		Rows:    []model.Row{{Coef: ones, Lo: 1, Hi: 1}, {Abs: &sets.L1{Weights: ones, Center: current}, Lo: math.Inf(-1), Hi: 1.85}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n),
		Limits:  []model.Limit{model.AtMost(limit)},
	}
	if onTrades {
		p.Limits[0].Center, p.Rows[1].Hi = current, 0.1
	}
	return p
}

func TestRestingVariablesCountWithoutASlot(t *testing.T) {
	for seed := range uint64(8) {
		source := rebalancing(seed, seed%2 == 0)
		run := method.NewRun(t.Context(), source, method.Settings{Seed: seed, Threads: 1, Effort: 1})
		s := New(run, miqp.Compile(source, run.Team()))
		s.Round()
		if len(s.population.members) == 0 || !s.population.members[0].feasible {
			t.Fatalf("seed %d: no point", seed)
		}
		for _, m := range s.population.members {
			if !m.feasible {
				continue
			}
			got, want := (m.value+s.full.Constant)*s.full.Unit, run.Offer(s.full.Original(s.point(m)), nil)
			if !(math.Abs(got-want) <= 1e-9*got) {
				t.Errorf("seed %d: a walk has the value %v, and the verifier %v", seed, got, want)
			}
		}
		if slots := len(s.walkers[0].support.variable); slots > 32 {
			t.Errorf("seed %d: %d slots for six variables", seed, slots)
		}
	}
}

func TestScanBoundsEveryAddUnderKinks(t *testing.T) {
	for seed := range uint64(8) {
		l := newLandscape(miqp.Compile(rebalancing(seed, seed%2 == 0), kernel.Team{Threads: 1}))
		w := newWalker(l, func() bool { return false })
		w.walk(plan{rng: rand.New(rand.NewPCG(seed, 4)), patience: 10, work: walkWork, allowance: math.Inf(1)})
		w.bestMoves(0)
		w.clearScan()
		w.addToScan(departure{})
		w.scan()
		w.allowed = math.MaxInt
		for j, slot := range w.support.slotOf {
			w.moves = w.moves[:0]
			w.priceEntry(&departure{j: nobody}, j, w.gradient[j], w.tableau.d[j])
			if bound := w.best[j] + w.entries[j]; slot == vacant && len(w.moves) > 0 && bound > w.moves[0].price+1e-5*math.Abs(w.best[j])+1e-12 {
				t.Fatalf("seed %d: variable %d has the bound %v and the price %v", seed, j, bound, w.moves[0].price)
			}
		}
	}
}
