package account

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/portfolio"
)

var errNoMarket = errors.New("the market is empty: build one with FromHistory, FromMoments or FromFactors of package portfolio")

func isPositive(v float64) bool { return v > 0 && check.IsFinite(v) }

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// checkMandate refuses what has no meaning for an account. Package portfolio checks the rest.
func checkMandate(m *portfolio.Mandate) error {
	const noShorts = "an account only sells shares that it holds"
	switch {
	case m.Current != nil:
		return refuse.Setting("current", "follows from the account's holdings: leave it out")
	case m.Net != portfolio.Range{}:
		return refuse.Setting("net", "does not count the costs that an account pays: give min-cash and max-cash instead")
	case m.MaxSharpe:
		return refuse.Setting("max-sharpe", "is a ratio, which cannot be weighed against fees and tax: give risk-tolerance or min-return instead")
	case m.AllowShort:
		return refuse.Setting("allow-short", "needs margin, and %s: leave it out", noShorts)
	case m.MaxShort != nil && *m.MaxShort != 0:
		return refuse.Setting("max-short", "caps short positions, and %s: leave it out", noShorts)
	case m.TradeCost >= 1:
		return refuse.Setting("trade-cost", "is %g, and is a share of each order's value: give less than 1, such as 0.001, and any money for each order as fee", m.TradeCost)
	}
	for _, name := range sortedKeys(m.Assets) {
		if side := m.Assets[name].Side; side == portfolio.SideShort || side == portfolio.SideBoth {
			return refuse.Setting("assets", "gives %q the side %s, and %s: give %s or none", name, side, noShorts, portfolio.SideLong)
		}
	}
	return refuse.Negative("trade-cost", m.TradeCost)
}

func (r *Rules) check() error {
	if err := check.First(refuse.Negative("lot", r.Lot), refuse.Negative("fee", r.Fee), refuse.Negative("min-order", r.MinOrder),
		refuse.Negative("min-cash", r.MinCash), refuse.Negative("max-cash", r.maxCash())); err != nil {
		return err
	}
	for _, name := range sortedKeys(r.Lots) {
		if !isPositive(r.Lots[name]) {
			return refuse.Setting("assets", "gives %q a lot of %v: give a positive number of shares", name, r.Lots[name])
		}
	}
	switch {
	case r.MinCash > 1:
		return refuse.Setting("min-cash", "is %g, and is a share of the account's value: give at most 1, such as 0.05 for 5%%", r.MinCash)
	case r.MaxCash != nil && *r.MaxCash > 1:
		return refuse.Setting("max-cash", "is %g, and is a share of the account's value: give at most 1, such as 0.05 for 5%%", *r.MaxCash)
	case r.MinCash > r.maxCash():
		return refuse.Setting("min-cash", "is %s, above the max-cash of %s: lower the one or raise the other", wording.Percent(r.MinCash), wording.Percent(r.maxCash()))
	case r.Tax != nil && !(r.Tax.Short >= 0 && r.Tax.Short <= 1 && r.Tax.Long >= 0 && r.Tax.Long <= 1):
		return refuse.Setting("tax-rates", "are %v and %v: give fractions from 0 to 1, such as 0.37 and 0.2", r.Tax.Short, r.Tax.Long)
	case r.MaxGain == nil:
		return nil
	case r.Tax == nil:
		return refuse.Setting("max-gain", "needs the order in which lots are sold: add tax-rates")
	}
	return refuse.NonFinite("max-gain", *r.MaxGain)
}

// check refuses an account that cannot be valued or taxed. inMarket holds the market's names.
func (a *Account) check(inMarket []string, m *portfolio.Mandate, r *Rules) error {
	if err := check.First(refuse.NonFinite("cash", a.Cash), refuse.Negative("withdraw", a.Withdraw)); err != nil {
		return err
	}
	if r.Tax != nil && a.Date.IsZero() {
		return refuse.Setting("date", "is needed beside tax-rates, to tell short-term gains from long-term ones: give the day of trading")
	}
	known := make(map[string]bool, len(inMarket))
	for _, name := range inMarket {
		known[name] = true
	}
	needed := slices.Clone(inMarket)
	for i, lot := range a.Lots {
		if fault := lot.fault(a.Date, r.Tax != nil); fault != "" {
			return refuse.Setting("holdings", "has a lot of %q (number %d) %s", lot.Asset, i+1, fault)
		}
		if known[lot.Asset] || lot.Shares == 0 {
			continue
		}
		if own := m.Assets[lot.Asset]; own.Trade != portfolio.TradeNone && (own.MaxWeight == nil || *own.MaxWeight != 0) {
			return refuse.Setting("holdings", "names %q, which is not in the data: add its data, "+
				"or give it a price and either a maximum weight of 0 to sell it or a trade of none to keep it", lot.Asset)
		}
		needed = append(needed, lot.Asset)
	}
	return a.checkPrices(needed, r)
}

func (a *Account) checkPrices(needed []string, r *Rules) error {
	for _, name := range needed {
		if price, given := a.Prices[name]; !given {
			return refuse.Setting("assets", "has no price for %q: give the price of a share", name)
		} else if !isPositive(price) {
			return refuse.Setting("assets", "gives %q a price of %v: give a positive number", name, price)
		}
	}
	for _, name := range slices.Concat(sortedKeys(r.Lots), sortedKeys(a.LossSold)) { // a misspelt name would lose its rule
		if _, priced := a.Prices[name]; !priced {
			return refuse.Setting("assets", "gives a lot or a sale at a loss for %q, which has no price: correct or remove it", name)
		}
	}
	return nil
}

// fault says what is wrong with the lot and the cure, or returns "".
func (l *Lot) fault(today time.Time, taxed bool) string {
	switch {
	case l.Shares < 0:
		return fmt.Sprintf("with %v shares: give 0 or more, since an account holds no short positions", l.Shares)
	case !check.IsFinite(l.Shares):
		return fmt.Sprintf("with %v shares: give a finite number", l.Shares)
	case !taxed || l.Shares == 0:
		return ""
	case l.Basis == nil:
		return "without a basis, which tax-rates needs: give the cost of a share"
	case *l.Basis < 0 || !check.IsFinite(*l.Basis):
		return fmt.Sprintf("with a basis of %v: give the cost of a share, 0 or more", *l.Basis)
	case l.Acquired.IsZero():
		return "without the date on which it was acquired, which tax-rates needs: give it"
	case day(l.Acquired).After(day(today)):
		return fmt.Sprintf("acquired on %s, after the day of trading, %s: correct it, or give a later date",
			l.Acquired.Format(time.DateOnly), today.Format(time.DateOnly))
	}
	return ""
}
