package report

import (
	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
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

func blank(s string) bool { return s == "" }
