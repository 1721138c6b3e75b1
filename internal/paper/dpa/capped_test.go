package dpa

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestProjectionsAgreeWithEnumeration(t *testing.T) {
	var projector cappedSimplex
	for seed := range 400 {
		rng := rand.New(rand.NewPCG(1, uint64(seed)))
		n, top := 1+rng.IntN(6), 0.5*float64(1+rng.IntN(3))
		total, v := top*float64(1+rng.IntN(2*n))/2, make([]float64, n)
		for j := range v {
			v[j] = 2 * rng.NormFloat64()
			if seed%2 == 0 { // ties, also between kinks
				v[j] = math.Round(2*v[j]) / 2
			}
		}
		ones, got := slices.Repeat([]float64{1}, n), make([]float64, n)
		for lo, project := range map[float64]func([]float64, []float64, float64, float64){
			math.Inf(-1): projector.AtMost, total: projector.Exactly,
		} {
			want := brute.Solve(&model.Problem{
				Dim: n, Objective: &model.Quadratic{Diagonal: ones, Linear: floats.ScaleTo(make([]float64, n), -1, v)},
				Rows:    []model.Row{{Coef: ones, Lo: lo, Hi: total}},
				Domains: slices.Repeat([]sets.Domain{sets.Between(0, top)}, n),
			}).X
			project(got, v, top, total)
			if !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("%v with top %g and a sum in [%g, %g]: got %v, want %v", v, top, lo, total, got, want)
			}
		}
	}
}

func TestExactlyKeepsTheSumOfHugeEntries(t *testing.T) {
	v := []float64{1e9 + 0.1, 1e9 + 0.3, 1e9 + 0.2, -1e9}
	new(cappedSimplex).Exactly(v, v, 1, 1)
	if sum := floats.Sum(v); math.Abs(sum-1) > 1e-15 {
		t.Errorf("%v adds up to %v", v, sum)
	}
}
