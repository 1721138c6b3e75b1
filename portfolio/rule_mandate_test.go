package portfolio

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
)

func exactly(v float64) Range { return Range{&v, &v} }

func abc(a, b, c float64) map[string]float64 { return map[string]float64{"A": a, "B": b, "C": c} }

type knownOptimum struct {
	mandate Mandate
	want    []float64
	binds   string
}

// checkOptima solves for three uncorrelated assets of unit variance.
func checkOptima(t *testing.T, cases map[string]knownOptimum) {
	for name, c := range cases {
		r, err := Optimize(t.Context(), uncorrelated(0.1, 0.05, 0), c.mandate, ellzero.Options{Gap: 1e-7})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		var binds []string
		for _, rule := range r.Binding {
			binds = append(binds, rule.Name)
		}
		if r.Status != ellzero.Optimal || !floats.EqualApprox(r.X, c.want, 1e-5) || strings.Join(binds, ", ") != c.binds {
			t.Errorf("%s: %s at %v, bound by %q; want %v and %q", name, r.Status, r.X, binds, c.want, c.binds)
		}
	}
}

func TestKnownOptimaOfLinearRules(t *testing.T) {
	b := abc(.6, .3, .1)
	checkOptima(t, map[string]knownOptimum{
		"benchmark":  {Mandate{Benchmark: b}, []float64{.6, .3, .1}, ""},
		"two of it":  {Mandate{Benchmark: b, MaxAssets: 2}, []float64{.65, .35, 0}, "max-assets"},
		"aversion":   {Mandate{Benchmark: b, RiskAversion: 2, RiskTolerance: 2}, []float64{.65, .3, .05}, ""},
		"excess":     {Mandate{Benchmark: b, MinExcessReturn: new(.005)}, []float64{.65, .3, .05}, "min-excess-return"},
		"max-active": {Mandate{Benchmark: b, MaxReturn: true, MaxActive: new(.05)}, []float64{.65, .3, .05}, "max-active"},
		"active group": {
			Mandate{Benchmark: b, Assets: inGroups("A", "G"), Groups: map[string]Group{"G": {Active: Range{Max: new(-.2)}}}},
			[]float64{.4, .4, .2}, "group G max-active",
		},
		"active exposure": {
			Mandate{Benchmark: b, Exposures: map[string]Exposure{"beta": {Values: abc(0, 1, 2), Active: Range{Min: new(.2)}}}},
			[]float64{.5, .3, .2}, "beta",
		},
		"cash":       {Mandate{Net: Range{new(.6), new(.9)}}, []float64{.2, .2, .2}, "net"},
		"all cash":   {Mandate{Net: Range{Max: new(1.0)}}, []float64{0, 0, 0}, ""},
		"leverage":   {Mandate{Net: exactly(1.5), MaxReturn: true}, []float64{1, .5, 0}, "max-weight, net"},
		"one at all": {Mandate{Net: Range{Max: new(1.0)}, MinAssets: 1, MinWeight: .5, RiskTolerance: 1}, []float64{.5, 0, 0}, "min-assets, min-weight"},
		"neutral":    {Mandate{AllowShort: true, Net: exactly(0), Gross: Range{Max: new(.4)}, RiskTolerance: 10}, []float64{.2, 0, -.2}, "net, gross"},
		"sides": {
			Mandate{Gross: exactly(1.4), Assets: map[string]Asset{"C": {Side: SideShort}}}, []float64{.6, .6, -.2}, "gross",
		},
		"buy-only":  {Mandate{Current: abc(.6, 0, 0), BuyOnly: true}, []float64{.6, .2, .2}, "buy-only"},
		"sell-only": {Mandate{Current: abc(.6, .6, .2), SellOnly: true}, []float64{.4, .4, .2}, "sell-only"},
		"directions": {
			Mandate{Current: abc(.1, .2, .7), Assets: map[string]Asset{"A": {Trade: TradeSell}, "B": {Trade: TradeBuy}}}, []float64{.1, .45, .45}, "trade",
		},
		"no large position": {Mandate{MaxReturn: true, Concentration: &Concentration{.4, .3}}, []float64{.4, .4, .2}, "concentration"},
		"Sharpe with cash":  {Mandate{MaxSharpe: true, Net: exactly(.6)}, []float64{.4, .2, 0}, "net"},
	})
}

func TestConflictsOfLinearRules(t *testing.T) {
	for conflict, c := range map[string]struct {
		mandate Mandate
		advice  string
	}{
		"max-weight net":        {Mandate{MaxWeight: .2, Net: exactly(.8)}, "The other rules allow a net total of at most 60%."},
		"min-return net":        {Mandate{MinReturn: new(.08), Net: exactly(.5)}, "The other rules need a net total of at least 80%."},
		"gross":                 {Mandate{AllowShort: true, Gross: Range{Max: new(.5)}}, "The other rules need a gross total of at least 100%."},
		"max-weight beta":       {Mandate{MaxWeight: .5, Exposures: map[string]Exposure{"beta": {Values: abc(0, 1, 2), Total: exactly(1.8)}}}, "The other rules allow an exposure to beta of at most 1.5."},
		"max-weight max-active": {Mandate{MaxWeight: .4, Benchmark: abc(.6, .2, .2), MaxActive: new(.15)}, ""},
		"max-weight buy-only":   {Mandate{MaxWeight: .4, Current: abc(.6, 0, 0), BuyOnly: true}, ""},
		"side":                  {Mandate{Assets: map[string]Asset{"A": {Side: SideShort}, "B": {Side: SideShort}, "C": {Side: SideShort}}}, ""},
	} {
		r := must(Optimize(t.Context(), uncorrelated(0.1, 0.05, 0), c.mandate, ellzero.Options{}))
		if strings.Join(r.Conflict, " ") != conflict || c.advice != "" && !slices.Contains(r.Advice, c.advice) {
			t.Errorf("%s: %s with conflict %q and advice %q", conflict, r.Status, r.Conflict, r.Advice)
		}
	}
}

func TestSenselessMandatesAreRefused(t *testing.T) {
	beta := func(e Exposure) Mandate { return Mandate{Exposures: map[string]Exposure{"beta": e}} }
	for want, m := range map[string]Mandate{
		"benchmark: sum to 98.5%":     {Benchmark: abc(.5, .285, .2)},
		"benchmark: sum to 60%":       {Benchmark: abc(.2, .2, .2)},
		`benchmark: "Z"`:              {Benchmark: map[string]float64{"Z": 1}},
		"benchmark: track":            {Benchmark: abc(1, 0, 0), Track: true},
		"max-active: benchmark":       {MaxActive: new(.1)},
		"groups: benchmark":           {Assets: inGroups("A", "G"), Groups: map[string]Group{"G": {Active: exactly(0)}}},
		"exposures: not a factor":     beta(Exposure{}),
		`exposures: beta of "B"`:      beta(Exposure{Values: map[string]float64{"A": 1}}),
		"exposures: NaN":              beta(Exposure{Values: abc(1, math.NaN(), 1)}),
		"exposures: benchmark":        beta(Exposure{Values: abc(1, 1, 1), Active: exactly(0)}),
		"net: minimum of 100%":        {Net: Range{new(1.0), new(.5)}},
		"gross: 0 or more":            {Gross: exactly(-1)},
		"assets: side":                {Assets: map[string]Asset{"A": {Side: "up"}}},
		"assets: current weights":     {Assets: map[string]Asset{"A": {Trade: TradeNone}}},
		"buy-only: current weights":   {BuyOnly: true},
		"sell-only: current weights":  {SellOnly: true},
		"sell-only: no trade":         {Current: abc(1, 0, 0), BuyOnly: true, SellOnly: true},
		"max-return: risk-aversion":   {MaxReturn: true, RiskAversion: 2},
		"risk: history":               {Risk: RiskCVaR},
		"max-cvar: history":           {MaxCVaR: new(.1)},
		"confidence: between":         {Confidence: 95},
		"max-tracking-error: follow":  {MaxTrackingError: new(.1)},
		"max-volatility: 0 or more":   {MaxVolatility: new(-.1)},
		"concentration: finite sizes": {Concentration: &Concentration{math.NaN(), .4}},
	} {
		_, err := Problem(uncorrelated(0.1, 0.05, 0), m)
		setting, cause, _ := strings.Cut(want, ": ")
		if bad, ok := errors.AsType[*ellzero.SettingError](err); !ok || bad.Setting != setting || !strings.Contains(bad.Err.Error(), cause) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFrontierOverTrading(t *testing.T) {
	m := Mandate{Current: abc(1, 0, 0)}
	for _, c := range []struct {
		sweep     Sweep
		variances []float64
		idle      int
	}{
		{Sweep{MaxTrades: []int{3, 0, 1, 2}}, []float64{1, 1, .5, 1. / 3}, 1},
		{Sweep{MaxTurnover: []float64{0, .4, .8, 1}}, []float64{1, .44, 1. / 3, 1. / 3}, 3},
	} {
		f := must(TraceFrontier(t.Context(), uncorrelated(0.1, 0.05, 0), m, c.sweep, ellzero.Options{}))
		for i, want := range c.variances {
			if p := f.Points[i]; !near(p.Variance, want) || p.Dominated != (i == c.idle) || (p.MaxTrades == i) != math.IsNaN(p.MaxTurnover) {
				t.Errorf("%d trades and a turnover of %g: variance %g, dominated %t", p.MaxTrades, p.MaxTurnover, p.Variance, p.Dominated)
			}
		}
	}
}

func TestBacktestKeepsCashAndRefusesABenchmark(t *testing.T) {
	h, s := History{Returns: randomReturns(rand.New(rand.NewPCG(8, 8)), 12, 3), Names: []string{"A", "B", "C"}}, Schedule{Window: 6, Every: 1}
	m := Mandate{Net: exactly(.5), Exposures: map[string]Exposure{"only A": {Values: abc(1, 0, 0), Total: exactly(.5)}}}
	sim, wealth := must(Backtest(t.Context(), h, m, s, ellzero.Options{})), 1.0
	for period := 6; period < 12; period++ {
		wealth *= 1 + h.Returns.At(period, 0)/2
	}
	if got := sim.Portfolio.Value[6]; !near(got, wealth) || sim.Warnings != nil {
		t.Errorf("wealth %g, want %g; warnings %q", got, wealth, sim.Warnings)
	}
	if _, err := Backtest(t.Context(), h, Mandate{Benchmark: abc(1, 0, 0)}, s, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), "look ahead") {
		t.Errorf("a benchmark gave %v", err)
	}
}

func TestBacktestAppliesDirectionsAfterTheFirstPurchase(t *testing.T) {
	h := History{Returns: randomReturns(rand.New(rand.NewPCG(9, 9)), 14, 3), Names: []string{"A", "B", "C"}}
	m := Mandate{Risk: RiskCVaR, Confidence: .5, BuyOnly: true, Assets: map[string]Asset{"A": {Trade: TradeNone, Side: SideLong}}}
	for i, r := range must(Backtest(t.Context(), h, m, Schedule{Window: 8, Every: 2}, ellzero.Options{})).Rebalancings {
		if r.Kept || (r.Trades > 0) != (i == 0) { // fully invested, it can buy nothing more
			t.Errorf("date %d: %s with %d trades and a turnover of %g", i, r.Status, r.Trades, r.Turnover)
		}
	}
	if m.Assets["A"].Trade != TradeNone {
		t.Error("the caller's mandate was changed")
	}
}
