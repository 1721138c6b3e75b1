package presolve

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A group is a variable with its switches, and the rows that hold nothing else.
type group struct {
	x        int
	switches []int
	rows     []int
	states   []state // those that leave x a value
	cost     float64 // of x being nonzero, its own included
}

// A state is a setting of a group's switches, with the values that it leaves the variable.
type state struct {
	on     uint // bit k is switches[k]
	values sets.Domain
}

func (s state) value(k int) float64 { return float64(s.on >> k & 1) }

// only reports whether v is the state's one value.
func (s state) only(v float64) bool { return s.values.Hull() == sets.Interval{Lo: v, Hi: v} }

// listStates reports false if there is none, which is left for the solver to prove.
func (g *group) listStates(p *model.Problem) bool {
	for on := range uint(1) << len(g.switches) {
		s := state{on: on}
		if s.values = g.valuesIn(p, s); len(s.values) > 0 {
			g.states = append(g.states, s)
		}
	}
	return g.states != nil
}

// valuesIn returns the intervals that a state leaves the variable, rounded outward. There may be none.
func (g *group) valuesIn(p *model.Problem, s state) []sets.Interval {
	for k, z := range g.switches {
		if !p.Domain(z).Contains(s.value(k)) {
			return nil
		}
	}
	lo, hi := math.Inf(-1), math.Inf(1)
	for _, i := range g.rows {
		r := &p.Rows[i]
		slope, switched := 0.0, proof.Exact(0)
		for k, a := range r.Coef {
			if at := slices.Index(g.switches, r.Variable(k)); at >= 0 {
				switched = switched.Add(proof.Exact(a * s.value(at)))
			} else {
				slope += a
			}
		}
		least, most := -room(-r.Lo, proof.Ball{Mid: -switched.Mid, Rad: switched.Rad}), room(r.Hi, switched)
		switch {
		case slope > 0:
			lo, hi = max(lo, -quotientUp(-least, slope)), min(hi, quotientUp(most, slope))
		case slope < 0:
			lo, hi = max(lo, -quotientUp(most, -slope)), min(hi, quotientUp(-least, -slope))
		case least > 0 || most < 0:
			return nil
		}
	}
	return within(p.Domain(g.x), p.IsInteger(g.x), lo, hi)
}

// room returns side − used, rounded up.
func room(side float64, used proof.Ball) float64 {
	if math.IsInf(side, 1) {
		return side
	}
	return proof.Exact(side).Add(proof.Ball{Mid: -used.Mid, Rad: used.Rad}).Hi()
}

// quotientUp returns a number that is not below a/b, for b > 0. It is never −Inf.
func quotientUp(a, b float64) float64 {
	q := max(a/b, -math.MaxFloat64)
	if a == 0 || q != 0 && math.FMA(q, b, -a) == 0 {
		return q
	}
	return max(q+outward*math.Abs(q), math.Nextafter(q, math.Inf(1)))
}

// domain returns the values of all states.
func (g *group) domain() sets.Domain {
	var all sets.Domain
	for _, s := range g.states {
		for _, in := range s.values {
			all = append(all, sets.Interval{Lo: unsigned(in.Lo), Hi: unsigned(in.Hi)})
		}
	}
	return cell.Merged(all)
}

// unsigned returns v, but never −0.
func unsigned(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

// sum returns Σ coef(z)·z over the switches in each state, or nil if one would be rounded.
func (g *group) sum(coef func(z int) proof.Ball) []float64 {
	sums := make([]float64, len(g.states))
	for i, s := range g.states {
		var sum proof.Ball
		for k, z := range g.switches {
			sum = sum.Add(coef(z).Times(s.value(k)))
		}
		if sum.Rad != 0 {
			return nil
		}
		sums[i] = sum.Mid
	}
	return sums
}

// isStep reports whether f, given per state, is low in the states whose only value
// is center and high in the others, and whether center can be had at low if at all.
// The least f at any x is then low + (high − low)·[x ≠ center].
func (g *group) isStep(f []float64, center, low, high float64) bool {
	rests, reaches := false, false
	for i, s := range g.states {
		want := high
		if s.only(center) {
			want, rests = low, true
		}
		if f[i] != want {
			return false
		}
		reaches = reaches || s.values.Contains(center)
	}
	return rests || !reaches || low == high
}

// readCost reports whether the switches cost no more than a charge for x being nonzero.
func (g *group) readCost(p *model.Problem) bool {
	linear := p.Objective.(*model.Quadratic).Linear
	costs := g.sum(func(z int) proof.Ball { return proof.Exact(order.At(linear, z)).Add(proof.Exact(order.At(p.Costs, z))) })
	if costs == nil {
		return false
	}
	charge := max(0, slices.Max(costs))
	g.cost = proof.Exact(order.At(p.Costs, g.x)).Add(proof.Exact(charge)).Lo()
	return g.isStep(costs, 0, 0, charge)
}

// cheapestAt returns the state that allows v at the least cost and counts: one
// that allows nothing else, if there is one.
func (g *group) cheapestAt(v float64) state {
	if at := slices.IndexFunc(g.states, func(s state) bool { return s.only(v) }); at >= 0 {
		return g.states[at]
	}
	return g.states[max(0, g.wideAt(v))]
}

// wideAt returns the index of a state that allows v among other values, or −1.
func (g *group) wideAt(v float64) int {
	return slices.IndexFunc(g.states, func(s state) bool { return s.values.Contains(v) && !s.only(v) })
}

// set stores the state's switches in x.
func (g *group) set(x []float64, s state) {
	for k, z := range g.switches {
		x[z] = s.value(k)
	}
}
