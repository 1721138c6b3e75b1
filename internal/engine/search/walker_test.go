package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// walking returns a walker some way into a tracking problem with minimum sizes and a turnover limit.
func walking(n int) *walker {
	const periods = 60
	rng, f := rand.New(rand.NewPCG(1, 2)), mat.NewDense(periods, n, nil)
	f.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, f)
	ones, current := slices.Repeat([]float64{1}, n), make([]float64, n)
	copy(current, slices.Repeat([]float64{0.1}, 10))
	p := miqp.Compile(&model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f, Target: mat.Col(nil, 20, f)},
		Rows:    []model.Row{{Coef: ones, Lo: 1, Hi: 1}, {Abs: &sets.L1{Weights: ones, Center: current}, Lo: math.Inf(-1), Hi: 1}},
		Domains: slices.Repeat([]sets.Domain{sets.ZeroOr(sets.Interval{Lo: 0.04, Hi: 1})}, n),
		Limits:  []model.Limit{model.AtMost(14)},
	}, kernel.Team{Threads: 1})
	never := func() bool { return false }
	w := newWalker(newLandscape(p), never)
	w.walk(plan{rng: rng, patience: 200, work: walkWork, allowance: math.Inf(1)})
	return w
}

func TestGradientThroughTheTableauIsThePlainOne(t *testing.T) {
	for _, n := range []int{90, coarseWidth + 9} {
		checkGradients(t, walking(n))
	}
}

func checkGradients(t *testing.T, w *walker) {
	t.Helper()
	for range 200 {
		w.advance(0)
		w.computeGradient()
		want := slices.Clone(w.Linear)
		for j := range want {
			kernel.Axpy(w.support.at(j), w.Dense().Row(j), want)
		}
		kernel.AddMulVecT(want, w.A, w.support.Y())
		size := kernel.MaxAbs(want)
		kernel.Axpy(-1, w.gradient, want)
		if !(kernel.MaxAbs(want) <= 1e-5*size) {
			t.Fatalf("after %d moves it is off by %g in %g", w.clock, kernel.MaxAbs(want), size)
		}
	}
}

func TestMovesDoNotAllocate(t *testing.T) {
	w := walking(coarseWidth)
	before := w.clock
	if allocations := testing.AllocsPerRun(500, func() { w.advance(0) }); allocations > 0 || w.clock < before+500 {
		t.Errorf("%v allocations a move, in %d moves", allocations, w.clock-before)
	}
}
