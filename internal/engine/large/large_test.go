package large_test

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/large"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var (
	seeds = flag.Int("seeds", 40, "how many problems of each family are drawn")
	// idle leaves every window as it is, so that a small problem is not simply solved by the tree.
	idle = &method.Method{Fits: miqp.Fits, Solve: func(*method.Run) (method.Stop, error) { return method.Converged, nil }}
)

func solve(t *testing.T, p *model.Problem, small *method.Method) method.Record {
	t.Helper()
	run := method.NewRun(context.Background(), p, method.Settings{Threads: 1, Gap: 1e-6})
	if _, err := large.Solve(run, run.Budget(), small); err != nil {
		t.Fatal(err)
	}
	return run.Record()
}

func TestAgainstBruteForce(t *testing.T) {
	families := map[string]func(*rand.Rand) *model.Problem{
		"portfolio": brute.Portfolio, "rebalance": brute.Rebalance, "general": brute.General, "linear": brute.Linear,
		"planning": func(rng *rand.Rand) *model.Problem { return brute.Planning(rng, 1, 2, 1) },
	}
	for name, draw := range families {
		feasible, found, optimal, bounded := 0, 0, 0, 0
		for seed := range *seeds {
			p := draw(rand.New(rand.NewPCG(uint64(seed), 15)))
			want, got := brute.Solve(p), solve(t, p, idle)
			if !want.Feasible() {
				continue
			}
			slack := 1e-7 * brute.Size(p, want.X)
			if got.Bound > want.Value+slack || got.Objective < want.Value-slack || got.Unbounded {
				t.Errorf("%s %d: got %g with bound %g; the optimum is %g", name, seed, got.Objective, got.Bound, want.Value)
			}
			feasible, found, bounded = feasible+1, found+count(got.X != nil), bounded+count(!math.IsInf(got.Bound, 0))
			optimal += count(got.Objective <= want.Value+10*slack)
		}
		t.Logf("%s: of %d, %d have a point, %d the best, and %d a bound", name, feasible, found, optimal, bounded)
		if 10*min(found, bounded) < 9*feasible || 2*optimal < feasible {
			t.Errorf("%s: that is too few", name)
		}
	}
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// With ½|x|² and Σx = 1 on K variables the optimum is 1/2K. The perspective proves it; links alone give 1/2n.
func TestThePerspectiveClosesASeparableProblem(t *testing.T) {
	const n, k = 200, 10
	ones := slices.Repeat([]float64{1}, n)
	got := solve(t, &model.Problem{Dim: n, Objective: &model.Quadratic{Diagonal: ones}, Limits: []model.Limit{model.AtMost(k)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n), Rows: []model.Row{{Coef: ones, Lo: 1, Hi: 1}}}, idle)
	if want := 0.5 / k; math.Abs(got.Objective-want) > 1e-9 || got.Bound > want || got.Bound < 0.999*want {
		t.Errorf("got %g with bound %g; want %g", got.Objective, got.Bound, want)
	}
}

func TestCountsRefuteAndRaysAreFollowed(t *testing.T) {
	ones := []float64{1, 1, 1, 1}
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{Linear: []float64{-1, 0, 0, 0}}, Limits: []model.Limit{model.AtMost(2)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, 4), Rows: []model.Row{{Coef: ones, Lo: 2.5, Hi: math.Inf(1)}}}
	if got := solve(t, p, idle); !math.IsInf(got.Bound, 1) {
		t.Errorf("two variables cannot add up to 2.5, but the bound is %g", got.Bound)
	}
	p.Domains[0] = sets.Between(0, math.Inf(1))
	if got := solve(t, p, idle); !got.Unbounded {
		t.Errorf("got %+v, want unbounded", got)
	}
}

func TestIntegersAgainstTheirPoints(t *testing.T) {
	for seed := range *seeds {
		rng := rand.New(rand.NewPCG(uint64(seed), 16))
		q, row := &model.Quadratic{}, model.Row{Lo: 2, Hi: 2.5 + 3*rng.Float64()}
		for range 4 {
			q.Diagonal, q.Linear, row.Coef = append(q.Diagonal, rng.Float64()), append(q.Linear, rng.NormFloat64()), append(row.Coef, float64(1+rng.IntN(2)))
		}
		p := &model.Problem{Dim: 4, Objective: q, Rows: []model.Row{row}, Limits: []model.Limit{{Min: seed % 3, Max: 3}},
			Domains: slices.Repeat([]sets.Domain{{{Lo: -1, Hi: -1}, {}, {Lo: 1, Hi: 1}, {Lo: 2, Hi: 2}}}, 4)}
		want := brute.Solve(p).Value
		p.Domains, p.Integer = slices.Repeat([]sets.Domain{sets.Between(-1.5, 2)}, 4), slices.Repeat([]bool{true}, 4)
		if got := solve(t, p, exact.Method); got.Bound > want+1e-9 || math.Abs(got.Objective-want) > 1e-5 {
			t.Errorf("seed %d: got %g with bound %g; the optimum is %g", seed, got.Objective, got.Bound, want)
		}
	}
}

func TestAPlanTooLargeForTheTreeIsServed(t *testing.T) {
	p := brute.Planning(rand.New(rand.NewPCG(1, 2)), 420, 12, 1500)
	for name, threads := range map[string]int{"auto": 1, "exact": 2} {
		r, err := ellzero.Solve(context.Background(), p, ellzero.Options{Method: name, Threads: threads, Effort: 0.01})
		if err != nil || r.Status != ellzero.Feasible || !(r.Bound > 0.5*r.Objective) {
			t.Fatalf("%s: got %s at %g with bound %g, %v", name, r.Status, r.Objective, r.Bound, err)
		}
	}
}

func TestAFactorThatFillsInIsLeftToATree(t *testing.T) {
	const n = 4000
	rng := rand.New(rand.NewPCG(1, 3))
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: slices.Repeat([]float64{-1}, n)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n), Integer: slices.Repeat([]bool{true}, n)}
	for range n {
		p.Rows = append(p.Rows, model.Row{Index: slices.Clone(rng.Perm(n)[:8]), Coef: slices.Repeat([]float64{1}, 8), Lo: math.Inf(-1), Hi: 2})
	}
	if got := solve(t, p, idle); got.Counts.Iterations > 0 {
		t.Errorf("it made %d dense factorisations", got.Counts.Iterations)
	}
}
