package integration

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// market returns the fully invested portfolios of n assets that share a market and five sectors.
func market(n, periods int, holding sets.Domain) *model.Problem {
	rng, f := rand.New(rand.NewPCG(3, 4)), mat.NewDense(periods, n, nil)
	beta, own := make([]float64, n), make([]float64, n)
	for j := range n {
		beta[j], own[j] = 0.5+rng.Float64(), 1+rng.Float64()
	}
	for t := range periods {
		var factors [6]float64
		for i := range factors {
			factors[i] = rng.NormFloat64()
		}
		for j := range n {
			f.Set(t, j, (beta[j]*factors[5]+factors[j%5]/2+own[j]*rng.NormFloat64())/math.Sqrt(float64(periods)))
		}
	}
	return &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{holding}, n),
	}
}

func atMost(k int, p *model.Problem) *model.Problem {
	p.Limits = append(p.Limits, model.AtMost(k))
	return p
}

// withHiddenRidge states the objective as one matrix, with a ridge in it.
func withHiddenRidge(p *model.Problem, ridge float64) *model.Problem {
	q := mat.NewSymDense(p.Dim, nil)
	q.SymOuterK(1, p.Objective.(*model.Quadratic).F.T())
	for j := range p.Dim {
		q.SetSym(j, j, q.At(j, j)+ridge)
	}
	p.Objective = &model.Quadratic{Q: q}
	return p
}

// The ceilings are about twice the counts with any of the kernels, whose round-off differs.
func TestProofsStayCheap(t *testing.T) {
	for _, c := range []struct {
		name, method  string
		problem       *model.Problem
		nodes, pivots int64
		work          int64
	}{
		{"long", "exact", atMost(8, market(100, 400, sets.Between(0, 1))), 200, 400, 6e7},
		{"long", "auto", atMost(12, market(300, 900, sets.Between(0, 1))), 3000, 7000, 2.4e9},
		{"short", "auto", atMost(6, market(80, 100, sets.Between(-1, 1))), 1100, 23000, 2e9},
		{"buy-in", "auto", market(150, 600, sets.ZeroOr(sets.Interval{Lo: 0.085, Hi: 0.4})), 840, 3300, 1.2e8},
		{"singular", "auto", atMost(6, market(120, 80, sets.Between(0, 1))), 200, 1200, 3.3e8},
		{"hidden ridge", "auto", atMost(10, withHiddenRidge(market(100, 60, sets.Between(0, 1)), 1000)), 200, 1200, 1e8},
	} {
		t.Run(c.name+"/"+c.method, func(t *testing.T) {
			r := solve(t, c.problem, ellzero.Options{Method: c.method, Effort: 10})
			if r.Status != ellzero.Optimal || r.Counts.Nodes > c.nodes || r.Counts.Iterations > c.pivots || r.Counts.Work > c.work {
				t.Errorf("%s after %+v; want a proof in %d nodes, %d pivots and %d of work", r.Status, r.Counts, c.nodes, c.pivots, c.work)
			}
		})
	}
}

// Past 2,500 variables no Hessian is formed: the search works on a window and the tree on cached rows.
func TestWideProblemFindsThePlantedOptimum(t *testing.T) {
	t.Run("long", func(t *testing.T) { findPlanted(t, atMost(5, market(2600, 60, sets.Between(0, 1)))) })
	t.Run("free", func(t *testing.T) {
		p := atMost(5, market(2600, 60, nil))
		p.Rows = nil
		findPlanted(t, p)
	})
}

func findPlanted(t *testing.T, p *model.Problem) {
	q, planted := p.Objective.(*model.Quadratic), make([]float64, p.Dim)
	for i, w := range []float64{0.1, 0.15, 0.2, 0.25, 0.3} {
		planted[500*i+17] = w
	}
	q.Target = mat.NewVecDense(60, nil).RawVector().Data
	mat.NewVecDense(60, q.Target).MulVec(q.F, mat.NewVecDense(p.Dim, planted))
	r := solve(t, p, ellzero.Options{})
	if r.Status != ellzero.Optimal || !slices.EqualFunc(r.X, planted, func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
		t.Errorf("got %s with objective %g and bound %g", r.Status, r.Objective, r.Bound)
	}
}

// With many more free variables than F has rows, every relaxation fits exactly.
func TestABoundAtItsFloorIsGivenUp(t *testing.T) {
	for _, size := range [][2]int{{120, 30}, {2600, 400}} {
		p := atMost(8, market(size[0], size[1], nil))
		q := p.Objective.(*model.Quadratic)
		p.Rows, q.Target = nil, make([]float64, size[1])
		for i := range q.Target {
			q.Target[i] = math.Sin(float64(i * i))
		}
		alone := solve(t, p, ellzero.Options{Method: "search"})
		if r := solve(t, p, ellzero.Options{}); r.Bound > 1e-9 || r.Counts.Work > 2*alone.Counts.Work+1.5e9 {
			t.Errorf("%v: the bound is %g after %+v, and the search alone takes %d", size, r.Bound, r.Counts, alone.Counts.Work)
		}
	}
}

// BenchmarkSearch is the rate of the support search on one core, for 40 of
// 1,319 assets held long or short at 1% or more.
func BenchmarkSearch(b *testing.B) {
	p := atMost(40, market(1319, 290, sets.ZeroOr(sets.Interval{Lo: -1, Hi: -0.01}, sets.Interval{Lo: 0.01, Hi: 1})))
	moves := int64(0)
	for b.Loop() {
		r, err := ellzero.Solve(b.Context(), p, ellzero.Options{Method: "search", Threads: 1})
		if err != nil {
			b.Fatal(err)
		}
		moves += r.Counts.Moves
	}
	b.ReportMetric(float64(moves)/b.Elapsed().Seconds(), "moves/s")
}

func TestRulesThatClashByCountingAreRefutedAtOnce(t *testing.T) {
	const n = 220
	groups := atMost(10, market(n, 50, sets.Between(0, 1)))
	for g := range 11 {
		member := make([]float64, n)
		for j := g; j < n; j += 11 {
			member[j] = 1
		}
		groups.Rows = append(groups.Rows, model.Row{Coef: member, Lo: 0.03, Hi: 1})
	}
	// Keeping 30 of 50 equal holdings turns over 40%.
	sales, current := atMost(30, market(n, 50, sets.Between(0, 1))), make([]float64, n)
	copy(current, slices.Repeat([]float64{0.02}, 50))
	sales.Rows = append(sales.Rows, model.Row{Abs: &sets.L1{Weights: slices.Repeat([]float64{0.5}, n), Center: current}, Lo: math.Inf(-1), Hi: 0.39})
	for _, p := range []*model.Problem{groups, sales} {
		if r := solve(t, p, ellzero.Options{SkipConflict: true}); r.Status != ellzero.Infeasible || r.Counts.Nodes > 2 {
			t.Errorf("got %s", describe(r))
		}
	}
	groups.Limits[0].Max, sales.Rows[1].Hi = 11, 0.4
	for _, p := range []*model.Problem{groups, sales} {
		if r := solve(t, p, ellzero.Options{Effort: 0.05}); r.X == nil {
			t.Errorf("with just enough room: got %s", describe(r))
		}
	}
}

func TestExactHasAPointBeforeAnyDiveEnds(t *testing.T) {
	r := solve(t, hardPortfolio(), ellzero.Options{Method: "exact", Params: map[string]string{"nodes": "1"}})
	if r.Status != ellzero.Feasible {
		t.Errorf("got %s", describe(r))
	}
}
