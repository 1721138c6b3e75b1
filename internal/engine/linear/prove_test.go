package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A slope that the simplex method may overlook never yields a bound that ignores it.
func TestFaintSlopes(t *testing.T) {
	for _, slope := range []float64{1e-6, 1e-10, 1e-14, 1e-30, 1e-100} {
		for _, end := range []float64{1 / slope, inf} {
			p := &model.Problem{Dim: 2, Objective: &model.Quadratic{Linear: []float64{-slope, 1}},
				Domains: []sets.Domain{sets.Between(0, end), sets.Between(1, inf)}}
			run := newRun(t.Context(), p, 1)
			stop, got := Solve(run, math.MaxInt64), run.Record()
			if got.Bound > 1-slope*end+1e-15 || got.Unbounded && end < inf || slope >= 1e-14 && !run.Settled() {
				t.Errorf("slope %g up to %g: %s with %+v", slope, end, stop, got)
			}
		}
	}
}

// deviations minimises the absolute residuals of a fit in free whole numbers.
func deviations(seed uint64, n, rows int) *model.Problem {
	rng := rand.New(rand.NewPCG(seed, 3))
	dim := n + 2*rows
	p := &model.Problem{Dim: dim, Integer: make([]bool, dim), Domains: slices.Repeat([]sets.Domain{sets.Between(0, inf)}, dim)}
	cost := slices.Repeat([]float64{1}, dim)
	for j := range n {
		cost[j], p.Integer[j], p.Domains[j] = 0, true, nil
	}
	for i := range rows {
		row := model.Row{Coef: make([]float64, dim), Lo: 5 * rng.NormFloat64()}
		for j := range n {
			row.Coef[j] = rng.NormFloat64()
		}
		row.Coef[n+2*i], row.Coef[n+2*i+1], row.Hi = 1, -1, row.Lo
		p.Rows = append(p.Rows, row)
	}
	p.Objective = &model.Quadratic{Linear: cost}
	return p
}

func TestOpenRangesAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(12) {
		p := deviations(seed, 2, 12)
		want := brute.Optimum{Value: inf}
		for k := range 41 * 41 {
			x, value := []float64{float64(k/41 - 20), float64(k%41 - 20)}, 0.0
			for _, row := range p.Rows {
				miss := row.Lo - row.Coef[0]*x[0] - row.Coef[1]*x[1]
				x, value = append(x, max(miss, 0), max(-miss, 0)), value+math.Abs(miss)
			}
			if value < want.Value {
				want.X, want.Value = x, value
			}
		}
		checkAtEveryNodeLimit(t, p, want)
	}
}

func TestEnclosureHoldsTheGoodPoints(t *testing.T) {
	p := deviations(1, 3, 12)
	solved := newRun(t.Context(), p, 1)
	Solve(solved, math.MaxInt64)
	best := solved.Record()
	tree := newTree(solved, compile(p, solved.Cancelled))
	tree.enclose(1e9)
	e := tree.enclosure
	for j, v := range best.X {
		if !(e.least[j] <= v && v <= e.most[j]) || j >= 3 && e.most[j] > 2*e.ceiling || e.ceiling < best.Objective {
			t.Errorf("x[%d] = %v is enclosed from %v to %v under the ceiling %v", j, v, e.least[j], e.most[j], e.ceiling)
		}
	}
}

func TestOnlyAnAdvisoryPlainProgramHasABudget(t *testing.T) {
	p := deviations(1, 10, 40)
	p.Integer = nil
	for _, advisory := range []bool{false, true} {
		run := newRun(t.Context(), p, 1)
		run.Effort, run.Advisory = 1e-9, advisory
		stop := Solve(run, math.MaxInt64)
		if run.Settled() == advisory {
			t.Errorf("advisory %v: %s", advisory, stop)
		}
	}
}

// With the first side the row holds as written at x = 3e9 + 3, but misses in
// binary by more than the simplex method overlooks once x is substituted.
func TestAFreshSolveKeepsTheMarginOfAClash(t *testing.T) {
	for side, want := range map[float64]bool{2100000002.1: false, 2100000002.2: true} {
		p := &model.Problem{Dim: 2, Objective: &model.Quadratic{Linear: []float64{1, 1}},
			Domains: []sets.Domain{sets.Between(3e9+3, 3e9+3), sets.Between(0, 1)},
			Rows:    []model.Row{{Coef: []float64{0.7, -1}, Lo: side, Hi: inf}}}
		run := newRun(t.Context(), p, 1)
		w := newWorker(newTree(run, compile(p, run.Cancelled)))
		w.cutoff, w.allowance = inf, 1e9
		w.relax()
		if refuted := w.solveAfresh().Value() == inf; refuted != want {
			t.Errorf("side %v: refuted is %v, want %v", side, refuted, want)
		}
	}
}
