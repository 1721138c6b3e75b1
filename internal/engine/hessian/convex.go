package hessian

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Convex reports whether H is positive semidefinite to round-off. It costs a
// Cholesky factorisation if there is a dense part.
func (h *Operator) Convex() bool {
	return !h.HasDense() || h.semidefinite(h.team.Clone(h.dense)) ||
		(h.factor.Cols > 0 || slices.Max(h.ridge) > 0) && h.semidefinite(h.Sub(nil))
}

// RidgeIsSpare reports whether H stays positive semidefinite without its
// ridge, given that it is with it.
func (h *Operator) RidgeIsSpare() bool {
	return !h.HasDense() || slices.Max(h.ridge) == 0 || h.semidefinite(h.team.Clone(h.dense))
}

// semidefinite overwrites a.
func (h *Operator) semidefinite(a kernel.Matrix) bool {
	for j := range a.Rows {
		switch d := a.At(j, j); {
		case d > 0:
			a.Set(j, j, d*(1+semidefiniteTolerance*float64(a.Rows+100)))
		case kernel.MaxAbs(a.Row(j)) == 0:
			a.Set(j, j, 1)
		default:
			return false
		}
	}
	return h.team.Cholesky(a)
}
