// Package reuse resizes a solver's work space, so that a solve of a size that it has met allocates nothing.
package reuse

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Slice returns s with length n. Its entries are whatever they were, and zero where there were none.
func Slice[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zeros returns n zeros, in the memory of s if that is enough.
func Zeros(s []float64, n int) []float64 {
	s = Slice(s, n)
	clear(s)
	return s
}

// Matrix gives m a shape, with rows that start on cache lines. Its entries are whatever they were.
func Matrix(m *kernel.Matrix, rows, cols int) {
	stride := (cols + 7) &^ 7
	if len(m.Data) < rows*stride {
		m.Data = kernel.NewMatrix(1, rows*stride).Data
	}
	m.Rows, m.Cols, m.Stride = rows, cols, stride
}

// Packed makes m a matrix of zeros with no padding: entry (i, j) is Data[i*cols+j].
func Packed(m *kernel.Matrix, rows, cols int) {
	*m = kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: Zeros(m.Data, rows*cols)}
}
