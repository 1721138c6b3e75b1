package portfolio

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// multipliedOut returns B·F·Bᵀ + D.
func multipliedOut(in FactorModel) *mat.Dense {
	cov := new(mat.Dense)
	cov.Product(in.Loadings, in.Covariance, in.Loadings.T())
	for j, d := range in.Specific {
		cov.Set(j, j, cov.At(j, j)+d)
	}
	return cov
}

func TestFactorModelOfAnyRankIsItsProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for rank := 1; rank <= 4; rank++ {
		root, cov := randomReturns(rng, 4, rank), mat.NewSymDense(4, nil)
		root.Apply(func(i, _ int, v float64) float64 { return v * math.Pow(100, float64(-i)) }, root) // unlike units
		cov.SymOuterK(1, root)
		loadings := randomReturns(rng, 6, 4)
		loadings.Apply(func(_, k int, v float64) float64 { return v * math.Pow(100, float64(k+1)) }, loadings)
		in := FactorModel{Loadings: loadings, Covariance: cov, Specific: []float64{1, 2, 0, 4, 5, 6}, PeriodsPerYear: 12}
		m, want := must(FromFactors(in)), multipliedOut(in)
		want.Scale(12, want)
		if rows, _ := m.risk.F.Dims(); rows != rank || m.risk.Q != nil || m.warnings != nil || !mat.EqualApprox(denseRisk(&m.risk), want, 1e-11) {
			t.Errorf("rank %d: %d rows, warnings %q, covariance\n%v", rank, rows, m.warnings, mat.Formatted(denseRisk(&m.risk)))
		}
	}
}

func TestBadFactorModelsAreRefused(t *testing.T) {
	loadings := mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6})
	for want, in := range map[string]FactorModel{
		"no Loadings":               {},
		"factor covariance is not":  {Loadings: loadings, Covariance: mat.NewSymDense(3, []float64{1, .9, -.9, .9, 1, .9, -.9, .9, 1})},
		`variance of "size"`:        {Loadings: loadings, Factors: []string{"value", "size", "beta"}, Covariance: mat.NewDiagDense(3, []float64{1, -1, 1})},
		"each of the 3 columns":     {Loadings: loadings, Covariance: mat.NewSymDense(2, nil)},
		`two factors are named "a"`: {Loadings: loadings, Factors: []string{"a", "b", "a"}},
		"Factors":                   {Loadings: loadings, Factors: []string{"a"}},
		"Specific":                  {Loadings: loadings, Specific: []float64{1, -1}},
		"Loadings":                  {Loadings: mat.NewDense(1, 1, []float64{math.NaN()})},
	} {
		if _, err := FromFactors(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
