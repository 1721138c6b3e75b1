// Package hessian holds the second derivative of a quadratic objective in the
// layout that the vector kernels want. A factor of r columns is kept as it is,
// so that a product or a row costs O(nr) and no n×n matrix need be formed.
package hessian

import (
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// An Operator is the symmetric matrix H = dense + F Fᵀ + diag(ridge), of which
// the first two parts may be absent. It is safe for concurrent use.
type Operator struct {
	dense    kernel.Matrix // n×n, or no rows
	factor   kernel.Matrix // n×r; r may be 0
	ridge    []float64
	diagonal []float64 // of H
	team     kernel.Team
	scratch  sync.Pool // vectors of length r

	// After Restrict, the operator with the parts as stated, and these variables' places in it.
	whole *Operator
	index []int
}

// New returns the Hessian of q in n variables. The team does, and may abandon,
// this and all later work on it.
func New(q *model.Quadratic, n int, team kernel.Team) *Operator {
	h := &Operator{factor: kernel.NewMatrix(n, 0), ridge: make([]float64, n), diagonal: make([]float64, n), team: team}
	copy(h.ridge, q.Diagonal)
	if q.Q != nil {
		h.dense = symmetric(q.Q, team)
	}
	if q.F != nil {
		h.factor = transposed(q.F, team)
	}
	for j := range n {
		h.diagonal[j] = h.ridge[j] + kernel.Dot(h.factor.Row(j), h.factor.Row(j))
		if q.Q != nil {
			h.diagonal[j] += h.dense.At(j, j)
		}
	}
	return h
}

// symmetric fills both triangles from the upper one of m.
func symmetric(m mat.Symmetric, team kernel.Team) kernel.Matrix {
	n := m.SymmetricDim()
	full := kernel.NewMatrix(n, n)
	if s := sparse.Of(m); s != nil {
		s.DoNonZero(full.Set)
		return full
	}
	for i := range n {
		team.Poll(n, n)
		for j := i; j < n; j++ {
			v := m.At(i, j)
			full.Set(i, j, v)
			full.Set(j, i, v)
		}
	}
	return full
}

// transposed works in bands of columns, so that each thread writes pages of its own.
func transposed(m mat.Matrix, team kernel.Team) kernel.Matrix {
	const band = 128
	rows, cols := m.Dims()
	t := kernel.NewMatrix(cols, rows)
	raw, isRaw := m.(mat.RawMatrixer)
	if !isRaw {
		for j := range cols {
			team.Poll(rows, cols)
			mat.Col(t.Row(j), j, m)
		}
		return t
	}
	g := raw.RawMatrix()
	source := kernel.Matrix{Rows: g.Rows, Cols: g.Cols, Stride: g.Stride, Data: g.Data}
	parallel.For(team.Threads, (cols+band-1)/band, func(i int) {
		team.Poll(rows, cols)
		width := min(band, cols-i*band)
		kernel.Transpose(t.View(i*band, 0, width, rows), source.View(0, i*band, rows, width))
	})
	return t
}

// Linear returns c and k for which q is ½xᵀHx + cᵀx + k. h is the unscaled
// Hessian of q.
func (h *Operator) Linear(q *model.Quadratic) (c []float64, k float64) {
	c = make([]float64, h.Dim())
	if q.Target != nil {
		kernel.MulVec(c, h.factor, q.Target)
		kernel.Scale(-1, c)
	}
	if q.Linear != nil {
		kernel.Axpy(1, q.Linear, c)
	}
	return c, q.Constant + kernel.Dot(q.Target, q.Target)/2
}

// Rescale replaces H by S H S with S = diag(s), before h is shared.
func (h *Operator) Rescale(s []float64) {
	for j, sj := range s {
		if sj != 1 {
			h.team.Poll(len(s), h.factor.Cols)
			kernel.Scale(sj, h.factor.Row(j))
		}
		h.ridge[j] *= sj * sj
		h.diagonal[j] *= sj * sj
	}
	for i := range h.dense.Rows {
		h.team.Poll(len(s), len(s))
		row := h.dense.Row(i)
		for j, sj := range s {
			row[j] *= s[i] * sj
		}
	}
}

// Restrict returns the operator of the variables listed in index, in dense form.
func (h *Operator) Restrict(index []int) *Operator {
	sub := &Operator{dense: h.Sub(index), factor: kernel.NewMatrix(len(index), 0), team: h.team}
	sub.whole, sub.index = h.stated(index)
	for a, j := range index {
		sub.ridge, sub.diagonal = append(sub.ridge, h.ridge[j]), append(sub.diagonal, h.diagonal[j])
		sub.dense.Set(a, a, h.diagonal[j]-h.ridge[j])
	}
	return sub
}

// Dim returns n.
func (h *Operator) Dim() int { return len(h.diagonal) }

// Diagonal returns the diagonal of H. It must not be changed.
func (h *Operator) Diagonal() []float64 { return h.diagonal }

// Ridge returns the part of the diagonal that was given apart. It must not be changed.
func (h *Operator) Ridge() []float64 { return h.ridge }

// Factor returns F, with one row per variable. It must not be changed.
func (h *Operator) Factor() kernel.Matrix { return h.factor }

// HasDense reports whether H has a dense part.
func (h *Operator) HasDense() bool { return h.dense.Rows > 0 }

// IsZero reports whether H has no entries but zeros.
func (h *Operator) IsZero() bool {
	for i := range h.dense.Rows {
		if kernel.MaxAbs(h.dense.Row(i)) > 0 {
			return false
		}
	}
	return kernel.MaxAbs(h.diagonal) == 0
}

// MulVec stores H x in dst, in O(nr) time without a dense part.
func (h *Operator) MulVec(dst, x []float64) {
	t, ok := h.scratch.Get().(*[]float64)
	if !ok {
		t = new(make([]float64, h.factor.Cols))
	}
	defer h.scratch.Put(t)
	clear(*t)
	kernel.AddMulVecT(*t, h.factor, x)
	kernel.MulVec(dst, h.factor, *t)
	if h.HasDense() {
		kernel.AddMulVecT(dst, h.dense, x)
	}
	for j, d := range h.ridge {
		dst[j] += d * x[j]
	}
}

// Rows returns the rows of H listed in index.
func (h *Operator) Rows(index []int) kernel.Matrix {
	rows := kernel.NewMatrix(len(index), h.Dim())
	if len(index) == 1 {
		kernel.MulVec(rows.Row(0), h.factor, h.factor.Row(index[0]))
	} else {
		h.team.MulT(rows, h.factorRows(index), h.factor)
	}
	for a, i := range index {
		if h.HasDense() {
			kernel.Axpy(1, h.dense.Row(i), rows.Row(a))
		}
		rows.Set(a, i, h.diagonal[i])
	}
	return rows
}

// Sub returns, as a new matrix, the rows and columns of H listed in index; nil means all.
func (h *Operator) Sub(index []int) kernel.Matrix {
	factor := h.factor
	if index != nil && !h.listsAll(index) {
		factor = h.factorRows(index)
	}
	sub := kernel.NewMatrix(factor.Rows, factor.Rows)
	if factor.Cols > 0 {
		h.team.Gram(sub, factor)
	}
	for a := range sub.Rows {
		h.team.Poll(sub.Rows, sub.Cols)
		i, row := a, sub.Row(a)
		if index != nil {
			i = index[a]
		}
		switch {
		case h.HasDense() && index == nil:
			kernel.Axpy(1, h.dense.Row(i), row)
		case h.HasDense():
			for b, j := range index {
				row[b] += h.dense.At(i, j)
			}
		}
		row[a] = h.diagonal[i]
	}
	return sub
}

// Matrix returns H, which must not be changed. It is Sub(nil) without a needless copy.
func (h *Operator) Matrix() kernel.Matrix {
	if h.HasDense() && h.factor.Cols == 0 && kernel.MaxAbs(h.ridge) == 0 {
		return h.dense
	}
	return h.Sub(nil)
}

// listsAll reports whether index is 0, …, n−1.
func (h *Operator) listsAll(index []int) bool {
	for a, i := range index {
		if a != i {
			return false
		}
	}
	return len(index) == h.Dim()
}

func (h *Operator) factorRows(index []int) kernel.Matrix {
	rows := kernel.NewMatrix(len(index), h.factor.Cols)
	for a, i := range index {
		copy(rows.Row(a), h.factor.Row(i))
	}
	return rows
}
