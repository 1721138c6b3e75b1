package dpa_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/dpa"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var inf = math.Inf(1)

// variants lists the settings that take different paths.
var variants = []string{"", "p=linear", "q=diagonal", "p=linear q=diagonal", "primal=last"}

func solve(t *testing.T, p *model.Problem, settings string) *ellzero.Result {
	t.Helper()
	o := ellzero.Options{Method: "dpa", Gap: 1e-6, SkipConflict: true, Params: map[string]string{}}
	for _, setting := range strings.Fields(settings) {
		name, value, _ := strings.Cut(setting, "=")
		o.Params[name] = value
	}
	result, err := ellzero.Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// onUnitBox returns the problem with the rows a·x = 0.
func onUnitBox(cost []float64, r int, rows ...[]float64) *model.Problem {
	p := &model.Problem{
		Dim: len(cost), Objective: &model.Quadratic{Linear: cost}, Limits: []model.Limit{model.AtMost(r)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, len(cost)),
	}
	for _, a := range rows {
		p.Rows = append(p.Rows, model.Row{Coef: a})
	}
	return p
}

// planted returns the paper's random problem, with about the given part of A
// filled and k ≤ r nonzeros in its solution, whose value is 0.
func planted(rng *rand.Rand, n, m, k, r int, filled float64) *model.Problem {
	x, cost := make([]float64, n), slices.Repeat([]float64{1}, n)
	for _, j := range rng.Perm(n)[:k] {
		x[j], cost[j] = rng.Float64(), 0
	}
	p := onUnitBox(cost, r)
	for range m {
		row := model.Row{Index: []int{}}
		for j := range n {
			if rng.Float64() < filled {
				row.Index, row.Coef = append(row.Index, j), append(row.Coef, rng.NormFloat64())
			}
		}
		row.Lo, row.Hi = row.Value(x), row.Value(x)
		p.Rows = append(p.Rows, row)
	}
	return p
}

// small returns a problem with some of inequalities, repeated rows, variables
// outside the limit and rows that no sparse point meets.
func small(rng *rand.Rand) *model.Problem {
	n := 3 + rng.IntN(4)
	x, cost := make([]float64, n), make([]float64, n)
	p := onUnitBox(cost, rng.IntN(n))
	p.Objective.(*model.Quadratic).Constant = float64(rng.IntN(2))
	free := rng.IntN(2) // so many variables are outside the limit
	p.Limits[0].Index = []int{0, 1, 2, 3, 4, 5}[free:n]
	for j := range n {
		lo, hi := 0.0, 0.5+2*rng.Float64()
		if j < free {
			lo = rng.Float64() - 0.7
		}
		cost[j], p.Domains[j] = rng.NormFloat64()-0.5, sets.Between(lo, hi)
		if j < free+p.Limits[0].Max || rng.IntN(8) == 0 {
			x[j] = lo + (hi-lo)*rng.Float64()
		}
	}
	for range rng.IntN(4) {
		row := model.Row{Coef: make([]float64, n)}
		for j := range n {
			row.Coef[j] = rng.NormFloat64()
		}
		row.Lo = row.Value(x) - []float64{0, 0, 0.3, inf}[rng.IntN(4)]
		row.Hi = row.Value(x) + []float64{0, 0, 0.3, inf}[rng.IntN(4)]
		p.Rows = append(p.Rows, row)
		if rng.IntN(6) == 0 {
			p.Rows = append(p.Rows, row)
		}
	}
	return p
}

// relaxed returns p with its limit replaced by Σ xⱼ/lⱼ ≤ r, whose value is the dual's.
func relaxed(p *model.Problem) *model.Problem {
	row := model.Row{Index: p.Limits[0].Index, Lo: -inf, Hi: float64(p.Limits[0].Max)}
	for _, j := range row.Index {
		row.Coef = append(row.Coef, 1/p.Domains[j][0].Hi)
	}
	q := *p
	q.Limits, q.Rows = nil, append(slices.Clone(p.Rows), row)
	return &q
}

func TestSmallProblemsAgreeWithBruteForce(t *testing.T) {
	seen := map[ellzero.Status]int{}
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(4, uint64(seed)))
		p := small(rng)
		optimum, dual := brute.Solve(p).Value, brute.Solve(relaxed(p)).Value
		for _, settings := range variants {
			r := solve(t, p, settings)
			seen[r.Status]++
			tolerance := 2e-6*math.Abs(optimum) + 1e-9
			switch {
			case r.Status == ellzero.Infeasible && optimum < inf,
				r.Status == ellzero.Optimal && !(math.Abs(r.Objective-optimum) <= tolerance),
				r.Bound > dual+1e-12, r.Objective < optimum-1e-8:
				t.Errorf("seed %d, %q: %s at %v with bound %v, but the optimum is %v and the dual's %v",
					seed, settings, r.Status, r.Objective, r.Bound, optimum, dual)
			case r.Status != ellzero.Infeasible && settings == "" && !(r.Bound >= dual-1e-4):
				t.Errorf("seed %d: the bound %v is short of the dual's value %v (%s)", seed, r.Bound, dual, r.Stop)
			case r.Status != ellzero.Optimal && settings == "" && optimum < inf && optimum-dual < 1e-9:
				t.Errorf("seed %d: %s at %v with bound %v (%s), though there is no gap", seed, r.Status, r.Objective, r.Bound, r.Stop)
			}
		}
	}
	if len(seen) < 4 {
		t.Errorf("the problems do not reach every status: %v", seen)
	}
}

func TestDualityGapIsLeftOpen(t *testing.T) {
	for _, settings := range variants {
		r := solve(t, onUnitBox([]float64{-1, -1}, 1, []float64{1, -1}), settings)
		if r.Status != ellzero.Feasible || r.Objective != 0 || math.Abs(r.Bound+1) > 1e-7 || r.Stop != ellzero.StopConverged {
			t.Errorf("%q: %s at %v with bound %v (%s), want feasible at 0 with bound −1", settings, r.Status, r.Objective, r.Bound, r.Stop)
		}
	}
}

// In the paper's Example 5.3 the dual ranks all four variables alike, and the
// order in which they are listed decides whether the first two are optimal.
func TestTiedDual(t *testing.T) {
	cost := []float64{-1, -1, -1, -1}
	lucky := solve(t, onUnitBox(cost, 2, []float64{1, -1, 0, 0}, []float64{0, 0, 1, -1}), "")
	if lucky.Status != ellzero.Optimal || lucky.Objective != -2 {
		t.Errorf("as printed: %s at %v, want optimal at −2", lucky.Status, lucky.Objective)
	}
	unlucky := solve(t, onUnitBox(cost, 2, []float64{1, 0, -1, 0}, []float64{0, 1, 0, -1}), "")
	if unlucky.Status != ellzero.Feasible || unlucky.Objective != 0 || math.Abs(unlucky.Bound+2) > 1e-7 {
		t.Errorf("reordered: %s at %v with bound %v, want feasible at 0 with bound −2", unlucky.Status, unlucky.Objective, unlucky.Bound)
	}
}

func TestPlantedOptimumIsProvedExactly(t *testing.T) {
	for seed, filled := range []float64{1, 1, 1, 1, 0.1, 0.1, 0.1, 0.1} {
		p := planted(rand.New(rand.NewPCG(5, uint64(seed))), 200, 80, 10, 10+seed%2*5, filled)
		if seed%4 >= 2 {
			p.Rows = append(p.Rows, p.Rows[0], p.Rows[1], model.Row{})
		}
		for _, settings := range variants {
			r := solve(t, p, settings)
			if r.Status != ellzero.Optimal || r.Objective != 0 || r.Bound != 0 || r.Residuals == nil || r.Counts.Work == 0 {
				t.Errorf("seed %d, %q: %s at %v with bound %v and %+v", seed, settings, r.Status, r.Objective, r.Bound, r.Counts)
			}
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range 10 {
		rng := rand.New(rand.NewPCG(6, uint64(seed)))
		p := planted(rng, 60, 30, 4, 6, 1)
		p.Objective = &model.Quadratic{Linear: slices.Repeat([]float64{1}, p.Dim)}
		factors := func(n int) (v []float64) {
			for range n {
				v = append(v, math.Pow(10, 12*rng.Float64()-6))
			}
			return v
		}
		change := brute.Change{Objective: factors(1)[0], Rows: factors(len(p.Rows)), Variables: factors(p.Dim)}
		want, got := solve(t, p, ""), solve(t, change.Apply(p), "")
		if got.Status != ellzero.Optimal || math.Abs(got.Objective/change.Objective-want.Objective) > 1e-9 {
			t.Errorf("seed %d: %s at %v, want optimal at %v", seed, got.Status, got.Objective/change.Objective, want.Objective)
		}
	}
}

func TestRowImpliesUpperBounds(t *testing.T) {
	p := onUnitBox([]float64{-1, -5, -2}, 1)
	p.Domains = slices.Repeat([]sets.Domain{sets.Between(0, inf)}, 3)
	p.Rows = []model.Row{{Coef: []float64{-1, -2, -1}, Lo: -6, Hi: inf}}
	if r := solve(t, p, ""); r.Status != ellzero.Optimal || math.Abs(r.Objective+15) > 1e-9 {
		t.Errorf("%s at %v, want optimal at −15", r.Status, r.Objective)
	}
}

func TestExtremeDataProveNothingFalse(t *testing.T) {
	sizes := []float64{1e-300, 1e-150, 1, 1e30, 1e150, 1e300}
	for _, entry := range sizes {
		for _, bound := range sizes {
			p := onUnitBox([]float64{1, 2}, 1)
			p.Domains[1] = sets.Between(0, bound)
			p.Rows = []model.Row{{Coef: []float64{entry, entry}, Lo: entry / 2, Hi: inf}}
			for _, settings := range variants {
				if r := solve(t, p, settings+" iterations=100"); r.Status == ellzero.Infeasible || r.Bound > 0.5+1e-9 {
					t.Errorf("entries %g, bound %g, %q: %s with bound %v; the optimum is 0.5", entry, bound, settings, r.Status, r.Bound)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for clause, spoil := range map[string]func(*model.Problem){
		"linear objective":        func(p *model.Problem) { p.Objective = &model.Quadratic{Diagonal: []float64{0, 1}} },
		"costs per nonzero":       func(p *model.Problem) { p.Costs = []float64{0, 1} },
		"only linear rows":        func(p *model.Problem) { p.Set = sets.Simplex{} },
		"at most one limit":       func(p *model.Problem) { p.Limits = append(p.Limits, model.AtMost(2)) },
		"about a center":          func(p *model.Problem) { p.Limits[0].Center = []float64{0, 0.5} },
		"x[1] has several":        func(p *model.Problem) { p.Domains[1] = sets.ZeroOr(sets.Interval{Lo: 1, Hi: 2}) },
		"x[1] has no upper bound": func(p *model.Problem) { p.Domains[1] = sets.Between(0, inf) },
		"x[1] has no lower bound": func(p *model.Problem) { p.Domains[1] = nil },
		"x[1] has -1":             func(p *model.Problem) { p.Domains[1] = sets.Between(-1, 1) },
	} {
		p := onUnitBox([]float64{1, 1}, 1)
		spoil(p)
		if err := dpa.Method.Check(p); !strings.Contains(fmt.Sprint(err), clause) {
			t.Errorf("got %v, want %q", err, clause)
		}
	}
}

func TestHugeFactorIsRefused(t *testing.T) {
	p := onUnitBox([]float64{1}, 1, slices.Repeat([][]float64{{1}}, 30000)...)
	_, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: "dpa", Params: map[string]string{"p": "zero"}})
	if !strings.Contains(fmt.Sprint(err), "set p=linear") {
		t.Errorf("got %v", err)
	}
}

func newRun(ctx context.Context, p *model.Problem, threads int) *method.Run {
	return method.NewRun(ctx, p, method.Settings{Threads: threads, Gap: 1e-6})
}

func TestTry(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 0))
	p := planted(rng, 400, 150, 10, 10, 1)
	if run := newRun(t.Context(), p, 1); dpa.Try(run, inf) == 0 || !run.Settled() {
		t.Error("a dense planted problem was not settled")
	}
	if dpa.Try(newRun(t.Context(), p, 1), 1e5) != 0 || dpa.Try(newRun(t.Context(), small(rng), 1), inf) != 0 {
		t.Error("a tiny budget or problem was not declined")
	}
	const budget = 2e7
	run := newRun(t.Context(), planted(rng, 400, 150, 200, 140, 1), 1)
	if work := dpa.Try(run, budget); work < budget/2 || work > 1.5*budget || work != run.Record().Counts.Work {
		t.Errorf("a hard problem took %d of a budget of %g, and counted %d", work, budget, run.Record().Counts.Work)
	}
}

func TestThreadsDoNotMatter(t *testing.T) {
	p := planted(rand.New(rand.NewPCG(8, 0)), 3000, 400, 30, 40, 1)
	one, many := newRun(t.Context(), p, 1), newRun(t.Context(), p, 3)
	dpa.Try(one, inf)
	dpa.Try(many, inf)
	if a, b := one.Record(), many.Record(); a.X == nil || !slices.Equal(a.X, b.X) || *a.Residuals != *b.Residuals {
		t.Error("one thread and three differ")
	}
}

func TestCancellationEndsTheIteration(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run := newRun(ctx, planted(rand.New(rand.NewPCG(9, 0)), 200, 80, 10, 10, 1), 1)
	run.Progress = func(method.Event) { cancel() } // at the first bound
	if _, err := dpa.Method.Solve(run); err != nil || run.Record().Counts.Iterations > 0 {
		t.Errorf("error %v after %d iterations", err, run.Record().Counts.Iterations)
	}
}
