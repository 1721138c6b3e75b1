package separable

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// resize returns a slice of length n and of any content, in the memory of s if that is enough.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func zeros(s []float64, n int) []float64 {
	s = resize(s, n)
	clear(s)
	return s
}

// reshape is resize for a matrix.
func reshape(m *kernel.Matrix, rows, cols int) {
	stride := (cols + 7) &^ 7
	if len(m.Data) < rows*stride {
		m.Data = kernel.NewMatrix(1, rows*stride).Data
	}
	m.Rows, m.Cols, m.Stride = rows, cols, stride
}
