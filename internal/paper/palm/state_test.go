package palm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/paper/composite"
	"github.com/ellzero/ellzero/model"
)

func normal(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = rng.NormFloat64()
	}
	return v
}

// budgeted is a portfolio in which the odd assets, and no others, meet the return.
func budgeted(t *testing.T, k int) *solver {
	t.Helper()
	const n = 20
	rng := rand.New(rand.NewPCG(3, 3))
	p := &model.Problem{
		Dim: n, Objective: &model.Quadratic{
			F: mat.NewDense(n, n, normal(rng, n*n)), Diagonal: slices.Repeat([]float64{0, 2}, n/2), Linear: normal(rng, n),
		},
		Rows: []model.Row{
			{Coef: slices.Repeat([]float64{0, 1}, n/2), Lo: 0.9, Hi: math.Inf(1)},
			{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1},
		},
		Limits: []model.Limit{model.AtMost(k)},
	}
	run := method.NewRun(t.Context(), p, method.Settings{})
	parts := composite.New(p, 1, run.Cancelled)
	set, err := readSettings(parts, run, defaults{Rho0: 1, Gradient: 1e-9, Gamma: 1})
	if err != nil {
		t.Fatal(err)
	}
	return &solver{Problem: parts, settings: set, run: run, meter: run.NewMeter(), watch: method.NewWatch(run)}
}

func TestRandomStartIsThePapers(t *testing.T) {
	for k, held := range map[int]int{4: 4, 15: 10} {
		s := budgeted(t, k)
		x := s.RandomStart(s.run.Rand(k), s.Sizes, 0)
		for j, v := range x {
			if v != 0 && (j%2 == 0 || v != 1/float64(held)) {
				t.Fatalf("K = %d: got %v", k, x)
			}
		}
		if _, err := s.run.Problem.Verify(x); err != nil {
			t.Error(err)
		}
	}
}

func TestEveryStepDescends(t *testing.T) {
	for _, gamma := range []float64{0.1, 0.51, 1.001} {
		s := budgeted(t, 4)
		s.gamma1, s.gamma2, s.innerLimit = gamma, gamma, 1
		state := s.newState(s.RandomStart(s.run.Rand(0), s.Sizes, 0), s.rho0)
		first := state.lagrangian()
		for i := range 300 {
			before := state.lagrangian()
			if _, err := state.minimize(); err != nil || state.lagrangian() > before+1e-10 {
				t.Fatalf("γ = %v, step %d: Ψ went from %v to %v, error %v", gamma, i, before, state.lagrangian(), err)
			}
		}
		if last := state.lagrangian(); last > 0.9*first {
			t.Errorf("γ = %v: Ψ fell only from %v to %v", gamma, first, last)
		}
	}
}

func TestFactoredStepsAreThePlainOnes(t *testing.T) {
	s := budgeted(t, 4)
	s.gamma1, s.innerLimit = 0.51, 40
	start := s.RandomStart(s.run.Rand(0), s.Sizes, 0)
	fast, plain := s.newState(start, s.rho0), s.newState(start, s.rho0)
	plain.factored = nil
	if fast.factored == nil {
		t.Fatal("the factor is not used")
	}
	for _, state := range []*state{fast, plain} {
		for range 2 {
			if _, err := state.minimize(); err != nil {
				t.Fatal(err)
			}
			state.updateMultipliers()
		}
	}
	if !floats.EqualApprox(fast.at.x, plain.at.x, 1e-9) || !floats.EqualApprox(fast.y, plain.y, 1e-9) {
		t.Errorf("got %v, want %v", fast.at.x, plain.at.x)
	}
}

func TestRestartFromTheFeasiblePoint(t *testing.T) {
	s := budgeted(t, 4)
	start := s.RandomStart(s.run.Rand(0), s.Sizes, 0)
	_, objective := s.makeFeasible(start)
	state := s.newState(start, 1e-3*s.rho0)
	state.anchor(start, objective)
	state.next()
	state.restartIfAstray()
	if slices.Equal(state.y, start) {
		t.Error("restarted although Ψ fell")
	}
	state.Rho *= 1e9
	state.restartIfAstray()
	if !slices.Equal(state.y, start) || !floats.EqualApprox(state.at.x, start, 1e-7) {
		t.Error("no restart although Ψ rose above Υ")
	}
}
