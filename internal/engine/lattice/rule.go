package lattice

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A rule is a cap, a row or a limit: a value that must lie from lo to hi.
//
// It is charged in two ways. The soft charge is that of an augmented Lagrangian,
// under which single moves pass through a rule that binds. The hard charge is a
// weight on the miss, which a repair raises until there is none.
type rule struct {
	lo, hi  float64
	isLimit bool

	value     float64
	tolerance float64

	multiplier float64 // from the relaxation; positive where hi binds
	unit       float64 // by how much a typical step changes the value
	stiffness  float64 // the soft charge is ½·stiffness·(distance of value + shift from the range)²
	shift      float64 // the present price over the stiffness
	// Each side has its own weight, so that a miss which cannot be closed can be traded for one on the other side.
	below, above float64
}

// excess returns how far v + shift is above hi or, if negative, below lo.
func (r *rule) excess(v float64) float64 {
	switch v += r.shift; {
	case v > r.hi:
		return v - r.hi
	case v < r.lo:
		return v - r.lo
	}
	return 0
}

// soft returns the change in the soft charge when the value changes by d.
func (r *rule) soft(d float64) float64 {
	before, after := r.excess(r.value), r.excess(r.value+d)
	return r.stiffness / 2 * (after - before) * (after + before)
}

// miss returns how far v is from meeting the rule.
func (r *rule) miss(v float64) float64 {
	switch {
	case v > r.hi+r.tolerance:
		return v - r.hi
	case v < r.lo-r.tolerance:
		return r.lo - v
	}
	return 0
}

// charge returns the hard charge at v.
func (r *rule) charge(v float64) float64 {
	if v > r.hi {
		return r.above * r.miss(v)
	}
	return r.below * r.miss(v)
}

// hard returns the change in the hard charge when the value changes by d.
func (r *rule) hard(d float64) float64 { return r.charge(r.value+d) - r.charge(r.value) }

// binds reports whether the rule has a price, or is so near a side that rounding may break it.
func (r *rule) binds() bool {
	return r.multiplier != 0 || min(r.hi-r.value, r.value-r.lo) < nearSide*r.unit
}

func (s *Search) bindingRules() (count int) {
	for i := range s.rules {
		if s.rules[i].binds() {
			count++
		}
	}
	return count
}

// price returns the weight of a form in the Lagrangian.
func (s *Search) price(f *form) float64 {
	if f.rule == inObjective {
		return 1
	}
	return max(s.rules[f.rule].multiplier, 0)
}

// pricesOf returns m by rules. What it lacks stays as at the origin: a point in fixed cells has no price for a count.
func (s *Search) pricesOf(m *proof.Multipliers) []float64 {
	prices := make([]float64, len(s.rules))
	copy(prices, s.origin.prices)
	if m == nil {
		return prices
	}
	firstRow := len(s.p.Caps)
	copy(prices, m.Caps)
	copy(prices[firstRow:], m.Rows)
	if kernel.MaxAbs(m.Limits) > 0 {
		copy(prices[firstRow+len(s.p.Source.Rows):], m.Limits)
	}
	if !kernel.AllFinite(prices) {
		clear(prices)
	}
	return prices
}

// calibrate takes the multipliers, and measures at the point what a typical step does
// to the objective and to each rule. All else is scaled by these, so units do not matter.
func (s *Search) calibrate(prices []float64) {
	for i, price := range prices {
		s.rules[i].multiplier = price
	}
	s.measureEnergy()
	s.measureUnits()
	s.stiffen(usualStiffness)
	s.work += 3 * s.passWork
}

func (s *Search) measureEnergy() {
	for j := range s.variables {
		s.variables[j].curvature = 0
	}
	for i := range s.forms {
		f := &s.forms[i]
		price, stiffness := s.price(f), f.stiffness()
		for j, h := range f.curvature {
			if f.tail != nil {
				h = stiffness * kernel.Dot(f.column(j), f.column(j))
			}
			s.variables[j].curvature += price * h
		}
	}
	var energies []float64
	for j, v := range s.variables {
		energy := v.curvature * v.step * v.step
		if energy == 0 {
			s.look(j)
			energy = math.Abs(s.slope+s.piece(j).cost.slope) * v.step
		}
		if energy > 0 {
			energies = append(energies, energy)
		}
	}
	s.energy = cmp.Or(order.Median(energies), stepShare*math.Abs(s.objective), 1)
}

func (s *Search) measureUnits() {
	stepped, others := make([][]float64, len(s.rules)), make([][]float64, len(s.rules))
	for j, v := range s.variables {
		s.look(j)
		step, units := v.step, stepped
		if step == 0 {
			step, units = stepShare*cmp.Or(math.Abs(s.x[j]), 1), others
			if v.curvature > 0 {
				step = math.Sqrt(s.energy / v.curvature)
			}
		}
		for at, i := range v.rules {
			slope, offset := 0.0, 0.0
			for k := range v.pieces {
				slope = max(slope, math.Abs(s.ruleSlope(&v.pieces[k], at)))
				offset = max(offset, math.Abs(v.pieces[k].terms[at].offset))
			}
			if unit := cmp.Or(slope*step, offset); unit > 0 {
				units[i] = append(units[i], unit)
			}
		}
	}
	for i := range s.rules {
		s.rules[i].unit = cmp.Or(order.Median(stepped[i]), order.Median(others[i]), 1)
	}
}

// stiffen resets the soft charges: missing a rule by a unit costs half the given part of
// the energy. Changing a count is no small step, so a limit's own price is a scale too.
func (s *Search) stiffen(part float64) {
	for i := range s.rules {
		r := &s.rules[i]
		r.stiffness = part * s.energy / (r.unit * r.unit)
		if r.isLimit {
			r.stiffness += part * math.Abs(r.multiplier)
		}
		r.shift = r.multiplier / r.stiffness
	}
}
