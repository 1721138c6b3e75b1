package sca

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// opaque returns p with its objective behind a callback.
func opaque(p *model.Problem) *model.Problem {
	c := *p
	c.Objective = model.Func(p.Objective.Eval)
	return &c
}

func TestCallbacksAgreeWithBruteForceAndClaimNothing(t *testing.T) {
	eachProblem(t, 12, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		got, stop := solve(t, Refined, opaque(p), params{"kappa": "100"})
		switch {
		case !math.IsInf(got.Bound, -1) || got.Unbounded:
			t.Errorf("it claims a bound of %g, or that there is none", got.Bound)
		case want.Feasible() != (got.X != nil):
			t.Errorf("it stopped (%s) at %v; the optimum is at %v", stop, got.X, want.X)
		case want.Feasible() && math.Abs(got.Objective-want.Value) > 100*noise(p, want, got.X):
			t.Errorf("it stopped (%s) at %g; the optimum is %g", stop, got.Objective, want.Value)
		}
	})
}

func TestGeneralSolverMatchesTheQuadraticOne(t *testing.T) {
	for seed := range uint64(6) {
		p := portfolio(15, 4, seed)
		if seed%2 == 1 {
			p.Domains = nil
		}
		exact, _ := newSolver(newRun(t.Context(), p, nil), settings{})
		general, _ := newSolver(newRun(t.Context(), opaque(p), nil), settings{})
		y := make([]float64, p.Dim)
		copy(y, []float64{0.4, 0.3, 0.2, 0.1})
		sub := exact.convexify(func(_ int, y float64) majorant { return capped(y, 0.15, true) }, y)
		want, solvable := exact.minimise(sub)
		got, solved := general.minimise(sub)
		if solved != solvable || solved && (!floats.EqualApprox(got.x, want.x, 1e-6) || math.Abs(got.price-want.price) > 1e-5 ||
			general.residuals(got.solution, sub).Stationarity > 1e-5) {
			t.Errorf("seed %d: got %+v, want %+v", seed, got.solution, want.solution)
		}
	}
}

// entropy is Σ exp(x) − w·x, which is least at x = log w, under Σ exp(x) ≤ most.
// On a support S the constraint scales the w in S alike, which gives a closed form.
func entropy(w []float64, k int, most float64) (p *model.Problem, optimum float64) {
	n := len(w)
	p = &model.Problem{Dim: n, Limits: []model.Limit{model.AtMost(k)}}
	p.Objective = model.Func(func(x, grad []float64) (sum float64, _ error) {
		for j, v := range x {
			sum += math.Exp(v) - w[j]*v
			if grad != nil {
				grad[j] = math.Exp(v) - w[j]
			}
		}
		return sum, nil
	})
	p.Constraints = []model.Constraint{{
		Size: 1, Set: sets.Box{Hi: []float64{most}},
		Eval: func(dst, x []float64) error {
			dst[0] = 0
			for _, v := range x {
				dst[0] += math.Exp(v)
			}
			return nil
		},
		AddGradient: func(dst, x, y []float64) error {
			for j, v := range x {
				dst[j] += y[0] * math.Exp(v)
			}
			return nil
		},
	}}
	optimum = math.Inf(1)
	for support := range uint(1) << n {
		if bits.OnesCount(support) != k {
			continue
		}
		x, total := make([]float64, n), 0.0
		for j := range n {
			total += w[j] * float64(support>>j&1)
		}
		for j := range n {
			x[j] = float64(support>>j&1) * math.Log(w[j]*min(1, (most-float64(n-k))/total))
		}
		value, _ := p.Objective.Eval(x, nil)
		optimum = min(optimum, value)
	}
	return p, optimum
}

func TestConvexCallbacksAgainstEnumeration(t *testing.T) {
	for seed := range uint64(4) {
		rng, w := rand.New(rand.NewPCG(seed, 5)), make([]float64, 12)
		for j := range w {
			w[j] = math.Exp(rng.NormFloat64())
		}
		p, want := entropy(w, 3, 14)
		for _, m := range all {
			got, stop := solve(t, m, p, params{"kappa": "9"})
			if math.Abs(got.Objective-want) > 1e-6 || stop == method.Failed || got.Warnings != nil || !math.IsInf(got.Bound, -1) {
				t.Errorf("%s, seed %d: got %s and %+v, want %v", m.Name, seed, stop, got, want)
			}
		}
	}
}

func TestNodeLimitKeepsTheStart(t *testing.T) {
	got, stop := solve(t, Refined, opaque(portfolio(15, 4, 1)), params{"nodes": "2"})
	if stop != method.Budget || got.X == nil || got.Counts.Nodes != 2 {
		t.Errorf("got %s and %+v", stop, got)
	}
}

// The best single bet is the one with the highest mean logarithm.
func TestObjectiveThatIsInfiniteAtZero(t *testing.T) {
	outcomes := [][]float64{{3, 0.2, 1.1, 1}, {0.2, 3, 1.2, 1}}
	p := &model.Problem{
		Dim: 4, Limits: []model.Limit{model.AtMost(1)}, Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, 4),
		Rows: []model.Row{{Coef: []float64{1, 1, 1, 1}, Lo: 1, Hi: 1}},
		Objective: model.Func(func(x, grad []float64) (sum float64, _ error) {
			clear(grad)
			for _, r := range outcomes {
				wealth := floats.Dot(r, x)
				sum -= math.Log(wealth)
				if grad != nil {
					floats.AddScaled(grad, -1/wealth, r)
				}
			}
			return sum, nil
		}),
	}
	if got, stop := solve(t, Refined, p, nil); stop != method.Converged || !floats.EqualApprox(got.X, []float64{0, 0, 1, 0}, 1e-9) {
		t.Errorf("got %s and %+v", stop, got)
	}
}

func TestUnboundedRelaxationIsBranchedOn(t *testing.T) {
	p := nearest(1, 1, 2)
	p.Objective.(*model.Quadratic).Diagonal = nil
	p.Objective.(*model.Quadratic).F = mat.NewDense(1, 2, []float64{1, -1})
	p.Start = []float64{1, 0}
	if got, stop := solve(t, Refined, opaque(p), nil); !floats.EqualApprox(got.X, []float64{0, 2}, 1e-7) {
		t.Errorf("got %s and %+v", stop, got)
	}
}
