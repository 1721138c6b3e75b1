package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
)

// Each mandate is solved once, along a frontier and through a history, and all must warn alike.
func TestSurprisesAreWarnedOfOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	returns := mat.NewDense(60, 4, nil)
	for s := range 60 {
		common := 0.01 * rng.NormFloat64()
		returns.SetRow(s, []float64{common, 0.01 * rng.NormFloat64(), 0.01 * rng.NormFloat64(), 5 * common}) // D only adds to A's risk
	}
	h := History{Returns: returns, Names: []string{"A", "B", "C", "D"}}
	market, held := must(FromHistory(h)), map[string]float64{"A": 0.5, "D": 0.5}
	in := func(group string) Asset { return Asset{Groups: []string{group}} }
	caps := map[string]Group{"Oil": {MaxWeight: new(0.2)}}
	for name, c := range map[string]struct {
		Mandate
		want string
	}{
		"dear trades":         {Mandate{Current: held, TradeCost: 0.01}, "raise risk-aversion from 1"},
		"cheap trades":        {Mandate{Current: held, TradeCost: 1e-9}, ""},
		"a rule stops trades": {Mandate{Current: held, TradeCost: 0.01, BuyOnly: true}, ""},
		"a gap in sectors":    {Mandate{Assets: map[string]Asset{"B": in("Oil"), "C": in("Tech"), "D": in("Tech")}, Groups: caps}, "in no group (A)"},
		"a gap never held":    {Mandate{Assets: map[string]Asset{"A": in("Tech"), "B": in("Oil"), "C": in("Tech")}, Groups: caps}, ""},
		"one group":           {Mandate{Assets: map[string]Asset{"B": in("Oil"), "C": in("Oil")}, Groups: caps}, ""},
		"its own minimum":     {Mandate{Current: held, Assets: map[string]Asset{"D": {MinWeight: new(0.1)}}}, "sale of all of D;"},
		"a sale by order":     {Mandate{Current: held, Assets: map[string]Asset{"D": {MinWeight: new(0.1), MaxWeight: new(0.0)}}}, ""},
		"a common minimum":    {Mandate{Current: held, MinWeight: 0.1}, ""},
	} {
		for command, got := range map[string][]string{
			"Optimize":      must(Optimize(t.Context(), market, c.Mandate, ellzero.Options{})).Warnings,
			"TraceFrontier": must(TraceFrontier(t.Context(), market, c.Mandate, Sweep{MaxAssets: []int{2, 3}}, ellzero.Options{})).Warnings,
			"Backtest":      must(Backtest(t.Context(), h, c.Mandate, Schedule{Window: 40, Every: 8}, ellzero.Options{})).Warnings,
		} {
			if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0], c.want)) {
				t.Errorf("%s, %s: got %q, want %q", name, command, got, c.want)
			}
		}
	}
	small := Mandate{Current: map[string]float64{"A": 0.95, "D": 0.05}, MinWeight: 0.1}
	if got := must(Optimize(t.Context(), market, small, ellzero.Options{})).Warnings; len(got) != 1 || !strings.Contains(got[0], "sale of all of D;") {
		t.Errorf("a holding below the minimum: %q", got)
	}
}

// Costs stop every trade but one, which trims a holding that drifted just over its cap.
func TestATokenTradeDoesNotHideIdleness(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	returns := mat.NewDense(50, 3, nil)
	for s := range 40 {
		returns.SetRow(s, []float64{0.01 * rng.NormFloat64(), 0.01 * rng.NormFloat64(), 0.01 * rng.NormFloat64()})
	}
	returns.Set(42, 0, 0.003)
	m := Mandate{Current: map[string]float64{"1": 0.5, "2": 0.5}, MaxWeight: 0.5005, TradeCost: 0.01}
	got := must(Backtest(t.Context(), History{Returns: returns}, m, Schedule{Window: 40, Every: 2}, ellzero.Options{})).Warnings
	if len(got) != 1 || !strings.Contains(got[0], "left as they were at 4 of 5 rebalancings") {
		t.Errorf("got %q", got)
	}
}

// Moving from one asset to halves cuts ½·variance from 0.02 to 0.01, and costs 0.05.
func TestTheAversionThatIsAdvisedTrades(t *testing.T) {
	market := must(FromMoments(Moments{Cov: mat.NewDiagDense(2, []float64{0.04, 0.04})}))
	m := Mandate{Current: map[string]float64{"1": 1}, TradeCost: 0.05}
	if got := must(Optimize(t.Context(), market, m, ellzero.Options{})).Warnings; len(got) != 1 || !strings.Contains(got[0], "(at 5 a full") {
		t.Errorf("got %q", got)
	}
	m.RiskAversion = 5
	if r := must(Optimize(t.Context(), market, m, ellzero.Options{})); r.Trades == nil || len(r.Warnings) > 0 {
		t.Errorf("trades %v, warnings %q", r.Trades, r.Warnings)
	}
}

func TestCostsThatStopTradingWithoutAnAversionOrTime(t *testing.T) {
	market := must(FromMoments(Moments{Cov: mat.NewDiagDense(2, []float64{0.04, 0.04}), Mean: []float64{0.1, 0.11}}))
	m := Mandate{Current: map[string]float64{"1": 1}, TradeCost: 0.2}
	for _, aim := range []*bool{&m.MaxReturn, &m.MaxSharpe} {
		*aim = true
		if got := must(Optimize(t.Context(), market, m, ellzero.Options{})).Warnings; len(got) != 1 || !strings.HasSuffix(got[0], "pay for its costs") {
			t.Errorf("%+v: got %q", m, got)
		}
		*aim = false
	}
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	r := must(Optimize(t.Context(), market, m, ellzero.Options{}))
	if got := must(newTerms(market, m)).idleWarning(late, "", r, nil, ellzero.Options{}); len(got) != 1 || !strings.Contains(got[0], "raise risk-aversion") {
		t.Errorf("with no time left: got %q", got)
	}
}

// The current weights leave cash, which the mandate does not allow and which misses the index.
func TestBefore(t *testing.T) {
	h := historyOf([]float64{0.02, 0.01}, []float64{-0.04, 0.03}, []float64{0.08, -0.01})
	h.Index = []float64{0.03, -0.01, 0.02}
	market := must(FromHistory(h))
	b := must(Optimize(t.Context(), market, Mandate{Track: true, Current: map[string]float64{"1": 0.5}}, ellzero.Options{})).Before
	// Half in the first asset returns 1%, −2% and 4%, and misses by −2%, −1% and 2%.
	if !near(b.Return, 0.01) || !near(b.Variance, 0.0009) || !near(b.TrackingError, math.Sqrt(0.0003)) || b.Net != 0.5 || len(b.Holdings) != 1 {
		t.Errorf("got %+v", b)
	}
	if r := must(Optimize(t.Context(), market, Mandate{}, ellzero.Options{})); r.Before != nil {
		t.Errorf("without current weights: %+v", r.Before)
	}
}
