package miqp

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const scalingPasses = 5

// equilibrate scales by powers of two so that the diagonal of H and the typical
// entry of each row are about 1. Where that would all but remove a free variable
// from its rows, as a tiny ridge on the others does, the rows prevail.
//
// Rows and columns are scaled in turn, as in Ruiz, "A scaling algorithm to
// equilibrate both rows and columns norms in matrices", but a row by its median
// entry. Each pass costs O(mn) for m rows.
func (p *Problem) equilibrate() {
	diagonal, sizes := p.H.Diagonal(), p.entrySizes()
	curvature := typical(diagonal)
	rootCurvature := make([]float64, p.Dim())
	for j, h := range diagonal {
		if h != 0 {
			rootCurvature[j] = math.Sqrt(math.Abs(h) / curvature)
		}
	}
	columns, rows, presence := balance(sizes, rootCurvature)
	if p.losesFreeVariable(presence) {
		for j, v := range presence {
			if v > 0 {
				rootCurvature[j] = 0
			}
		}
		columns, rows, _ = balance(sizes, rootCurvature)
		curvature = 0
		for j, h := range diagonal {
			curvature = max(curvature, math.Abs(h)*columns[j]*columns[j])
		}
		for j, h := range diagonal {
			if rootCurvature[j] > 0 {
				columns[j] = math.Sqrt(curvature / math.Abs(h))
			}
		}
	}
	slopes := make([]float64, p.Dim())
	for j := range columns {
		columns[j] = powerOfTwo(columns[j])
		slopes[j] = p.Linear[j] * columns[j]
	}
	p.rescale(columns, rows, powerOfTwo(math.Sqrt(cmp.Or(curvature, typical(slopes), 1))))
}

func (p *Problem) losesFreeVariable(presence []float64) bool {
	for j, v := range presence {
		if lo, hi := p.Hull(j); v > 0 && v < leastPresence && math.IsInf(lo, -1) && math.IsInf(hi, 1) {
			return true
		}
	}
	return false
}

// balance returns scales for the columns and rows of sizes, and the largest
// scaled entry of each column. A column with curvature is divided by its root.
func balance(sizes kernel.Matrix, rootCurvature []float64) (columns, rows, presence []float64) {
	n := len(rootCurvature)
	columns, rows, presence = make([]float64, n), make([]float64, sizes.Rows), make([]float64, n)
	for j := range n {
		columns[j] = 1 / cmp.Or(rootCurvature[j], 1)
	}
	scaled := make([]float64, n)
	for range scalingPasses {
		clear(presence)
		for r := range rows {
			for j, a := range sizes.Row(r) {
				scaled[j] = a * columns[j]
			}
			rows[r] = 1 / cmp.Or(max(typical(scaled), kernel.MaxAbs(scaled)/maxRowEntry), 1)
			for j, a := range sizes.Row(r) {
				presence[j] = max(presence[j], a*rows[r])
			}
		}
		for j, largest := range presence {
			if rootCurvature[j] > 0 {
				largest = max(rootCurvature[j], largest/rowReach)
			}
			columns[j] = 1 / cmp.Or(largest, 1)
			presence[j] *= columns[j]
		}
	}
	return columns, rows, presence
}

// entrySizes returns |A| plus the weights of the rows' kinks.
func (p *Problem) entrySizes() kernel.Matrix {
	sizes := p.A.Clone()
	for i, a := range sizes.Data {
		sizes.Data[i] = math.Abs(a)
	}
	for _, k := range p.Kinks {
		if k.Row != qp.Objective {
			kernel.Axpy(1, k.Weight, sizes.Row(k.Row))
		}
	}
	return sizes
}

// rescale applies the scales of the columns and rows and divides the objective by root².
func (p *Problem) rescale(columns, rows []float64, root float64) {
	p.scale, p.Unit = columns, root*root
	p.Constant /= p.Unit
	forHessian := make([]float64, len(columns))
	for j, s := range columns {
		forHessian[j] = s / root
		p.Linear[j] *= s / p.Unit
		for i := range p.Cells[j] {
			c := &p.Cells[j][i]
			c.Lo, c.Hi, c.Cost = c.Lo/s, c.Hi/s, c.Cost/p.Unit
		}
	}
	p.H.Rescale(forHessian)
	for r := range rows {
		rows[r] = powerOfTwo(rows[r])
		p.Lo[r] *= rows[r]
		p.Hi[r] *= rows[r]
		for j, s := range columns {
			p.A.Row(r)[j] *= s * rows[r]
		}
	}
	for _, k := range p.Kinks {
		factor := 1 / p.Unit
		if k.Row != qp.Objective {
			factor = rows[k.Row]
		}
		for j, s := range columns {
			k.Weight[j] *= s * factor
			k.Center[j] /= s
		}
	}
}

// typical returns the median size of the nonzeros of v, or 0 if there are none.
func typical(v []float64) float64 {
	sizes := make([]float64, 0, len(v))
	for _, x := range v {
		if x != 0 {
			sizes = append(sizes, math.Abs(x))
		}
	}
	if len(sizes) == 0 {
		return 0
	}
	return order.KthLargest(sizes, (len(sizes)+1)/2)
}

// powerOfTwo returns the power of two nearest to x, short of overflow in its square.
func powerOfTwo(x float64) float64 {
	return math.Ldexp(1, int(min(max(math.Round(math.Log2(x)), -maxExponent), maxExponent)))
}
