package dnn

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A scaling relates the solver's matrix to Y = [1 xᵀ; x X], which is
// diag(scale) times it times diag(scale). Under the natural scales the Hessian
// has a unit diagonal and a solution has a length of about 1.
type scaling struct {
	scale, natural []float64
	unit           float64 // of the objective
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
	scale = append([]float64{1 / corner}, scale...)
	return scaling{scale, slices.Clone(scale), length * length}
}

// setCost sets c to the C for which the objective is ½·unit·⟨C, Y⟩.
func (s scaling) setCost(c triangle, p Problem) {
	for i := 1; i < c.n; i++ {
		row, factor := c.row(i), s.scale[i]/s.unit
		for j, h := range p.H.Row(i - 1)[:i] {
			row[j+1] = h * factor * s.scale[j+1]
		}
		if p.Linear != nil {
			row[0] = p.Linear[i-1] * factor * s.scale[0]
		}
	}
}

// rows returns [−B A] in the scaled variables.
func (s scaling) rows(p Problem) kernel.Matrix {
	rows := kernel.NewMatrix(len(p.B), len(s.scale))
	for i, b := range p.B {
		rows.Set(i, 0, -b*s.scale[0])
		for j, a := range p.A.Row(i) {
			rows.Set(i, j+1, a*s.scale[j+1])
		}
	}
	return rows
}

// orthonormal returns a basis of the span of the rows of a, and the weights for
// which basis = weights·a. It is Gram and Schmidt's method, done twice.
func orthonormal(team kernel.Team, a kernel.Matrix) (basis, weights kernel.Matrix) {
	basis, weights = kernel.NewMatrix(a.Rows, a.Cols), kernel.NewMatrix(a.Rows, a.Rows)
	rank := 0
	for i := range a.Rows {
		team.Poll(a.Rows*a.Rows, a.Cols)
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
