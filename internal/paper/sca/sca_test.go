package sca

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/internal/testing/countdown"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var all = []*method.Method{Refined, Basic, Power, Exponential, L1}

type params = map[string]string

const gap = 1e-7

func newRun(ctx context.Context, p *model.Problem, set params) *method.Run {
	return method.NewRun(ctx, p, method.Settings{Threads: 1, Gap: gap, Effort: 1, Params: set})
}

func solve(t *testing.T, m *method.Method, p *model.Problem, set params) (method.Record, method.Stop) {
	t.Helper()
	if err := cmp.Or(p.Validate(), m.Check(p), m.CheckParams(set)); err != nil {
		t.Fatal(err)
	}
	run := newRun(t.Context(), p, set)
	stop, err := m.Solve(run)
	if err != nil {
		t.Fatal(err)
	}
	return run.Record(), stop
}

// eachProblem visits the oracle's problems, with their costs and limits replaced
// by one limit that fits; a third of these concern only some variables.
func eachProblem(t *testing.T, count int, test func(*testing.T, *model.Problem)) {
	for _, family := range brute.Families {
		for seed := range count {
			p, rng := family.Problem(seed), rand.New(rand.NewPCG(1, uint64(seed)))
			limit := model.AtMost(rng.IntN(p.Dim))
			if seed%3 == 0 {
				limit.Index = rng.Perm(p.Dim)[1:]
			}
			p.Costs, p.Limits, p.Start = nil, []model.Limit{limit}, nil
			t.Run(fmt.Sprintf("%s/%d", family.Name, seed), func(t *testing.T) { test(t, p) })
		}
	}
}

func noise(p *model.Problem, want brute.Optimum, x []float64) float64 {
	return 10*gap*math.Abs(want.Value) + 1e-9*max(brute.Size(p, want.X), brute.Size(p, x)) + 1e-24
}

// portfolio returns a long-only problem of the paper's kind.
func portfolio(n, k int, seed uint64) *model.Problem {
	rng := rand.New(rand.NewPCG(2, seed))
	q := &model.Quadratic{F: mat.NewDense(3, n, nil)}
	mean := make([]float64, n)
	for j := range n {
		for i := range 3 {
			q.F.(*mat.Dense).Set(i, j, 0.3+0.3*rng.NormFloat64())
		}
		q.Diagonal, mean[j] = append(q.Diagonal, 1+3*rng.Float64()), rng.Float64()
	}
	return &model.Problem{
		Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(k)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 0.6)}, n),
		Rows: []model.Row{
			{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1},
			{Coef: mean, Lo: 0.5, Hi: math.Inf(1)},
		},
	}
}

// nearest returns the problem of the k-sparse point nearest to target.
func nearest(k int, target ...float64) *model.Problem {
	q := &model.Quadratic{Diagonal: slices.Repeat([]float64{1}, len(target)), Linear: slices.Clone(target)}
	floats.Scale(-1, q.Linear)
	return &model.Problem{Dim: len(target), Objective: q, Limits: []model.Limit{model.AtMost(k)}}
}

// With one spare variable Heuristic 2 must widen its choice often, and may miss
// the optimum, but it finds a point whenever there is one and claims no bound.
func TestClaimsAgreeWithBruteForce(t *testing.T) {
	eachProblem(t, 60, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		for _, m := range all {
			got, stop := solve(t, m, p, params{"kappa": "1"})
			switch {
			case want.Feasible() != (got.X != nil):
				t.Errorf("%s stopped (%s) at %v; the optimum is at %v", m.Name, stop, got.X, want.X)
			case !want.Feasible() && !math.IsInf(got.Bound, 1):
				t.Errorf("%s stopped (%s) without proving infeasibility", m.Name, stop)
			case !want.Feasible():
			case !math.IsInf(got.Bound, -1) || got.Unbounded:
				t.Errorf("%s claims a bound of %g, or that there is none", m.Name, got.Bound)
			case got.Objective < want.Value-noise(p, want, got.X):
				t.Errorf("%s reached %g, below the optimum %g", m.Name, got.Objective, want.Value)
			case got.Residuals == nil:
				t.Errorf("%s stopped (%s) without residuals", m.Name, stop)
			}
		}
	})
}

func TestHeuristic2OnAllVariablesIsExact(t *testing.T) {
	eachProblem(t, 25, func(t *testing.T, p *model.Problem) {
		if want := brute.Solve(p); want.Feasible() {
			if got, _ := solve(t, Refined, p, params{"kappa": "1000"}); !(got.Objective <= want.Value+noise(p, want, got.X)) {
				t.Errorf("got %g, want %g", got.Objective, want.Value)
			}
		}
	})
}

func TestReductionKeepsTheOptimum(t *testing.T) {
	eachProblem(t, 30, func(t *testing.T, p *model.Problem) {
		if !p.Domain(1).Contains(0) {
			return
		}
		r := reduce(p, []int{1})
		if err := r.problem.Validate(); err != nil {
			t.Fatal(err)
		}
		pinned := *p
		pinned.Domains = make([]sets.Domain, p.Dim)
		copy(pinned.Domains, p.Domains)
		pinned.Domains[1] = sets.Between(0, 0)
		got, want := brute.Solve(r.problem), brute.Solve(&pinned)
		if got.Feasible() != want.Feasible() || want.Feasible() && math.Abs(got.Value-want.Value) > noise(p, want, r.expand(got.X)) {
			t.Errorf("got %g, want %g", got.Value, want.Value)
		}
	})
}

// Each warm-started subproblem is restated for the oracle, which must agree.
func TestSubproblemsAreSolvedExactly(t *testing.T) {
	eachProblem(t, 10, func(t *testing.T, p *model.Problem) {
		start := brute.Solve(p).X
		if start == nil {
			return
		}
		for name, psi := range surrogates(start, p.Limits[0].Max) {
			s, err := newSolver(newRun(t.Context(), p, nil), settings{})
			if err != nil {
				t.Fatal(err)
			}
			y := start
			for step := range 3 {
				sub := s.convexify(psi, y)
				got, ok := s.minimise(sub)
				restated := *p
				restated.Limits, restated.Domains = nil, nil
				for _, in := range sub.bounds {
					restated.Domains = append(restated.Domains, sets.Domain{in})
				}
				restated.Rows = append(slices.Clone(p.Rows), model.Row{
					Coef: sub.row.linear, Abs: &sets.L1{Weights: sub.row.abs}, Lo: math.Inf(-1), Hi: sub.row.most,
				})
				_, value, err := mend.Verify(&restated, got.x)
				if want := brute.Solve(&restated); !ok || err != nil || want.Feasible() && value > want.Value+noise(p, want, got.x) {
					t.Fatalf("%s, step %d: got %g (%v, %v), want %g", name, step, value, ok, err, want.Value)
				}
				y = got.x
			}
		}
	})
}

func TestIterationDescendsToAKKTPoint(t *testing.T) {
	improved := map[string]int{}
	for seed := range uint64(20) {
		p := portfolio(30, 5, seed)
		start, _ := solve(t, L1, p, nil)
		for name, psi := range surrogates(start.X, 5) {
			s, _ := newSolver(newRun(t.Context(), p, nil), settings{tolerance: 1e-11, iterations: 5000})
			last, stop := s.descend(start.X, psi)
			value, _ := p.Objective.Eval(last.x, nil)
			count := 0.0
			for j, v := range last.x {
				count += psi(j, v).at(v)
			}
			r := s.residuals(last.solution, s.convexify(psi, last.x))
			if stop != method.Converged || value > start.Objective+1e-12 || count > 5+1e-9 || r.Stationarity > 1e-6 {
				t.Errorf("%s, seed %d: %s at %g from %g, with Σψ = %g and %+v", name, seed, stop, value, start.Objective, count, r)
			}
			if value < start.Objective*(1-1e-7) {
				improved[name]++
			}
		}
	}
	if len(improved) != 4 {
		t.Errorf("only these ever left the start: %v", improved)
	}
}

// From (1, 0) with t = 1 and ξ = (½, 0), the first subproblem has the row
// |x₀| − x₀/2 + |x₁| ≤ ½, on which the point nearest to (1, 2) is (0.2, 0.4).
// There ξ = 0, and the nearest point of |x₀| + |x₁| ≤ 1 is (0, 1).
func TestStepsWorkedByHand(t *testing.T) {
	for steps, want := range map[int][]float64{1: {0.2, 0.4}, 2: {0, 1}} {
		s, _ := newSolver(newRun(t.Context(), nearest(1, 1, 2), nil), settings{iterations: steps})
		start := []float64{1, 0}
		psi := surrogates(start, 1)["sca"]
		last, stop := s.descend(start, psi)
		if !floats.EqualApprox(last.x, want, 1e-12) || stop != method.Iterations {
			t.Errorf("after %d steps: got %v (%s), want %v", steps, last.x, stop, want)
		}
	}
}

func TestL1IsSoftThresholdingThenARefit(t *testing.T) {
	p := nearest(2, 3, -2, 1.5, 0.25)
	got, stop := solve(t, L1, p, params{"l1-radius": "3.5"})
	// The threshold is 1, which leaves (2, −1, 0.5, 0): 0.5 from the sparse set.
	if !floats.EqualApprox(got.X, []float64{3, -2, 0, 0}, 1e-12) || stop != method.Converged ||
		math.Abs(got.Residuals.Feasibility-0.5) > 1e-12 || got.Residuals.Stationarity > 1e-12 {
		t.Errorf("got %v (%s) with %+v", got.X, stop, got.Residuals)
	}
}

// Only the last variable, the least in the ℓ₁ solution, can meet the row alone.
func TestKappaGrowsUntilFeasible(t *testing.T) {
	const n = 40
	p := nearest(1, append(slices.Repeat([]float64{1}, n-1), -5)...)
	p.Domains = append(slices.Repeat([]sets.Domain{sets.Between(0, 0.5)}, n-1), sets.Between(0, 1))
	p.Rows = []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}}
	loose := params{"l1-radius": "2"}
	if got, _ := solve(t, L1, p, loose); got.X != nil || !math.IsInf(got.Bound, -1) || len(got.Warnings) != 1 {
		t.Errorf("Heuristic 1 alone gave %+v", got)
	}
	loose["kappa"] = "2"
	for _, m := range all {
		if got, _ := solve(t, m, p, loose); got.X == nil || math.Abs(got.X[n-1]-1) > 1e-9 {
			t.Errorf("%s gave %v", m.Name, got.X)
		}
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	for seed := range uint64(5) {
		p := portfolio(30, 4, seed)
		for _, m := range all {
			want, _ := solve(t, m, p, params{"kappa": "2"})
			for _, factor := range []float64{1e-6, 1e6} {
				change := brute.Change{Objective: factor, Rows: []float64{1 / factor, factor}, Variables: slices.Repeat([]float64{factor}, p.Dim)}
				if got, _ := solve(t, m, change.Apply(p), params{"kappa": "2"}); !(math.Abs(got.Objective/factor/want.Objective-1) < 1e-6) {
					t.Errorf("%s, seed %d, factor %g: got %g, want %g", m.Name, seed, factor, got.Objective/factor, want.Objective)
				}
			}
		}
	}
}

func TestAFeasibleStartIsNeverLost(t *testing.T) {
	p := portfolio(9, 3, 4)
	want := brute.Solve(p)
	p.Start = want.X
	for _, m := range all[:4] {
		if got, _ := solve(t, m, p, params{"kappa": "0"}); got.Objective > want.Value+1e-12 {
			t.Errorf("%s got %g from a start at %g", m.Name, got.Objective, want.Value)
		}
	}
}

func TestUnbounded(t *testing.T) {
	p := nearest(1, 1, 2, 3)
	p.Objective.(*model.Quadratic).Diagonal[2] = 0
	for _, m := range all[:4] {
		if got, stop := solve(t, m, p, nil); !got.Unbounded {
			t.Errorf("%s stopped (%s) at %v", m.Name, stop, got.X)
		}
	}
}

func TestCancellationAtAnyMoment(t *testing.T) {
	p := portfolio(25, 4, 1)
	for _, m := range all {
		for polls := int64(0); ; polls += 1 + polls/8 {
			ctx := countdown.New(t.Context(), polls)
			run := newRun(ctx, p, nil)
			_, err := m.Solve(run)
			if record := run.Record(); err != nil || !math.IsInf(record.Bound, -1) || record.Warnings != nil || ctx.Late() > 40 {
				t.Fatalf("%s, cancelled at poll %d: %v, %+v, and %d more polls", m.Name, polls, err, record, ctx.Late())
			}
			if ctx.Late() == 0 {
				break
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for clause, change := range map[string]func(*model.Problem){
		"needs a limit": func(p *model.Problem) { p.Limits = nil },
		"not several":   func(p *model.Problem) { p.Limits = append(p.Limits, model.AtMost(1)) },
		"no minimum":    func(p *model.Problem) { p.Limits[0].Min = 1 },
		"center":        func(p *model.Problem) { p.Limits[0].Center = []float64{0, 1} },
		"cost":          func(p *model.Problem) { p.Costs = []float64{0, 1} },
		"penalty":       func(p *model.Problem) { p.Penalty = sets.Box{} },
		"Set":           func(p *model.Problem) { p.Set = sets.Sparse{K: 1} },
	} {
		p := nearest(1, 1, 2)
		change(p)
		if err := Refined.Check(p); err == nil || !strings.Contains(err.Error(), clause) {
			t.Errorf("got %v, want a clause with %q", err, clause)
		}
	}
	saddle := nearest(1, 1, 2)
	saddle.Objective = &model.Quadratic{Q: mat.NewSymDense(2, []float64{1, 2, 2, 1})}
	for _, m := range all {
		if _, err := m.Solve(newRun(t.Context(), saddle, nil)); err == nil || !strings.Contains(err.Error(), "nonconvex") {
			t.Errorf("%s on a saddle: %v", m.Name, err)
		}
		for _, name := range m.Params {
			if _, err := m.Solve(newRun(t.Context(), nearest(1, 1, 2), params{name: "-1"})); err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("%s with %s=-1: %v", m.Name, name, err)
			}
		}
	}
}

func TestRoundsGoOnUntilOneGainsNothing(t *testing.T) {
	gains := 0
	for seed := range uint64(12) {
		p, one := portfolio(40, 5, seed), params{"kappa": "1", "rounds": "1"}
		first, _ := solve(t, Refined, p, one)
		last, _ := solve(t, Refined, p, params{"kappa": "1"})
		p.Start = last.X
		again, _ := solve(t, Refined, p, one)
		if last.Objective > first.Objective || again.Objective < last.Objective*(1-1e-6) {
			t.Errorf("seed %d: %v after one round, %v after all, and %v after another", seed, first.Objective, last.Objective, again.Objective)
		}
		if last.Objective < first.Objective*(1-1e-6) {
			gains++
		}
	}
	if gains == 0 {
		t.Error("no later round gained anything")
	}
}
