package dnn

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A Split makes H − N − diag(Diagonal) + AᵀV + VᵀA positive definite.
// N is symmetric with a zero diagonal, and neither it nor Diagonal is negative
// anywhere. V has the shape of A.
//
// Where H is singular, that needs a row of A whose entries have one sign.
// Without one, N and Diagonal may be zero and the matrix only semidefinite.
type Split struct {
	Diagonal []float64
	N, V     kernel.Matrix
}

// Split repairs the current multipliers into a split.
func (s *Solver) Split() Split {
	n := len(s.scale)
	m := kernel.NewMatrix(n, n)
	z := make([]float64, n+1)
	for i := range n {
		s.primal(z, i+1)
		for j := range i + 1 {
			v := max(z[j+1]-s.point.At(i+1, j+1), 0) * s.penalty
			m.Set(i, j, v)
			m.Set(j, i, v)
		}
	}
	rows := s.rows(s.problem).View(0, 1, len(s.problem.B), n)
	basis, weights := orthonormal(rows)
	rest := func() (kernel.Matrix, kernel.Matrix) {
		r := s.cost(s.problem).View(1, 1, n, n)
		for i := range n {
			kernel.Axpy(-1, m.Row(i), r.Row(i))
		}
		return r, deflate(r, basis, 1)
	}
	r, _ := rest()
	for i := range n {
		kernel.Scale(-1, r.Row(i))
	}
	values, _, err := eigen.Leading(r, 1)
	s.Work += 20 * int64(n) * int64(n) * int64(n)
	if err != nil || !lower(m, rows, values[0]+margin) {
		m = kernel.NewMatrix(n, n)
	}
	_, w := rest()
	split := Split{make([]float64, n), m, kernel.NewMatrix(rows.Rows, n)}
	kernel.Mul(split.V, weights.Transposed(), w, 1)
	for i, si := range s.scale {
		for j, sj := range s.scale {
			m.Row(i)[j] *= s.unit / (si * sj)
		}
		split.Diagonal[i] = m.At(i, i)
		m.Set(i, i, 0)
		for k := range rows.Rows {
			split.V.Row(k)[i] *= s.unit / si
		}
	}
	return split
}

// lower takes shift off the diagonal of m. What an entry lacks is made up by
// adding vaᵀ + avᵀ for a positive row a, which changes no curvature on the rows.
func lower(m, rows kernel.Matrix, shift float64) bool {
	a, v := make([]float64, m.Rows), make([]float64, m.Rows)
	for k := range rows.Rows {
		row := rows.Row(k)
		if slices.Min(row) >= 0 || slices.Max(row) <= 0 {
			kernel.Axpy(1/(slices.Min(row)+slices.Max(row)+1e-300), row, a)
		}
	}
	for i := range v {
		d := m.At(i, i) - max(shift, 0)
		if d < 0 && a[i] == 0 {
			return false
		}
		if d < 0 {
			v[i] = -d / (2 * a[i])
		}
		m.Set(i, i, d)
	}
	for i := range v {
		for j := range i + 1 {
			m.Set(i, j, max(m.At(i, j)+v[i]*a[j]+a[i]*v[j], 0))
			m.Set(j, i, m.At(i, j))
		}
	}
	return true
}
