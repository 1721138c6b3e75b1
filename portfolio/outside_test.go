package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
)

func outsideHistory(covariance Covariance) History {
	rng := rand.New(rand.NewPCG(3, 3))
	h := History{Returns: mat.NewDense(30, 3, nil), Names: []string{"A", "B", "C"}, Covariance: covariance}
	for s := range 30 {
		h.Index = append(h.Index, 0.02*rng.NormFloat64())
		for j := range 3 {
			h.Returns.(*mat.Dense).Set(s, j, 0.01+h.Index[s]+0.02*rng.NormFloat64())
		}
	}
	return h
}

func withOutsideHoldings(m Mandate) Mandate {
	m.Current = map[string]float64{"A": 0.5, "SOLD": 0.3, "KEPT": 0.2}
	m.Assets = map[string]Asset{"SOLD": {MaxWeight: new(0.0)}, "KEPT": {Trade: TradeNone}}
	return m
}

// To keep 20% outside the data is to keep it in cash, in every kind of market and under every aim.
func TestOutsideHoldingsCountAsCash(t *testing.T) {
	market := func(m *Market, err error) *Market {
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	names, mean := []string{"A", "B", "C"}, []float64{0.05, 0.08, 0.1}
	sample, shrunk := market(FromHistory(outsideHistory(Sample))), market(FromHistory(outsideHistory(LedoitWolf)))
	dense := market(FromMoments(Moments{Names: names, Mean: mean, Cov: mat.NewSymDense(3, []float64{4, 1, 1, 1, 5, 2, 1, 2, 9})}))
	factors := market(FromFactors(FactorModel{Names: names, Mean: mean, Loadings: mat.NewDense(3, 1, []float64{1, 2, 3}), Specific: []float64{3, 2, 1}}))
	for name, c := range map[string]struct {
		*Market
		Mandate
	}{
		"variance":  {dense, Mandate{RiskTolerance: 20}},
		"sharpe":    {dense, Mandate{MaxSharpe: true}},
		"benchmark": {factors, Mandate{Benchmark: abc(0.2, 0.3, 0.5), Exposures: map[string]Exposure{"1": {Total: Range{Max: new(1.5)}}}}},
		"track":     {sample, Mandate{Track: true}},
		"shrunk":    {shrunk, Mandate{Track: true}},
		"cvar":      {sample, Mandate{Risk: RiskCVaR, Confidence: 0.8}},
	} {
		o, inCash := ellzero.Options{Gap: 1e-8}, c.Mandate
		inCash.Net = exactly(0.8)
		want, err := Optimize(t.Context(), c.Market, inCash, o)
		if err != nil {
			t.Fatal(err)
		}
		got, err := Optimize(t.Context(), c.Market, withOutsideHoldings(c.Mandate), o)
		if err != nil {
			t.Fatal(err)
		}
		if !floats.EqualApprox(got.X, append(want.X, 0.2, 0), 1e-4) || math.Abs(got.Objective-want.Objective) > 1e-7*math.Abs(want.Objective) {
			t.Errorf("%s: got %v at %v, want %v at %v", name, got.X, got.Objective, want.X, want.Objective)
		}
		if !slices.Contains(got.Trades, Trade{"SOLD", 0.3, 0}) || !strings.Contains(strings.Join(got.Warnings, "\n"), "KEPT, SOLD") {
			t.Errorf("%s: the trades are %v and the warnings %q", name, got.Trades, got.Warnings)
		}
	}
}

func TestOutsideHoldingsElsewhere(t *testing.T) {
	h := outsideHistory(Sample)
	market, err := FromHistory(h)
	if err != nil {
		t.Fatal(err)
	}
	// Were the search for a conflict free to buy what has no risk, it would blame the rules that say not to.
	r, err := Optimize(t.Context(), market, withOutsideHoldings(Mandate{MaxVolatility: new(1e-4)}), ellzero.Options{})
	if err != nil || !slices.Equal(r.Conflict, []string{"max-volatility"}) {
		t.Errorf("got the conflict %v and %v", r.Conflict, err)
	}
	f, err := TraceFrontier(t.Context(), market, withOutsideHoldings(Mandate{}), Sweep{Points: 3}, ellzero.Options{})
	if err != nil || len(f.Points) != 3 || f.Points[2].X[3] != 0.2 {
		t.Errorf("got the frontier %+v and %v", f, err)
	}
	if _, err := Backtest(t.Context(), h, withOutsideHoldings(Mandate{}), Schedule{Window: 10, Every: 10}, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), "cannot follow") {
		t.Errorf("a backtest gives %v", err)
	}
	m := withOutsideHoldings(Mandate{})
	delete(m.Assets, "KEPT")
	if _, err := Optimize(t.Context(), market, m, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), `"KEPT"`) {
		t.Errorf("a holding that is neither sold nor kept gives %v", err)
	}
}
