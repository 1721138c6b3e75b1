package report

import (
	"slices"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/defaults"
)

// accountFacts says what the account is and how its holdings were read.
func (r Rebalance) accountFacts() (f facts) {
	value := toCents(r.Value).String() + " before costs"
	if r.Account.Withdraw != 0 {
		value += ", after a withdrawal of " + toCents(r.Account.Withdraw).String()
	}
	f.add("Value", "%s", value)
	if !r.Account.Date.IsZero() {
		f.add("Trade date", "%s", day(r.Account.Date))
	}
	if r.PricesFrom != "" {
		f.add("Prices", "from %s", r.PricesFrom)
	}
	if r.Statement.Source != "" {
		f.add("Holdings", "%s, %s in %s", r.Statement.Source, phrase.Count(len(r.sharesBefore()), "asset"), phrase.Count(len(r.Account.Lots), "lot"))
	}
	return f
}

// readings says how each column and each special row of the holdings was read.
func (s Statement) readings() (lines []string) {
	for _, c := range s.Columns {
		lines = append(lines, `column "`+c.Heading+`" read as `+c.As)
	}
	return append(lines, s.Notes...)
}

// aim puts the objective in words.
func (r Rebalance) aim() string {
	m := r.Mandate
	aim := "the least " + riskName(m) + ", at a risk aversion of " + significant(m.RiskAversion)
	if m.MaxReturn {
		aim = "the highest " + r.Data.returnName()
	}
	return aim + weighedAgainst(
		onlyIf(m.RiskTolerance > 0, r.Data.returnName()+" (times "+significant(m.RiskTolerance)+")"),
		onlyIf(m.HoldingCost > 0, "a charge of "+significant(m.HoldingCost)+" for each holding"),
		onlyIf(r.Rules.Fee > 0, "fees"), onlyIf(m.TradeCost > 0, "trade costs"), onlyIf(r.taxed(), "tax"),
	)
}

// rulesFacts puts the aim and every rule in words. What the mandate says of its aim
// and of being fully invested knows nothing of costs and cash, and is left out.
func (r Rebalance) rulesFacts() (f facts) {
	f.add(aimLabel, "%s", r.aim())
	mandate := slices.DeleteFunc(mandateFacts(r.Mandate, r.Data), func(f figure) bool { return f.Label == aimLabel || f.Label == "Positions" })
	return slices.Concat(f, r.tradingFacts(), mandate)
}

func (r Rebalance) tradingFacts() (f facts) {
	rules := r.Rules
	size := "in whole shares"
	switch {
	case rules.Fractional:
		size = "in fractions of a share"
	case len(rules.Lots) > 0:
		size = "in each asset’s own lots, or for a whole position"
	case rules.Lot != 0 && rules.Lot != 1:
		size = "in lots of " + plain(rules.Lot) + " shares, or for a whole position"
	}
	f.add("Orders", "%s", size)
	if rules.MinOrder > 0 {
		f.add("Least order", "%s, unless it sells a whole position", toCents(rules.MinOrder))
	}
	if rules.Fee > 0 {
		f.add("Fee", "%s for each order", toCents(rules.Fee))
	}
	f.add("Cash left", "%s to %s of the value", stated(rules.MinCash), stated(r.maxCash()))
	if r.taxed() {
		f.add("Tax rates", "%s short-term, %s long-term; the lots with the least tax per share are sold first", stated(rules.Tax.Short), stated(rules.Tax.Long))
	}
	if rules.MaxGain != nil {
		f.add("Gain realised", "at most %s", toCents(*rules.MaxGain))
	}
	if r.checksWashSales() {
		f.add("Wash sales", "no purchase within 30 days of a sale at a loss; no sale of an asset with a lot at a loss and one bought within 30 days")
	}
	return f
}

func (r Rebalance) maxCash() float64 {
	if r.Rules.MaxCash != nil {
		return *r.Rules.MaxCash
	}
	return r.Rules.MinCash + defaults.CashRange
}
