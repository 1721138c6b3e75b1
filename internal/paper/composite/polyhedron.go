package composite

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// sweepLimit bounds the sweeps of one projection.
const sweepLimit = 200

// A Polyhedron is a set of linear rows prepared for projection. The equalities
// are orthonormal, and the other rows have unit length and are orthogonal to
// them, so the two kinds are projected on one after the other.
type Polyhedron struct {
	equalities, inequalities []slab
	gram                     kernel.Matrix // of the inequalities
}

// A slab is lo ≤ normalᵀx ≤ hi.
type slab struct {
	normal []float64
	lo, hi float64
	image  []float64 // Fᵀnormal, if setImages was called
}

func newPolyhedron(rows []model.Row, dim int) *Polyhedron {
	p := new(Polyhedron)
	for _, row := range rows {
		if row.Lo == row.Hi {
			p.equalities = p.appendReduced(p.equalities, row, dim)
		}
	}
	for _, row := range rows {
		if row.Lo != row.Hi {
			p.inequalities = p.appendReduced(p.inequalities, row, dim)
		}
	}
	p.gram = kernel.NewMatrix(len(p.inequalities), len(p.inequalities))
	for i, a := range p.inequalities {
		for k, b := range p.inequalities {
			p.gram.Set(i, k, kernel.Dot(a.normal, b.normal))
		}
	}
	return p
}

// appendReduced appends what the equalities leave of a row, by Gram–Schmidt
// done twice. A row that they decide is dropped; the verifier still checks it.
func (p *Polyhedron) appendReduced(slabs []slab, row model.Row, dim int) []slab {
	a, known := dense(row, dim), 0.0
	length := kernel.Norm(a)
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
	return Projector{p, make([]float64, len(p.equalities)), make([]float64, len(p.inequalities)), make([]float64, len(p.inequalities))}
}

// Project moves x to the nearest point of the polyhedron, by coordinate ascent
// on the multipliers of the inequalities (Hildreth's method). With one
// inequality the first step is exact: it is the papers' closed form. It costs
// O(n) for each row, and O(m²) for each sweep over m inequalities.
func (p Projector) Project(x []float64) {
	for i, e := range p.equalities {
		p.shifts[i] = e.lo - kernel.Dot(x, e.normal)
		kernel.Axpy(p.shifts[i], e.normal, x)
	}
	for i, s := range p.inequalities {
		p.values[i] = kernel.Dot(x, s.normal)
	}
	for range sweepLimit {
		if p.sweep() <= sweepTol*kernel.MaxAbs(p.multipliers) {
			break
		}
	}
	for i, s := range p.inequalities {
		if m := p.multipliers[i]; m != 0 {
			kernel.Axpy(m, s.normal, x)
		}
	}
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
