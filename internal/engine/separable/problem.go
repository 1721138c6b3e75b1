// Package separable states a problem as the cells of its variables, tied by a
// few things: rows, limits, the factors of its quadratics and the scenarios of
// its tails. It solves the relaxation in which each variable takes the convex
// hull of its cells, whose value is the Lagrangian bound.
//
// Nothing here is trusted: package proof makes bounds of the multipliers.
package separable

import (
	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
	"github.com/ellzero/ellzero/model"
)

// A Problem is a model.Problem in its own units, compiled. It is not changed
// after Compile, and is safe for concurrent use.
type Problem struct {
	Source *model.Problem
	Cells  [][]cell.Cell
	Limits []cell.Limit

	Objective Quadratic
	Tail      *Tail         // the objective's CVaR, or nil
	Caps      []Cap         // those of Source
	Rows      kernel.Matrix // the linear parts of the rows of Source, with one row per variable
}

// A Quadratic is ½‖Factorsᵀx − Target‖² + ½Σ Diagonal[j]·x[j]² + Linearᵀx + Constant.
// No slice is left out. It equals the stated quadratic to round-off.
type Quadratic struct {
	Factors          kernel.Matrix // one row per variable
	Target           []float64
	Diagonal, Linear []float64
	Constant         float64
}

// Residuals returns Factorsᵀx − Target, in the memory of dst if that is enough.
func (q *Quadratic) Residuals(dst, x []float64) []float64 {
	dst = reuse.Zeros(dst, len(q.Target))
	kernel.Axpy(-1, q.Target, dst)
	kernel.AddRows(dst, q.Factors, x)
	return dst
}

// Value returns q at x, given the residuals there.
func (q *Quadratic) Value(residuals, x []float64) float64 {
	value := q.Constant + kernel.Dot(residuals, residuals)/2
	for j, v := range x {
		value += v * (q.Linear[j] + q.Diagonal[j]*v/2)
	}
	return value
}

// A Tail is a CVaR: the greatest wᵀ(Lossᵀx + Shift) over weights in [0, Most] that sum to 1.
type Tail struct {
	Loss  kernel.Matrix // one row per variable
	Shift []float64
	Most  float64
}

// Losses returns Lossᵀx + Shift, in the memory of dst if that is enough.
func (t *Tail) Losses(dst, x []float64) []float64 {
	dst = append(dst[:0], t.Shift...)
	kernel.AddRows(dst, t.Loss, x)
	return dst
}

// A Cap holds one of a Quadratic and a Tail at or below Max.
type Cap struct {
	Quadratic *Quadratic
	Tail      *Tail
	Max       float64
}
