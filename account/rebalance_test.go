package account_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/portfolio"
)

func lossSold(name string, days int) map[string]time.Time {
	return map[string]time.Time{name: ago(days)}
}

// evenly returns an empty account in three assets, which should follow a benchmark of 30%, 30% and 40%.
func evenly() *trial {
	c := plain(rand.New(rand.NewPCG(1, 1)), 3)
	c.Benchmark = map[string]float64{"A": 0.3, "B": 0.3, "C": 0.4}
	return c
}

// lopsided returns a taxed account that is all in A, at a gain of 40 a share.
func lopsided() *trial {
	c := evenly()
	c.Account.Lots = []account.Lot{{Asset: "A", Shares: 10, Basis: new(60.0), Acquired: ago(500)}}
	c.Tax = &account.TaxRates{Short: 0.4, Long: 0.2}
	return c
}

func (c *trial) proved(t *testing.T) *account.Result {
	t.Helper()
	r := c.solve(t)
	if r.Status != ellzero.Optimal {
		t.Fatalf("the status is %s (%s): %v", r.Status, r.Stop, r.Warnings)
	}
	c.audit(t, r)
	return r
}

func mentions(texts []string, part string) bool {
	return strings.Contains(strings.Join(texts, "\n"), part)
}

// Whichever way the floats round, the last cent may be spent and the next may not.
func TestSpendsEveryCentAndNoMore(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		c, cents := evenly(), 3*65
		for j, shares := range []int{3, 3, 4} {
			price := 9900 + rng.IntN(200)
			c.Prices[c.names[j]], cents = float64(price)/100, cents+shares*price
		}
		c.Fee, c.Cash, c.MaxCash = 0.65, float64(cents)/100, new(oneOf(rng, 0, 0.2))
		if r := c.proved(t); r.Cash != 0 || r.Shares["C"] != 4 {
			t.Errorf("%v at %v leaves %v of %v", r.Shares, c.Prices, r.Cash, c.Cash)
		}
		c.MaxCash = new(0.2)
		for _, short := range []float64{1, 1e-6, 1e-9} { // in cents: the last two are within the solver's tolerance
			c.Cash = (float64(cents) - short) / 100
			r := c.solve(t)
			if r.X == nil {
				t.Fatalf("%v cents short, the status is %s", short, r.Status)
			}
			c.audit(t, r)
		}
	}
}

func TestFractionalSharesHaveSixDecimals(t *testing.T) {
	c := evenly()
	c.Prices, c.Cash, c.Fee, c.Fractional = map[string]float64{"A": 97.13, "B": 412.7, "C": 8.09}, 25000, 4.95, true
	c.RiskTolerance = 0.05 // so that all the cash is wanted
	r := c.proved(t)
	for _, o := range r.Orders {
		if !product(o.Shares, 1e6).IsInt() {
			t.Errorf("an order for %v shares", o.Shares)
		}
	}
	if len(r.Orders) != 3 || r.Cash > 0.001 {
		t.Errorf("%v leaves %v", r.Orders, r.Cash)
	}
}

// The cash is just above its limit, and the cheapest cure is an order of no size, for its fee.
func TestNoOrderIsMadeOnlyToSpendItsFee(t *testing.T) {
	c := evenly()
	c.Account.Lots = []account.Lot{{Asset: "A", Shares: 3}, {Asset: "B", Shares: 3}, {Asset: "C", Shares: 4}}
	c.Cash, c.Fee, c.TradeCost, c.MaxCash, c.Fractional, c.RiskAversion = 12, 5, 0.01, new(0.01), true, 0.01
	if r := c.solve(t); len(r.Orders) != 1 {
		t.Errorf("%s with the orders %v", r.Status, r.Orders)
	} else {
		c.audit(t, r)
	}
}

// Selling the lot at a loss makes room for as much gain, and the best sale uses all of it.
func TestFractionalSaleReachesAGainOfZero(t *testing.T) {
	c := madeUp(1193)
	c.Fractional = true
	if r := c.proved(t); *c.MaxGain != 0 || len(r.Orders) != 1 || len(r.Orders[0].Lots) < 2 || r.Gain > 0 || r.Gain < -1e-4 {
		t.Errorf("the orders are %v", r.Orders)
	}
}

// The verifier's tolerance is some units of money here.
func TestLimitsOnMoneyHoldInALargeAccount(t *testing.T) {
	c := lopsided()
	c.Account.Lots[0].Shares, c.Lot, c.MaxCash = 1e8, 1e7, new(1.0)
	c.MaxGain = new(40*2e7 - 0.25) // just short of two lots
	if r := c.solve(t); r.Gain != 40*1e7 {
		t.Errorf("%s with a gain of %v under a cap of %v", r.Status, r.Gain, *c.MaxGain)
	}
	c.Tax, c.MaxGain, c.MaxCash, c.Cash = nil, nil, new(0.0), 0.25 // no orders can spend it
	if r := c.solve(t); r.X != nil {
		t.Errorf("%s with %v in cash, where none is allowed", r.Status, r.Cash)
	}
}

func TestRoundedSharesKeepTheLimitsOnMoney(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 20 {
		c := lopsided()
		c.Prices = map[string]float64{"A": 97.13, "B": 412.7, "C": 8.09}
		c.Account.Lots[0].Shares, c.Fractional, c.RiskAversion = 1e4, true, 1000
		c.MaxGain, c.MaxCash = new(float64(50_000+rng.IntN(50_000))), new(0.001)
		if r := c.proved(t); r.Gain > *c.MaxGain || r.Gain < *c.MaxGain-0.5 {
			t.Errorf("a gain of %v under a cap of %v", r.Gain, *c.MaxGain)
		}
		most := float64(500 + rng.IntN(500))
		c.Account.Lots, c.Cash, c.Benchmark = nil, 1000*most, nil // the least variance keeps all the cash that it may
		if r := c.proved(t); r.Cash > most || r.Cash < most-0.5 {
			t.Errorf("%v in cash, where %v is allowed", r.Cash, most)
		}
	}
}

func TestSaysWhatHelpsIfNoOrdersHitTheCash(t *testing.T) {
	c := plain(rand.New(rand.NewPCG(1, 1)), 4)
	c.Prices = map[string]float64{"A": 97.13, "B": 412.7, "C": 8.09, "D": 55.55}
	c.Cash, c.MaxCash = 100000.001, new(0.0)
	r, err := account.Rebalance(t.Context(), c.market(t), c.Mandate, c.Account, c.Rules, ellzero.Options{Threads: 1, Effort: 0.01})
	if err != nil || r.Status != ellzero.Unknown || !mentions(r.Warnings, "raise max-cash, or add fractional") {
		t.Errorf("got %+v and %v", r, err)
	}
}

func TestAnniversaries(t *testing.T) {
	for _, c := range []struct {
		acquired, sold string
		long           bool
	}{
		{"2023-06-14", "2024-06-14", false}, {"2023-06-14", "2024-06-15", true}, {"2023-12-31", "2025-01-01", true},
		{"2020-02-29", "2021-02-28", false}, {"2020-02-29", "2021-03-01", true},
		{"2023-02-28", "2024-02-28", false}, {"2023-02-28", "2024-02-29", true}, {"2023-03-01", "2024-02-29", false},
	} {
		trial := lopsided()
		trial.Account.Lots[0].Acquired, _ = time.ParseInLocation(time.DateOnly, c.acquired, time.FixedZone("east", 13*3600))
		trial.Date, _ = time.ParseInLocation(time.DateTime, c.sold+" 23:59:00", time.FixedZone("west", -11*3600))
		trial.Assets["A"] = portfolio.Asset{MaxWeight: new(0.0)}
		r := trial.solve(t)
		if want := map[bool]float64{false: 160, true: 80}[c.long]; r.Tax != want || r.Orders[0].Lots[0].LongTerm != c.long {
			t.Errorf("bought on %s and sold on %s: the tax is %v, want %v", c.acquired, c.sold, r.Tax, want)
		}
	}
}

func TestConflictsNameTheAccountsRules(t *testing.T) {
	barA := func(c *trial) { c.Assets["A"] = portfolio.Asset{MaxWeight: new(0.2)} }
	for _, want := range []struct {
		change           func(*trial)
		conflict, advice string
	}{
		{func(c *trial) { c.Withdraw, c.MaxGain = 300, new(100.0) }, "max-gain min-cash", "need a net gain of at least 120.00"},
		{func(c *trial) { c.Withdraw, c.MaxGain = 300, new(100.0) }, "max-gain min-cash", "overdraw by at least 100.00"},
		{func(c *trial) { c.Cash, c.MaxCash = 50, new(0.01) }, "lot max-cash min-cash", "leave at least 4.77% in cash"},
		{func(c *trial) { c.Cash, c.MaxCash = 50, new(0.01) }, "lot max-cash min-cash", "with fractional shares"},
		{func(c *trial) { c.Cash, c.MinCash, c.MaxCash, c.BuyOnly = 250, 0.3, new(0.5), true }, "buy-only min-cash", "leave at most 20% in cash"},
		{func(c *trial) { c.Cash, c.MinOrder, c.BuyOnly = 100, 500, true }, "buy-only max-cash min-cash min-order", "with smaller orders"},
		{func(c *trial) { barA(c); c.Account.Lots[0].Acquired, c.Prices["A"] = ago(30), 50 }, "max-weight wash-sales", "if wash sales are allowed"},
	} {
		c := lopsided()
		c.Account.Lots = []account.Lot{
			{Asset: "A", Shares: 6, Basis: new(60.0), Acquired: ago(500)}, {Asset: "B", Shares: 4, Basis: new(60.0), Acquired: ago(500)},
		}
		want.change(c)
		r := c.solve(t)
		if got := strings.Join(slices.Sorted(slices.Values(r.Conflict)), " "); got != want.conflict || !mentions(r.Advice, want.advice) || mentions(r.Advice, "short") {
			t.Errorf("the conflict is %q with the advice %q, want %q with %q", got, r.Advice, want.conflict, want.advice)
		}
	}
}

func TestWarnsOnlyIfCostsStopAllTrading(t *testing.T) {
	c := lopsided()
	c.RiskAversion = 0.1
	if r := c.proved(t); r.Orders != nil || !mentions(r.Warnings, "risk-aversion") {
		t.Errorf("the orders are %v and the warnings %q", r.Orders, r.Warnings)
	}
	c.RiskAversion = 0
	if r := c.proved(t); r.Orders == nil || r.Warnings != nil || r.Mandate.RiskAversion != defaults.AccountRiskAversion || r.Parts.Risk+r.Parts.Tax >= r.PartsBefore.Risk {
		t.Errorf("by default the orders are %v, the warnings %q and the parts %+v", r.Orders, r.Warnings, r.Parts)
	}
	c.MaxTrades = new(0)
	if r := c.proved(t); r.Warnings != nil {
		t.Errorf("a rule stops the trading, and the warnings are %q", r.Warnings)
	}
}

func TestProblemHasTheResultsObjective(t *testing.T) {
	c := lopsided()
	c.Fee, c.TradeCost = 1, 0.002
	c.MaxCash = new(0.2)
	p, err := account.Problem(c.market(t), c.Mandate, c.Account, c.Rules)
	if err != nil {
		t.Fatal(err)
	}
	r := c.proved(t)
	if value, err := p.Verify(r.X); err != nil || value != r.Objective {
		t.Errorf("the problem gives %v and %v, want %v", value, err, r.Objective)
	}
}

func TestCancelledAccountMayStayAsItIs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := lopsided()
	r, err := account.Rebalance(ctx, c.market(t), c.Mandate, c.Account, c.Rules, ellzero.Options{})
	if err != nil || r.Stop != ellzero.StopInterrupted || r.Status != ellzero.Feasible {
		t.Fatalf("got %+v and %v", r, err)
	}
	c.audit(t, r)
}

func TestATimeLimitIsNoInterrupt(t *testing.T) {
	c := lopsided()
	r, err := account.Rebalance(t.Context(), c.market(t), c.Mandate, c.Account, c.Rules, ellzero.Options{TimeLimit: time.Nanosecond})
	if err != nil || r.Stop != ellzero.StopTimeLimit || r.Status != ellzero.Feasible {
		t.Fatalf("got %+v and %v", r, err)
	}
}

func TestBadInputNamesTheCause(t *testing.T) {
	nan := math.NaN()
	for _, want := range []struct {
		setting, text string
		change        func(*trial)
	}{
		{"holdings", `"A" (number 1) with -3 shares`, func(c *trial) { c.Account.Lots[0].Shares = -3 }},
		{"holdings", "NaN shares", func(c *trial) { c.Account.Lots[0].Shares = nan }},
		{"holdings", "without a basis", func(c *trial) { c.Account.Lots[0].Basis = nil }},
		{"holdings", "basis of NaN", func(c *trial) { c.Account.Lots[0].Basis = &nan }},
		{"holdings", "without the date", func(c *trial) { c.Account.Lots[0].Acquired = time.Time{} }},
		{"holdings", "acquired on 2024-06-15", func(c *trial) { c.Account.Lots[0].Acquired = ago(-1) }},
		{"holdings", `"ZINC"`, func(c *trial) { c.Account.Lots[0].Asset = "ZINC" }},
		{"holdings", "too much", func(c *trial) { c.Account.Lots[0].Shares = 1e308 }},
		{"assets", `no price for "ZINC"`, func(c *trial) {
			c.Account.Lots[0].Asset, c.Assets["ZINC"] = "ZINC", portfolio.Asset{Trade: portfolio.TradeNone}
		}},
		{"assets", `no price for "B"`, func(c *trial) { delete(c.Prices, "B") }},
		{"assets", `"B" a price of 0`, func(c *trial) { c.Prices["B"] = 0 }},
		{"assets", "out of all scale", func(c *trial) { c.Prices["B"] = 1e-320 }},
		{"assets", `"B" a lot of -1`, func(c *trial) { c.Rules.Lots = map[string]float64{"B": -1} }},
		{"assets", `"b"`, func(c *trial) { c.LossSold = lossSold("b", 3) }},
		{"assets", "side short", func(c *trial) { c.Assets["B"] = portfolio.Asset{Side: portfolio.SideShort} }},
		{"lot", "too little", func(c *trial) { c.Lot = 1e-15 }},
		{"date", "day of trading", func(c *trial) { c.Date = time.Time{} }},
		{"withdraw", "worth 1,000.00", func(c *trial) { c.Withdraw = 1000 }},
		{"cash", "nothing to invest", func(c *trial) { c.Account.Lots = nil }},
		{"cash", "NaN", func(c *trial) { c.Cash = nan }},
		{"fee", "-1", func(c *trial) { c.Fee = -1 }},
		{"trade-cost", "NaN", func(c *trial) { c.TradeCost = nan }},
		{"trade-cost", "0.001", func(c *trial) { c.TradeCost = 1 }},
		{"min-order", "+Inf", func(c *trial) { c.MinOrder = math.Inf(1) }},
		{"min-cash", "NaN", func(c *trial) { c.MinCash = nan }},
		{"min-cash", "share of", func(c *trial) { c.MinCash = 500 }},
		{"min-cash", "above the max-cash", func(c *trial) { c.MinCash, c.MaxCash = 0.1, new(0.05) }},
		{"tax-rates", "fractions", func(c *trial) { c.Tax.Long = 20 }},
		{"max-gain", "tax-rates", func(c *trial) { c.Tax, c.MaxGain = nil, new(1.0) }},
		{"allow-short", "only sells", func(c *trial) { c.AllowShort = true }},
		{"max-sharpe", "ratio", func(c *trial) { c.MaxSharpe = true }},
		{"net", "min-cash", func(c *trial) { c.Net.Max = new(1.0) }},
		{"current", "holdings", func(c *trial) { c.Current = map[string]float64{} }},
		{"max-assets", "-1", func(c *trial) { c.MaxAssets = -1 }},
	} {
		c := lopsided()
		want.change(c)
		_, err := account.Rebalance(t.Context(), c.market(t), c.Mandate, c.Account, c.Rules, ellzero.Options{})
		if bad, ok := errors.AsType[*ellzero.SettingError](err); !ok || bad.Setting != want.setting || !strings.Contains(err.Error(), want.text) {
			t.Errorf("got %v, want %s with %q", err, want.setting, want.text)
		}
	}
	if _, err := account.Problem(nil, portfolio.Mandate{}, account.Account{}, account.Rules{}); err == nil {
		t.Error("no market is accepted")
	}
}

func TestTotalRiskHasItsOwnDefaultAversion(t *testing.T) {
	c := lopsided()
	c.RiskAversion, c.Track, c.Benchmark = 0, false, nil
	if r := c.proved(t); r.Mandate.RiskAversion != defaults.AccountTotalRiskAversion {
		t.Errorf("with nothing to track the aversion is %v", r.Mandate.RiskAversion)
	}
}

func TestSellOnlyRaisesCashAtTheLeastTax(t *testing.T) {
	c := lopsided()
	c.Prices["B"] = c.Prices["A"]
	c.Account.Lots = append(c.Account.Lots, account.Lot{Asset: "B", Shares: 10, Basis: new(90.0), Acquired: ago(500)})
	c.Withdraw, c.SellOnly, c.RiskAversion = 1200, true, 0.001
	if r := c.proved(t); len(r.Shares) != 1 || r.Shares["A"] != 8 || r.Tax != 0.2*(10*10+2*40) {
		t.Errorf("%v has a tax of %v", r.Orders, r.Tax)
	}
}

func TestWarnsOfSwappedRatesAndOfPurchasesOutsideTheBenchmark(t *testing.T) {
	c := lopsided()
	c.Tax = &account.TaxRates{Short: 0.2, Long: 0.4}
	if r := c.proved(t); !mentions(r.Warnings, "short-term rate first") || mentions(r.Warnings, "benchmark") {
		t.Errorf("with swapped rates the warnings are %q", r.Warnings)
	}
	c = lopsided()
	c.Benchmark, c.MaxWeight = map[string]float64{"A": 0.5, "B": 0.5}, 0.4
	if r := c.proved(t); len(r.Warnings) != 1 || !mentions(r.Warnings, "nor in the benchmark (C)") {
		t.Errorf("%v has the warnings %q", r.Orders, r.Warnings)
	}
}
