package integration

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestIntegersAndLinearObjectivesAgreeWithBruteForce(t *testing.T) {
	eachOf(t, append([]brute.Family{brute.IntegerQP}, brute.LinearFamilies[1:]...), 150, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		checkSolved(t, p, raiseNodeLimit(t, p, want), want)
		checkSolved(t, p, solve(t, p, ellzero.Options{Gap: gap}), want)
	})
}

// nearestWhole minimises ½‖x − (2.4, 3.7)‖² over whole x ≥ 0.
func nearestWhole(rows ...model.Row) *model.Problem {
	return &model.Problem{
		Dim: 2, Names: []string{"trucks", "vans"}, Integer: []bool{true, true}, Rows: rows,
		Objective: &model.Quadratic{Diagonal: []float64{1, 1}, Linear: []float64{-2.4, -3.7}},
		Domains:   slices.Repeat([]sets.Domain{sets.Between(0, math.Inf(1))}, 2),
	}
}

func TestRowsBoundTheIntegersOfAQuadratic(t *testing.T) {
	r := solve(t, nearestWhole(model.Row{Coef: []float64{1, 1}, Lo: math.Inf(-1), Hi: 5.5}), ellzero.Options{})
	if r.Status != ellzero.Optimal || !slices.Equal(r.X, []float64{2, 3}) {
		t.Error(describe(r))
	}
}

func TestUnboundedIntegersOfAQuadratic(t *testing.T) {
	for _, name := range []string{"auto", "exact", "search"} {
		p := nearestWhole()
		p.Domains = nil
		p.Objective = &model.Quadratic{F: mat.NewDense(2, 2, []float64{1, 0, 0, 1}), Target: []float64{-123456.7, 7654321.2}}
		r := solve(t, p, ellzero.Options{Method: name})
		if !slices.Equal(r.X, []float64{-123457, 7654321}) || name != "search" && r.Status != ellzero.Optimal {
			t.Errorf("%s: %s", name, describe(r))
		}
	}
}

func TestWideIntegersAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		const n = 3
		f, target, coef := mat.NewDense(n+1, n, nil), make([]float64, n+1), make([]float64, n)
		for i := range target {
			target[i] = 3 * rng.NormFloat64()
			for j := range n {
				f.Set(i, j, rng.NormFloat64())
				coef[j] = float64(1 + rng.IntN(5))
			}
		}
		// ½‖x‖² is part of the objective, so no x beyond ‖target‖ is better than zero.
		p := &model.Problem{
			Dim: n, Integer: slices.Repeat([]bool{true}, n), Limits: []model.Limit{model.AtMost(2 + rng.IntN(2))},
			Objective: &model.Quadratic{F: f, Target: target, Diagonal: slices.Repeat([]float64{1}, n)},
			Rows:      []model.Row{{Coef: coef, Lo: -float64(rng.IntN(3)), Hi: float64(rng.IntN(3))}},
		}
		want, reach := math.Inf(1), math.Floor(mat.Norm(mat.NewVecDense(n+1, target), 2))
		for a := -reach; a <= reach; a++ {
			for b := -reach; b <= reach; b++ {
				for c := -reach; c <= reach; c++ {
					if value, err := p.Verify([]float64{a, b, c}); err == nil {
						want = min(want, value)
					}
				}
			}
		}
		for _, end := range []float64{30, 1e5, math.Inf(1)} {
			p.Domains = slices.Repeat([]sets.Domain{sets.Between(-end, end)}, n)
			r := solve(t, p, ellzero.Options{Gap: gap})
			if r.Status != ellzero.Optimal || math.Abs(r.Objective-want) > 2*gap*want {
				t.Errorf("seed %d, within %g: %s, want %v", seed, end, describe(r), want)
			}
		}
	}
}

func TestWideIntegersAmongManyRows(t *testing.T) {
	if r := solve(t, wholeProduction(80), ellzero.Options{}); r.Status != ellzero.Optimal {
		t.Error(describe(r))
	}
	// This one is large and sparse, so it gets a point and the root's bound.
	if r := solve(t, wholeProduction(600), ellzero.Options{Effort: 0.1}); !(r.Objective-r.Bound < 1e-3*r.Bound) {
		t.Errorf("%s, with objective %v and bound %v", r.Status, r.Objective, r.Bound)
	}
}

// wholeProduction has whole units, without an upper bound, meet each period's demand through a stock.
func wholeProduction(periods int) *model.Problem {
	rng, q := rand.New(rand.NewPCG(1, 0)), &model.Quadratic{}
	p := &model.Problem{Dim: 2 * periods, Objective: q, Domains: slices.Repeat([]sets.Domain{sets.Between(0, math.Inf(1))}, 2*periods)}
	for period := range periods {
		q.Diagonal, q.Linear = append(q.Diagonal, 0.1, 0.01), append(q.Linear, rng.Float64(), 0.5)
		p.Integer = append(p.Integer, true, false)
		demand := 2e4 + 3e4*rng.Float64()
		row := model.Row{Index: []int{2 * period, 2*period + 1}, Coef: []float64{1, -1}, Lo: demand, Hi: demand}
		if period > 0 {
			row.Index, row.Coef = append(row.Index, 2*period-1), append(row.Coef, 1)
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestConflictKeepsIntegers(t *testing.T) {
	r := solve(t, nearestWhole(
		model.Row{Name: "fleet", Coef: []float64{1, 1}, Lo: 0, Hi: 9},
		model.Row{Name: "odd", Coef: []float64{2, 4}, Lo: 7, Hi: 7}), ellzero.Options{})
	if r.Status != ellzero.Infeasible || !slices.Equal(r.Conflict, []string{"odd"}) {
		t.Errorf("%s, conflict %q", describe(r), r.Conflict)
	}
}

func TestRefusalsOfIntegersAndSize(t *testing.T) {
	short, smooth := nearestWhole(), nearestWhole()
	short.Integer = []bool{true}
	saddle := nearestWhole()
	saddle.Objective = &model.Quadratic{Q: mat.NewSymDense(2, []float64{0, 1, 1, 0})}
	smooth.Objective = model.Func(smooth.Objective.Eval)
	large := nearestWhole(slices.Repeat([]model.Row{{Coef: []float64{1, 1}, Hi: 9}}, 6000)...)
	large.Integer = nil
	for _, c := range []struct {
		p            *model.Problem
		method, want string
	}{
		{saddle, "auto", "nonconvex (its matrix is not positive semidefinite), so it lists the values of the integers"},
		{nearestWhole(model.Row{Coef: []float64{1, 1}, Hi: 9}), "pd", "no integer variables, and trucks is one; use one of auto, search, exact"},
		{smooth, "auto", "needs a quadratic objective"},
		{short, "auto", "Integer"},
		{large, "search", "6000 rows"},
	} {
		if _, err := ellzero.Solve(t.Context(), c.p, ellzero.Options{Method: c.method}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.method, err, c.want)
		}
	}
}

func TestIntegersAreVerifiedExactly(t *testing.T) {
	if _, err := nearestWhole().Verify([]float64{2, 3 + 1e-15}); err == nil || !strings.Contains(err.Error(), "integrality of vans") {
		t.Errorf("got %v", err)
	}
}
