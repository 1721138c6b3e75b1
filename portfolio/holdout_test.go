package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
)

func holdOut(t *testing.T, h History, m Mandate, periods int) (*Holdout, error) {
	t.Helper()
	return HoldOut(t.Context(), h, m, periods, func(in *Market) (*Result, error) { return Optimize(t.Context(), in, m, ellzero.Options{Threads: 1}) })
}

func TestHoldoutMeasuresThePeriodsThatTheSolveDidNotSee(t *testing.T) {
	const periods, held, n, perYear = 30, 10, 5, 12
	rng := rand.New(rand.NewPCG(19, 5))
	returns, index := correlatedReturns(rng, periods, n), mat.Col(nil, 0, randomReturns(rng, periods, 1))
	for name, m := range map[string]Mandate{
		"variance":  {MaxAssets: 3},
		"index":     {MaxAssets: 3, Track: true},
		"benchmark": {MaxAssets: 1, Benchmark: map[string]float64{"1": 0.5, "2": 0.5}},
		"cvar":      {Risk: RiskCVaR, Confidence: 0.8},
		"outside":   {Current: map[string]float64{"1": 0.8, "house": 0.2}, Assets: map[string]Asset{"house": {Trade: TradeNone}}},
	} {
		for _, kind := range []Covariance{Sample, Auto} {
			got := must(holdOut(t, History{Returns: returns, Index: index, PeriodsPerYear: perYear, Covariance: kind}, m, held))
			early := History{Returns: returns.Slice(0, periods-held, 0, n), Index: index[:periods-held], PeriodsPerYear: perYear, Covariance: kind}
			blind := must(Optimize(t.Context(), must(FromHistory(early)), m, ellzero.Options{Threads: 1}))
			var later []float64
			for i := periods - held; i < periods; i++ {
				row := returns.RawRowView(i)
				later = append(later, floats.Dot(row, blind.X[:n])-one(m.Track)*index[i]-one(m.Benchmark != nil)*(row[0]+row[1])/2)
			}
			promised, variance := blind.Volatility, stat.Variance(later, nil)
			if m.Track || m.Benchmark != nil {
				promised = blind.TrackingError
			}
			if m.Track {
				variance = floats.Dot(later, later) / held
			}
			if want := math.Sqrt(perYear * variance); !near(got.Promised, promised) || !near(got.Realised, want) {
				t.Errorf("%s, %s: promised %g and realised %g, want %g and %g", name, kind, got.Promised, got.Realised, promised, want)
			}
			slices.Sort(later)
			if m.Risk == RiskCVaR && !near(got.RealisedCVaR, -(later[0]+later[1])/2) {
				t.Errorf("%s: realised a CVaR of %g from %v", kind, got.RealisedCVaR, later)
			}
		}
	}
}

// The worst of 19 periods is no measure of the worst 5%.
func TestNoCVaRIsRealisedWithoutAPeriodInItsTail(t *testing.T) {
	h, m := History{Returns: randomReturns(rand.New(rand.NewPCG(19, 9)), 60, 3)}, Mandate{Risk: RiskCVaR}
	for periods, known := range map[int]bool{19: false, 20: true} {
		s := must(Backtest(t.Context(), h, m, Schedule{Window: 60 - periods, Every: 60}, ellzero.Options{Threads: 1}))
		for _, cvar := range []float64{must(holdOut(t, h, m, periods)).RealisedCVaR, s.Realised, s.Portfolio.CVaR, s.EqualWeights.CVaR} {
			if math.IsNaN(cvar) == known {
				t.Errorf("%d periods realise a CVaR of %g", periods, cvar)
			}
		}
		if known && s.Portfolio.CVaR != s.Realised {
			t.Errorf("the portfolio's CVaR is %g, and %g was realised", s.Portfolio.CVaR, s.Realised)
		}
	}
}

func TestATrackedIndexHasNoCVaRAgainstItself(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 10))
	h := History{Returns: randomReturns(rng, 40, 3), Index: mat.Col(nil, 0, randomReturns(rng, 40, 1))}
	for _, track := range []bool{true, false} {
		s := must(Backtest(t.Context(), h, Mandate{Risk: RiskCVaR, Track: track}, Schedule{Window: 20, Every: 20}, ellzero.Options{Threads: 1}))
		if track && !math.IsNaN(s.Index.CVaR) || !track && !near(s.Index.CVaR, -slices.Min(h.Index[20:])) {
			t.Errorf("with Track %t the index has a CVaR of %g", track, s.Index.CVaR)
		}
	}
}

func TestHoldoutWithoutAPortfolio(t *testing.T) {
	h := History{Returns: randomReturns(rand.New(rand.NewPCG(19, 6)), 12, 3)}
	if got := must(holdOut(t, h, Mandate{MinReturn: new(9.0)}, 4)); got.Result.Status != ellzero.Infeasible || !math.IsNaN(got.Promised) || !math.IsNaN(got.Realised) {
		t.Errorf("got %+v", got)
	}
	for _, periods := range []int{-1, 1, 11, 13} {
		if _, err := holdOut(t, h, Mandate{}, periods); err == nil || !strings.Contains(err.Error(), "at least 2") {
			t.Errorf("%d periods: got %v", periods, err)
		}
	}
}
