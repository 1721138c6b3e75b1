package composite

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// canonical returns a copy of a quadratic problem with the objective divided by
// unit, each row by its largest coefficient, and all of them rounded. Steps of
// varying length amplify round-off until it decides which local minimum is
// met, and this gives every scaling of a problem the same bits to start from.
// Other problems are returned as they are. If stop cuts it short, the copy is of no use.
func canonical(p *model.Problem, stop func() bool) (c *model.Problem, unit float64) {
	q, quadratic := p.Objective.(*model.Quadratic)
	l1, weighted := p.Penalty.(sets.L1)
	if pointer, ok := p.Penalty.(*sets.L1); ok {
		l1, weighted = *pointer, true
	}
	if !quadratic || p.Penalty != nil && !weighted {
		return p, 1
	}
	c = new(*p)
	c.Objective, unit = canonicalQuadratic(q, stop)
	c.Costs = rounded(p.Costs, unit)
	if weighted {
		c.Penalty = sets.L1{Weights: rounded(l1.Weights, unit), Center: l1.Center}
	}
	c.Rows = slices.Clone(p.Rows)
	for i := range c.Rows {
		if i%64 == 63 && stop() {
			break
		}
		row := &c.Rows[i]
		size := kernel.MaxAbs(row.Coef)
		if row.Abs != nil {
			size = max(size, kernel.MaxAbs(row.Abs.Weights))
		}
		size = cmp.Or(size, 1)
		if row.Abs != nil {
			row.Abs = &sets.L1{Weights: rounded(row.Abs.Weights, size), Center: row.Abs.Center}
		}
		row.Coef, row.Lo, row.Hi = rounded(row.Coef, size), round(row.Lo/size), round(row.Hi/size)
	}
	return c, unit
}

func canonicalQuadratic(q *model.Quadratic, stop func() bool) (c *model.Quadratic, unit float64) {
	c = new(model.Quadratic)
	var dense, factor []float64
	var largestDense, largestFactor float64
	if q.Q != nil {
		dense, largestDense = copyRows(q.Q, stop)
		c.Q = mat.NewSymDense(q.Q.SymmetricDim(), dense)
	}
	if q.F != nil {
		rows, cols := q.F.Dims()
		factor, largestFactor = copyRows(q.F, stop)
		c.F = mat.NewDense(rows, cols, factor)
	}
	unit = cmp.Or(max(largestDense, largestFactor*largestFactor, kernel.MaxAbs(q.Diagonal)), kernel.MaxAbs(q.Linear), 1)
	roundInParts(dense, unit, stop)
	roundInParts(factor, math.Sqrt(unit), stop)
	c.Target = rounded(q.Target, math.Sqrt(unit))
	c.Diagonal, c.Linear, c.Constant = rounded(q.Diagonal, unit), rounded(q.Linear, unit), round(q.Constant/unit)
	return c, unit
}

// copyRows returns the entries of m, row by row, and their largest magnitude.
func copyRows(m mat.Matrix, stop func() bool) (data []float64, largest float64) {
	rows, cols := m.Dims()
	data = memory.Floats(rows * cols)
	for i := 0; i < rows && !stop(); i++ {
		largest = max(largest, kernel.MaxAbs(mat.Row(data[i*cols:][:cols], i, m)))
	}
	return data, largest
}

// roundInParts is RoundAll for a long v: it asks stop about once a millisecond.
func roundInParts(v []float64, unit float64, stop func() bool) {
	for part := range slices.Chunk(v, 1<<18) {
		if stop() {
			return
		}
		RoundAll(part, unit)
	}
}

// rounded returns v/unit, rounded, in a new slice; nil stays nil.
func rounded(v []float64, unit float64) []float64 {
	v = slices.Clone(v)
	RoundAll(v, unit)
	return v
}

// RoundAll divides v by unit and rounds it to the precision of the canonical form.
func RoundAll(v []float64, unit float64) {
	for j := range v {
		v[j] = round(v[j] / unit)
	}
}

// round keeps the leading keptBits of v.
func round(v float64) float64 {
	const last = 1 << (53 - keptBits)
	return math.Float64frombits((math.Float64bits(v) + last/2) &^ (last - 1))
}
