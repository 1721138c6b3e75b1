package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A scaling sets x = scale∘u, so that the Hessian in u has a unit diagonal and
// a solution has a length of about 1. The solver's matrix is that of (corner, u).
type scaling struct {
	scale []float64
	unit  float64 // of the objective
}

func newScaling(p Problem) scaling {
	n := p.H.Rows
	scale, mean := make([]float64, n), 0.0
	for j := range scale {
		scale[j] = math.Sqrt(max(p.H.At(j, j), 0))
		mean += scale[j] / float64(n)
	}
	if mean == 0 {
		mean = 1
	}
	for j, deviation := range scale {
		scale[j] = 1 / max(deviation, leastDeviation*mean)
	}
	// K entries of 1/√K should meet the most demanding row.
	length, k := 0.0, float64(max(1, min(p.K, n)))
	for i, b := range p.B {
		sum := 0.0
		for j, a := range p.A.Row(i) {
			sum += math.Abs(a) * scale[j]
		}
		if sum > 0 {
			length = max(length, math.Abs(b)*float64(n)/(sum*math.Sqrt(k)))
		}
	}
	if length == 0 {
		length = mean
	}
	kernel.Scale(length, scale)
	return scaling{scale, length * length}
}

// cost returns C, for which the objective is ½·unit·⟨C, Y⟩.
func (s scaling) cost(p Problem) kernel.Matrix {
	n := len(s.scale)
	c := kernel.NewMatrix(n+1, n+1)
	for i, si := range s.scale {
		row := c.Row(i + 1)[1:]
		for j, h := range p.H.Row(i) {
			row[j] = h * (si * s.scale[j]) / s.unit
		}
	}
	for j, linear := range p.Linear {
		c.Set(0, j+1, linear*s.scale[j]/(s.unit*corner))
		c.Set(j+1, 0, c.At(0, j+1))
	}
	return c
}

// rows returns [−B A] in the scaled variables.
func (s scaling) rows(p Problem) kernel.Matrix {
	rows := kernel.NewMatrix(len(p.B), len(s.scale)+1)
	for i, b := range p.B {
		rows.Set(i, 0, -b/corner)
		for j, a := range p.A.Row(i) {
			rows.Set(i, j+1, a*s.scale[j])
		}
	}
	return rows
}

// orthonormal returns a basis of the span of the rows of a, and the weights for
// which basis = weights·a. It is Gram and Schmidt's method, done twice.
func orthonormal(a kernel.Matrix) (basis, weights kernel.Matrix) {
	basis, weights = kernel.NewMatrix(a.Rows, a.Cols), kernel.NewMatrix(a.Rows, a.Rows)
	rank := 0
	for i := range a.Rows {
		q, w := basis.Row(rank), weights.Row(rank)
		copy(q, a.Row(i))
		clear(w)
		w[i] = 1
		for pass := range 2 * rank {
			along := kernel.Dot(q, basis.Row(pass%rank))
			kernel.Axpy(-along, basis.Row(pass%rank), q)
			kernel.Axpy(-along, weights.Row(pass%rank), w)
		}
		if length := kernel.Norm(q); length > dependentRow*kernel.Norm(a.Row(i)) {
			kernel.Scale(1/length, q)
			kernel.Scale(1/length, w)
			rank++
		}
	}
	return basis.View(0, 0, rank, a.Cols), weights.View(0, 0, rank, a.Rows)
}

// deflate sets the symmetric m to PmP + value·QᵀQ, where Q is an orthonormal
// basis and P = I − QᵀQ. It returns the W for which it has added QᵀW + WᵀQ.
func deflate(m, basis kernel.Matrix, value float64) kernel.Matrix {
	w := kernel.NewMatrix(basis.Rows, basis.Cols)
	for i := range basis.Rows {
		q, wi := basis.Row(i), w.Row(i)
		kernel.MulVec(wi, m, q)
		kernel.Scale(-1, wi)
		kernel.Axpy((value-kernel.Dot(wi, q))/2, q, wi)
		kernel.Rank2(m, q, wi, wi, q)
	}
	return w
}
