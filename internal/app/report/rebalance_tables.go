package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/phrase"
)

// The most decimals of a price and of a number of shares. JSON and CSV have them all.
const (
	priceDecimals = 4
	shareDecimals = 6
)

// quantity writes shares with only the decimals that they have, since 280.000 reads as thousands in much of the world.
func quantity(shares float64) string { return aligned([]float64{shares}, 0, shareDecimals)(shares) }

// ordersSheet lists the sales or the purchases.
func (r Rebalance) ordersSheet(side string, orders []bookedOrder) sheet {
	var prices []float64
	for _, o := range orders {
		prices = append(prices, o.Price)
	}
	price := aligned(prices, 2, priceDecimals)
	s := newSheet(side, numbers("Shares", "Price", "Value", "Cost?", "Gain?", "Tax?", "Then held?")...)
	var sum bookedOrder
	for _, o := range orders {
		taxed := r.taxed() && o.sells()
		s.add(o.Asset, quantity(math.Abs(o.Shares)), price(o.Price), o.value.String(), onlyIf(r.Costs != 0, o.cost.String()),
			onlyIf(taxed, o.gain.String()), onlyIf(taxed, o.tax.String()), quantity(r.Shares[o.Asset]))
		sum.value, sum.cost, sum.gain, sum.tax = sum.value+o.value, sum.cost+o.cost, sum.gain+o.gain, sum.tax+o.tax
	}
	if len(orders) > 1 {
		s.total = []string{"Total", "", "", sum.value.String(), sum.cost.String(), sum.gain.String(), sum.tax.String(), ""}
	}
	return s
}

// lotsSheet lists the tax lots that are sold, in the order of their sale.
func (b books) lotsSheet() sheet {
	var bases []float64
	for _, o := range b.orders {
		for _, lot := range o.Lots {
			bases = append(bases, lot.Basis)
		}
	}
	basis := aligned(bases, 2, priceDecimals)
	s := newSheet("Lots sold", numbers("Acquired", "Term?", "Shares", "Basis?", "Gain")...)
	for _, o := range b.orders {
		for i, lot := range o.Lots {
			term := "short"
			if lot.LongTerm {
				term = "long"
			}
			s.add(onlyIf(i == 0, o.Asset), day(lot.Acquired), term, quantity(lot.Shares), basis(lot.Basis), o.lotGains[i].String())
		}
	}
	if len(s.rows) > 1 {
		s.total = []string{"Total", "", "", "", "", b.gain().String()}
	}
	return s
}

// cashSheet leads from the cash before to the cash left.
func (b books) cashSheet() sheet {
	s := newLedger("Cash", "Amount")
	s.add("Before", b.opening.String())
	s.entry("Sales", b.sales)
	s.entry("Purchases", -b.purchases)
	s.entry("Fees", -b.fees)
	s.entry("Trade costs", -b.tradeCosts)
	s.entry("Withdrawal", -b.withdrawal)
	s.total = []string{"Left", b.closing.String()}
	return s
}

// taxSheet leads from the gains to the tax. It is empty if nothing is taxed.
func (r Rebalance) taxSheet(b books) sheet {
	s := newLedger("Realised", "Gain", "Rate", "Tax")
	if sales, _ := b.sides(); r.taxed() && len(sales) > 0 {
		s.add("Short-term", b.short.gain.String(), stated(r.Rules.Tax.Short), b.short.tax.String())
		s.add("Long-term", b.long.gain.String(), stated(r.Rules.Tax.Long), b.long.tax.String())
		s.total = []string{"Total", b.gain().String(), "", b.tax().String()}
	}
	return s
}

// comparisonSheet puts the account as it was beside the account as it will be.
func (r Rebalance) comparisonSheet(b books) sheet {
	if r.Before == nil {
		return newLedger("")
	}
	trades := len(r.Orders) > 0
	s := r.portfolio().comparisonSheet(trades)
	s.add("Cash", onlyIf(trades, b.opening.String()), b.closing.String())
	return s
}

// sharesBefore returns the holdings as they were, by name.
func (r Rebalance) sharesBefore() map[string]float64 {
	held := map[string]float64{}
	for _, lot := range r.Account.Lots {
		if lot.Shares != 0 {
			held[lot.Asset] += lot.Shares
		}
	}
	return held
}

// A stake is one line of an account, with its weight before and after the orders.
type stake struct {
	name          string
	shares        string // blank for cash and for several assets together
	value         cents
	before, after float64
}

// stakes returns the largest holdings after the orders, at most listed of them, and
// then the others together, those that are sold out together, and the cash.
func (r Rebalance) stakes(b books, listed int) (held, rest []stake) {
	before, prices := r.sharesBefore(), r.Account.Prices
	names := slices.SortedFunc(maps.Keys(r.Shares), func(x, y string) int {
		return cmp.Or(bySize(prices[x]*r.Shares[x], prices[y]*r.Shares[y]), cmp.Compare(x, y))
	})
	held = make([]stake, len(names))
	var values entries
	for i, name := range names {
		value := prices[name] * r.Shares[name]
		held[i] = stake{name, quantity(r.Shares[name]), 0, prices[name] * before[name] / r.Value, value / r.Value}
		values.add(value, &held[i].value)
		delete(before, name)
	}
	values.post(toCents(r.Value) - b.costs() - b.closing)
	if len(held) > listed+1 {
		others := stake{name: phrase.Count(len(held)-listed, "other")}
		for _, s := range held[listed:] {
			others.value, others.before, others.after = others.value+s.value, others.before+s.before, others.after+s.after
		}
		held, rest = held[:listed], append(rest, others)
	}
	if len(before) > 0 {
		sold := slices.Sorted(maps.Keys(before))
		gone := stake{name: whole(len(sold)) + " sold out"}
		if len(sold) == 1 {
			gone.name, gone.shares = sold[0], "0"
		}
		for _, name := range sold {
			gone.before += prices[name] * before[name] / r.Value
		}
		rest = append(rest, gone)
	}
	return held, append(rest, stake{"Cash", "", b.closing, r.cashShareBefore(), r.Cash / r.Value})
}

// cashShareBefore is the weight that cash would have after the withdrawal and no orders.
func (r Rebalance) cashShareBefore() float64 { return (r.Account.Cash - r.Account.Withdraw) / r.Value }

func (r Rebalance) stakesSheet(stakes []stake) sheet {
	s := newSheet("Holding", numbers("Shares?", "Value", "Weight before", "After")...)
	var sum cents
	changed := len(r.Account.Lots) > 0 && len(r.Orders) > 0
	for _, h := range stakes {
		s.add(h.name, h.shares, h.value.String(), onlyIf(changed, share(h.before)), share(h.after))
		sum += h.value
	}
	if !changed {
		s.columns[4].Heading = "Weight"
	}
	s.total = []string{"Total", "", sum.String(), "", ""}
	return s
}
