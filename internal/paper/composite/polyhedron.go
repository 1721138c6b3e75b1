package composite

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// sweepLimit bounds the sweeps of one projection.
const sweepLimit = 200

// A Polyhedron is a set of linear rows prepared for projection. The equalities
// are orthonormal, and the other rows have unit length and are orthogonal to
// them, so the two kinds are projected on one after the other. Many sparse rows
// are instead kept as they are.
type Polyhedron struct {
	equalities, inequalities []slab
	gram                     kernel.Matrix // of the inequalities
	sparse                   sparseRows
	stop                     func() bool // ends a long projection
}

// A slab is lo ≤ normalᵀx ≤ hi.
type slab struct {
	normal []float64
	lo, hi float64
	image  []float64 // Fᵀnormal, if setImages was called
}

// newPolyhedron costs O(m²n) for m dense rows. If stop cuts it short, the result is of no use.
func newPolyhedron(rows []model.Row, dim int, stop func() bool) *Polyhedron {
	p := &Polyhedron{stop: stop}
	if polish.KeepSparse(rows, dim) {
		p.sparse = newSparseRows(rows)
		return p
	}
	normals := kernel.NewMatrix(len(rows), dim)
	for i, row := range rows {
		if row.Lo == row.Hi && !stop() {
			p.equalities = p.appendReduced(p.equalities, row, normals.Row(i))
		}
	}
	for i, row := range rows {
		if row.Lo != row.Hi && !stop() {
			p.inequalities = p.appendReduced(p.inequalities, row, normals.Row(i))
		}
	}
	p.gram = kernel.NewMatrix(len(p.inequalities), len(p.inequalities))
	for i := 0; i < p.gram.Rows && !stop(); i++ {
		for k, b := range p.inequalities[:i+1] {
			product := kernel.Dot(p.inequalities[i].normal, b.normal)
			p.gram.Set(i, k, product)
			p.gram.Set(k, i, product)
		}
	}
	return p
}

// appendReduced appends what the equalities leave of a row, by Gram–Schmidt
// done twice in the zeros of a. A row that they decide is dropped; the verifier still checks it.
func (p *Polyhedron) appendReduced(slabs []slab, row model.Row, a []float64) []slab {
	addRow(a, 1, &row)
	length, known := kernel.Norm(a), 0.0
	for range 2 {
		for _, e := range p.equalities {
			along := kernel.Dot(a, e.normal)
			kernel.Axpy(-along, e.normal, a)
			known += along * e.lo
		}
	}
	left := kernel.Norm(a)
	if left <= dependenceTol*length {
		return slabs
	}
	kernel.Scale(1/left, a)
	return append(slabs, slab{normal: a, lo: (row.Lo - known) / left, hi: (row.Hi - known) / left})
}

// tangent removes from a direction its part normal to the equalities.
func (p *Polyhedron) tangent(d []float64) {
	for _, e := range p.equalities {
		kernel.Axpy(-kernel.Dot(d, e.normal), e.normal, d)
	}
}

// setImages multiplies each normal by Fᵀ, unless stop tells it to give up.
func (p *Polyhedron) setImages(factor kernel.Matrix, stop func() bool) {
	for _, slabs := range [][]slab{p.equalities, p.inequalities} {
		for i := 0; i < len(slabs) && !stop(); i++ {
			slabs[i].image = make([]float64, factor.Cols)
			kernel.AddMulVecT(slabs[i].image, factor, slabs[i].normal)
		}
	}
}

// A Projector projects on a polyhedron, starting from its last multipliers.
type Projector struct {
	*Polyhedron
	shifts              []float64 // along the equalities
	multipliers, values []float64 // of the inequalities
}

// Projector returns a projector for one goroutine.
func (p *Polyhedron) Projector() Projector {
	return Projector{p, make([]float64, len(p.equalities)), make([]float64, len(p.inequalities)+len(p.sparse.rows)), make([]float64, len(p.inequalities))}
}

// Project moves x to the nearest point of the polyhedron, by coordinate ascent
// on the multipliers of the inequalities (Hildreth's method). With one
// inequality the first step is exact: it is the papers' closed form. It costs
// O(n) for each row, and O(m²) for each sweep over m inequalities. Sparse rows,
// equalities too, cost their entries in each sweep. It returns the work.
func (p Projector) Project(x []float64) (work int64) {
	if p.sparse.rows != nil {
		p.sparse.shift(x, p.multipliers)
		return p.ascend(func() float64 { return p.sparse.sweep(x, p.multipliers) }, p.sparse.sweepWork())
	}
	for i, e := range p.equalities {
		p.shifts[i] = e.lo - kernel.Dot(x, e.normal)
		kernel.Axpy(p.shifts[i], e.normal, x)
	}
	for i, s := range p.inequalities {
		p.values[i] = kernel.Dot(x, s.normal)
	}
	work = p.ascend(p.sweep, int64(p.gram.Rows*(p.gram.Rows+50)))
	for i, s := range p.inequalities {
		if m := p.multipliers[i]; m != 0 {
			kernel.Axpy(m, s.normal, x)
		}
	}
	return work + 2*int64(len(x)*(len(p.equalities)+len(p.inequalities)))
}

// ascend sweeps, at the given work each, until the multipliers rest, and returns the work.
func (p Projector) ascend(sweep func() float64, each int64) (work int64) {
	const briefWork = 1 << 20 // is not worth a look at stop
	for range sweepLimit {
		work += each
		if sweep() <= sweepTol*kernel.MaxAbs(p.multipliers) || work > briefWork && p.stop() {
			break
		}
	}
	return work
}

// AddImage adds to dst the image of what the last projection added to x.
func (p Projector) AddImage(dst []float64) {
	for i, e := range p.equalities {
		kernel.Axpy(p.shifts[i], e.image, dst)
	}
	for i, s := range p.inequalities {
		kernel.Axpy(p.multipliers[i], s.image, dst)
	}
}

// sweep updates each multiplier in turn and returns the largest change.
func (p Projector) sweep() float64 {
	change := 0.0
	for i, s := range p.inequalities {
		old := p.multipliers[i]
		p.multipliers[i] = 0
		value := p.values[i] + kernel.Dot(p.gram.Row(i), p.multipliers)
		p.multipliers[i] = min(max(value, s.lo), s.hi) - value
		change = max(change, math.Abs(p.multipliers[i]-old))
	}
	return change
}
