package dpa

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/model"
)

const (
	sparseCost    = 8       // of an entry in a sparse product, in entries of a dense one
	sharedEntries = 1 << 20 // a product with fewer does not repay waking a thread
	rowBand       = 256     // rows in one task
)

// A matrix is the scaled A, held dense or by sparse rows. After its n columns
// comes one for each slack, which is −1 in the slack's row.
type matrix struct {
	m, n     int
	dense    kernel.Matrix
	sparse   []sparseRow // nil if dense
	slackRow []int
	partial  kernel.Matrix // Aᵀy over each band of rows, so that threads do not change the sum
	threads  int
	cost     int64 // of one product
}

type sparseRow struct {
	index []int
	value []float64
}

// entries returns the number of coefficients that the rows of p store.
func entries(p *model.Problem) int64 {
	var count int64
	for i := range p.Rows {
		count += int64(len(p.Rows[i].Coef))
	}
	return count
}

func isDense(p *model.Problem) bool {
	return sparseCost*entries(p) >= int64(len(p.Rows))*int64(p.Dim)
}

// newMatrix returns a zero matrix in the storage that suits the rows of p.
func newMatrix(p *model.Problem, threads int) *matrix {
	a := &matrix{m: len(p.Rows), n: p.Dim, threads: 1}
	if isDense(p) {
		a.dense, a.cost = kernel.NewMatrix(a.m, a.n), int64(a.m)*int64(a.n)
		a.partial = kernel.NewMatrix((a.m+rowBand-1)/rowBand, a.n)
	} else {
		a.sparse, a.cost = make([]sparseRow, a.m), sparseCost*entries(p)
	}
	if a.cost >= sharedEntries {
		a.threads = threads
	}
	return a
}

// setRow stores the row with its columns multiplied by unit, and divided by
// the length that it then has. It returns the divisor.
func (a *matrix) setRow(i int, row *model.Row, unit []float64) float64 {
	var stored []float64
	if a.sparse == nil {
		stored = a.dense.Row(i)
		for k, v := range row.Coef {
			j := row.Variable(k)
			stored[j] = v * unit[j]
		}
	} else {
		r := &a.sparse[i]
		for k, v := range row.Coef {
			if v != 0 {
				j := row.Variable(k)
				r.index, r.value = append(r.index, j), append(r.value, v*unit[j])
			}
		}
		stored = r.value
	}
	largest := kernel.MaxAbs(stored)
	if largest == 0 {
		return 1
	}
	kernel.Scale(1/largest, stored) // so that no square overflows
	length := kernel.Norm(stored)
	kernel.Scale(1/length, stored)
	return largest * length
}

// mul sets dst to Ax.
func (a *matrix) mul(dst, x []float64) {
	bands(a.threads, a.dense.Rows, rowBand, func(i, rows int) {
		kernel.MulVec(dst[i:i+rows], a.dense.View(i, 0, rows, a.n), x[:a.n])
	})
	for i, row := range a.sparse {
		sum := 0.0
		for k, j := range row.index {
			sum += row.value[k] * x[j]
		}
		dst[i] = sum
	}
	for k, i := range a.slackRow {
		dst[i] -= x[a.n+k]
	}
}

// mulT sets dst to Aᵀy.
func (a *matrix) mulT(dst, y []float64) {
	clear(dst)
	bands(a.threads, a.dense.Rows, rowBand, func(i, rows int) {
		sum := a.partial.Row(i / rowBand)
		clear(sum)
		kernel.AddMulVecT(sum, a.dense.View(i, 0, rows, a.n), y[i:i+rows])
	})
	for k := range a.partial.Rows {
		kernel.Axpy(1, a.partial.Row(k), dst[:a.n])
	}
	for i, row := range a.sparse {
		for k, j := range row.index {
			dst[j] += row.value[k] * y[i]
		}
	}
	for k, i := range a.slackRow {
		dst[a.n+k] = -y[i]
	}
}

func (a *matrix) columnLengths() []float64 {
	length := make([]float64, a.n+len(a.slackRow))
	for i := range a.dense.Rows {
		kernel.AddSquares(1, a.dense.Row(i), length[:a.n])
	}
	for _, row := range a.sparse {
		for k, j := range row.index {
			length[j] += row.value[k] * row.value[k]
		}
	}
	for k := range a.slackRow {
		length[a.n+k] = 1
	}
	for j, square := range length {
		length[j] = math.Sqrt(square)
	}
	return length
}

// columns returns the given columns as the rows of a dense matrix.
func (a *matrix) columns(index []int) kernel.Matrix {
	out := kernel.NewMatrix(len(index), a.m)
	place := make([]int, a.n) // one more than the column's place in index
	for k, j := range index {
		if j < a.n {
			place[j] = k + 1
		} else {
			out.Set(k, a.slackRow[j-a.n], -1)
		}
	}
	bands(a.threads, a.dense.Rows, rowBand, func(first, rows int) {
		for i := first; i < first+rows; i++ {
			row := a.dense.Row(i)
			for k, j := range index {
				if j < a.n {
					out.Set(k, i, row[j])
				}
			}
		}
	})
	for i, row := range a.sparse {
		for k, j := range row.index {
			if place[j] > 0 {
				out.Set(place[j]-1, i, row.value[k])
			}
		}
	}
	return out
}

// bands cuts 0 … n−1 into pieces of at most the given width and visits them in parallel.
func bands(threads, n, width int, visit func(first, count int)) {
	parallel.For(threads, (n+width-1)/width, func(k int) { visit(k*width, min(width, n-k*width)) })
}
