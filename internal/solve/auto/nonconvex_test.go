package auto

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func box(n int, lo, hi float64) []sets.Domain {
	return slices.Repeat([]sets.Domain{sets.Between(lo, hi)}, n)
}

func form(n int, entries ...float64) *model.Quadratic {
	return &model.Quadratic{Q: mat.NewSymDense(n, entries)}
}

// expectBothWays solves a quadratic problem as it is, and behind a callback.
func expectBothWays(t *testing.T, seed uint64, p model.Problem, want float64) {
	t.Helper()
	expect(t, seed, &p, want)
	p.Objective = model.Func(p.Objective.Eval)
	expect(t, seed, &p, want)
}

// Σ w·x² is largest with the heaviest variables at 1, and stationary at the origin.
func TestMaximumOfSquares(t *testing.T) {
	for seed, c := range []struct {
		n, k int
		lo   float64
	}{{3, 2, -1}, {3, 3, 0}, {40, 5, -1}, {40, 5, 0}, {150, 4, -0.5}} {
		q, want := mat.NewSymDense(c.n, nil), 0.0
		for rank, j := range rand.New(rand.NewPCG(uint64(seed), 20)).Perm(c.n) {
			q.SetSym(j, j, -2*float64(c.n-rank))
			if rank < c.k {
				want -= float64(c.n - rank)
			}
		}
		expectBothWays(t, uint64(seed), model.Problem{Dim: c.n, Objective: &model.Quadratic{Q: q},
			Domains: box(c.n, c.lo, 1), Limits: []model.Limit{model.AtMost(c.k)}}, want)
	}
}

// With a zero diagonal the objective is linear in each variable, so it is least at a corner.
func TestSaddlesAgainstCorners(t *testing.T) {
	const n, k = 8, 4
	for seed := range uint64(seeds) {
		rng, q, want := rand.New(rand.NewPCG(seed, 21)), mat.NewSymDense(n, nil), 0.0
		for i := range n {
			for j := range i {
				q.SetSym(i, j, rng.NormFloat64())
			}
		}
		eachSupport(n, k, func(support []int) {
			for signs := range 1 << k {
				x := mat.NewVecDense(n, nil)
				for i, j := range support {
					x.SetVec(j, float64(signs>>i&1*2-1))
				}
				want = min(want, mat.Inner(x, q, x)/2)
			}
		})
		expectBothWays(t, seed, model.Problem{Dim: n, Objective: &model.Quadratic{Q: q},
			Domains: box(n, -1, 1), Limits: []model.Limit{model.AtMost(k)}}, want)
	}
}

func TestStationaryPointOnRows(t *testing.T) {
	squares, ones := form(3, -2, 0, 0, 0, -4, 0, 0, 0, -6), []float64{1, 1, 1}
	expectBothWays(t, 0, model.Problem{Dim: 3, Objective: squares, Domains: box(3, -1, 1), Rows: []model.Row{{Coef: ones}}}, -5)
	expectBothWays(t, 1, model.Problem{Dim: 3, Objective: squares, Domains: box(3, 0, math.Inf(1)),
		Rows: []model.Row{{Coef: ones, Lo: math.Inf(-1), Hi: 1e5}}}, -3e10)
	expectBothWays(t, 2, model.Problem{Dim: 2, Objective: form(2, 0, 1, 1, 0),
		Rows: []model.Row{{Coef: []float64{1, 1}, Lo: -2, Hi: 2}, {Coef: []float64{1, -1}, Lo: -4, Hi: 4}}}, -4)
}

// One start, at the origin, leaves no luck to find the way down from (‖x‖² − 1)² or along the row.
func TestOneStartLeavesAMaximum(t *testing.T) {
	const n = 50
	hat := model.Func(func(x, grad []float64) (float64, error) {
		excess := kernel.Dot(x, x) - 1
		for j := range grad {
			grad[j] = 4 * excess * x[j]
		}
		return excess * excess, nil
	})
	for i, p := range []model.Problem{{}, {Domains: box(n, 0, 2)}, {Limits: []model.Limit{model.AtMost(2)}},
		{Rows: []model.Row{{Coef: slices.Repeat([]float64{1}, n)}}}} {
		p.Dim, p.Objective = n, hat
		run := method.NewRun(t.Context(), &p, method.Settings{Starts: 1, Threads: 1, Effort: 1})
		if _, err := Method.Run(run); err != nil || !(run.Record().Objective < 1e-12) {
			t.Errorf("problem %d: objective %v, error %v", i, run.Record().Objective, err)
		}
	}
}

func TestNonconvexClaims(t *testing.T) {
	inf, saddle := math.Inf(1), form(2, 0, 1, 1, 0)
	budget := []model.Row{{Coef: []float64{1, 1}, Lo: 1.5, Hi: inf}}
	for name, c := range map[string]struct {
		p                     model.Problem
		infeasible, unbounded bool
	}{
		"rows":            {p: model.Problem{Objective: saddle, Domains: box(2, 0, 0.5), Rows: budget}, infeasible: true},
		"limit":           {p: model.Problem{Objective: saddle, Domains: box(2, 0, 1), Rows: budget, Limits: []model.Limit{model.AtMost(1)}}, infeasible: true},
		"free":            {p: model.Problem{Objective: saddle}, unbounded: true},
		"one square":      {p: model.Problem{Objective: form(2, 1, 0, 0, -1), Limits: []model.Limit{model.AtMost(1)}}, unbounded: true},
		"along a row":     {p: model.Problem{Objective: saddle, Rows: []model.Row{{Coef: []float64{0.1, 0.3}, Lo: 1, Hi: 1}}}, unbounded: true},
		"level":           {p: model.Problem{Objective: saddle, Domains: []sets.Domain{sets.Between(-1, 0), sets.Between(0, inf)}}, unbounded: true},
		"held by a limit": {p: model.Problem{Objective: saddle, Limits: []model.Limit{model.AtMost(1)}}},
		"held by a row":   {p: model.Problem{Objective: saddle, Rows: []model.Row{{Coef: []float64{1, -1}}}}},
		"held by signs":   {p: model.Problem{Objective: saddle, Domains: box(2, 0, inf)}},
	} {
		c.p.Dim = 2
		got, stop := solveWith(t.Context(), t, &c.p, 1)
		solvable := !c.infeasible && !c.unbounded
		if math.IsInf(got.Bound, 1) != c.infeasible || got.Unbounded != c.unbounded || solvable && (math.Abs(got.Objective) > 1e-9 || stop != method.Converged) {
			t.Errorf("%s: objective %v, bound %v, unbounded %v, stop %q", name, got.Objective, got.Bound, got.Unbounded, stop)
		}
	}
}

// Rastrigin's function has a local minimum near each whole point, and the least, 1 here, at its center.
func TestFurtherStartsOnlyWhereMinimaDiffer(t *testing.T) {
	solve := func(ripple float64) method.Record {
		f := func(x, grad []float64) (float64, error) {
			value := 1.0
			for j, v := range x {
				v -= 2.3
				value += v*v + ripple*(1-math.Cos(2*math.Pi*v))
				if grad != nil {
					grad[j] = 2*v + 2*math.Pi*ripple*math.Sin(2*math.Pi*v)
				}
			}
			return value, nil
		}
		record, _ := solveWith(t.Context(), t, &model.Problem{Dim: 2, Objective: model.Func(f), Domains: box(2, -5, 5)}, 1)
		return record
	}
	rough, plain := solve(10), solve(0)
	if math.Abs(rough.Objective-1) > 1e-9 || math.Abs(plain.Objective-1) > 1e-9 || 10*plain.Counts.Work > rough.Counts.Work {
		t.Errorf("rough: %v after %d; plain: %v after %d", rough.Objective, rough.Counts.Work, plain.Objective, plain.Counts.Work)
	}
}
