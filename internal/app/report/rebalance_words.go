package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/portfolio"
)

// noOrdersCan opens the conflict of an account.
const noOrdersCan = "No rebalancing of this account can"

// tally counts the orders: "3 sales and 1 purchase".
func (b books) tally() string {
	var parts []string
	sales, purchases := b.sides()
	if len(sales) > 0 {
		parts = append(parts, phrase.Count(len(sales), "sale"))
	}
	if len(purchases) > 0 {
		parts = append(parts, phrase.Count(len(purchases), "purchase"))
	}
	return phrase.Series(parts, "and")
}

// whyNoOrders says, in sentences, what keeps the account as it is.
func (r Rebalance) whyNoOrders() []string {
	m := r.Mandate
	switch {
	case m.MaxTrades != nil && *m.MaxTrades == 0:
		return []string{"The account meets every rule as it is, and the rules allow no trade (" + setting.To("max-trades", "0") + ")."}
	case m.MaxTurnover != nil && *m.MaxTurnover == 0:
		return []string{"The account meets every rule as it is, and the rules allow no trade (" + setting.To("max-turnover", "0") + ")."}
	}
	costs := mentioned(
		mention{r.Rules.Fee > 0, "the fee", "fee"},
		mention{m.TradeCost > 0, "the trade cost", "trade-cost"},
		mention{r.taxed() && r.Rules.Tax.Short+r.Rules.Tax.Long > 0, "the tax", "tax-rates"},
	)
	limits := mentioned(
		mention{!r.Rules.Fractional, "whole lots", "fractional"},
		mention{r.Rules.MinOrder > 0, "the least order", "min-order"},
		mention{r.Rules.MaxGain != nil, "the cap on gains", "max-gain"},
		mention{r.checksWashSales(), "the rules on wash sales", "allow-wash-sales"},
	)
	finding := "no trade that the rules allow would improve it"
	if r.Status != ellzero.Optimal {
		finding = "the search found no trade that would improve it"
	}
	if costs != "" {
		finding += ", net of " + costs
	}
	sentences := []string{"The account meets every rule as it is, and " + finding + "."}
	if limits != "" {
		sentences = append(sentences, "Trading is also limited by "+limits+".")
	}
	return sentences
}

// A mention is something that may apply to an account, and the setting that changes it.
type mention struct {
	applies        bool
	words, setting string
}

func mentioned(mentions ...mention) string {
	var list []string
	for _, m := range mentions {
		if m.applies {
			list = append(list, m.words+" (see "+setting.Name(m.setting)+")")
		}
	}
	return phrase.Series(list, "and")
}

// risks returns the mandate's measure of risk, before the orders and after.
func (r Rebalance) risks() (before, after float64) {
	switch {
	case r.Mandate.Risk == portfolio.RiskCVaR:
		return r.Before.CVaR, r.CVaR
	case relative(r.Mandate):
		return r.Before.TrackingError, r.TrackingError
	}
	return r.Before.Volatility, r.Volatility
}

// worthSheet puts in money how each term of the objective changes, with what is
// gained as positive. It is empty if nothing is paid, and for an account of cash
// alone, which has no choice but to buy.
func (r Rebalance) worthSheet(b books) (s sheet, net cents) {
	s = newLedger("What the orders are worth", "Amount")
	if r.Before == nil || len(r.Account.Lots) == 0 || b.costs() == 0 && b.tax() == 0 {
		return s, 0
	}
	saved := func(before, after float64) cents { return toCents((before - after) * r.Value) }
	for _, term := range []struct {
		better, worse string
		worth         cents
	}{
		{"Less risk", "More risk", saved(r.PartsBefore.Risk, r.Parts.Risk)},
		{"More " + r.Data.returnName(), "Less " + r.Data.returnName(), saved(r.PartsBefore.Return, r.Parts.Return)},
		{"Fewer holdings", "More holdings", saved(r.PartsBefore.Holding, r.Parts.Holding)},
		{"", "Fees", -b.fees},
		{"", "Trade costs", -b.tradeCosts},
		{"Tax saved", "Tax", -b.tax()},
	} {
		label := term.better
		if term.worth < 0 {
			label = term.worse
		}
		s.entry(label, term.worth)
		net += term.worth
	}
	s.total = []string{"On balance", net.String()}
	return s, net
}

// bought says, in a sentence, what the costs and the tax paid for.
func (r Rebalance) bought(b books) string {
	var paid, done []string
	for _, cost := range []struct {
		amount cents
		name   string
	}{{b.fees, "fees"}, {b.tradeCosts, "trade costs"}, {b.tax(), "tax"}} {
		if cost.amount > 0 {
			paid = append(paid, cost.amount.String()+" in "+cost.name)
		}
	}
	switch invested := b.purchases - b.sales; {
	case len(r.Account.Lots) == 0, r.cashShareBefore() > r.maxCash() && invested > 0:
		done = append(done, "invest "+invested.String()+" of cash")
	case r.cashShareBefore() < r.Rules.MinCash && invested < 0:
		done = append(done, "raise "+(-invested).String()+" in cash")
	}
	if r.Before != nil && len(r.Account.Lots) > 0 {
		before, after := r.risks()
		change := func(figure string, before, after float64, units string) string {
			if r.unfunded() > 0 { // the account never had the figure before
				return fmt.Sprintf("leave %s at %s %s", figure, r.Data.rate(after), units)
			}
			return fmt.Sprintf("take %s from %s to %s %s", figure, r.Data.rate(before), r.Data.rate(after), units)
		}
		done = append(done, change(onlyIf(r.Data.fitted(), "in-sample ")+riskName(r.Mandate), before, after, riskUnits(r.Mandate, r.Data)))
		if r.Mandate.MaxReturn || r.Mandate.RiskTolerance > 0 {
			done = append(done, change(onlyIf(r.Data.averaged(), "in-sample ")+r.Data.returnName(), r.Before.Return, r.Return, r.Data.units()))
		}
	}
	if b.tax() < 0 {
		done = append(done, "realise losses that save "+(-b.tax()).String()+" in tax")
	}
	lead := "The orders "
	if paid != nil {
		lead = "For " + phrase.Series(paid, "and") + ", the orders "
	}
	return lead + phrase.Series(done, "and") + "."
}

// balance says how to read the worthSheet.
func (r Rebalance) balance(b books) (sentences []string) {
	s, net := r.worthSheet(b)
	if len(s.rows) == 0 {
		return nil
	}
	if r.Parts.Risk != r.PartsBefore.Risk {
		span := strings.TrimPrefix(riskUnits(r.Mandate, r.Data), "per ")
		sentences = append(sentences, fmt.Sprintf("Costs are paid once, and are weighed against one %s of risk at a risk aversion of %s. "+
			"The amount for risk is that preference put in money; it is not income.", span, significant(r.Mandate.RiskAversion)))
	}
	if r.Parts.Return != r.PartsBefore.Return {
		sentences = append(sentences, "The amount for return is an estimate from the data, not a forecast.")
	}
	cash := r.cashShareBefore()
	switch {
	case net >= 0:
	case cash < r.Rules.MinCash || cash > r.maxCash():
		sentences = append(sentences, "The balance is negative because doing nothing is not allowed: it would leave the cash outside its limits.")
	case r.Before.Objective < r.Bound-math.Abs(r.Bound)*roundingSlack:
		sentences = append(sentences, "The balance is negative because doing nothing is not allowed: the holdings as they were break a rule.")
	}
	return sentences
}

func (r Rebalance) maxCash() float64 {
	if r.Rules.MaxCash != nil {
		return *r.Rules.MaxCash
	}
	return r.Rules.MinCash + defaults.CashRange
}

// taxNote says who pays the tax, or who gains by a loss.
func (b books) taxNote() string {
	if b.tax() < 0 {
		return "A negative tax is saved only if there are other gains to set the loss against. It adds nothing to the cash."
	}
	return "The tax is not paid from the account."
}

// weightsNote explains why cash may have had a negative weight, or is "".
func (r Rebalance) weightsNote() string {
	note := onlyIf(r.Account.Withdraw != 0, "Every weight counts the withdrawal as already made.")
	if r.unfunded() > 0 {
		note += " So the figures before treat " + r.unfunded().String() + " as borrowed, which inflates the risk before and what the orders are worth."
	}
	return note
}

// unfunded is the part of the withdrawal that the cash does not cover.
func (r Rebalance) unfunded() cents {
	return toCents(min(max(0, r.Account.Withdraw-r.Account.Cash), r.Account.Withdraw))
}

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

func blank(s string) bool { return s == "" }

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
