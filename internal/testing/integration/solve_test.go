package integration

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/internal/testing/countdown"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var quadraticMethods = []string{"auto", "exact", "search"}

// hardPortfolio has shorts and fewer periods than assets, so no proof comes quickly.
func hardPortfolio() *model.Problem {
	const periods, n = 60, 120
	rng, f := rand.New(rand.NewPCG(1, 2)), mat.NewDense(periods, n, nil)
	f.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, f)
	return &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(-1, 1)}, n),
		Limits:  []model.Limit{model.AtMost(12)},
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	compare := func(t *testing.T, p *model.Problem, o ellzero.Options) {
		o.Threads = 1
		one := solve(t, p, o)
		o.Threads = 2
		two := solve(t, p, o)
		if !slices.Equal(one.X, two.X) || one.Bound != two.Bound || one.Status != two.Status || one.Counts != two.Counts {
			t.Errorf("%s on one thread: %s, %+v\non two: %s, %+v", o.Method, describe(one), one.Counts, describe(two), two.Counts)
		}
	}
	eachProblem(t, 50, func(t *testing.T, p *model.Problem) {
		for _, name := range []string{"auto", "exact"} {
			compare(t, p, ellzero.Options{Method: name})
		}
	})
	for _, name := range quadraticMethods {
		t.Run("budget/"+name, func(t *testing.T) { compare(t, hardPortfolio(), ellzero.Options{Method: name, Effort: 0.02}) })
	}
}

func TestSolveLeavesTheProblemAlone(t *testing.T) {
	for _, family := range brute.Families {
		for seed := range 20 {
			p := family.Problem(seed)
			solve(t, p, ellzero.Options{})
			if !reflect.DeepEqual(p, family.Problem(seed)) {
				t.Errorf("%s %d was changed", family.Name, seed)
			}
		}
	}
}

func TestCancellingReturnsTheBestSoFar(t *testing.T) {
	for _, name := range quadraticMethods {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), hang)
			defer cancel()
			p, seen := hardPortfolio(), math.Inf(1)
			r, err := ellzero.Solve(ctx, p, ellzero.Options{Method: name, TimeLimit: time.Hour, Progress: func(now ellzero.Progress) {
				if seen = now.Objective; !math.IsInf(seen, 1) {
					cancel()
				}
			}})
			if err != nil {
				t.Fatal(err)
			}
			value, err := p.Verify(r.X)
			if err != nil || value != r.Objective || value != seen || r.Status != ellzero.Feasible || r.Stop != ellzero.StopInterrupted {
				t.Errorf("got %s after progress to %v; the verifier says %v, %v", describe(r), seen, value, err)
			}
		})
	}
}

// A solve that is cut short must not take what it left unexplored for closed.
func TestCancellingAtAnyMomentClaimsNothingFalse(t *testing.T) {
	eachProblem(t, 40, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		for _, name := range []string{"auto", "exact"} {
			for polls, cut := int64(0), true; cut; polls += 1 + polls/3 {
				ctx := countdown.New(t.Context(), polls)
				r, err := ellzero.Solve(ctx, p, ellzero.Options{Method: name, Gap: gap, Threads: 1})
				if err != nil {
					t.Fatal(err)
				}
				checkClaims(t, p, r, want)
				cut = ctx.Late() > 0 && polls < 1e4
			}
		}
	})
}

func TestTimeLimitEndsTheSolve(t *testing.T) {
	for _, name := range quadraticMethods {
		r := solve(t, hardPortfolio(), ellzero.Options{Method: name, TimeLimit: 20 * time.Millisecond})
		if r.Stop != ellzero.StopTimeLimit || r.Status != ellzero.Feasible && r.Status != ellzero.Unknown {
			t.Errorf("%s: got %s", name, describe(r))
		}
	}
}

func TestUnboundedIsSaidOnlyWhenTrue(t *testing.T) {
	// The objective −x₀ + ½(x₀ − x₁)² falls for ever only if both may be nonzero.
	for _, name := range []string{"auto", "exact"} {
		for k, want := range []ellzero.Status{ellzero.Optimal, ellzero.Optimal, ellzero.Unbounded, ellzero.Unbounded} {
			p := &model.Problem{
				Dim: 3, Limits: []model.Limit{model.AtMost(k)},
				Objective: &model.Quadratic{F: mat.NewDense(1, 3, []float64{1, -1, 0}), Diagonal: []float64{0, 0, 1}, Linear: []float64{-1, 0, 0}},
			}
			r := solve(t, p, ellzero.Options{Method: name, Gap: gap})
			if r.Status != want {
				t.Errorf("%s with %d nonzeros: got %s, want %s", name, k, describe(r), want)
			} else if want == ellzero.Optimal {
				checkSolved(t, p, r, brute.Solve(p))
			}
		}
	}
}

func TestNonconvexObjectiveGetsNoFalseClaim(t *testing.T) {
	for seed := range 20 {
		p := brute.General(rand.New(rand.NewPCG(uint64(seed), 0)))
		saddle := mat.NewSymDense(p.Dim, nil)
		saddle.SetSym(0, 1, 100)
		p.Objective.(*model.Quadratic).Q = saddle
		checkClaims(t, p, solve(t, p, ellzero.Options{Gap: gap, Effort: 0.01}), brute.Solve(p))
		if _, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: "exact"}); err == nil || !strings.Contains(err.Error(), "convex") {
			t.Errorf("problem %d: exact gave the error %v, want one about convexity", seed, err)
		}
	}
}

// At x = y = 1e6 terms of 1e12 cancel to gain 1, and must not hide that z and w gain 2.
func TestLargeTermsThatCancelDoNotWidenTheGap(t *testing.T) {
	q := mat.NewSymDense(4, []float64{2, -2, 0, 0, -2, 2.000000000002, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2})
	p := &model.Problem{Dim: 4, Objective: &model.Quadratic{Q: q, Linear: []float64{0, -2e-6, -2, -2}, Constant: 3},
		Limits: []model.Limit{model.AtMost(2)}, Start: []float64{1e6, 1e6, 0, 0}}
	for _, name := range []string{"auto", "exact"} {
		if r := solve(t, p, ellzero.Options{Method: name}); math.Abs(r.Objective-1) > 1e-9 || r.Bound > 1+1e-9 {
			t.Errorf("%s: got %s, want 1", name, describe(r))
		}
	}
}
