package account

import (
	"cmp"
	"slices"
	"time"
)

// washDays is how long a purchase and a sale at a loss stay linked.
const washDays = 30

// day returns the date of t in its own location, as midnight UTC.
func day(t time.Time) time.Time {
	year, month, d := t.Date()
	return time.Date(year, month, d, 0, 0, 0, 0, time.UTC)
}

func isRecent(then, today time.Time) bool {
	return !then.IsZero() && !day(then).AddDate(0, 0, washDays).Before(day(today))
}

// isLongTerm reports whether today is after the anniversary. Comparing the parts
// of the dates makes that of 29 February the 28th.
func isLongTerm(acquired, today time.Time) bool {
	return cmp.Or(cmp.Compare(today.Year()-1, acquired.Year()), cmp.Compare(today.Month(), acquired.Month()), cmp.Compare(today.Day(), acquired.Day())) > 0
}

// A taxLot is a Lot with the gain and the tax on selling one share of it.
type taxLot struct {
	Lot
	shares, gain, tax exact
	longTerm          bool
}

// inOrderOfSale returns the lots of one asset with the least tax per share first, and the oldest among equals.
func inOrderOfSale(lots []Lot, price exact, rates TaxRates, today time.Time) []taxLot {
	sorted := make([]taxLot, len(lots))
	for i, lot := range lots {
		longTerm, rate, gain := isLongTerm(lot.Acquired, today), rates.Short, price.minus(written(*lot.Basis))
		if longTerm {
			rate = rates.Long
		}
		sorted[i] = taxLot{lot, written(lot.Shares), gain, gain.times(written(rate)), longTerm}
	}
	slices.SortStableFunc(sorted, func(a, b taxLot) int { return cmp.Or(a.tax.cmp(b.tax), day(a.Acquired).Compare(day(b.Acquired))) })
	return sorted
}

// risksWashSale reports whether a sale could realise a loss that a recent purchase disallows.
func risksWashSale(lots []taxLot, today time.Time) bool {
	return slices.ContainsFunc(lots, func(l taxLot) bool { return isRecent(l.Acquired, today) }) &&
		slices.ContainsFunc(lots, func(l taxLot) bool { return l.gain.sign() < 0 })
}

// sell takes shares from the lots in their order.
func sell(lots []taxLot, shares exact) (sales []LotSale, gain, tax exact) {
	for _, lot := range lots {
		if shares.sign() == 0 {
			break
		}
		sold := lot.shares
		if shares.cmp(sold) < 0 {
			sold = shares
		}
		realised := sold.times(lot.gain)
		shares, gain, tax = shares.minus(sold), gain.plus(realised), tax.plus(sold.times(lot.tax))
		sales = append(sales, LotSale{Acquired: lot.Acquired, Basis: *lot.Basis, Shares: sold.float(), LongTerm: lot.longTerm, Gain: realised.float()})
	}
	return sales, gain, tax
}
