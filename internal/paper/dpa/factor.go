package dpa

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

// The routines here call the kernels a tile at a time, and leave their result
// incomplete once the run is cancelled.
const tile = 192

// productRate is the number of multiplications in a product of matrices that
// take as long as one in a product with a vector, and count as one.
const productRate = 4

// factorCost returns the work to form and factor the Gram matrix of m rows of length n.
func factorCost(m, n int) int64 { return int64(m) * int64(m) * int64(3*n+m) / (6 * productRate) }

// gram returns a matrix whose lower triangle is that of AAᵀ.
func gram(run *method.Run, a kernel.Matrix) kernel.Matrix {
	g := kernel.NewMatrix(a.Rows, a.Rows)
	across := (a.Rows + tile - 1) / tile
	parallel.For(run.Threads, across*across, func(task int) {
		i, j := task/across*tile, task%across*tile
		if j > i || run.Cancelled() {
			return
		}
		rows, cols := min(tile, a.Rows-i), min(tile, a.Rows-j)
		left := a.View(i, 0, rows, a.Cols)
		if i == j {
			kernel.Gram(g.View(i, i, rows, rows), left, 1)
		} else {
			kernel.MulT(g.View(i, j, rows, cols), left, a.View(j, 0, cols, a.Cols), 1)
		}
	})
	return g
}

// sparseGram is gram for sparse rows of length n.
func sparseGram(run *method.Run, rows []sparseRow, n int) kernel.Matrix {
	g := kernel.NewMatrix(len(rows), len(rows))
	columns := make([]sparseRow, n) // of the rows so far
	for i := 0; i < len(rows) && !run.Cancelled(); i++ {
		out := g.Row(i)
		for k, j := range rows[i].index {
			column, v := &columns[j], rows[i].value[k]
			column.index, column.value = append(column.index, i), append(column.value, v)
			for t, other := range column.index {
				out[other] += v * column.value[t]
			}
		}
	}
	return g
}

// cholesky is kernel.Cholesky by left-looking blocks, and may overwrite the
// upper triangle. It also returns false if the run is cancelled.
func cholesky(run *method.Run, g kernel.Matrix) bool {
	if g.Rows <= 5*tile { // a few milliseconds
		return !run.Cancelled() && kernel.Cholesky(g, run.Threads)
	}
	update := kernel.NewMatrix(g.Rows, tile)
	for j := 0; j < g.Rows; j += tile {
		cols := min(tile, g.Rows-j)
		bands(run.Threads, g.Rows-j, tile, func(first, rows int) {
			if !run.Cancelled() {
				i := j + first
				kernel.MulT(update.View(i, 0, rows, cols), g.View(i, 0, rows, j), g.View(j, 0, cols, j), 1)
				for k := i; k < i+rows; k++ {
					kernel.Axpy(-1, update.Row(k)[:cols], g.Row(k)[j:j+cols])
				}
			}
		})
		corner := g.View(j, j, cols, cols)
		if run.Cancelled() || !kernel.Cholesky(corner, 1) {
			return false
		}
		parallel.For(run.Threads, g.Rows-j-cols, func(k int) { kernel.SolveLower(corner, g.Row(j + cols + k)[j:j+cols]) })
	}
	return true
}
