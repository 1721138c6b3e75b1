package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
)

func TestKnownOptimaOfCapsAndNonconvexRules(t *testing.T) {
	checkOptima(t, map[string]knownOptimum{
		"volatility": {Mandate{MaxReturn: true, MaxVolatility: new(math.Sqrt(1./3 + .02))}, []float64{1./3 + .1, 1. / 3, 1./3 - .1}, "max-volatility"},
		"tracking": {
			Mandate{MaxReturn: true, Benchmark: abc(.4, .3, .3), MaxTrackingError: new(math.Sqrt(.02))}, []float64{.5, .3, .2}, "max-tracking-error",
		},
		"130/30":                     {Mandate{AllowShort: true, Gross: exactly(1.6), RiskTolerance: 2}, []float64{.7, .6, -.3}, "gross"},
		"concentration":              {Mandate{MaxReturn: true, Concentration: &Concentration{.3, .5}}, []float64{.5, .3, .2}, "concentration"},
		"Sharpe under concentration": {Mandate{MaxSharpe: true, Concentration: &Concentration{.3, .5}}, []float64{.5, .3, .2}, "concentration"},
	})
}

func TestACapOutOfReachIsAdvisedOn(t *testing.T) {
	r := must(Optimize(t.Context(), uncorrelated(0.1, 0.05, 0), Mandate{MaxAssets: 2, MaxVolatility: new(.6)}, ellzero.Options{}))
	want := []string{"The other rules need at least 3 holdings.", "The least volatility under the other rules is 70.72%."}
	if !slices.Equal(r.Conflict, []string{"max-assets", "max-volatility"}) || !slices.Equal(r.Advice, want) {
		t.Errorf("%s with conflict %q and advice %q", r.Status, r.Conflict, r.Advice)
	}
}

func TestTheBenchmarkMeetsATinyCapOnTrackingError(t *testing.T) {
	random, returns := rand.New(rand.NewPCG(1, 2)), mat.NewDense(60, 7, nil)
	returns.Apply(func(int, int, float64) float64 { return random.NormFloat64() / 50 }, returns)
	market := must(FromHistory(History{Returns: returns}))
	for _, most := range []float64{0, 1e-7, 1e-6, 1e-5} {
		mandate := Mandate{MaxReturn: true, Benchmark: map[string]float64{"1": .3, "2": .3, "3": .4}, MaxTrackingError: &most}
		if r := must(Optimize(t.Context(), market, mandate, ellzero.Options{Effort: .01})); !(r.TrackingError <= most+1e-9) {
			t.Errorf("cap %g: %s with a tracking error of %g", most, r.Status, r.TrackingError)
		}
	}
}

func TestEveryEstimatorKeepsTheLosses(t *testing.T) {
	random, related := rand.New(rand.NewPCG(1, 2)), mat.NewDense(40, 3, nil)
	related.Apply(func(s, j int, _ float64) float64 { return float64(s%5*random.IntN(4)*(j+1)) / 70 }, related)
	unrelated := mat.NewDense(4, 2, []float64{.11, 0, -.1, 0, 0, .1, 0, -.1}) // shrunk all the way
	for _, returns := range []*mat.Dense{related, unrelated} {
		for _, estimator := range []Covariance{Sample, MLE, LedoitWolf, Factors(1)} {
			losses := must(FromHistory(History{Returns: returns, Covariance: estimator, PeriodsPerYear: 52})).losses()
			for i, r := range returns.RawMatrix().Data {
				if loss := losses.RawMatrix().Data[i]; !(math.Abs(loss+r) <= 1e-14*math.Abs(r)) {
					t.Fatalf("%s: a return of %v became a loss of %v", estimator, r, loss)
				}
			}
		}
	}
}
