package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A decomposition is the diagonal decomposition H = R + diag(d), with R positive semidefinite.
type decomposition struct {
	r qp.Hessian // nil if zero
	d []float64
}

// A fractional variable is one that the relaxation holds strictly between two cells.
type fractional struct {
	j int
	span
	lo, hi float64 // the ends of the line on which it lies
}

// A relaxation solves the convex problem of a node: ½xᵀRx plus each variable's
// envelope, with the limits priced by multipliers lambda (positive for a
// maximum, negative for a minimum).
type relaxation struct {
	*miqp.Problem
	decomposition
	*qp.Solver
	open   []cellSet
	lambda []float64

	hull      hull
	envelopes []envelope
	built     []cellSet // what each envelope was built for
	builtAt   []float64 // and the multipliers

	// Results of the last solve.
	status      qp.Status
	bound       float64
	magnitude   float64   // the size of the terms that were summed in it
	least       []float64 // per variable, its part of the bound
	most        []float64 // and that of its dearest open cell
	fractionals []fractional
	usage       []float64 // per limit, the relaxed count

	force    []float64
	overhead int64 // work outside the QP solver
}

func newRelaxation(p *miqp.Problem, h decomposition) *relaxation {
	n, limits := p.Dim(), len(p.Limits)
	r := &relaxation{
		Problem: p, decomposition: h, Solver: qp.New(p.Continuous(h.r)),
		open: make([]cellSet, n), lambda: make([]float64, limits),
		envelopes: make([]envelope, n), built: make([]cellSet, n), builtAt: make([]float64, limits),
		least: make([]float64, n), most: make([]float64, n), usage: make([]float64, limits), force: make([]float64, n),
	}
	for j, cells := range p.Cells {
		r.open[j] = cellSet{last: int32(len(cells) - 1)}
	}
	r.forget()
	return r
}

// forget makes the next solve build every envelope.
func (r *relaxation) forget() {
	for j := range r.built {
		r.built[j] = cellSet{first: -1}
	}
}

func (r *relaxation) work() int64 { return r.Work + r.overhead }

// The work for each surplus cell of a variable: to put it in an envelope, and to
// price it for the bound, for fixing and for propagation.
const envelopeWork, pricingWork = 100, 100

// surplus returns how many more cells the set spans than the three that the
// work of a variable allows for. An integer may have thousands.
func (s cellSet) surplus() int64 { return max(int64(s.last)-int64(s.first)-2, 0) }

// solve minimises at the current multipliers.
func (r *relaxation) solve() {
	repriced := false
	for l, v := range r.lambda {
		repriced = repriced || v != r.builtAt[l]
		r.builtAt[l] = v
	}
	for j, open := range r.open {
		if open != r.built[j] || repriced && !open.decided() {
			r.hull.build(&r.envelopes[j], r.Cells[j], open, r.d[j], r.lambda)
			r.SetTerm(j, r.envelopes[j].pieces)
			r.built[j] = open
			r.overhead += 400 + envelopeWork*open.surplus()
		}
		r.overhead += pricingWork * open.surplus()
	}
	r.overhead += int64(3000 + 150*len(r.open))
	r.status = r.Solve()
	r.dualBound()
	r.measure()
}

// measure finds the fractional variables and the relaxed counts.
func (r *relaxation) measure() {
	r.fractionals = r.fractionals[:0]
	clear(r.usage)
	for j, x := range r.X() {
		cells := r.Cells[j]
		if open := r.open[j]; open.decided() {
			r.use(&cells[open.first], 1)
			continue
		}
		e := &r.envelopes[j]
		i := e.locate(x)
		piece, s := &e.pieces[i], e.spans[i]
		switch {
		case x <= piece.Lo || s.left == s.right:
			r.use(&cells[s.left], 1)
		case x >= piece.Hi:
			r.use(&cells[s.right], 1)
		default:
			f := fractional{j, s, piece.Lo, piece.Hi}
			r.use(&cells[s.left], 1-f.share(x))
			r.use(&cells[s.right], f.share(x))
			r.fractionals = append(r.fractionals, f)
		}
	}
}

// share returns the weight of the right cell at x.
func (f *fractional) share(x float64) float64 {
	if math.IsInf(f.lo, -1) {
		return 1
	}
	return (x - f.lo) / (f.hi - f.lo)
}

func (r *relaxation) use(c *miqp.Cell, share float64) {
	for _, l := range c.Counts {
		r.usage[l] += share
	}
}

// dualBound sets the bound from the current x and y, whether or not they are
// optimal. As R is semidefinite, ½vᵀRv ≥ (Rx)ᵀv − ½xᵀRx for every v; with the
// rows and limits priced, what remains is a minimum per variable over its open cells.
func (r *relaxation) dualBound() {
	x, y, gradient := r.X(), r.Y(), r.Gradient()
	quadratic := (kernel.Dot(x, r.Smooth()) - kernel.Dot(x, r.Linear)) / 2
	sum, size := r.Constant-quadratic, math.Abs(r.Constant)+math.Abs(quadratic)
	for row, multiplier := range y {
		side := r.Hi[row]
		if multiplier < 0 {
			side = r.Lo[row]
		}
		if math.IsInf(side, 0) { // a wrong sign: take the row out of the gradient again
			kernel.Axpy(-multiplier, r.A.Row(row), gradient)
			y[row] = 0
			continue
		}
		sum, size = sum-multiplier*side, size+math.Abs(multiplier*side)
	}
	for l, multiplier := range r.lambda {
		term := multiplier * float64(r.side(l))
		sum, size = sum-term, size+math.Abs(term)
	}
	for j := range r.open {
		open := r.open[j]
		if c := &r.Cells[j][open.first]; open.decided() && c.IsZero() && len(r.Kinks) == 0 {
			r.least[j] = pricedCost(c, r.lambda)
			sum += r.least[j]
			continue
		}
		least, most := math.Inf(1), math.Inf(-1)
		for cell := int(open.first); cell <= int(open.last); cell++ {
			if open.has(cell) {
				v := r.cellValue(j, cell)
				if v < least {
					least = v
				}
				if v > most {
					most = v
				}
			}
		}
		r.least[j], r.most[j] = least, most
		sum, size = sum+least, size+math.Abs(least)
	}
	r.bound, r.magnitude = sum-summationError*size, size
	if math.IsNaN(r.bound) {
		r.bound = math.Inf(-1)
	}
}

// side returns the count that limit l's multiplier prices.
func (r *relaxation) side(l int) int {
	if r.lambda[l] < 0 {
		return r.Limits[l].Min
	}
	return r.Limits[l].Max
}

// cellValue returns variable j's part of the bound if it is confined to a cell.
func (r *relaxation) cellValue(j, cell int) float64 {
	c, g, d := &r.Cells[j][cell], r.Gradient()[j], r.d[j]
	var value, at float64
	switch {
	case len(r.Kinks) > 0 || d == 0:
		value, at = r.Minimise(j, c, g, d, r.Y())
	case c.IsPoint():
		return c.Lo*(g+d*c.Lo/2) + pricedCost(c, r.lambda)
	default:
		at = c.Clamp(-g / d)
		value = at * (g + d*at/2)
	}
	if xScale, gScale := r.Scales(); math.Abs(at) > farFactor*max(xScale, 1) {
		x := c.Clamp(r.X()[j])
		step := math.Copysign(max(xScale, 1), at-x)
		here := x*(g+d*x/2) + r.KinkValue(j, x, r.Y())
		there := (x+step)*(g+d*(x+step)/2) + r.KinkValue(j, x+step, r.Y())
		if slope := (here - there) / math.Abs(step); slope <= flatSlope*gScale {
			value = here - max(slope, 0)*flatReach*xScale
		}
	}
	return value + pricedCost(c, r.lambda)
}
