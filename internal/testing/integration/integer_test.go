package integration

import (
	"math"
	"slices"
	"strings"
	"testing"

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
	smooth.Objective = model.Func(smooth.Objective.Eval)
	large := nearestWhole(slices.Repeat([]model.Row{{Coef: []float64{1, 1}, Hi: 9}}, 6000)...)
	large.Integer = nil
	for _, c := range []struct {
		p            *model.Problem
		method, want string
	}{
		{nearestWhole(), "auto", "trucks ranges from 0 to +Inf"},
		{nearestWhole(model.Row{Coef: []float64{1, 1e-6}, Hi: 1}), "exact", "vans ranges from 0 to 1e+06"},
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
