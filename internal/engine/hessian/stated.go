package hessian

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// What a proof needs to know of H as it was stated, before anything was multiplied out.

// stated returns the operator that has the parts of H, and the places there of the listed variables.
func (h *Operator) stated(index []int) (*Operator, []int) {
	if h.whole == nil {
		return h, index
	}
	return h.whole, order.Gather(h.index, index)
}

// IsGram reports whether H was stated as F Fᵀ + diag(ridge) alone.
func (h *Operator) IsGram() bool {
	whole, _ := h.stated(nil)
	return !whole.HasDense()
}

// Terms returns the most terms that are summed for one entry of H.
func (h *Operator) Terms() int {
	whole, _ := h.stated(nil)
	return whole.factor.Cols + 2
}

// Roots returns the root of the sum of the sizes of the terms of each entry of
// the diagonal. If H is convex, those of H[i,j] add up to at most about roots[i]·roots[j].
func (h *Operator) Roots() []float64 {
	roots := make([]float64, h.Dim())
	for j, size := range h.diagonal {
		if whole, at := h.stated([]int{j}); whole.HasDense() {
			size -= 2 * min(whole.dense.At(at[0], at[0]), 0)
		}
		roots[j] = math.Sqrt(size)
	}
	return roots
}

// Parts returns, for the listed variables, the dense part, which may have no rows, and F.
func (h *Operator) Parts(index []int) (dense, factor kernel.Matrix) {
	whole, index := h.stated(index)
	if whole.HasDense() {
		dense = kernel.NewMatrix(len(index), len(index))
		for a, i := range index {
			copy(dense.Row(a), order.Gather(whole.dense.Row(i), index))
		}
	}
	return dense, whole.factorRows(index)
}
