package mps

import (
	"math"
	"strconv"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// unitOf returns a power of four near a size, or 1 for zero. Dividing by it, or
// by its root, rounds nothing.
func unitOf(size float64) float64 {
	if size == 0 {
		return 1
	}
	return math.Ldexp(1, math.Ilogb(size)&^1)
}

// addCap states a cap in units of about its own size, which makes a solver's
// absolute tolerance a relative one.
func (g *program) addCap(name string, c model.Cap) {
	var value affine
	var hessian []hessianEntry
	unit := unitOf(math.Abs(c.Max))
	switch of := c.Of.(type) {
	case *model.CVaR:
		value = g.addTail(name+"_", of)
	case *model.Quadratic:
		unit = unitOf(max(math.Abs(c.Max), math.Abs(of.Constant)))
		value, hessian = g.expand(name+"_", of, math.Sqrt(unit))
	}
	row := programRow{name: name, terms: nonzeroTerms(value.merged()), hessian: hessian, sense: 'L', rhs: (c.Max - value.constant) / unit}
	for k := range row.terms {
		row.terms[k].coef /= unit
	}
	for k := range hessian {
		hessian[k].value /= unit
	}
	g.rows = append(g.rows, row)
}

// addTail returns v + Σ excess[t]/((1−β)T) with excess[t] ≥ max(0, loss[t] − v),
// whose least value is the CVaR (Rockafellar and Uryasev, "Optimization of
// conditional value-at-risk"). The new columns are in units of a mean entry of the losses.
func (g *program) addTail(prefix string, c *model.CVaR) affine {
	scenarios, n := c.Loss.Dims()
	total := 0.0
	for t := range scenarios {
		for j := range n {
			total += math.Abs(c.Loss.At(t, j))
		}
	}
	unit := unitOf(total / float64(scenarios*n))
	losses, reach := make([][]summand, scenarios), sets.Interval{Lo: math.Inf(1), Hi: math.Inf(-1)}
	for t := range losses {
		losses[t] = make([]summand, n, n+2)
		for j := range n {
			losses[t][j] = summand{j, c.Loss.At(t, j) / unit}
		}
		own := g.reach(losses[t], order.At(c.Shift, t)/unit)
		reach = sets.Interval{Lo: min(reach.Lo, own.Lo), Hi: max(reach.Hi, own.Hi)}
	}
	level := g.addColumn(programColumn{name: prefix + "value_at_risk", lo: reach.Lo, hi: reach.Hi}) // the best is one of the losses
	value := affine{terms: []summand{{level, unit}}}
	for t, loss := range losses {
		name := prefix + "tail" + strconv.Itoa(t+1)
		excess := g.addColumn(programColumn{name: name, hi: sumUp(reach.Hi, -reach.Lo)})
		g.addLink(name+"_min", append(loss, summand{level, -1}, summand{excess, -1}), 'L', -order.At(c.Shift, t)/unit)
		value.terms = append(value.terms, summand{excess, unit / ((1 - c.Confidence) * float64(scenarios))})
	}
	return value
}

// riskBytes is about the memory that p's objective and caps take in a program.
func riskBytes(p *model.Problem) (bytes int64) {
	parts := []model.Objective{p.Objective}
	if p.CVaR != nil {
		parts = append(parts, p.CVaR)
	}
	for _, c := range p.Caps {
		parts = append(parts, c.Of)
	}
	for _, part := range parts {
		switch part := part.(type) {
		case *model.Quadratic:
			bytes += entryBytes * quadraticEntries(part, p.Dim)
		case *model.CVaR:
			scenarios, _ := part.Loss.Dims()
			bytes += entryBytes * int64(scenarios) * int64(p.Dim)
		}
	}
	return bytes
}
