package report

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/account"
)

// books holds an account's money as every format prints it. Totals are rounded
// first and then split among their parts, so each column adds up to the cent
// and ends in the result's own figure.
type books struct {
	// opening − withdrawal + sales − purchases − fees − tradeCosts = closing
	opening, withdrawal, sales, purchases, fees, tradeCosts, closing cents

	short, long bracket
	orders      []bookedOrder // sales first
}

// A bracket is the gain and the tax of the short-term or the long-term lots.
type bracket struct{ gain, tax cents }

type bookedOrder struct {
	account.Order
	value, cost, gain, tax cents
	lotGains               []cents
}

func (o bookedOrder) sells() bool { return o.Shares < 0 }

func (o bookedOrder) side() string {
	if o.sells() {
		return "Sell"
	}
	return "Buy"
}

func (b books) costs() cents { return b.fees + b.tradeCosts }
func (b books) gain() cents  { return b.short.gain + b.long.gain }
func (b books) tax() cents   { return b.short.tax + b.long.tax }

// sides returns the sales and the purchases.
func (b books) sides() (sales, purchases []bookedOrder) {
	first := slices.IndexFunc(b.orders, func(o bookedOrder) bool { return !o.sells() })
	if first < 0 {
		first = len(b.orders)
	}
	return b.orders[:first], b.orders[first:]
}

// entries are some sums of money and the places for them once rounded.
type entries struct {
	exact  []float64
	places []*cents
	sum    float64
}

func (e *entries) add(money float64, place *cents) {
	e.exact, e.places, e.sum = append(e.exact, money), append(e.places, place), e.sum+money
}

// post rounds the entries so that they add up to total.
func (e *entries) post(total cents) {
	for i, c := range total.split(e.exact...) {
		*e.places[i] = c
	}
}

func (r Rebalance) books() books {
	b := books{closing: toCents(r.Cash), orders: make([]bookedOrder, len(r.Orders))}
	var sales, purchases, costs entries
	for i, order := range r.Orders {
		o := &b.orders[i]
		o.Order = order
		side := &purchases
		if o.sells() {
			side = &sales
		}
		side.add(math.Abs(o.Shares)*o.Price, &o.value)
		costs.add(o.Cost, &o.cost)
	}
	flows := b.closing.split(r.Account.Cash, -r.Account.Withdraw, sales.sum, -purchases.sum, -r.Costs)
	b.opening, b.withdrawal, b.sales, b.purchases = flows[0], -flows[1], flows[2], -flows[3]
	paid := (-flows[4]).split(r.Fees, r.Costs-r.Fees)
	b.fees, b.tradeCosts = paid[0], paid[1]
	sales.post(b.sales)
	purchases.post(b.purchases)
	costs.post(b.costs())
	if r.taxed() {
		b.postTax(r.Gain, r.Tax, *r.Rules.Tax)
	}
	return b
}

func (b *books) postTax(gain, tax float64, rates account.TaxRates) {
	var short, long, taxes entries
	for i := range b.orders {
		o := &b.orders[i]
		o.lotGains = make([]cents, len(o.Lots))
		for j, lot := range o.Lots {
			term := &short
			if lot.LongTerm {
				term = &long
			}
			term.add(lot.Gain, &o.lotGains[j])
		}
		taxes.add(o.Tax, &o.tax)
	}
	gains, owed := toCents(gain).split(short.sum, long.sum), toCents(tax).split(rates.Short*short.sum, rates.Long*long.sum)
	b.short, b.long = bracket{gains[0], owed[0]}, bracket{gains[1], owed[1]}
	short.post(b.short.gain)
	long.post(b.long.gain)
	taxes.post(b.tax())
	for i, o := range b.orders {
		for _, c := range o.lotGains {
			b.orders[i].gain += c
		}
	}
}
