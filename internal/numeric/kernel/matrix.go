package kernel

import (
	"unsafe"

	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// lineLength is the number of float64 values in a cache line.
const lineLength = 8

// Matrix is a row-major matrix: entry (i, j) is Data[i*Stride+j]. Copies of a
// Matrix share their entries.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a zero matrix whose rows start on cache lines.
func NewMatrix(rows, cols int) Matrix {
	require(rows >= 0 && cols >= 0)
	stride := paddedStride(cols)
	return Matrix{rows, cols, stride, alignedFloats(rows * stride)}
}

// paddedStride rounds cols up to whole cache lines and avoids multiples of
// 4 KiB, which would put a whole column in one cache set.
func paddedStride(cols int) int {
	stride := roundUp(cols, lineLength)
	if stride%512 == 0 {
		stride += lineLength
	}
	return stride
}

// alignedFloats returns n zeros that start on a cache line.
func alignedFloats(n int) []float64 {
	data := memory.Floats(n + lineLength - 1)
	memory.PreferHugePages(data)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) / 8 % lineLength)
	return data[skip : skip+n : skip+n]
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// Row returns row i, which shares the entries of m.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set assigns v to entry (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// View returns the rows×cols block of m that starts at (i, j) and shares its
// entries. The block may be empty.
func (m Matrix) View(i, j, rows, cols int) Matrix {
	require(i|j|rows|cols >= 0 && i+rows <= m.Rows && j+cols <= m.Cols)
	if rows == 0 {
		return Matrix{0, cols, m.Stride, nil}
	}
	return Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+j:]}
}

// CopyFrom copies the entries of src, which has the same shape, into m.
func (m Matrix) CopyFrom(src Matrix) {
	require(m.hasShape(src.Rows, src.Cols))
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a copy of m that shares nothing with it.
func (m Matrix) Clone() Matrix {
	c := NewMatrix(m.Rows, m.Cols)
	c.CopyFrom(m)
	return c
}

// Transposed returns mᵀ as a new matrix.
func (m Matrix) Transposed() Matrix {
	t := NewMatrix(m.Cols, m.Rows)
	Transpose(t, m)
	return t
}

// hasShape reports whether m is rows×cols and Data holds all of its entries.
func (m *Matrix) hasShape(rows, cols int) bool {
	return m.Rows == rows && m.Cols == cols && rows|cols|m.Stride >= 0 &&
		(rows == 0 || (rows-1)*m.Stride+cols <= len(m.Data))
}

func (m Matrix) clear() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}
