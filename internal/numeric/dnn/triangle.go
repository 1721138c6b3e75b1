package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// A triangle is a symmetric matrix, held as the rows of its lower triangle.
type triangle struct {
	n    int
	data []float64
}

func newTriangle(n int) triangle { return triangle{n, memory.Floats(n * (n + 1) / 2)} }

func identity(n int) triangle {
	t := newTriangle(n)
	for i := range n {
		t.row(i)[i] = 1
	}
	return t
}

// row returns row i as far as the diagonal.
func (t triangle) row(i int) []float64 { return t.data[i*(i+1)/2:][:i+1] }

func (t triangle) at(i, j int) float64 { return t.row(max(i, j))[min(i, j)] }

// dot returns the inner product of the whole matrices.
func (t triangle) dot(u triangle) float64 {
	sum := 2 * kernel.Dot(t.data, u.data)
	for i, at := 0, 0; i < t.n; i, at = i+1, at+i+2 {
		sum -= t.data[at] * u.data[at]
	}
	return sum
}

func (t triangle) norm() float64 { return math.Sqrt(t.dot(t)) }

func (t triangle) mulVec(dst, x []float64) {
	for i := range t.n {
		row := t.row(i)
		dst[i] = kernel.Dot(row, x[:i+1])
		kernel.Axpy(x[i], row[:i], dst[:i])
	}
}

// addSymmetric adds uvᵀ + vuᵀ.
func (t triangle) addSymmetric(u, v []float64) {
	for i := range t.n {
		kernel.Axpy(u[i], v[:i+1], t.row(i))
		kernel.Axpy(v[i], u[:i+1], t.row(i))
	}
}

// deflate sets T to PTP + value·QᵀQ, where Q is an orthonormal basis and
// P = I − QᵀQ. It sets w to the W for which it has added QᵀW + WᵀQ.
func (t triangle) deflate(team kernel.Team, w, basis kernel.Matrix, value float64) {
	for i := range basis.Rows {
		team.Poll(basis.Rows*t.n, t.n)
		q, wi := basis.Row(i), w.Row(i)
		t.mulVec(wi, q)
		kernel.Scale(-1, wi)
		kernel.Axpy((value-kernel.Dot(wi, q))/2, q, wi)
		t.addSymmetric(q, wi)
	}
}

// combine sets t to Σ weights[k]·terms[k].
func (t triangle) combine(weights []float64, terms ...triangle) {
	rows := make([][]float64, len(terms))
	for k, term := range terms {
		rows[k] = term.data
	}
	clear(t.data)
	kernel.Combine(t.data, rows, weights)
}
