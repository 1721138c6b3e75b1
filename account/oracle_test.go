package account_test

import (
	"cmp"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/portfolio"
)

var seeds = flag.Int("seeds", 160, "how many made-up accounts to check against enumeration")

const periods = 10

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// plain returns an empty account in a market of n assets, at a price of 100 each.
func plain(rng *rand.Rand, n int) *trial {
	c := &trial{names: []string{"A", "B", "C", "D"}[:n:n]}
	c.Prices, c.Assets, c.Date, c.Confidence = map[string]float64{}, map[string]portfolio.Asset{}, today, 0.8
	for range periods {
		common, returns := 0.08*rng.NormFloat64(), make([]float64, n)
		for j := range returns {
			returns[j], c.Prices[c.names[j]] = 0.05+common+0.12*rng.NormFloat64(), 100
		}
		c.returns, c.index = append(c.returns, returns), append(c.index, 0.05+common)
	}
	return c
}

// madeUp returns a small account. Half are in round sums, so that rules are often met exactly.
func madeUp(seed int) *trial {
	rng := rand.New(rand.NewPCG(uint64(seed), 18))
	c, round := plain(rng, 3+rng.IntN(2)), seed%2 == 0
	if rng.IntN(6) == 0 {
		c.names = append(c.names, "OLD")
		c.Assets["OLD"] = oneOf(rng, portfolio.Asset{MaxWeight: new(0.0)}, portfolio.Asset{Trade: portfolio.TradeNone})
	}
	for _, name := range c.names {
		price := float64(7000+rng.IntN(15000)) / 100
		if round {
			price = oneOf(rng, 55, 110, 110, 220.0)
		}
		c.Prices[name] = price
		for range max(rng.IntN(4), len(name)-2) {
			basis := math.Round(price*oneOf(rng, 50, 80, 80, 100, 110, 130.0)) / 100
			c.Account.Lots = append(c.Account.Lots, account.Lot{
				Asset: name, Shares: oneOf(rng, 0.5, 1, 1, 1, 2, 0.25), Basis: &basis, Acquired: ago(oneOf(rng, 30, 31, 200, 366, 367, 900, 1200)),
			})
		}
	}
	c.Cash = float64(100 + rng.IntN(70000)/100)
	if round {
		c.Cash = 0
		c.Cash = 1100 - c.value()
	}
	if c.Cash < 0 || rng.IntN(5) == 0 && !round {
		c.Cash, c.Withdraw = 0, math.Round(max(-c.Cash, c.value()/4-c.Cash/4))
	}
	if c.value() < 50 {
		c.Cash += 500
	}
	c.addTradingRules(rng)
	c.addMandate(rng)
	return c
}

func sometimes(rng *rand.Rand, inEvery int, rules ...func()) {
	for _, add := range rules {
		if rng.IntN(inEvery) == 0 {
			add()
		}
	}
}

func (c *trial) addTradingRules(rng *rand.Rand) {
	sometimes(rng, 2,
		func() { c.Fee = oneOf(rng, 0.65, 5.5, 11) },
		func() { c.TradeCost = oneOf(rng, 0.001, 0.01) },
		func() { c.Tax = &account.TaxRates{Short: 0.4, Long: oneOf(rng, 0, 0.2)} })
	sometimes(rng, 5,
		func() { c.Lot = 2 },
		func() { c.Rules.Lots = map[string]float64{"B": 3} },
		func() { c.MinOrder = oneOf(rng, 110, 220, 300.0) },
		func() { c.MinCash = oneOf(rng, 0.01, 0.05, 0.1) },
		func() { c.AllowWashSales = true },
		func() { c.LossSold = lossSold("A", oneOf(rng, 0, 30, 31)) })
	if rng.IntN(5) > 0 {
		c.MaxCash = new(math.Round(100*c.MinCash+oneOf(rng, 0, 5, 10, 10, 20, 20, 40.0)) / 100)
	}
	if c.Tax != nil && rng.IntN(2) == 0 {
		c.MaxGain = new(oneOf(rng, -10, 0, 22, 55.0))
	}
}

func (c *trial) addMandate(rng *rand.Rand) {
	c.RiskAversion = oneOf(rng, 0, 1, 5.0)
	switch rng.IntN(3) {
	case 0:
		c.Track = true
	case 1:
		c.Benchmark = map[string]float64{"A": 0.3, "B": 0.3, "C": 0.4}
		sometimes(rng, 4, func() { c.MaxActive = new(oneOf(rng, 0.1, 0.2)) }, func() { c.MaxTrackingError = new(0.04) })
	}
	own := func(name string, change func(*portfolio.Asset)) {
		asset := c.Assets[name]
		change(&asset)
		c.Assets[name] = asset
	}
	group := func(g portfolio.Group) {
		own("A", func(a *portfolio.Asset) { a.Groups = []string{"tech"} })
		own("C", func(a *portfolio.Asset) { a.Groups = []string{"tech"} })
		if c.Benchmark != nil {
			g.Active.Max = new(0.1)
		}
		c.Groups = map[string]portfolio.Group{"tech": g}
	}
	scores := map[string]float64{}
	for j, name := range c.names {
		scores[name] = float64(30 * j)
	}
	sometimes(rng, 9,
		func() { c.MaxAssets = 2 + rng.IntN(2) },
		func() { c.MinWeight, c.MinAssets = oneOf(rng, 0.1, 0.2), oneOf(rng, 0, cmp.Or(c.MaxAssets, 3)) },
		func() { c.MaxWeight = oneOf(rng, 0.3, 0.4, 0.6) },
		func() { c.MaxTrades = new(rng.IntN(3)) },
		func() { c.MinTrade = oneOf(rng, 0.1, 0.2) },
		func() { c.MaxTurnover = new(oneOf(rng, 0.1, 0.2, 0.3)) },
		func() { c.MinReturn = new(0.04) },
		func() { c.HoldingCost = 0.003 },
		func() { c.RiskTolerance = 0.5 },
		func() { c.MaxVolatility = new(0.09) },
		func() { c.MaxCVaR = new(0.06) },
		func() { c.Risk = portfolio.RiskCVaR },
		func() { c.MaxReturn, c.RiskAversion, c.RiskTolerance = true, 0, 0 },
		func() {
			c.Concentration = &portfolio.Concentration{Above: oneOf(rng, 0.2, 0.3), Total: oneOf(rng, 0.4, 0.6)}
		},
		func() { c.Gross.Max = new(0.9) },
		func() { c.BuyOnly = rng.IntN(2) == 0; c.SellOnly = !c.BuyOnly },
		func() {
			own("B", func(a *portfolio.Asset) {
				a.Trade = oneOf(rng, portfolio.TradeBuy, portfolio.TradeSell, portfolio.TradeNone)
			})
		},
		func() { own("A", func(a *portfolio.Asset) { a.MaxWeight = new(oneOf(rng, 0, 0.2)) }) },
		func() { group(portfolio.Group{MaxWeight: new(oneOf(rng, 0.3, 0.6))}) },
		func() { group(portfolio.Group{MinWeight: new(0.7)}) },
		func() {
			c.Exposures = map[string]portfolio.Exposure{"score": {Values: scores, Total: portfolio.Range{Min: new(24.0), Max: new(36.0)}}}
		})
}

// enumerate visits every set of orders in whole lots that invests at most all the value.
func (c *trial) enumerate(visit func(outcome)) {
	choices, legs := make([][]leg, len(c.names)), make([]leg, len(c.names))
	for j, name := range c.names {
		held, lot := c.held(name), c.lot(name)
		choices[j] = []leg{c.leg(name, -held)}
		for k := 1 - math.Ceil(held/lot); (held+k*lot)*c.Prices[name] <= c.value()+1e-9; k++ {
			choices[j] = append(choices[j], c.leg(name, k*lot))
		}
	}
	var choose func(j int, invested float64)
	choose = func(j int, invested float64) {
		if j == len(legs) {
			visit(c.replay(legs))
			return
		}
		for _, l := range choices[j] {
			if invested+l.weight <= 1+1e-9 && (c.names[j] != "OLD" || l.shares == 0 || l.weight == 0) {
				legs[j] = l
				choose(j+1, invested+l.weight)
			}
		}
	}
	choose(0, 0)
}

func (c *trial) best() float64 {
	best := math.Inf(1)
	c.enumerate(func(o outcome) {
		if o.broken == nil {
			best = min(best, o.objective)
		}
	})
	return best
}

// checkConflict requires that all orders in whole lots break one of the rules that are blamed.
func (c *trial) checkConflict(t *testing.T, r *account.Result) {
	t.Helper()
	if r.Orders != nil || r.Shares != nil || len(r.Conflict) == 0 || len(r.Demands) != len(r.Conflict) {
		t.Fatalf("an infeasible account has the orders %v, the conflict %v and the demands %v", r.Orders, r.Conflict, r.Demands)
	}
	c.enumerate(func(o outcome) {
		if !slices.ContainsFunc(o.broken, func(rule string) bool { return slices.Contains(r.Conflict, rule) }) {
			t.Fatalf("%v is no conflict: some orders break only %v", r.Conflict, o.broken)
		}
	})
}

func eachAccount(t *testing.T, check func(*testing.T, *trial) ellzero.Status) {
	count := map[ellzero.Status]int{}
	for seed := range *seeds {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			c := madeUp(seed)
			count[check(t, c)]++
			if t.Failed() {
				t.Log(c)
			}
		})
	}
	if ran := count[ellzero.Optimal] + count[ellzero.Infeasible]; ran > 100 && min(count[ellzero.Optimal], count[ellzero.Infeasible]) < ran/6 {
		t.Errorf("the accounts are too one-sided to test both answers: %v", count)
	}
}

func TestWholeLotsAgreeWithEnumeration(t *testing.T) {
	eachAccount(t, func(t *testing.T, c *trial) ellzero.Status {
		r, best := c.solve(t), c.best()
		switch {
		case math.IsInf(best, 1) && r.Status == ellzero.Infeasible:
			c.checkConflict(t, r)
		case r.Status != ellzero.Optimal || r.Objective > best+1e-4*math.Abs(best)+1e-13 || r.Bound > best+1e-13:
			t.Errorf("%s (%s) at %v with the bound %v, and enumeration gives %v", r.Status, r.Stop, r.Objective, r.Bound, best)
		default:
			c.audit(t, r)
		}
		return r.Status
	})
}

// Whole lots are among the fractional orders, so their best is a value that must be reached.
func TestFractionalSharesKeepTheRulesAndBeatWholeLots(t *testing.T) {
	eachAccount(t, func(t *testing.T, c *trial) ellzero.Status {
		best := c.best()
		c.Fractional = true
		r := c.solve(t)
		switch {
		case r.Status == ellzero.Infeasible:
			c.Fractional = false
			c.checkConflict(t, r)
		case r.Status != ellzero.Optimal || r.Objective > best+1e-4*math.Abs(best)+1e-13 || r.Bound > best+1e-13:
			t.Errorf("%s (%s) at %v with the bound %v, and whole lots give %v: %v", r.Status, r.Stop, r.Objective, r.Bound, best, r.Orders)
		default:
			c.audit(t, r)
		}
		return r.Status
	})
}
