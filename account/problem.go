package account

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// The variables are the weights after trading. Lots are steps from the current
// weight, and selling out is the point 0. Fees and tax are terms of the objective,
// and the cash and the gain are rows with terms.

const cashRow = "cash"

// problem has every rule, and the whole objective. The mandate's has the trade costs.
func (b *book) problem() *model.Problem {
	p := b.terms.Problem()
	p.Terms = slices.Concat(p.Terms, b.fees, b.taxes)
	return p
}

// stateCharges makes the terms for what orders cost and realise.
func (b *book) stateCharges() {
	fee, rate := b.Fee/b.worth, b.mandate.TradeCost
	for j := range b.positions {
		p := &b.positions[j]
		if fee > 0 {
			b.fees = append(b.fees, orderCost(j, p.step.Origin, fee, 0))
		}
		if fee > 0 || rate > 0 {
			b.costs = append(b.costs, orderCost(j, p.step.Origin, fee, rate))
		}
		if len(p.lots) > 0 {
			tax, gain := p.saleTerms(j)
			b.taxes, b.gains = append(b.taxes, tax), append(b.gains, gain)
		}
	}
}

// orderCost returns fee + rate·|x − current|, or 0 at the current weight.
func orderCost(j int, current, fee, rate float64) model.Term {
	return model.Term{Variable: j, Pieces: []model.Piece{
		{Lo: current, Hi: current},
		{Lo: current, Hi: math.Inf(1), Slope: rate, Offset: fee - rate*current},
		{Lo: math.Inf(-1), Hi: current, Slope: -rate, Offset: fee + rate*current},
	}}
}

// saleTerms returns the tax and the gain of selling down to a weight, with a piece for each lot.
func (p *position) saleTerms(j int) (tax, gain model.Term) {
	tax.Variable, gain.Variable = j, j
	extend := func(t *model.Term, lo, hi, slope float64) {
		t.Pieces = append(t.Pieces, model.Piece{Lo: lo, Hi: hi, Slope: slope, Offset: t.Value(hi) - slope*hi})
	}
	left, hi, price := p.held, p.step.Origin, p.price.float()
	for _, lot := range p.lots {
		left = left.minus(lot.shares)
		lo := min(hi, left.float()*p.perShare)
		extend(&tax, lo, hi, -lot.tax.float()/price)
		extend(&gain, lo, hi, -lot.gain.float()/price)
		hi = lo
	}
	return tax, gain
}

// spending returns the row of what is invested or paid, which is 1 less the cash.
func (b *book) spending() model.Row {
	return model.Row{Name: cashRow, Coef: slices.Repeat([]float64{1}, len(b.positions)), Terms: b.costs, Lo: math.Inf(-1), Hi: math.Inf(1)}
}

// impose adds the account's rules to a problem that has the mandate's.
func (b *book) impose(p *model.Problem, imposed func(rule string) bool) {
	limits := orderLimits{inLots: imposed(ruleLot), washSales: imposed(ruleWashSales)}
	if imposed(ruleMinOrder) {
		limits.least = b.MinOrder
	}
	if limits.inLots {
		p.Steps = make([]model.Step, p.Dim)
	}
	for j := range b.positions {
		p.Domains[j] = b.domain(&b.positions[j], p.Domains[j], limits)
		if limits.inLots {
			p.Steps[j] = b.positions[j].step
		}
	}
	cash := b.spending()
	if imposed(ruleMinCash) {
		cash.Hi = 1 - b.MinCash
	}
	if imposed(ruleMaxCash) {
		cash.Lo = 1 - b.maxCash()
	}
	if imposed(ruleMinCash) || imposed(ruleMaxCash) {
		p.Rows = append(p.Rows, cash)
	}
	if imposed(ruleMaxGain) {
		p.Rows = append(p.Rows, model.Row{Name: ruleMaxGain, Terms: b.gains, Lo: math.Inf(-1), Hi: *b.MaxGain / b.worth})
	}
}

// widen moves the sides of each row out by the round-off of its sum.
func (b *book) widen(p *model.Problem) {
	for i := range p.Rows {
		row := &p.Rows[i]
		scale := floats.Norm(row.Coef, math.Inf(1))
		if row.Abs != nil || row.Terms != nil {
			scale = max(scale, 1)
		}
		for _, term := range row.Terms {
			for _, piece := range term.Pieces {
				scale = max(scale, math.Abs(piece.Slope))
			}
		}
		row.Lo, row.Hi = row.Lo-scale*b.roundOff, row.Hi+scale*b.roundOff
	}
}

// orderLimits are the rules on single orders that are in force.
type orderLimits struct {
	inLots, washSales bool
	least             float64 // in money
}

// domain returns the weights in open that one order or none can reach, or nil if there are none.
func (b *book) domain(p *position, open sets.Domain, limits orderLimits) (reached sets.Domain) {
	current, slack := p.step.Origin, roundOff*(1+p.step.Origin)
	mayBuy, maySell := !limits.washSales || !p.noBuy, current > 0 && (!limits.washSales || !p.noSell)
	moves := b.moves(p, limits, mayBuy, maySell)
	for _, in := range open {
		for _, move := range moves {
			lo, hi := max(in.Lo, move.Lo), min(in.Hi, move.Hi)
			if limits.inLots {
				lo = max(move.Lo, math.FMA(math.Ceil((in.Lo-slack-current)/p.step.Size), p.step.Size, current))
				hi = min(move.Hi, math.FMA(math.Floor((min(in.Hi, 1)+slack-current)/p.step.Size), p.step.Size, current))
			}
			if lo <= hi {
				reached = append(reached, sets.Interval{Lo: lo, Hi: hi})
			}
		}
	}
	add := func(point float64) {
		if reached == nil || limits.inLots || !reached.Contains(point) {
			reached = append(reached, sets.Interval{Lo: point, Hi: point})
		}
	}
	if open != nil && maySell && open.Contains(0) {
		add(0)
	}
	if open != nil && math.Abs(open.Nearest(current)-current) <= roundOff*current {
		add(current)
	}
	return reached
}

// moves returns the weights that a sale and a purchase can reach, but for selling
// out. In lots their ends are on the step. No weight can exceed 1.
func (b *book) moves(p *position, limits orderLimits, mayBuy, maySell bool) (moves []sets.Interval) {
	current, least := p.step.Origin, max(0, limits.least/b.worth-b.roundOff)
	sale, purchase := sets.Interval{Hi: current - least}, sets.Interval{Lo: current + least, Hi: 1}
	switch {
	case limits.inLots:
		after := func(lots float64) float64 { return math.FMA(lots, p.step.Size, current) }
		fewest := 1.0
		if limits.least > 0 {
			fewest = written(limits.least).in(p.lot.times(p.price)).float()
		}
		purchase = sets.Interval{Lo: after(fewest), Hi: math.Inf(1)}
		if maySell {
			sale = sets.Interval{Lo: after(1 - p.held.in(p.lot).float()), Hi: after(-fewest)}
		}
	case least == 0 && mayBuy && maySell:
		return []sets.Interval{{Hi: max(1, current)}}
	}
	if maySell {
		moves = append(moves, sale)
	}
	if mayBuy {
		moves = append(moves, purchase)
	}
	return moves
}
