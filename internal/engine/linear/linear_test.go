package linear

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var seeds = flag.Int("seeds", 200, "the number of problems of each family")

const gap = 1e-6

func newRun(ctx context.Context, p *model.Problem, threads int) *method.Run {
	return method.NewRun(ctx, p, method.Settings{Threads: threads, Gap: gap, Effort: 1})
}

func eachProblem(t *testing.T, count int, test func(*testing.T, *model.Problem)) {
	for _, family := range brute.LinearFamilies {
		for seed := range count {
			t.Run(fmt.Sprintf("%s/%04d", family.Name, seed), func(t *testing.T) { test(t, family.Problem(seed)) })
		}
	}
}

// checkAtEveryNodeLimit checks the bound after each step, and the answer after the last.
func checkAtEveryNodeLimit(t *testing.T, p *model.Problem, want brute.Optimum) {
	t.Helper()
	for nodes := int64(1); ; {
		run := newRun(t.Context(), p, 1)
		stop, got := Solve(run, nodes), run.Record()
		noise := 0.0
		if want.Feasible() {
			noise = 1e-8*math.Abs(want.Value) + 1e-10*max(brute.Size(p, want.X), brute.Size(p, got.X))
		}
		wrong := got.Unbounded || got.Bound > want.Value+noise || got.Objective < want.Value-noise
		if wrong || stop != method.Iterations && (!run.Settled() || got.Objective > want.Value+gap*math.Abs(want.Value)+noise) {
			t.Fatalf("%s after %d nodes with objective %.12g at %g and bound %.12g; the optimum is %.12g at %g",
				stop, got.Counts.Nodes, got.Objective, got.X, got.Bound, want.Value, want.X)
		}
		if stop != method.Iterations {
			return
		}
		nodes = max(nodes, got.Counts.Nodes) + 1
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	eachProblem(t, *seeds, func(t *testing.T, p *model.Problem) { checkAtEveryNodeLimit(t, p, brute.Solve(p)) })
}

func TestUnitsChangeNothing(t *testing.T) {
	eachProblem(t, *seeds/8, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		for _, factor := range []float64{1e-6, 1e6} {
			changes := []brute.Change{{Objective: factor}, {Rows: slices.Repeat([]float64{factor}, len(p.Rows))}}
			if p.Integer == nil {
				changes = append(changes, brute.Change{Variables: slices.Repeat([]float64{factor}, p.Dim)})
			}
			for _, change := range changes {
				changed := change.Apply(p)
				changed.Integer = p.Integer
				checkAtEveryNodeLimit(t, changed, change.Optimum(want))
			}
		}
	})
}

func TestUnboundedRelaxations(t *testing.T) {
	positive := []sets.Domain{sets.Between(0, inf), sets.Between(0, inf)}
	difference := func(lo, hi float64) []model.Row { return []model.Row{{Coef: []float64{1, -1}, Lo: lo, Hi: hi}} }
	one, whole := []model.Limit{model.AtMost(1)}, []bool{true, true}
	for name, c := range map[string]struct {
		model.Problem
		want float64
	}{
		"plain":                  {model.Problem{Rows: difference(0, 0)}, -inf},
		"costs":                  {model.Problem{Rows: difference(0, 0), Costs: []float64{5, 5}}, -inf},
		"integers":               {model.Problem{Rows: difference(0.5, 1.5), Integer: whole}, -inf},
		"one is enough":          {model.Problem{Rows: difference(0, inf), Limits: one}, -inf},
		"the limit stops it":     {model.Problem{Rows: difference(-2, 3), Limits: one}, -3},
		"only zero is left":      {model.Problem{Rows: difference(0, 0), Limits: one}, 0},
		"the limit leaves none":  {model.Problem{Rows: append(difference(0, 0), model.Row{Coef: []float64{1, 1}, Lo: 1, Hi: inf}), Limits: one}, inf},
		"no whole number exists": {model.Problem{Domains: []sets.Domain{sets.Between(0.2, 0.8), nil}, Integer: whole}, inf},
	} {
		p := &c.Problem
		p.Dim, p.Objective = 2, &model.Quadratic{Linear: []float64{-1, -1}}
		if p.Domains == nil {
			p.Domains = positive
		}
		run := newRun(t.Context(), p, 1)
		stop, got := Solve(run, 1000), run.Record()
		if !run.Settled() || got.Unbounded != (c.want == -inf) || !got.Unbounded && got.Objective != c.want {
			t.Errorf("%s: %s with %+v, want %v", name, stop, got, c.want)
		}
	}
}

// 2a − 2b = 1 has no whole solution, which branching alone never shows.
func TestEndlessTreeEndsWithoutAClaim(t *testing.T) {
	p := &model.Problem{Dim: 2, Objective: &model.Quadratic{}, Integer: []bool{true, true}, Rows: []model.Row{{Coef: []float64{2, -2}, Lo: 1, Hi: 1}}}
	run := newRun(t.Context(), p, 1)
	if stop := Solve(run, math.MaxInt64); stop != method.Memory || run.Settled() {
		t.Errorf("%s with %+v", stop, run.Record())
	}
}

// knapsacks returns a problem with a binding limit and a tree of many nodes.
func knapsacks(n, rows int) *model.Problem {
	rng := rand.New(rand.NewPCG(1, 2))
	q := &model.Quadratic{Linear: make([]float64, n)}
	p := &model.Problem{Dim: n, Objective: q, Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n), Limits: []model.Limit{model.AtMost(n / 5)}}
	for range rows {
		row := model.Row{Coef: make([]float64, n), Lo: -inf, Hi: float64(n) / 11}
		for j := range n {
			row.Coef[j] = rng.Float64()
			q.Linear[j] -= row.Coef[j] + rng.Float64()/4
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestThreadsChangeNothing(t *testing.T) {
	var first method.Record
	for _, threads := range []int{1, 2, 5} {
		run := newRun(t.Context(), knapsacks(60, 15), threads)
		run.Effort = 0.02
		stop, got := Solve(run, math.MaxInt64), run.Record()
		if threads == 1 {
			first = got
		}
		if budget := run.Effort * method.WorkBudget; stop != method.Budget || got.X == nil || float64(got.Counts.Work) > 1.1*budget {
			t.Errorf("%s after %+v of a budget of %g, at %v", stop, got.Counts, budget, got.Objective)
		}
		if !slices.Equal(got.X, first.X) || got.Bound != first.Bound || got.Counts != first.Counts {
			t.Errorf("%d threads: %v, %v, %+v; one: %v, %v, %+v", threads, got.Objective, got.Bound, got.Counts, first.Objective, first.Bound, first.Counts)
		}
	}
}

// Each of twenty groups needs a little of something, and the limit is one short.
func TestCountingRefutesAtTheRoot(t *testing.T) {
	const groups, size = 20, 5
	p := &model.Problem{Dim: groups * size, Objective: &model.Quadratic{}, Limits: []model.Limit{model.AtMost(groups - 1)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, groups*size)}
	for g := range groups {
		row := model.Row{Coef: make([]float64, p.Dim), Lo: 0.01, Hi: inf}
		copy(row.Coef[g*size:], slices.Repeat([]float64{1}, size))
		p.Rows = append(p.Rows, row)
	}
	run := newRun(t.Context(), p, 1)
	stop := Solve(run, 1)
	if run.Record().Bound != inf {
		t.Errorf("%s with bound %v", stop, run.Record().Bound)
	}
}

func TestCancellingKeepsTheBoundValid(t *testing.T) {
	p := knapsacks(30, 8)
	full := newRun(t.Context(), p, 1)
	Solve(full, math.MaxInt64)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run := newRun(ctx, p, 2)
	run.Progress = func(e method.Event) {
		if e.Bound > -inf {
			cancel()
		}
	}
	Solve(run, math.MaxInt64)
	if got, want := run.Record(), full.Record(); !full.Settled() || got.Counts.Nodes != 1 || got.Bound > want.Objective {
		t.Errorf("bound %v after %d nodes; the optimum is %v", got.Bound, got.Counts.Nodes, want.Objective)
	}
}

func BenchmarkKnapsacks(b *testing.B) {
	for _, size := range [][2]int{{40, 10}, {100, 30}, {400, 100}} {
		b.Run(fmt.Sprintf("n=%d,m=%d", size[0], size[1]), func(b *testing.B) {
			p := knapsacks(size[0], size[1])
			var got method.Record
			for b.Loop() {
				run := newRun(b.Context(), p, 1)
				Solve(run, math.MaxInt64)
				got = run.Record()
			}
			b.ReportMetric(float64(got.Counts.Nodes), "nodes")
			b.ReportMetric(float64(got.Counts.Work), "work")
			b.ReportMetric(float64(got.Counts.Iterations), "pivots")
			b.ReportMetric(1-got.Objective/got.Bound, "gap")
		})
	}
}
