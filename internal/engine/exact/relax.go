package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A decomposition is the diagonal decomposition H = R + diag(d), with R positive semidefinite.
type decomposition struct {
	r qp.Hessian // nil if zero
	d []float64

	checked   *proof.QP
	curvature *proof.Curvature // what is proved of d on the whole region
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
	bound       proof.Bound
	estimate    float64   // what the bound would be without round-off; it steers, and proves nothing
	magnitude   float64   // the size of the terms that were summed in that
	rise        []float64 // per variable, what its dearest open cell adds to the bound
	fractionals []fractional
	usage       []float64 // per limit, the relaxed count

	checker
	force    []float64
	overhead int64 // work outside the QP solver
}

func newRelaxation(p *miqp.Problem, h decomposition) *relaxation {
	n, limits := p.Dim(), len(p.Limits)
	r := &relaxation{
		Problem: p, decomposition: h, Solver: qp.New(p.Continuous(h.r)),
		open: make([]cellSet, n), lambda: make([]float64, limits),
		envelopes: make([]envelope, n), built: make([]cellSet, n), builtAt: make([]float64, limits),
		checker: newChecker(h), rise: make([]float64, n), usage: make([]float64, limits), force: make([]float64, n),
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
	r.check()
	r.measure()
}

// measure finds the fractional variables, the relaxed counts and the estimate.
func (r *relaxation) measure() {
	r.fractionals = r.fractionals[:0]
	clear(r.usage)
	r.estimate = 0
	for j, x := range r.X() {
		cells := r.Cells[j]
		if open := r.open[j]; open.decided() {
			r.use(j, &cells[open.first], x, 1)
			continue
		}
		e := &r.envelopes[j]
		i := e.locate(x)
		piece, s := &e.pieces[i], e.spans[i]
		switch {
		case x <= piece.Lo || s.left == s.right:
			r.use(j, &cells[s.left], x, 1)
		case x >= piece.Hi:
			r.use(j, &cells[s.right], x, 1)
		default:
			f := fractional{j, s, piece.Lo, piece.Hi}
			r.use(j, &cells[s.left], f.lo, 1-f.share(x))
			r.use(j, &cells[s.right], f.hi, f.share(x))
			r.fractionals = append(r.fractionals, f)
		}
	}
	value := r.Value()
	r.magnitude = r.estimate + math.Abs(r.Constant) + math.Abs(value)
	r.estimate += r.Constant + value
	for l, multiplier := range r.lambda {
		side := float64(r.side(l))
		r.estimate, r.magnitude = r.estimate+multiplier*(r.usage[l]-side), r.magnitude+math.Abs(multiplier)*(r.usage[l]+side)
	}
	if r.status != qp.Optimal || !(r.estimate > r.bound.Value()) {
		r.estimate = r.bound.Value()
	}
}

// share returns the weight of the right cell at x.
func (f *fractional) share(x float64) float64 {
	if math.IsInf(f.lo, -1) {
		return 1
	}
	return (x - f.lo) / (f.hi - f.lo)
}

// use counts a share of variable j as being at x in a cell.
func (r *relaxation) use(j int, c *miqp.Cell, x, share float64) {
	if x != 0 && share != 0 {
		r.estimate += share * (c.Cost + r.d[j]*x*x/2)
	} else {
		r.estimate += share * c.Cost
	}
	for _, l := range c.Counts {
		r.usage[l] += share
	}
}

// side returns the count that limit l's multiplier prices.
func (r *relaxation) side(l int) int {
	if r.lambda[l] < 0 {
		return r.Limits[l].Min
	}
	return r.Limits[l].Max
}
