package portfolio

import (
	"math"
	"slices"
	"testing"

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
