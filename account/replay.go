package account

import (
	"cmp"
	"math"
	"slices"
)

// A plan is an order for each position, or none, with the weights that they lead to.
type plan struct {
	shares    []exact // negative to sell
	x         []float64
	objective float64
}

// costOf returns the fee and the trade cost of an order.
func (b *book) costOf(p *position, shares exact) exact {
	return b.fee.plus(shares.abs().times(p.price).times(b.rate))
}

// outlay returns what an order takes from the cash.
func (b *book) outlay(p *position, shares exact) exact {
	if shares.sign() == 0 {
		return exact{}
	}
	return shares.times(p.price).plus(b.costOf(p, shares))
}

func (b *book) cashAfter(orders []exact) exact {
	cash := b.cash
	for j, shares := range orders {
		if shares.sign() != 0 {
			cash = cash.minus(b.outlay(&b.positions[j], shares))
		}
	}
	return cash
}

// shortfall returns by how much orders leave less than the least cash, if that is positive.
func (b *book) shortfall(orders []exact) exact {
	return written(b.MinCash).times(b.value).minus(b.cashAfter(orders))
}

// surplus returns by how much orders leave more than the most cash, if that is positive.
func (b *book) surplus(orders []exact) exact {
	return b.cashAfter(orders).minus(written(b.maxCash()).times(b.value))
}

// excessGain returns by how much orders realise more than the cap, if that is positive.
func (b *book) excessGain(orders []exact) exact {
	if b.MaxGain == nil {
		return exact{}
	}
	excess := written(-*b.MaxGain)
	for j, shares := range orders {
		if shares.sign() < 0 {
			_, gain, _ := sell(b.positions[j].lots, shares.neg())
			excess = excess.plus(gain)
		}
	}
	return excess
}

// replay carries out the orders, and fills in what they cost and leave. Each sum is rounded once.
func (b *book) replay(r *Result, orders []exact) {
	var costs, fees, gain, tax exact
	r.Shares = map[string]float64{}
	for j, shares := range orders {
		p := &b.positions[j]
		if after := p.held.plus(shares); after.sign() != 0 {
			r.Shares[p.name] = after.float()
		}
		if shares.sign() == 0 {
			continue
		}
		cost := b.costOf(p, shares)
		costs, fees = costs.plus(cost), fees.plus(b.fee)
		order := Order{Asset: p.name, Shares: shares.float(), Price: p.price.float(), Cost: cost.float()}
		if shares.sign() < 0 {
			lots, realised, owed := sell(p.lots, shares.neg())
			gain, tax = gain.plus(realised), tax.plus(owed)
			order.Lots, order.Gain, order.Tax = lots, realised.float(), owed.float()
		}
		r.Orders = append(r.Orders, order)
	}
	r.Cash, r.Costs, r.Fees, r.Gain, r.Tax = b.cashAfter(orders).float(), costs.float(), fees.float(), gain.float(), tax.float()
	slices.SortStableFunc(r.Orders, func(o, p Order) int {
		return cmp.Or(cmp.Compare(math.Copysign(1, o.Shares), math.Copysign(1, p.Shares)), cmp.Compare(math.Abs(p.Shares)*p.Price, math.Abs(o.Shares)*o.Price))
	})
}
