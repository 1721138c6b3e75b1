package penalty_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/penalty"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A variant is a method's name followed by its parameters, as NAME=VALUE.
type variant string

var methods = map[string]*method.Method{"pd": penalty.PD, "pdlm": penalty.PDLM, "alm": penalty.ALM}

func eachVariant(t *testing.T, test func(*testing.T, variant)) {
	for _, v := range []variant{
		"pd", "pd step=gradient", "pd step=cg", "pd step=bfgs",
		"pdlm", "pdlm step=cg", "pdlm multipliers=constraints", "pdlm multipliers=coupling", "alm",
	} {
		t.Run(string(v), func(t *testing.T) { test(t, v) })
	}
}

type outcome struct {
	method.Record
	stop method.Stop
}

func (v variant) try(ctx context.Context, p *model.Problem, s method.Settings) (outcome, error) {
	words := strings.Fields(string(v))
	s.Threads, s.Params = max(s.Threads, 1), map[string]string{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		s.Params[name] = value
	}
	m := methods[words[0]]
	if err := errors.Join(p.Validate(), m.Check(p), m.CheckParams(s.Params)); err != nil {
		return outcome{}, err
	}
	run := method.NewRun(ctx, p, s)
	stop, err := m.Solve(run)
	return outcome{run.Record(), stop}, err
}

func (v variant) solve(t *testing.T, p *model.Problem) outcome {
	t.Helper()
	got, err := v.try(t.Context(), p, method.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return got
}

// distance is scale/2·‖x − target‖².
func distance(scale float64, target ...float64) model.Func {
	return func(x, grad []float64) (float64, error) {
		if grad != nil {
			floats.Scale(scale, floats.SubTo(grad, x, target))
		}
		return scale / 2 * math.Pow(floats.Distance(x, target, 2), 2), nil
	}
}

// within requires scale·x ∈ set.
func within(set sets.Set, dim int, scale float64) []model.Constraint {
	return []model.Constraint{{
		Size: dim, Set: set,
		Eval:        func(dst, x []float64) error { floats.ScaleTo(dst, scale, x); return nil },
		AddGradient: func(dst, _, y []float64) error { floats.AddScaled(dst, scale, y); return nil },
	}}
}

func atMost(k int) []model.Limit { return []model.Limit{model.AtMost(k)} }

func sparseBall(objective, constraint float64) *model.Problem {
	return &model.Problem{
		Dim: 4, Objective: distance(objective, 3, 1, -4, 0.5), Limits: atMost(2),
		Constraints: within(sets.Ball{Radius: constraint}, 4, constraint),
	}
}

func TestKnownMinimisers(t *testing.T) {
	for name, c := range map[string]struct {
		problem *model.Problem
		want    []float64
	}{
		"ball":             {sparseBall(1, 1), []float64{0.6, 0, -0.8, 0}},
		"tiny objective":   {sparseBall(1e-6, 1), []float64{0.6, 0, -0.8, 0}},
		"huge objective":   {sparseBall(1e6, 1), []float64{0.6, 0, -0.8, 0}},
		"steep constraint": {sparseBall(1, 1e4), []float64{0.6, 0, -0.8, 0}},
		"simplex": {&model.Problem{
			Dim: 4, Objective: &model.Quadratic{Diagonal: []float64{1, 1, 1, 1}, Linear: []float64{-0.7, -0.1, -0.5, 0.3}},
			Rows: []model.Row{{Coef: []float64{2, 2, 2, 2}, Lo: 2, Hi: 2}}, Limits: atMost(2),
			Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, 4),
		}, []float64{0.6, 0, 0.4, 0}},
		"costs": {&model.Problem{Dim: 3, Objective: distance(1, 4, 0.1, -3), Costs: []float64{0.5, 0.5, 0.5}}, []float64{4, 0, -3}},
		"absolute row": {&model.Problem{
			Dim: 3, Objective: distance(1, 3, 0.1, -2), Limits: atMost(2),
			Rows: []model.Row{{Abs: &sets.L1{Weights: []float64{1, 1, 1}}, Lo: math.Inf(-1), Hi: 3}},
		}, []float64{2, 0, -1}},
		"complementarity": {&model.Problem{Dim: 4, Objective: distance(1, 2, -3, 1, 1), Set: sets.Complementarity(2)}, []float64{2, 0, 0, 1}},
		"rank": {&model.Problem{
			Dim: 4, Objective: distance(1, 2, 1, 1, 2), Set: sets.Rank{Rows: 2, Cols: 2, Max: 1},
		}, []float64{1.5, 1.5, 1.5, 1.5}},
		"union and domains": {&model.Problem{
			Dim: 2, Objective: distance(1, 2, 2), Domains: []sets.Domain{nil, sets.Between(-1, 0.6)},
			Set: sets.Union{sets.Ball{Center: []float64{-5, 0}, Radius: 1}, sets.Ball{Radius: 1}},
		}, []float64{0.8, 0.6}},
	} {
		t.Run(name, func(t *testing.T) {
			eachVariant(t, func(t *testing.T, v variant) {
				got := v.solve(t, c.problem)
				if got.stop != method.Converged || got.X == nil || floats.Distance(got.X, c.want, 2) > 1e-4 || got.Warnings != nil {
					t.Fatalf("%s at %v with %q, want %v", got.stop, got.X, got.Warnings, c.want)
				}
				if got.Residuals.Feasibility > 1e-4 || got.Counts.Projections <= got.Counts.Iterations/2 || got.Counts.Iterations == 0 {
					t.Errorf("residuals %+v, counts %+v", *got.Residuals, got.Counts)
				}
			})
		})
	}
}

func fiveVariables() *model.Problem {
	return &model.Problem{Dim: 5, Limits: atMost(2), Objective: &model.Quadratic{
		Q: mat.NewSymDense(5, slices.Repeat([]float64{1}, 25)), Diagonal: []float64{1, 1, 1, 1, 1}, Linear: []float64{-3, -2, -3, -12, -5},
	}}
}

func TestSmallPenaltyForgetsTheStart(t *testing.T) {
	p, rng := fiveVariables(), rand.New(rand.NewPCG(1, 2))
	for range 20 {
		p.Start = nil
		for range p.Dim {
			p.Start = append(p.Start, 20*rng.Float64()-10)
		}
		for _, v := range []variant{"pd tau0=0.1", "pdlm tau0=0.1"} {
			if got := v.solve(t, p).Objective; math.Abs(got+124.0/3) > 1e-9 {
				t.Fatalf("%s from %v ends at %v", v, p.Start, got)
			}
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for _, v := range []variant{"pd", "pdlm", "alm"} {
		feasible, found, optimal := 0, 0, 0
		for seed := range uint64(60) {
			p := brute.Portfolio(rand.New(rand.NewPCG(seed, 0)))
			if penalty.PD.Check(p) != nil {
				continue
			}
			want, got := brute.Solve(p), v.solve(t, p)
			if !want.Feasible() {
				continue
			}
			if got.stop == method.Failed || got.Bound > want.Value {
				t.Errorf("%s, seed %d: %s, bound %v, %q", v, seed, got.stop, got.Bound, got.Warnings)
			}
			feasible++
			if got.X != nil {
				found++
			}
			if got.Objective <= want.Value+1e-6*brute.Size(p, want.X) {
				optimal++
			}
		}
		t.Logf("%s: %d feasible, %d found, %d optimal", v, feasible, found, optimal)
		if feasible < 10 || 10*found < 8*feasible || 3*optimal < feasible {
			t.Errorf("%s found %d of %d, and %d optima", v, found, feasible, optimal)
		}
	}
}

// pinned is ½‖x − target‖² under the constraint 2·x[0] = 2, with its exact steps.
type pinned struct {
	model.Func
	target  []float64
	shifted bool // whether a step has seen a multiplier
}

func (f *pinned) Step(x []float64, s *model.Subproblem) error {
	for j, v := range f.target {
		x[j] = (v + s.Tau*s.Center[j]) / (1 + s.Tau)
	}
	x[0] = 1
	if !s.Constrained {
		x[0] = (f.target[0] + s.Tau*(s.Center[0]+2*(2-s.Shifts[0][0]))) / (1 + 5*s.Tau)
		f.shifted = f.shifted || s.Shifts[0][0] != 0
	}
	return nil
}

func TestExactSteps(t *testing.T) {
	target, iterations := []float64{4, 0.5, -2}, map[variant]int64{}
	for v, shifted := range map[variant]bool{
		"pd step=exact": false, "pdlm step=exact": true, "pdlm step=exact multipliers=constraints": true,
		"pdlm step=exact multipliers=coupling": false, "pd step=exact-constrained": false,
	} {
		f := &pinned{Func: distance(1, target...), target: target}
		got := v.solve(t, &model.Problem{Dim: 3, Objective: f, Limits: atMost(2), Constraints: []model.Constraint{{
			Size: 1, Set: sets.Box{Lo: []float64{2}, Hi: []float64{2}},
			Eval:        func(dst, x []float64) error { dst[0] = 2 * x[0]; return nil },
			AddGradient: func(dst, _, y []float64) error { dst[0] += 2 * y[0]; return nil },
		}}})
		if got.stop != method.Converged || math.Abs(got.Objective-4.625) > 1e-6 || f.shifted != shifted {
			t.Errorf("%s: %s at %v, multipliers %v", v, got.stop, got.X, f.shifted)
		}
		iterations[v] = got.Counts.Iterations
	}
	if iterations["pdlm step=exact"] >= iterations["pd step=exact"] {
		t.Errorf("multipliers save no iterations: %v", iterations)
	}
}

func TestCallbackThatFailsForGood(t *testing.T) {
	for word, fault := range map[string]func(grad []float64) (float64, error){
		"out of paper": func([]float64) (float64, error) { return 0, errors.New("out of paper") },
		"NaN":          func([]float64) (float64, error) { return math.NaN(), nil },
		"infinite":     func(grad []float64) (float64, error) { floats.AddConst(math.Inf(1), grad); return math.Inf(-1), nil },
	} {
		eachVariant(t, func(t *testing.T, v variant) {
			p, calls := fiveVariables(), 0
			sound := p.Objective
			p.Objective = model.Func(func(x, grad []float64) (float64, error) {
				calls++
				if calls > 8 {
					return fault(grad)
				}
				return sound.Eval(x, grad)
			})
			got := v.solve(t, p)
			if got.stop != method.Failed || got.X == nil || !strings.Contains(strings.Join(got.Warnings, ""), word) {
				t.Errorf("%s: %s at %v with %q", word, got.stop, got.X, got.Warnings)
			}
		})
	}
}

// brokenSet projects every point to NaN.
type brokenSet struct{}

func (brokenSet) Project(dst, _ []float64) { floats.AddConst(math.NaN(), dst) }

func TestConstraintOrSetThatFails(t *testing.T) {
	for want, change := range map[string]func(*model.Problem){
		"risk: no data": func(p *model.Problem) {
			p.Constraints[0].Name = "risk"
			p.Constraints[0].AddGradient = func(_, _, _ []float64) error { return errors.New("no data") }
		},
		"NaN or infinite":       func(p *model.Problem) { p.Constraints[0].Set = brokenSet{} },
		"projection on the set": func(p *model.Problem) { p.Limits, p.Set = nil, brokenSet{} },
	} {
		eachVariant(t, func(t *testing.T, v variant) {
			p := sparseBall(1, 1)
			change(p)
			if got := v.solve(t, p); got.stop != method.Failed || !strings.Contains(strings.Join(got.Warnings, ""), want) {
				t.Errorf("%s with %q, want %q", got.stop, got.Warnings, want)
			}
		})
	}
}

func TestStepsBackFromOutsideTheDomain(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		got := v.solve(t, &model.Problem{Dim: 1, Start: []float64{20}, Objective: model.Func(func(x, grad []float64) (float64, error) {
			if grad != nil {
				grad[0] = 1 - 1/x[0]
			}
			return x[0] - math.Log(x[0]), nil
		})})
		if got.stop != method.Converged || math.Abs(got.Objective-1) > 1e-8 {
			t.Errorf("%s at %v with %q", got.stop, got.X, got.Warnings)
		}
	})
}

func TestWrongGradientIsNamed(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		got := v.solve(t, &model.Problem{Dim: 2, Objective: model.Func(func(x, grad []float64) (float64, error) {
			defer floats.Scale(-1, grad)
			return distance(1, 1, 2)(x, grad)
		})})
		if got.stop != method.Failed || !strings.Contains(strings.Join(got.Warnings, ""), "check its gradient") {
			t.Errorf("%s with %q", got.stop, got.Warnings)
		}
	})
}

func TestHopelessProblemsEnd(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		apart := sparseBall(1, 1)
		apart.Limits, apart.Set = nil, sets.Ball{Center: []float64{5, 0, 0, 0}, Radius: 1}
		if got := v.solve(t, apart); got.X != nil || got.stop != method.Numerical || !math.IsInf(got.Bound, -1) {
			t.Errorf("infeasible: %s at %v, bound %v", got.stop, got.X, got.Bound)
		}
		concave := &model.Problem{Dim: 2, Objective: distance(-1, 1, 2), Limits: atMost(1)}
		got, err := v.try(t.Context(), concave, method.Settings{Effort: math.Inf(1)}) // it must end without a budget
		if err != nil || got.stop != method.Numerical {
			t.Errorf("unbounded: %s at %v with %q, %v", got.stop, got.X, got.Warnings, err)
		}
	})
}

// The iterates stop on the slope, and it is the polish that runs off.
func TestDivergenceInThePolishIsNotConvergence(t *testing.T) {
	concave := &model.Problem{Dim: 2, Objective: distance(-1, 1, 2), Limits: atMost(1)}
	got, err := variant("pd step=gradient growth=2 inner-limit=20").try(t.Context(), concave, method.Settings{Effort: math.Inf(1)})
	if err != nil || got.stop != method.Numerical {
		t.Errorf("%s at %v, %v", got.stop, got.X, err)
	}
}

func TestCancellation(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p, calls := fiveVariables(), 0
		sound := p.Objective
		p.Objective = model.Func(func(x, grad []float64) (float64, error) {
			calls++
			if calls == 8 {
				cancel()
			}
			return sound.Eval(x, grad)
		})
		if got, err := v.try(ctx, p, method.Settings{}); err != nil || got.stop != method.Interrupted || got.X == nil || got.Counts.Iterations > 8 {
			t.Errorf("%s at %v after %+v: %v", got.stop, got.X, got.Counts, err)
		}
	})
}

func TestThreadsDoNotChangeTheAnswer(t *testing.T) {
	eachVariant(t, func(t *testing.T, v variant) {
		one, _ := v.try(t.Context(), sparseBall(1, 1), method.Settings{Starts: 4, Threads: 1})
		two, _ := v.try(t.Context(), sparseBall(1, 1), method.Settings{Starts: 4, Threads: 2})
		if one.X == nil || !slices.Equal(one.X, two.X) || one.Counts != two.Counts {
			t.Errorf("%v after %+v, and %v after %+v", one.X, one.Counts, two.X, two.Counts)
		}
	})
}

func TestMisuse(t *testing.T) {
	same := func(*model.Problem) {}
	for _, c := range []struct {
		variant
		change func(*model.Problem)
		want   string
	}{
		{"pd growth=1", same, "growth"},
		{"pdlm multipliers=some", same, "coupling"},
		{"alm memory=0", same, "memory"},
		{"pd step=exact", same, "model.Stepper"},
		{"pd step=exact", func(p *model.Problem) {
			p.Objective, p.Rows = &pinned{Func: p.Objective.Eval}, []model.Row{{Index: []int{0}, Coef: []float64{1}}}
		}, "state them as Constraints"},
		{"pd step=bfgs", func(p *model.Problem) { p.Dim, p.Objective = 3000, new(model.Quadratic) }, "use step lbfgs"},
		{"alm", func(p *model.Problem) { p.Set = sets.Orthant{} }, "not both"},
		{"pd", func(p *model.Problem) { p.Penalty = sets.L1{Weights: make([]float64, 5)} }, "Penalty"},
		{"pd", func(p *model.Problem) { p.Limits = append(p.Limits, model.AtMost(1)) }, "one limit"},
	} {
		p := fiveVariables()
		c.change(p)
		if _, err := c.try(t.Context(), p, method.Settings{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.variant, err, c.want)
		}
	}
}

// Of uncorrelated assets the best K are the least risky, and half their variance is 1/(2·Σ 1/v).
// A budget row of unit length would leave x below every minimum size.
func TestMinimumSizesDoNotCollapseToZero(t *testing.T) {
	for _, c := range []struct {
		n, k  int
		least float64
	}{{60, 5, 0.05}, {200, 10, 0.02}, {30, 3, 0.1}} {
		rng, variances := rand.New(rand.NewPCG(1, uint64(c.n))), make([]float64, c.n)
		for j := range variances {
			variances[j] = 0.01 * math.Pow(30, rng.Float64())
		}
		precision := 0.0
		for _, v := range slices.Sorted(slices.Values(variances))[:c.k] {
			precision += 1 / v
		}
		run := method.NewRun(t.Context(), &model.Problem{
			Dim: c.n, Objective: &model.Quadratic{Diagonal: variances}, Limits: []model.Limit{model.AtMost(c.k)},
			Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, c.n), Lo: 1, Hi: 1}},
			Domains: slices.Repeat([]sets.Domain{sets.ZeroOr(sets.Interval{Lo: c.least, Hi: 1})}, c.n),
		}, method.Settings{Threads: 1, Effort: 1})
		if _, err := penalty.PD.Run(run); err != nil || !(2*precision*run.Record().Objective <= 1.01) {
			t.Errorf("%+v: %v times the optimum, error %v", c, 2*precision*run.Record().Objective, err)
		}
	}
}
