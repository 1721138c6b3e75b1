package palm_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/paper/palm"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var longShort = sets.ZeroOr(sets.Interval{Lo: -1, Hi: -0.01}, sets.Interval{Lo: 0.01, Hi: 1})

func eachMethod(t *testing.T, test func(*testing.T, *method.Method)) {
	for _, m := range []*method.Method{palm.ALPA, palm.Penalty} {
		t.Run(m.Name, func(t *testing.T) { test(t, m) })
	}
}

func solve(tb testing.TB, m *method.Method, p *model.Problem, s method.Settings) method.Record {
	tb.Helper()
	if err := m.Check(p); err != nil {
		tb.Fatal(err)
	}
	s.Threads = max(s.Threads, 1)
	run := method.NewRun(tb.Context(), p, s)
	if _, err := m.Solve(run); err != nil {
		tb.Fatal(err)
	}
	return run.Record()
}

// portfolio is the papers' problem on a history of returns, which it centres.
func portfolio(returns *mat.Dense, k int, holding sets.Domain) *model.Problem {
	periods, n := returns.Dims()
	mean := make([]float64, n)
	for t := range periods {
		floats.AddScaled(mean, 1/float64(periods), returns.RawRowView(t))
	}
	returns.Apply(func(_, j int, r float64) float64 { return (r - mean[j]) / math.Sqrt(float64(periods)) }, returns)
	return &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: returns},
		Rows: []model.Row{
			{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1},
			{Coef: mean, Lo: floats.Sum(mean) / float64(n), Hi: math.Inf(1)},
		},
		Limits:  []model.Limit{model.AtMost(k)},
		Domains: slices.Repeat([]sets.Domain{holding}, n),
	}
}

// history draws returns with one common factor.
func history(seed, periods, n int, scale float64) *mat.Dense {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	returns := mat.NewDense(periods, n, nil)
	for t := range periods {
		market := rng.NormFloat64()
		for j := range n {
			returns.Set(t, j, scale*(market*float64(1+j%3)/2+rng.NormFloat64()))
		}
	}
	return returns
}

// bruteForce solves the convex problem of every choice of intervals.
func bruteForce(p *model.Problem) float64 {
	compiled, y, best := miqp.Compile(p, kernel.Team{Threads: 1}), make([]float64, p.Dim), math.Inf(1)
	var choose func(j int)
	choose = func(j int) {
		if p.Limits[0].Count(y) > p.Limits[0].Max {
			return
		}
		if j == p.Dim {
			if x, ok := compiled.Polish(y, nil); ok {
				if value, err := p.Verify(x); err == nil {
					best = min(best, value)
				}
			}
			return
		}
		for _, in := range p.Domains[j] {
			y[j] = (in.Lo + in.Hi) / 2
			choose(j + 1)
		}
		y[j] = 0
	}
	choose(0)
	return best
}

var variations = map[string]func(*model.Problem){
	"long-short": func(*model.Problem) {},
	"buy-in": func(p *model.Problem) {
		p.Domains = slices.Repeat([]sets.Domain{sets.ZeroOr(sets.Interval{Lo: 0.2, Hi: 0.4})}, p.Dim)
	},
	"costs": func(p *model.Problem) {
		p.Costs = slices.Repeat([]float64{2e-5}, p.Dim)
		p.Limits[0].Max = model.Unlimited
	},
	"subset": func(p *model.Problem) { p.Limits[0] = model.Limit{Index: []int{5, 0, 3, 1}, Max: 1} },
	"groups": func(p *model.Problem) {
		p.Rows = append(p.Rows,
			model.Row{Index: []int{0, 3}, Coef: []float64{1, 1}, Lo: 0.1, Hi: 0.3},
			model.Row{Index: []int{1, 2}, Coef: []float64{1, 1}, Lo: 0.2, Hi: math.Inf(1)})
	},
	"turnover": func(p *model.Problem) {
		moved := &sets.L1{Weights: slices.Repeat([]float64{1}, p.Dim), Center: []float64{0.25, 0.25, 0.25, 0.25, 0, 0}}
		p.Rows = append(p.Rows, model.Row{Abs: moved, Lo: math.Inf(-1), Hi: 0.8})
	},
	"trading costs": func(p *model.Problem) {
		p.Penalty = sets.L1{Weights: slices.Repeat([]float64{5e-5}, p.Dim), Center: []float64{0.5, 0, 0, 0, 0, 0.5}}
	},
}

// A local method may miss the optimum, but it must find a point and mostly the best.
func TestAgainstBruteForce(t *testing.T) {
	for name, vary := range variations {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			compareWithBruteForce(t, vary)
		})
	}
}

func compareWithBruteForce(t *testing.T, vary func(*model.Problem)) {
	const trials = 9
	misses := map[*method.Method]int{}
	for seed := range trials {
		p := portfolio(history(seed, 30, 6, 0.02), 3, longShort)
		vary(p)
		want := bruteForce(p)
		for _, m := range []*method.Method{palm.ALPA, palm.Penalty} {
			if m == palm.Penalty && m.Check(p) != nil {
				continue
			}
			got := solve(t, m, p, method.Settings{Starts: 8})
			if (got.X == nil) != math.IsInf(want, 1) || got.Objective < want*(1-1e-7) {
				t.Errorf("%s, seed %d: got %v, want %v", m.Name, seed, got.Objective, want)
			}
			if got.Objective > 1.01*want {
				misses[m]++
			}
		}
	}
	for m, count := range misses {
		if count > trials/3 {
			t.Errorf("%s: over 1%% from the optimum in %d of %d", m.Name, count, trials)
		}
	}
}

func TestPlantedRegression(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		for _, size := range []float64{1e-6, 1, 1e6} {
			f, want := history(1, 40, 60, 1), make([]float64, 60)
			want[0], want[7], want[31], want[44] = size, -2*size, 3*size, size
			target := mat.NewVecDense(40, nil)
			target.MulVec(f, mat.NewVecDense(60, want))
			p := &model.Problem{
				Dim: 60, Objective: &model.Quadratic{F: f, Target: target.RawVector().Data},
				Limits: []model.Limit{{Index: rand.New(rand.NewPCG(1, 1)).Perm(60), Max: 3}},
			}
			p.Limits[0].Index = slices.DeleteFunc(p.Limits[0].Index, func(j int) bool { return j == 0 }) // an intercept
			if got := solve(t, m, p, method.Settings{}); got.X == nil || floats.Distance(got.X, want, 2) > 1e-6*size {
				t.Errorf("size %g: got %v", size, got.X)
			}
		}
	})
}

func TestScaleAndThreadsChangeNothing(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		at := func(scale float64, threads int) method.Record {
			return solve(t, m, portfolio(history(2, 20, 24, scale), 6, longShort), method.Settings{Threads: threads})
		}
		want := at(1, 1)
		if r := want.Residuals; r.Feasibility > 1e-6 || r.Stationarity <= 0 {
			t.Errorf("the residuals are %+v", r)
		}
		if got := at(1, 3); !slices.Equal(got.X, want.X) || got.Counts != want.Counts {
			t.Errorf("3 threads: got %v, want %v", got.X, want.X)
		}
		for _, scale := range []float64{1e-3, 1e3} {
			if got := at(scale, 1); !floats.EqualApprox(got.X, want.X, 1e-7) || got.Counts != want.Counts || got.Residuals.Feasibility != want.Residuals.Feasibility {
				t.Errorf("scale %g: got %v, want %v", scale, got.X, want.X)
			}
		}
	})
}

func TestLargeCostsLeaveOneHolding(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := portfolio(history(3, 30, 120, 0.02), model.Unlimited, longShort)
		p.Costs = slices.Repeat([]float64{0.5}, p.Dim)
		if got := solve(t, m, p, method.Settings{}); got.X == nil || p.Limits[0].Count(got.X) != 1 {
			t.Errorf("got the objective %v", got.Objective)
		}
	})
}

func TestIndefiniteObjective(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := &model.Problem{
			Dim: 3, Objective: &model.Quadratic{Q: mat.NewDiagDense(3, []float64{1, -2, 3}), Linear: []float64{-1, -1, 0}},
			Limits: []model.Limit{model.AtMost(2)}, Domains: slices.Repeat([]sets.Domain{sets.Between(0, 2)}, 3),
		}
		if got := solve(t, m, p, method.Settings{}); !floats.EqualApprox(got.X, []float64{1, 2, 0}, 1e-9) {
			t.Errorf("got %v", got.X)
		}
	})
}

func TestInfeasibleProblemsGiveNoPoint(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		for name, c := range map[string]struct {
			k       int
			holding sets.Domain
			proved  bool
		}{
			"caps": {2, sets.Between(0, 0.3), false}, "K = 0": {0, longShort, false}, "forced": {2, sets.Between(0.1, 1), true},
		} {
			got := solve(t, m, portfolio(history(4, 20, 6, 1), c.k, c.holding), method.Settings{})
			if got.X != nil || math.IsInf(got.Bound, 1) != c.proved {
				t.Errorf("%s: got %+v", name, got)
			}
		}
	})
}

// lateContext is cancelled once it has been asked often enough.
type lateContext struct {
	context.Context
	left int
}

func (c *lateContext) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelledRunOffersAPoint(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := portfolio(history(5, 30, 40, 1), 6, longShort)
		run := method.NewRun(&lateContext{t.Context(), 150}, p, method.Settings{Threads: 1})
		stop, err := m.Solve(run)
		if got := run.Record(); err != nil || stop != method.Interrupted || got.X == nil || got.Counts.Iterations > 150 {
			t.Errorf("got %v, %v, %+v", stop, err, got)
		}
	})
}

// Whichever question is the first to be answered yes, only a few more are asked.
func TestCancellationAtEveryStage(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := portfolio(history(5, 10, 12, 1), 4, longShort)
		for left := range 120 {
			ctx := &lateContext{t.Context(), left}
			run := method.NewRun(ctx, p, method.Settings{Threads: 1, Params: map[string]string{"lipschitz": "global"}})
			if stop, err := m.Solve(run); err != nil || stop != method.Interrupted || ctx.left < -30 {
				t.Fatalf("after %d questions: got %v and %v, %d questions later", left, stop, err, -ctx.left)
			}
		}
	})
}

func TestCostsThatOverflowProveNothing(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := portfolio(history(3, 10, 6, 1e-10), 3, longShort)
		p.Costs = slices.Repeat([]float64{1e300}, p.Dim)
		if got := solve(t, m, p, method.Settings{}); got.X == nil || math.IsInf(got.Bound, 1) {
			t.Errorf("got %+v", got)
		}
	})
}

func TestFeasibleStartIsNeverLost(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		p := portfolio(history(6, 30, 40, 1), 6, longShort)
		good := solve(t, palm.ALPA, p, method.Settings{})
		p.Start = good.X
		hasty := method.Settings{Starts: 1, Params: map[string]string{"outer-limit": "1"}}
		if got := solve(t, m, p, hasty); got.Objective > good.Objective {
			t.Errorf("got %v from a start worth %v", got.Objective, good.Objective)
		}
	})
}

func TestRefusals(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *method.Method) {
		for want, change := range map[string]func(*model.Problem){
			"several": func(p *model.Problem) { p.Limits = append(p.Limits, model.AtMost(2)) },
			"minimum": func(p *model.Problem) { p.Limits[0].Min = 1 },
			"center":  func(p *model.Problem) { p.Limits[0].Center = []float64{1, 0, 0} },
			"Set":     func(p *model.Problem) { p.Set = sets.Sparse{K: 1} },
		} {
			p := portfolio(history(7, 5, 3, 1), 2, longShort)
			change(p)
			if err := m.Check(p); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want a clause with %q", err, want)
			}
		}
		for _, name := range m.Params {
			settings := method.Settings{Threads: 1, Params: map[string]string{name: "-1"}}
			_, err := m.Solve(method.NewRun(t.Context(), portfolio(history(7, 5, 3, 1), 2, longShort), settings))
			if err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("%s = -1: got %v", name, err)
			}
		}
	})
}
