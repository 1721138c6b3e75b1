package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// panel is the number of pivots applied to the remaining columns in one pass.
const panel = 32

// denseLU factors the part of a basis that is too full for sparse elimination,
// with partial pivoting.
type denseLU struct {
	// Row k of t is column cols[k], on the rows listed in rows. Once factored it
	// holds U's column up to the diagonal, and L's after it.
	t          kernel.Matrix
	rows, cols []int32

	x     []float64
	lower [][]float64
}

// reset makes t a zero matrix that fits rows and cols.
func (d *denseLU) reset() {
	m, n := len(d.rows), len(d.cols)
	if cap(d.t.Data) < m*n {
		d.t.Data = make([]float64, m*n, m*n+m*n/4)
	} else {
		clear(d.t.Data[:m*n])
	}
	d.t = kernel.Matrix{Rows: n, Cols: m, Stride: m, Data: d.t.Data[:m*n]}
	d.x = reuse.Slice(d.x, m)
}

// factor drops dependent columns from cols, and orders rows so that column
// cols[k] has its pivot in rows[k]. It returns false if stopped.
func (d *denseLU) factor(stop func() bool) bool {
	first, k := 0, 0
	for k < min(len(d.cols), len(d.rows)) {
		if k%8 == 0 && stop() {
			return false
		}
		column := d.t.Row(k)
		d.eliminate(column, first, k)
		p := k
		for i := k + 1; i < len(column); i++ {
			if math.Abs(column[i]) > math.Abs(column[p]) {
				p = i
			}
		}
		if !(math.Abs(column[p]) > singularTol*max(1, kernel.MaxAbs(column[:k]))) {
			last := len(d.cols) - 1
			copy(column, d.t.Row(last))
			d.cols[k] = d.cols[last]
			d.cols = d.cols[:last]
			continue
		}
		d.swapRows(k, p)
		kernel.Scale(1/column[k], column[k+1:])
		if k++; k-first < panel {
			continue
		}
		for c := k; c < len(d.cols); c++ {
			if c%64 == 0 && stop() {
				return false
			}
			d.eliminate(d.t.Row(c), first, k)
		}
		first = k
	}
	d.cols = d.cols[:k]
	return true
}

func (d *denseLU) swapRows(i, p int) {
	d.rows[i], d.rows[p] = d.rows[p], d.rows[i]
	for c := range d.cols {
		column := d.t.Data[c*d.t.Stride:]
		column[i], column[p] = column[p], column[i]
	}
}

// eliminate applies the pivots from first up to end, at most a panel of them, to x.
func (d *denseLU) eliminate(x []float64, first, end int) {
	var coef [panel]float64
	d.lower = d.lower[:0]
	for k := first; k < end; k++ {
		t := x[k]
		if t == 0 {
			continue
		}
		l := d.t.Row(k)
		for i := k + 1; i < end; i++ {
			x[i] -= t * l[i]
		}
		coef[len(d.lower)] = -t
		d.lower = append(d.lower, l[end:])
	}
	kernel.Combine(x[end:], d.lower, coef[:len(d.lower)])
}

// solve applies the inverse of a square block, or its transpose, to the block's entries of v.
func (d *denseLU) solve(v []float64, transposed bool) {
	x, n := d.x, len(d.rows)
	if n == 0 {
		return
	}
	for k, i := range d.rows {
		x[k] = v[i]
	}
	if transposed {
		kernel.SolveLower(d.t, x)
		for k := n - 2; k >= 0; k-- {
			x[k] -= kernel.Dot(d.t.Row(k)[k+1:], x[k+1:])
		}
	} else {
		for k := range n - 1 {
			if x[k] != 0 {
				kernel.Axpy(-x[k], d.t.Row(k)[k+1:], x[k+1:])
			}
		}
		kernel.SolveLowerT(d.t, x)
	}
	for k, i := range d.rows {
		v[i] = x[k]
	}
}
