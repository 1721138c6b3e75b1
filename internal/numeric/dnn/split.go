package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A Split makes H − N − diag(Diagonal) + AᵀV + VᵀA positive definite, as a
// Cholesky factorisation in float64 has found. N is symmetric with a zero
// diagonal, and neither it nor Diagonal is negative anywhere. V has the shape of A.
//
// If H is singular where Ax = 0, that takes rows of one sign which hold the
// variables concerned. Without them the split may be all zero.
type Split struct {
	Diagonal []float64
	N, V     kernel.Matrix
}

// Split repairs the current multipliers into a split, at about the cost of a
// step. It leaves the iterate as it is.
//
// The multipliers M = N + diag(d) leave H − M a little short of convex. Either
// the diagonal is lowered or all of M is scaled back, whichever loses less.
func (s *Solver) Split() Split {
	r := s.newRepair()
	best, least := triangle{}, math.Inf(1)
	longest := []float64{longestLowering, 1}
	for k, g := range []triangle{identity(r.hessian.n), r.multipliers} {
		// To first order, the bound loses ½⟨G, X − xxᵀ⟩ for each unit of G.
		rate := max(g.dot(r.spread), math.SmallestNonzeroFloat64)
		length, found := r.shortest(g, min(least/rate, longest[k]))
		if !found {
			continue
		}
		m := newTriangle(g.n)
		m.combine([]float64{1, -length}, r.multipliers, g)
		if r.makeNonnegative(m) {
			best, least = m, length*rate
		}
	}
	s.Work += r.work
	return r.unscale(best)
}

// unscale returns the split for repaired multipliers, or the zero split if there are none.
func (r *repair) unscale(m triangle) Split {
	n := r.hessian.n
	split := Split{make([]float64, n), kernel.NewMatrix(n, n), kernel.NewMatrix(r.rows.Rows, n)}
	if m.data == nil {
		return split
	}
	w := r.basis.Clone()
	kernel.Axpy(-1, m.data, r.hessian.data)
	r.hessian.deflate(r.team, w, r.basis, 1)
	kernel.Mul(split.V, r.weights.Transposed(), w, 1)
	for i, scale := range r.scale {
		for j, entry := range m.row(i)[:i] {
			entry *= r.unit / scale / r.scale[j]
			split.N.Set(i, j, entry)
			split.N.Set(j, i, entry)
		}
		split.Diagonal[i] = m.at(i, i) * (r.unit / scale / scale)
		for k := range split.V.Rows {
			split.V.Row(k)[i] *= r.unit / scale
		}
	}
	return split
}
