package sets

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Rank is the set of Rows×Cols matrices, stored row by row, of rank at most Max.
//
// A projection keeps the largest singular values (Eckart and Young). It computes
// only their vectors, and a warm Rank starts from the last ones. For an m×n
// matrix with m ≤ n it costs O(m²n).
type Rank struct{ Rows, Cols, Max int }

// Project implements Set.
func (r Rank) Project(dst, x []float64) { r.Warm().Project(dst, x) }

// Warm implements Warmer.
func (r Rank) Warm() Set { return &rankProjector{set: r} }

// Check implements Checker.
func (r Rank) Check(dim int) error {
	if r.Rows < 1 || r.Cols < 1 || dim%r.Rows != 0 || dim/r.Rows != r.Cols {
		return fmt.Errorf("the matrix is %d×%d and x has %d entries: give a shape with that many", r.Rows, r.Cols, dim)
	}
	if r.Max < 0 {
		return fmt.Errorf("the rank Max is %d: give 0 or more", r.Max)
	}
	return nil
}

type rankProjector struct {
	set              Rank
	rest, part, gram kernel.Matrix // with the shorter side of x as their rows
	stages           []*eigen.Tracker
}

// Project takes singular vectors from the smaller Gram matrix. Squaring blurs
// those of small values, so it goes in stages: each removes the part that it
// sees clearly, and the next works on the rest. One stage is the rule.
func (p *rankProjector) Project(dst, x []float64) {
	rows, cols := p.set.Rows, p.set.Cols
	short, long := min(rows, cols), max(rows, cols)
	if undefined(dst, x) {
		return
	}
	if p.set.Max >= short {
		copy(dst, x)
		return
	}
	if p.gram.Rows == 0 {
		p.rest, p.part = asMatrix(make([]float64, len(x)), short, long), asMatrix(make([]float64, len(x)), short, long)
		p.gram = kernel.NewMatrix(short, short)
	}
	unit := eigen.Unit(asMatrix(x, rows, cols))
	clear(p.rest.Data)
	p.add(p.rest.Data, rows, cols, 1/unit, x)
	clear(dst)
	noise := remainderTol * kernel.MaxAbs(p.rest.Data)
	for stage, wanted := 0, p.set.Max; wanted > 0 && kernel.MaxAbs(p.rest.Data) > noise; stage++ {
		wanted -= p.deflate(stage, wanted)
		p.add(dst, short, long, unit, p.part.Data)
	}
}

// deflate moves from rest to part at most k of its leading singular values, at
// least one, and returns how many.
func (p *rankProjector) deflate(stage, k int) int {
	if stage == len(p.stages) {
		p.stages = append(p.stages, new(eigen.Tracker))
	}
	kernel.Gram(p.gram, p.rest, 1)
	largest := 0.0 // of the diagonal, so no more than the largest eigenvalue
	for i := range p.gram.Rows {
		largest = max(largest, p.gram.At(i, i))
	}
	values, vectors, err := p.stages[stage].Leading(p.gram, k, stageRange*largest)
	if err != nil {
		fillNaN(p.part.Data)
		return k
	}
	for k = len(values); values[k-1] < stageRange*values[0]; {
		k--
	}
	vectors = vectors.View(0, 0, k, vectors.Cols)
	weights := kernel.NewMatrix(k, p.rest.Cols)
	kernel.Mul(weights, vectors, p.rest, 1)
	kernel.Mul(p.part, vectors.Transposed(), weights, 1)
	floats.Sub(p.rest.Data, p.part.Data)
	return k
}

// add adds to dst a multiple of the rows×cols matrix x, transposed if the set's matrices are tall.
func (p *rankProjector) add(dst []float64, rows, cols int, scale float64, x []float64) {
	if p.set.Rows <= p.set.Cols {
		kernel.Axpy(scale, x, dst)
		return
	}
	for i := range rows {
		for j, v := range x[i*cols:][:cols] {
			dst[j*rows+i] += scale * v
		}
	}
}

func asMatrix(x []float64, rows, cols int) kernel.Matrix {
	return kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: x}
}
