package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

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
