package account_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/portfolio"
)

var today = time.Date(2024, 6, 14, 0, 0, 0, 0, time.UTC)

func ago(days int) time.Time { return today.AddDate(0, 0, -days) }

// A trial is an account with all that it is solved under. Its methods replay
// orders from the documented rules alone, and share no code with the package.
type trial struct {
	names   []string    // the market's, and then any holding that it lacks
	returns [][]float64 // of the market's assets in each period
	index   []float64
	portfolio.Mandate
	account.Account
	account.Rules
}

func (c *trial) market(t testing.TB) *portfolio.Market {
	t.Helper()
	n := len(c.returns[0])
	m, err := portfolio.FromHistory(portfolio.History{Returns: mat.NewDense(len(c.returns), n, slices.Concat(c.returns...)), Names: c.names[:n], Index: c.index})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func (c *trial) solve(t *testing.T) *account.Result {
	t.Helper()
	r, err := account.Rebalance(t.Context(), c.market(t), c.Mandate, c.Account, c.Rules, ellzero.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (c *trial) held(name string) (shares float64) {
	for _, lot := range c.Account.Lots {
		if lot.Asset == name {
			shares += lot.Shares
		}
	}
	return shares
}

func (c *trial) value() float64 {
	v := c.Cash - c.Withdraw
	for _, lot := range c.Account.Lots {
		v += lot.Shares * c.Prices[lot.Asset]
	}
	return v
}

func (c *trial) lot(name string) float64 { return cmp.Or(c.Rules.Lots[name], c.Lot, 1) }

func or(v *float64, absent float64) float64 {
	if v == nil {
		return absent
	}
	return *v
}

// slack is how far a rule may be missed, as a part of the value. The made-up
// money is in cents, so in whole lots any real miss is far greater.
func (c *trial) slack() float64 {
	if c.Fractional {
		return 4e-9
	}
	return 1e-12
}

// A leg is what one order, or none, does.
type leg struct {
	shares, weight, change, cost, gain, tax float64
	lots                                    []account.LotSale
	broken                                  []string
}

func (c *trial) leg(name string, shares float64) leg {
	price, held, value, own := c.Prices[name], c.held(name), c.value(), c.Assets[name]
	l := leg{shares: shares, weight: (held + shares) * price / value, change: shares * price / value}
	closes := held > 0 && math.Abs(held+shares) <= 1e-12*held
	if closes {
		l.weight = 0
	}
	rule := func(name string, broken bool) {
		if broken {
			l.broken = append(l.broken, name)
		}
	}
	const slack = 1e-12
	rule("long only", l.weight < 0)
	rule("min-weight", l.weight > 0 && l.weight < c.MinWeight-slack)
	rule("max-weight", l.weight > or(own.MaxWeight, cmp.Or(c.MaxWeight, 1))+slack)
	rule("max-active", math.Abs(l.weight-c.Benchmark[name]) > or(c.MaxActive, 9)+slack)
	if shares == 0 {
		return l
	}
	l.cost = c.Fee + c.TradeCost*math.Abs(shares)*price
	rule("lot", !closes && !c.Fractional && math.Mod(shares, c.lot(name)) != 0)
	rule("min-order", !closes && math.Abs(l.change) < c.MinOrder/value-slack)
	rule("min-trade", math.Abs(l.change) < c.MinTrade-slack)
	rule("buy-only", c.BuyOnly && shares < 0)
	rule("sell-only", c.SellOnly && shares > 0)
	rule("trade", own.Trade == portfolio.TradeNone || own.Trade == portfolio.TradeBuy && shares < 0 || own.Trade == portfolio.TradeSell && shares > 0)
	if c.Tax == nil {
		return l
	}
	recent := func(d time.Time) bool { return !c.AllowWashSales && c.Date.Sub(d).Hours() <= 30*24 }
	if shares > 0 {
		rule("wash-sales", recent(c.LossSold[name]))
		return l
	}
	lots := slices.DeleteFunc(slices.Clone(c.Account.Lots), func(l account.Lot) bool { return l.Asset != name })
	rule("wash-sales", slices.ContainsFunc(lots, func(l account.Lot) bool { return recent(l.Acquired) }) &&
		slices.ContainsFunc(lots, func(l account.Lot) bool { return *l.Basis > price }))
	long := func(l account.Lot) bool { return c.Date.After(l.Acquired.AddDate(1, 0, 0)) } // none is bought on 29 February
	each := func(l account.Lot) float64 {
		return map[bool]float64{false: c.Tax.Short, true: c.Tax.Long}[long(l)] * (price - *l.Basis)
	}
	slices.SortStableFunc(lots, func(a, b account.Lot) int {
		return cmp.Or(cmp.Compare(math.Round(1e9*each(a)), math.Round(1e9*each(b))), a.Acquired.Compare(b.Acquired))
	})
	left := -shares
	for _, lot := range lots {
		if sold := min(left, lot.Shares); sold > 1e-14 {
			left, l.gain, l.tax = left-sold, l.gain+sold*(price-*lot.Basis), l.tax+sold*each(lot)
			l.lots = append(l.lots, account.LotSale{Acquired: lot.Acquired, Basis: *lot.Basis, Shares: sold, LongTerm: long(lot)})
		}
	}
	return l
}

// An outcome is what a leg for each asset leads to.
type outcome struct {
	objective, cash, costs, gain, tax, volatility float64
	broken                                        []string
}

func (c *trial) replay(legs []leg) (o outcome) {
	value, slack := c.value(), c.slack()
	var invested, traded, large, tech, techIndex, score float64
	var holdings, orders int
	for j, l := range legs {
		o.costs, o.gain, o.tax, o.broken = o.costs+l.cost, o.gain+l.gain, o.tax+l.tax, append(o.broken, l.broken...)
		invested, traded, score = invested+l.weight, traded+math.Abs(l.change), score+l.weight*c.Exposures["score"].Values[c.names[j]]
		if c.Concentration != nil && l.weight > c.Concentration.Above+1e-12 {
			large += l.weight
		}
		if c.Assets[c.names[j]].Groups != nil {
			tech, techIndex = tech+l.weight, techIndex+c.Benchmark[c.names[j]]
		}
		if l.weight != 0 {
			holdings++
		}
		if l.shares != 0 {
			orders++
		}
	}
	o.cash = value*(1-invested) - o.costs
	mean, variance, missed, tail := c.risks(legs)
	o.volatility = math.Sqrt(variance)
	atMost := func(name string, v, most float64) {
		if v > most+slack {
			o.broken = append(o.broken, name)
		}
	}
	inf, group, exposure := math.Inf(1), c.Groups["tech"], c.Exposures["score"].Total
	atMost("min-cash", c.MinCash, o.cash/value)
	atMost("max-cash", o.cash/value, or(c.MaxCash, c.MinCash+0.02))
	atMost("max-gain", o.gain/value, or(c.MaxGain, inf)/value)
	atMost("max-assets", float64(holdings), float64(cmp.Or(c.MaxAssets, 99)))
	atMost("min-assets", float64(c.MinAssets), float64(holdings))
	atMost("max-trades", float64(orders), float64(*cmp.Or(c.MaxTrades, new(99))))
	atMost("max-turnover", traded/2, or(c.MaxTurnover, inf))
	atMost("min-return", or(c.MinReturn, -inf), mean)
	atMost("max-volatility", o.volatility, or(c.MaxVolatility, inf))
	atMost("max-tracking-error", math.Sqrt(missed), or(c.MaxTrackingError, inf))
	atMost("max-cvar", tail, or(c.MaxCVaR, inf))
	atMost("concentration", large, cmp.Or(c.Concentration, &portfolio.Concentration{}).Total)
	atMost("gross", invested, or(c.Gross.Max, inf))
	atMost("group tech min-weight", or(group.MinWeight, -inf), tech)
	atMost("group tech max-weight", tech, or(group.MaxWeight, inf))
	atMost("group tech max-active", tech-techIndex, or(group.Active.Max, inf))
	atMost("score", or(exposure.Min, -inf)/30, score/30) // in units of a typical score
	atMost("score", score/30, or(exposure.Max, inf)/30)

	aversion := cmp.Or(c.RiskAversion, defaults.AccountTotalRiskAversion)
	if c.Track || c.Benchmark != nil {
		aversion = cmp.Or(c.RiskAversion, defaults.AccountRiskAversion)
	}
	switch {
	case c.MaxReturn:
		o.objective = -mean
	case c.Risk == portfolio.RiskCVaR:
		o.objective = aversion*tail - c.RiskTolerance*mean
	default:
		o.objective = aversion*missed/2 - c.RiskTolerance*mean
	}
	o.objective += c.HoldingCost*float64(holdings) + (o.costs+o.tax)/value
	return o
}

// risks returns the portfolio's own mean and variance, and then its mean square
// and CVaR against what it follows. The tail is the worst two periods.
func (c *trial) risks(legs []leg) (mean, variance, missed, tail float64) {
	var own, active [periods]float64
	for s, returns := range c.returns {
		followed := 0.0
		for j, r := range returns {
			own[s], followed = own[s]+r*legs[j].weight, followed+r*c.Benchmark[c.names[j]]
		}
		if c.Track {
			followed = c.index[s]
		}
		active[s] = own[s] - followed
	}
	mean, variance = stat.MeanVariance(own[:], nil)
	missed = stat.Variance(active[:], nil)
	if c.Track {
		missed = floats.Dot(active[:], active[:]) / periods
	}
	slices.Sort(active[:])
	return mean, variance, missed, -(active[0] + active[1]) / 2
}

func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'f', -1, 64))
	return r
}

func product(factors ...float64) *big.Rat {
	r := big.NewRat(1, 1)
	for _, f := range factors {
		r.Mul(r, decimal(f))
	}
	return r
}

// exactCash returns what the printed orders leave, and the least that they must.
func (c *trial) exactCash(orders []account.Order) (cash, least *big.Rat) {
	cash = new(big.Rat).Sub(decimal(c.Cash), decimal(c.Withdraw))
	value := new(big.Rat).Set(cash)
	for _, lot := range c.Account.Lots {
		value.Add(value, product(lot.Shares, c.Prices[lot.Asset]))
	}
	for _, o := range orders {
		cash.Sub(cash, product(o.Shares, o.Price)).Sub(cash, decimal(c.Fee)).Sub(cash, product(math.Abs(o.Shares), o.Price, c.TradeCost))
	}
	return cash, value.Mul(value, decimal(c.MinCash))
}

// audit checks every rule and every figure of a result against a replay of its orders.
func (c *trial) audit(t *testing.T, r *account.Result) {
	t.Helper()
	near := func(what string, got, want float64) {
		t.Helper()
		if !(math.Abs(got-want) <= 1e-9*math.Abs(want)+1e-11) {
			t.Errorf("%s is %v, and the replay gives %v", what, got, want)
		}
	}
	legs, idle := make([]leg, len(c.names)), make([]leg, len(c.names))
	for j, name := range c.names {
		legs[j], idle[j] = c.leg(name, 0), c.leg(name, 0)
	}
	for i, o := range r.Orders {
		j := slices.Index(c.names, o.Asset)
		if legs[j].shares != 0 || o.Shares == 0 || o.Price != c.Prices[o.Asset] || i > 0 && o.Shares < 0 && r.Orders[i-1].Shares > 0 {
			t.Errorf("order %d of %+v is out of place", i, r.Orders)
		}
		l := c.leg(o.Asset, o.Shares)
		legs[j] = l
		if l.weight != 0 && math.Abs(o.Shares)*o.Price < 0.01 {
			t.Errorf("an order of dust: %+v", o)
		}
		near("an order's cost", o.Cost, l.cost)
		near("an order's gain", o.Gain, l.gain)
		near("an order's tax", o.Tax, l.tax)
		if !slices.EqualFunc(o.Lots, l.lots, func(a, b account.LotSale) bool {
			return a.Acquired.Equal(b.Acquired) && a.Basis == b.Basis && a.LongTerm == b.LongTerm && math.Abs(a.Shares-b.Shares) < 1e-12
		}) {
			t.Errorf("%s is sold from %v, want %v", o.Asset, o.Lots, l.lots)
		}
	}
	for j, name := range c.names {
		near("the weight of "+name, r.X[j], legs[j].weight)
		near("the shares of "+name, r.Shares[name], c.held(name)+legs[j].shares)
	}
	want, before, p := c.replay(legs), c.replay(idle), r.Parts
	if want.broken != nil {
		t.Errorf("%+v breaks %v", r.Orders, want.broken)
	}
	cash, least := c.exactCash(r.Orders)
	if exact, _ := cash.Float64(); cash.Cmp(least) < 0 || r.Cash != exact {
		t.Errorf("the cash is given as %v, is %s and must be %s", r.Cash, cash.FloatString(18), least.FloatString(18))
	}
	near("the value", r.Value, c.value())
	near("the costs", r.Costs, want.costs)
	near("the fees", r.Fees, c.Fee*float64(len(r.Orders)))
	near("the gain", r.Gain, want.gain)
	near("the tax", r.Tax, want.tax)
	near("the objective", r.Objective, want.objective)
	near("the sum of the parts", p.Risk+p.Return+p.Holding+p.Fees+p.TradeCosts+p.Tax, want.objective)
	near("the volatility", r.Volatility, want.volatility)
	near("the volatility before", r.Before.Volatility, before.volatility)
	near("the objective before", r.Before.Objective, before.objective)
	if len(r.Shares) != len(r.Holdings) || r.Bound > r.Objective {
		t.Errorf("shares %v beside holdings %v, and a bound of %v beside %v", r.Shares, r.Holdings, r.Bound, r.Objective)
	}
}

func (c *trial) String() string { return fmt.Sprintf("%+v\n%+v\n%+v", c.Mandate, c.Account, c.Rules) }
