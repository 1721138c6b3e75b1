package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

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
		if length := kernel.Norm(row); length > minLength {
			kernel.Scale(1/length, row)
		} else {
			row[i%f.Cols] = 1
		}
	}
}

// principalAxes returns f with unit rows, turned so that its columns are
// orthogonal, the longest first. In each the entry of greatest size is positive.
func principalAxes(f kernel.Matrix, team kernel.Team) kernel.Matrix {
	r := f.Cols
	unit, gram, axes, turned := team.Clone(f), packed(r, r), packed(r, r), packed(f.Rows, r)
	normalise(unit)
	team.Gram(gram, unit.Transposed())
	values, vectors, err := (&eigen.Tracker{Team: team}).Leading(gram, r, math.Inf(-1))
	if err != nil {
		turned.CopyFrom(unit)
		return turned
	}
	column := make([]float64, f.Rows)
	for k := 0; k < r && values[k] > rankTol*values[0]; k++ {
		team.Poll(f.Rows, r)
		copy(axes.Row(k), vectors.Row(k))
		kernel.MulVec(column, unit, axes.Row(k))
		if floats.Max(column) < -floats.Min(column) {
			kernel.Scale(-1, axes.Row(k))
		}
	}
	team.MulT(turned, unit, axes)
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
