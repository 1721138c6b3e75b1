package account

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// shareUnits are the fractions of a share in which orders are tried, in turn. The
// first is as fine as most brokers go. The others serve rules that leave it no room.
var shareUnits = []float64{1e-6, 1e-9, 1e-12, 1e-15}

// maxTrims is the most orders that are tried as the one that makes up for the rounding of the others.
const maxTrims = 16

// settle turns a verified point of p into orders that p verifies and that do not
// overdraw in exact arithmetic, or returns nil. Fractional shares get the fewest
// decimals that keep the objective at most enough, or else those that do best.
func (b *book) settle(p *model.Problem, x []float64, enough float64) (best *plan) {
	if !b.Fractional {
		return b.verified(p, b.inLots(x))
	}
	for _, unit := range shareUnits {
		if rounded := b.inFractions(p, x, written(unit)); rounded != nil && (best == nil || rounded.objective < best.objective) {
			best = rounded
		}
		if best != nil && best.objective <= enough {
			break
		}
	}
	return best
}

// verified returns the plan with its objective, or nil if it breaks a rule. The verifier's
// tolerance grows with the account, so the limits on money are checked as money. No decimal
// orders may leave exactly the most cash or realise exactly the cap: those hold to the cent.
func (b *book) verified(p *model.Problem, candidate *plan) *plan {
	objective, err := p.Verify(candidate.x)
	orders, unseen := candidate.shares, written(b.dust()/2)
	if err != nil || b.shortfall(orders).sign() > 0 || b.surplus(orders).cmp(unseen) >= 0 || b.excessGain(orders).cmp(unseen) >= 0 {
		return nil
	}
	candidate.objective = objective
	return candidate
}

func (b *book) inLots(x []float64) *plan {
	orders := make([]exact, len(x))
	for j, w := range x {
		switch p := &b.positions[j]; w {
		case p.step.Origin:
		case 0:
			orders[j] = p.held.neg()
		default:
			orders[j] = written(math.Round((w - p.step.Origin) / p.step.Size)).times(p.lot)
		}
	}
	return &plan{shares: orders, x: x}
}

// inFractions rounds each order to the unit, and trims some if together they pass a limit on money.
func (b *book) inFractions(p *model.Problem, x []float64, unit exact) *plan {
	rounded := &plan{shares: make([]exact, len(x)), x: make([]float64, len(x))}
	t := trimmer{book: b, p: p, aim: x, unit: unit}
	for j, w := range x {
		if !b.round(p.Domains[j], rounded, j, w, unit) {
			return nil
		}
		if rounded.shares[j].sign() != 0 && rounded.x[j] != 0 {
			t.traded = append(t.traded, j)
		}
	}
	// A purchase realises no gain, so the largest purchases come first.
	slices.SortStableFunc(t.traded, func(i, j int) int {
		return cmp.Compare(x[j]-b.positions[j].step.Origin, x[i]-b.positions[i].step.Origin)
	})
	if found := t.trim(rounded, b.excessGain, b.surplus, b.shortfall); found != nil {
		return found
	}
	t.tries = 0
	return t.trim(rounded, b.shortfall) // the others need only hold to the cent
}

// A trimmer changes rounded orders by a few units.
type trimmer struct {
	*book
	p      *model.Problem
	aim    []float64 // the weights that were rounded
	unit   exact
	traded []int // the orders that may change, in turn
	tries  int
}

// trim changes one order for each excess that is positive, and returns the first plan that is then verified, or nil.
func (t *trimmer) trim(from *plan, excesses ...func(orders []exact) exact) *plan {
	if len(excesses) == 0 {
		return t.verified(t.p, from)
	}
	excessOf, rest := excesses[0], excesses[1:]
	excess := excessOf(from.shares)
	if excess.sign() <= 0 {
		return t.trim(from, rest...)
	}
	alone := make([]exact, len(from.shares)) // an excess is a constant plus a term for each order
	for _, j := range t.traded {
		if t.tries == maxTrims {
			break
		}
		shares, step := from.shares[j], t.unit
		alone[j] = shares
		saved := excessOf(alone)
		alone[j] = shares.plus(step)
		saved = saved.minus(excessOf(alone))
		alone[j] = exact{}
		if saved.sign() < 0 {
			saved, step = saved.neg(), step.neg()
		}
		if saved.sign() == 0 {
			continue
		}
		trimmed := &plan{shares: slices.Clone(from.shares), x: slices.Clone(from.x)}
		if t.place(t.p.Domains[j], trimmed, j, shares.plus(excess.in(saved).times(step)), t.aim[j]) {
			t.tries++
			if found := t.trim(trimmed, rest...); found != nil {
				return found
			}
		}
	}
	return nil
}

// round gives position j the order in whole units that comes nearest to the weight w, if there is one.
func (b *book) round(open sets.Domain, into *plan, j int, w float64, unit exact) bool {
	p := &b.positions[j]
	change := w - p.step.Origin
	speck := w*b.worth < b.dust() && w < -change && w < speckUnits*unit.float()*p.perShare
	if speck && b.place(open, into, j, p.held.neg(), w) {
		return true
	}
	if math.Abs(change)*b.worth < b.dust() && b.place(open, into, j, exact{}, w) {
		return true
	}
	units := change / p.perShare / unit.float()
	nearest := math.Round(units)
	for _, count := range []float64{nearest, nearest + math.Copysign(1, units-nearest), nearest - math.Copysign(1, units-nearest)} {
		if b.place(open, into, j, written(count).times(unit), w) {
			return true
		}
	}
	return false
}

// place gives position j an order, if it is no dust and leads to a weight that is
// open, and that counts towards the concentration only if the one aimed at does.
func (b *book) place(open sets.Domain, into *plan, j int, shares exact, aim float64) bool {
	p := &b.positions[j]
	after := p.held.plus(shares)
	if after.sign() != 0 {
		shares = written(shares.float()) // as it is printed
		after = p.held.plus(shares)
	}
	w := after.times(p.price).over(b.value)
	if shares.sign() != 0 && after.sign() != 0 {
		nearest := open.Nearest(w)
		if after.sign() < 0 || math.Abs(nearest-w) > weightSnap || nearest == 0 || math.Abs(shares.float())*p.price.float() < b.dust() {
			return false
		}
		w = nearest
	}
	if c := b.mandate.Concentration; !open.Contains(w) || c != nil && aim <= c.Above+b.roundOff && w > c.Above+b.roundOff {
		return false
	}
	into.shares[j], into.x[j] = shares, w
	return true
}
