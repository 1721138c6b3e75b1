package dpa_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/paper/dpa"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func onSimplex(f model.Objective, n, r int, top float64) *model.Problem {
	return &model.Problem{
		Dim: n, Objective: f, Limits: []model.Limit{model.AtMost(r)},
		Rows:    []model.Row{{Coef: slices.Repeat([]float64{2}, n), Lo: 2, Hi: 2}},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, top)}, n),
	}
}

func solveNPG(t *testing.T, p *model.Problem) *ellzero.Result {
	t.Helper()
	result, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: "npg", SkipConflict: true})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The method is exact on a linear objective, and on a convex one without a limit.
func TestNPGAgreesWithBruteForce(t *testing.T) {
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(1, uint64(seed)))
		n := 2 + rng.IntN(5)
		q, r := &model.Quadratic{}, 1+rng.IntN(n)
		scale := math.Pow(1e6, float64(rng.IntN(3)-1))
		for range n {
			q.Linear = append(q.Linear, scale*rng.NormFloat64())
			if seed%2 == 0 {
				q.Diagonal, r = append(q.Diagonal, scale*(1+9*rng.Float64())), n
			}
		}
		p := onSimplex(q, n, r, []float64{0.25, 0.4, 1, math.Inf(1)}[rng.IntN(4)])
		want, got := brute.Solve(p), solveNPG(t, p)
		switch {
		case !want.Feasible():
			if got.Status != ellzero.Infeasible {
				t.Errorf("seed %d: %s, want infeasible", seed, got.Status)
			}
		case got.Status != ellzero.Feasible || math.Abs(got.Objective-want.Value) > 1e-9*scale:
			t.Errorf("seed %d: %s at %v, want feasible at %v", seed, got.Status, got.Objective, want.Value)
		case got.Stop != ellzero.StopConverged || got.Residuals.Stationarity > 1e-5*scale:
			t.Errorf("seed %d: %s with %+v", seed, got.Stop, *got.Residuals)
		}
	}
}

func TestNPGFailedCallbackIsReported(t *testing.T) {
	f := model.Func(func(_, _ []float64) (float64, error) { return 0, errors.New("no data") })
	if r := solveNPG(t, onSimplex(f, 3, 2, 1)); r.Stop != ellzero.StopFailed || !strings.Contains(fmt.Sprint(r.Warnings), "no data") {
		t.Errorf("%s with %v", r.Stop, r.Warnings)
	}
}

func TestNPGRefusals(t *testing.T) {
	for clause, spoil := range map[string]func(*model.Problem){
		"costs per nonzero": func(p *model.Problem) { p.Costs = []float64{0, 1} },
		"exactly one row":   func(p *model.Problem) { p.Rows[0].Coef[1] = 1 },
		"the same interval": func(p *model.Problem) { p.Domains[1] = sets.Between(0, 2) },
		"one limit":         func(p *model.Problem) { p.Limits[0].Index = []int{0} },
	} {
		p := onSimplex(&model.Quadratic{}, 2, 1, 1)
		spoil(p)
		if err := dpa.NPG.Check(p); !strings.Contains(fmt.Sprint(err), clause) {
			t.Errorf("got %v, want %q", err, clause)
		}
	}
}
