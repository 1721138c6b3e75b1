package regress

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A store is the one copy of the data's columns. They are the rows of its
// matrix, unless byRow keeps the caller's layout, which the solver reads fastest.
type store struct {
	kernel.Matrix
	byRow bool
}

func newStore(rows, columns int, byRow bool) store {
	if byRow {
		return store{kernel.NewMatrix(rows, columns), true}
	}
	return store{kernel.NewMatrix(columns, rows), false}
}

// column returns column j, which must not be changed.
func (s store) column(j int) []float64 {
	if s.byRow {
		return mat.Col(nil, j, dense(s.Matrix))
	}
	return s.Row(j)
}

// rowsOf returns the first columns with a row for each observation.
func (s store) rowsOf(columns int) kernel.Matrix {
	if s.byRow {
		return s.View(0, 0, s.Rows, columns)
	}
	return s.View(0, 0, columns, s.Cols).Transposed()
}

// fill lets write set some columns, as the rows of a block. scratch is the
// caller's own, and starts empty.
func (s store) fill(first, count int, scratch *kernel.Matrix, write func(block kernel.Matrix)) {
	if !s.byRow {
		write(s.View(first, 0, count, s.Cols))
		return
	}
	if scratch.Rows < count {
		*scratch = kernel.NewMatrix(count, s.Rows)
	}
	block := scratch.View(0, 0, count, s.Rows)
	write(block)
	kernel.Transpose(s.View(0, first, s.Rows, count), block)
}

// keep moves the listed rising columns to the front, and returns the store of those.
func (s store) keep(columns []int) store {
	moved := 0
	for moved < len(columns) && columns[moved] == moved {
		moved++
	}
	if !s.byRow {
		for at := moved; at < len(columns); at++ {
			copy(s.Row(at), s.Row(columns[at]))
		}
		return store{s.View(0, 0, len(columns), s.Cols), false}
	}
	for i := range s.Rows {
		row := s.Row(i)
		for at := moved; at < len(columns); at++ {
			row[at] = row[columns[at]]
		}
	}
	return store{s.View(0, 0, s.Rows, len(columns)), true}
}

// dense returns a gonum matrix that shares the entries of m.
func dense(m kernel.Matrix) *mat.Dense {
	var shared mat.Dense
	shared.SetRawMatrix(blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data})
	return &shared
}

// readColumns copies the columns of x from first on into the rows of block.
func readColumns(block kernel.Matrix, x mat.Matrix, first int) {
	if matrix, ok := x.(*mat.Dense); ok {
		raw := matrix.RawMatrix()
		source := kernel.Matrix{Rows: raw.Rows, Cols: raw.Cols, Stride: raw.Stride, Data: raw.Data}
		kernel.Transpose(block, source.View(0, first, raw.Rows, block.Rows))
		return
	}
	for j := range block.Rows {
		mat.Col(block.Row(j), first+j, x)
	}
}
