package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// packed returns a zero matrix with no space between its rows.
func packed(rows, cols int) kernel.Matrix { return shaped(make([]float64, rows*cols), rows, cols) }

// shaped returns the matrix whose entries, row by row, are x.
func shaped(x []float64, rows, cols int) kernel.Matrix {
	return kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: x}
}

// leadingFactors returns the F, with rank columns, for which FFᵀ is nearest to the symmetric a.
func leadingFactors(a kernel.Matrix, rank int, team kernel.Team) (kernel.Matrix, error) {
	f := packed(a.Rows, rank)
	values, vectors, err := (&eigen.Tracker{Team: team}).Leading(a, rank, math.Inf(-1))
	for k, value := range values {
		for i, v := range vectors.Row(k) {
			f.Set(i, k, v*math.Sqrt(max(value, 0)))
		}
	}
	return f, err
}

// normalise scales each row of f to length 1. A row of zeros becomes a row of the identity.
func normalise(f kernel.Matrix) {
	for i := range f.Rows {
		row := f.Row(i)
		if length := math.Sqrt(kernel.Dot(row, row)); length > minLength {
			kernel.Scale(1/length, row)
		} else {
			row[i%f.Cols] = 1
		}
	}
}

// principalAxes returns f with unit rows, turned so that its columns are
// orthogonal, the longest first. In each the entry of greatest size is positive.
func principalAxes(f kernel.Matrix) kernel.Matrix {
	r := f.Cols
	unit, gram, axes, turned := f.Clone(), packed(r, r), packed(r, r), packed(f.Rows, r)
	normalise(unit)
	kernel.Gram(gram, unit.Transposed(), 1)
	var e mat.EigenSym
	if !e.Factorize(mat.NewSymDense(r, gram.Data), true) {
		turned.CopyFrom(unit)
		return turned
	}
	var vectors mat.Dense
	e.VectorsTo(&vectors)
	values, column := e.RawValues(), make([]float64, f.Rows)
	for k := 0; k < r && values[r-1-k] > rankTol*values[r-1]; k++ {
		axis := mat.Col(axes.Row(k), r-1-k, &vectors)
		kernel.MulVec(column, unit, axis)
		if floats.Max(column) < -floats.Min(column) {
			kernel.Scale(-1, axis)
		}
	}
	kernel.MulT(turned, unit, axes, 1)
	normalise(turned)
	return turned
}

// usedColumns returns the number of columns of f up to the last that is not zero.
func usedColumns(f kernel.Matrix) (used int) {
	for i := range f.Rows {
		for k, v := range f.Row(i) {
			if v != 0 {
				used = max(used, k+1)
			}
		}
	}
	return used
}
