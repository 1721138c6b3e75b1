package ipm

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// assemble returns the upper triangle of [Q Aᵀ; A 0].
func assemble(p Problem) sparse.Symmetric {
	n, entries := len(p.Cost), 0
	for i := range p.Rows {
		entries += len(p.Rows[i].Value)
	}
	size := n + len(p.Rows)
	a := sparse.Symmetric{Start: make([]int32, 1, size+1), Index: make([]int32, 0, entries+size), Value: make([]float64, 0, entries+size)}
	column := func(j int, line lp.Row, diagonal float64) {
		for k, v := range line.Value {
			i := line.Variable(k)
			if i == j {
				diagonal += v
			} else if i < j && v != 0 {
				a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, v)
			}
		}
		a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, diagonal)
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	for j := range n {
		var line lp.Row
		var diagonal float64
		if j < len(p.Q) {
			line = p.Q[j]
		}
		if j < len(p.Diagonal) {
			diagonal = p.Diagonal[j]
		}
		column(j, line, diagonal)
	}
	for i, row := range p.Rows {
		column(n+i, row, 0)
	}
	return a
}

// equilibrate scales a in place, by powers of two, until the largest entry of
// each line is near 1, and returns the factors (Ruiz, "A scaling algorithm to
// equilibrate both rows and columns norms in matrices"). Q, the first n
// columns, is weighed as if its largest entry were 1, so that the unit of the objective does not matter.
func equilibrate(a sparse.Symmetric, n int) []float64 {
	size, weight := len(a.Start)-1, 0.0
	scale, largest := make([]float64, size), make([]float64, size)
	for _, v := range a.Value[:a.Start[n]] {
		weight = max(weight, math.Abs(v))
	}
	for j := range scale {
		scale[j] = 1
	}
	for range scalingPasses {
		clear(largest)
		for j, own := range scale {
			if j < n && weight > 0 {
				own /= weight
			}
			for k := a.Start[j]; k < a.Start[j+1]; k++ {
				i := a.Index[k]
				v := math.Abs(a.Value[k]) * own * scale[i]
				if v > largest[i] {
					largest[i] = v
				}
				if v > largest[j] {
					largest[j] = v
				}
			}
		}
		level := true
		for j, v := range largest {
			if v > 0 {
				scale[j] /= math.Sqrt(v)
				level = level && v > 0.5 && v < 2
			}
		}
		if level {
			break
		}
	}
	for j, v := range scale {
		_, exponent := math.Frexp(v * math.Sqrt2)
		scale[j] = math.Ldexp(1, min(max(exponent-1, -widestScale), widestScale))
	}
	for j, own := range scale {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			a.Value[k] *= own * scale[a.Index[k]]
		}
	}
	return scale
}

// addProduct adds to dst the product of x with columns from to to of a and their mirror images.
func addProduct(dst []float64, a sparse.Symmetric, values, x []float64, from, to int) {
	for j := from; j < to; j++ {
		first, last := a.Start[j], a.Start[j+1]-1
		own, value := x[j], values[first:last]
		sum := values[last] * own
		for k, i := range a.Index[first:last] {
			sum += value[k] * x[i]
			dst[i] += value[k] * own
		}
		dst[j] += sum
	}
}
