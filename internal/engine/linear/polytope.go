package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// A polytope is a problem as the heuristics see it: its rows and the hulls of its
// domains, with no indicators. Costs and limits are charges on the columns. It is
// not changed after newPolytope.
type polytope struct {
	*program // of the problem without its costs and limits
	solver   *lp.Solver
	limits   []model.Limit
	charges  [][]charge // per column
	span     []float64  // per column, a typical distance from its center
	// Of a column that moves by its span: its mean share of the objective, and its mean cost. They are not both zero.
	meanGain, meanCost float64
}

// A charge falls on a column that is not at center: a cost, or a place under a limit.
type charge struct {
	center, cost float64
	limit        int // or noLimit
}

const noLimit = -1

// newPolytope returns one that is incomplete if stop has returned true. Of a
// quadratic objective it keeps the linear terms that cannot fall without end.
func newPolytope(source *model.Problem, stop func() bool) *polytope {
	least, most := implied.Bounds(source, stop)
	bare := *source
	bare.Costs, bare.Limits = nil, nil
	p := &polytope{program: compile(&bare, stop), limits: source.Limits}
	if !isLinear(source) {
		for j, c := range p.cost[:source.Dim] {
			if c > 0 && least[j] == -inf || c < 0 && most[j] == inf {
				p.cost[j] = 0
			}
		}
	}
	p.solver, p.charges = lp.New(p.plain()), make([][]charge, len(p.cost))
	for j, cost := range source.Costs {
		if cost > 0 {
			p.charges[j] = append(p.charges[j], charge{0, cost, noLimit})
		}
	}
	for i, l := range source.Limits {
		for _, j := range order.OrAll(l.Index, source.Dim) {
			p.charges[j] = append(p.charges[j], charge{order.At(l.Center, j), 0, i})
		}
	}
	p.findSpans(least, most, stop)
	for j, c := range p.cost {
		p.meanGain += math.Abs(c) * p.span[j] / float64(len(p.cost))
	}
	for _, cost := range source.Costs {
		p.meanCost += cost / float64(source.Dim)
	}
	if p.meanCost == 0 {
		p.meanGain = cmp.Or(p.meanGain, 1)
	}
	return p
}

// findSpans takes for a span the width of a column's range or, if that is less,
// the value ‖b‖/‖a‖ at which it alone would be as large as the sides of its rows.
// Both follow the column's units.
func (p *polytope) findSpans(least, most []float64, stop func() bool) {
	sides, entries := make([]float64, len(p.cost)), make([]float64, len(p.cost))
	for i := 0; i < len(p.rows) && !stop(); i++ {
		row, side := &p.rows[i], 0.0
		for _, b := range [...]float64{math.Abs(row.Lo), math.Abs(row.Hi)} {
			if b < inf {
				side = max(side, b)
			}
		}
		norm := kernel.MaxAbs(row.Coef)
		for k, a := range row.Coef {
			if a != 0 && side > 0 {
				j := row.Variable(k)
				sides[j], entries[j] = math.Hypot(sides[j], side/norm), math.Hypot(entries[j], a/norm)
			}
		}
	}
	p.span = slices.Repeat([]float64{inf}, len(p.cost))
	sum, known := 0.0, 0.0
	for j := range p.span {
		if j < len(least) && most[j] > least[j] {
			p.span[j] = most[j] - least[j]
		}
		if entries[j] > 0 {
			p.span[j] = min(p.span[j], sides[j]/entries[j])
		}
		if p.span[j] < maxSpan {
			sum, known = sum+math.Log(p.span[j]), known+1
		}
	}
	for j, span := range p.span {
		if span >= maxSpan {
			p.span[j] = math.Exp(sum / max(known, 1))
		}
	}
}

// nextStop returns the first value beyond x, upwards if sign is positive, at which
// column j meets a center or an end of a piece of its domain. It is never out of range.
func (p *polytope) nextStop(j int, x, sign float64) float64 {
	d, stop := &p.domains[j], p.hi[j]
	if sign < 0 {
		stop = p.lo[j]
	}
	switch {
	case d.convex() || sign*x >= sign*stop:
	case sign > 0:
		stop = d.above(x)
		if d.ceil(x) == x {
			stop = max(stop, d.piece(x).Hi)
		}
	default:
		stop = d.below(x)
		if d.ceil(x) == x {
			stop = min(stop, d.piece(x).Lo)
		}
	}
	for _, c := range p.charges[j] {
		if sign*x < sign*c.center && sign*c.center < sign*stop {
			stop = c.center
		}
	}
	return stop
}

// snap returns x, or the stop of column j that only round-off keeps it from, and whether that is a stop.
func (p *polytope) snap(j int, x float64) (float64, bool) {
	near := stopTolerance * p.span[j]
	if x-near <= p.lo[j] {
		return p.lo[j], true
	}
	if stop := p.nextStop(j, x-near, 1); stop <= x+near {
		return stop, true
	}
	return x, false
}

// A tally is the objective at a point of the polytope, and what keeps it from being feasible.
type tally struct {
	value  float64
	counts []int // per limit
	inGaps int   // the columns that are outside their domains
}

// add enters column j at x in a tally, or with times = −1 takes it out.
func (p *polytope) add(t *tally, j int, x float64, times int) {
	t.value += float64(times) * p.cost[j] * x
	for _, c := range p.charges[j] {
		switch {
		case x == c.center:
		case c.limit == noLimit:
			t.value += float64(times) * c.cost
		default:
			t.counts[c.limit] += times
		}
	}
	if d := &p.domains[j]; !d.convex() && d.ceil(x) != x {
		t.inGaps += times
	}
}

func (p *polytope) tally(x []float64) tally {
	t := tally{counts: make([]int, len(p.limits))}
	for j := range p.cost {
		p.add(&t, j, x[j], 1)
	}
	return t
}

func (p *polytope) feasible(t *tally) bool {
	for i, count := range t.counts {
		if count < p.limits[i].Min || count > p.limits[i].Max {
			return false
		}
	}
	return t.inGaps == 0
}
