package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
)

// figuresAt returns the result for given weights, and the objective that the mandate's problem gives them.
func figuresAt(market *Market, m Mandate, x ...float64) (*Result, float64) {
	return must(newTerms(market, m)).result(&ellzero.Result{X: x}), must(must(Problem(market, m)).Verify(x))
}

func sharesOf(r *Result) float64 {
	sum := r.CashRiskShare
	for _, h := range r.Holdings {
		sum += h.RiskShare
	}
	return sum
}

func TestActiveFiguresOfAFactorModel(t *testing.T) {
	in := FactorModel{
		Names: []string{"A", "B", "C"}, Factors: []string{"market", "value"}, Specific: []float64{.01, .02, .03}, Mean: []float64{.1, .2, .3},
		Loadings: mat.NewDense(3, 2, []float64{1, 1, 2, 0, 1, -2}), Covariance: mat.NewSymDense(2, []float64{.04, .01, .01, .02}),
	}
	m := Mandate{
		Benchmark: map[string]float64{"A": .5, "B": .5}, Net: Range{Max: new(1.0)}, RiskAversion: 3, RiskTolerance: 2,
		Assets:    map[string]Asset{"B": {Groups: []string{"G"}}, "C": {Groups: []string{"G"}}},
		Exposures: map[string]Exposure{"value": {Total: Range{Min: new(0.2)}}},
	}
	// The active weights are (.1, −.5, .2), and their exposures (−.7, −.3).
	const market, value, specific = .7 * (.028 + .003), .3 * (.007 + .006), .0001 + .005 + .0012
	const total = market + value + specific
	r, objective := figuresAt(must(FromFactors(in)), m, .6, 0, .2)
	got := []float64{
		r.TrackingError, objective, r.Net, r.SpecificShare, r.FactorShare, r.Factors[0].RiskShare, r.Factors[1].Exposure,
		r.Exposures[0].Total, r.Exposures[0].Active, r.Groups[0].Active, r.Active[0].Active, r.Active[0].RiskShare, sharesOf(r),
	}
	want := []float64{
		math.Sqrt(total), 3*total/2 - 2*.12, .8, specific / total, 1 - specific/total, market / total, -.3,
		.2, -.3, -.3, -.5, .5 * (2*.031 + .01) / total, 1,
	}
	if !slices.EqualFunc(got, want, near) || !slices.Equal(r.Binding, []BindingRule{{"value", "have an exposure to value of at least 0.2"}}) {
		t.Errorf("got %v and %q, want %v", got, r.Binding, want)
	}
	m.Exposures = nil
	dense := must(FromMoments(Moments{Names: in.Names, Mean: in.Mean, Cov: mat.NewSymDense(3, multipliedOut(in).RawMatrix().Data)}))
	if r, got := figuresAt(dense, m, .6, 0, .2); !near(got, objective) || !math.IsNaN(r.FactorShare) {
		t.Errorf("with the covariance, the objective is %g and not %g", got, objective)
	}
}

func TestCVaRIsTheMeanOfTheWorstLosses(t *testing.T) {
	market := must(FromHistory(History{
		Returns: mat.NewDense(4, 2, []float64{.02, 0, -.04, .02, .01, -.06, 0, .04}), Index: []float64{.01, .01, -.01, 0}, PeriodsPerYear: 252,
	}))
	// Half in each returns .01, −.01, −.025 and .02, and the tail is 1½ periods.
	for name, c := range map[string]struct {
		m    Mandate
		want float64
	}{
		"alone":     {Mandate{}, (.025 + .01/2) / 1.5},
		"index":     {Mandate{Track: true}, (.02 + .015/2) / 1.5},
		"benchmark": {Mandate{Benchmark: map[string]float64{"2": 1}}, (.03 + .02/2) / 1.5},
	} {
		c.m.Risk, c.m.Confidence, c.m.RiskAversion = RiskCVaR, 0.625, 2
		if r, objective := figuresAt(market, c.m, .5, .5); !near(r.CVaR, c.want) || !near(objective, 2*c.want) || !near(sharesOf(r), 1) {
			t.Errorf("%s: CVaR %g, objective %g and shares of %g; want a CVaR of %g", name, r.CVaR, objective, sharesOf(r), c.want)
		}
	}
}

func TestTiedPeriodsShareTheTail(t *testing.T) {
	market := must(FromHistory(History{Returns: mat.NewDense(4, 2, []float64{-.04, .02, .02, -.04, .01, .01, 0, 0})}))
	r, _ := figuresAt(market, Mandate{Risk: RiskCVaR, Confidence: 0.75}, .5+1e-12, .5-1e-12)
	if !near(r.CVaR, .01) || !near(r.Holdings[0].RiskShare, .5) || !near(r.Holdings[1].RiskShare, .5) {
		t.Errorf("two like assets share a CVaR of %g as %v", r.CVaR, r.Holdings)
	}
}

// With cash c the miss is Σ x·excess − c·index. The plain estimate of the index's
// covariance with the excess returns is shrunk, or projected on the components.
func TestTrackingWithCashMatchesAPlainComputation(t *testing.T) {
	const periods, n, perYear, k = 20, 5, 12, 2
	rng := rand.New(rand.NewPCG(7, 7))
	returns, index := correlatedReturns(rng, periods, n), mat.Col(nil, 0, randomReturns(rng, periods, 1))
	var excess, both mat.Dense
	var joint mat.SymDense
	excess.Apply(func(t, _ int, r float64) float64 { return r - index[t] }, returns)
	both.Augment(&excess, mat.NewDense(periods, 1, index))
	stat.CovarianceMatrix(&joint, &both, nil)
	cross := mat.NewVecDense(n, mat.Col(nil, n, &joint)[:n])
	var spectrum mat.EigenSym
	var projected mat.Dense
	spectrum.Factorize(joint.SliceSym(0, n), true)
	leading := spectrum.RawQ().(*mat.Dense).Slice(0, n, n-k, n)
	projected.Mul(leading, leading.T())
	shrunk := ledoitWolfByDefinition(&excess)

	for _, weights := range [][]float64{{.5, -.2, 0, .4, .1}, {.5, -.5, 0, 0, 0}, {1, 0, .5, 0, 0}, {0, 0, 0, 0, 0}} {
		x, cash := mat.NewVecDense(n, weights), 1-floats.Sum(weights)
		miss := floats.SubTo(make([]float64, periods), product(returns, weights), index)
		bias := math.Pow(stat.Mean(miss, nil), 2)
		for kind, want := range map[Covariance]float64{
			Sample: floats.Dot(miss, miss) / periods,
			LedoitWolf: bias + mat.Inner(x, shrunk, x) - 2*cash*mat.Dot(x, cross)*shrunk.At(0, 1)/joint.At(0, 1) +
				cash*cash*stat.PopVariance(index, nil),
			Factors(k): bias + mat.Inner(x, factorsByDefinition(&excess, k), x) - 2*cash*mat.Inner(x, &projected, cross) + cash*cash*joint.At(n, n),
		} {
			market := must(FromHistory(History{Returns: returns, Index: index, Covariance: kind, PeriodsPerYear: perYear}))
			r, objective := figuresAt(market, Mandate{Track: true, AllowShort: true, Net: Range{Max: new(2.0)}}, weights...)
			if !near(r.TrackingError, math.Sqrt(perYear*want)) || !near(objective, perYear*want/2) || !near(sharesOf(r), 1) {
				t.Errorf("%s at %v: objective %g, want %g; shares of %g", kind, weights, objective, perYear*want/2, sharesOf(r))
			}
			if want := -cash * floats.Dot(index, miss) / floats.Dot(miss, miss); kind == Sample && !near(r.CashRiskShare, want) {
				t.Errorf("at %v cash has %g of the risk, want %g", weights, r.CashRiskShare, want)
			}
		}
	}
}
