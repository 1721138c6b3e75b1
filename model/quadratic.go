package model

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/compensated"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// Quadratic is the objective
//
//	½xᵀQx + ½‖Fx − Target‖² + ½Σ Diagonal[j]·x[j]² + Linearᵀx + Constant.
//
// Any part may be left out; with only Linear it is a linear objective. Give a
// return history, a factor model or a design matrix as F rather than forming
// FᵀF: large problems then never build an n×n matrix. A Diagonal given apart
// tightens bounds at no cost.
//
// A Q that is a [mat.NonZeroDoer], a [mat.RowNonZeroDoer] or [mat.Banded] is
// sparse: checking and evaluating it take time in proportion to its nonzeros.
type Quadratic struct {
	Q        mat.Symmetric
	F        mat.Matrix // one column per variable
	Target   []float64  // one per row of F
	Diagonal []float64  // none negative
	Linear   []float64
	Constant float64
}

// Eval implements Objective. Zeros of x cost nothing unless grad is wanted.
func (q *Quadratic) Eval(x, grad []float64) (float64, error) {
	clear(grad)
	support := supportOf(x)
	value := q.Constant + q.evalMatrix(x, grad, support) // first, since it sets grad
	value += q.evalFactor(x, grad, support)
	for j, d := range q.Diagonal {
		value += d * x[j] * x[j] / 2
		if grad != nil {
			grad[j] += d * x[j]
		}
	}
	for j, c := range q.Linear {
		value += c * x[j]
		if grad != nil {
			grad[j] += c
		}
	}
	return value, nil
}

func (q *Quadratic) evalMatrix(x, grad []float64, support []int) float64 {
	if q.Q == nil {
		return 0
	}
	product := func(i int) float64 { return rowDot(q.Q, i, x, support, 0) }
	if grad != nil || len(support)*len(support) > len(x) { // or looking up a few entries is quicker
		if s := sparse.Of(q.Q); s != nil {
			product = func(i int) float64 { return sparseRowDot(s, i, x) }
		}
	}
	value := 0.0
	for i := range grad {
		grad[i] = product(i)
	}
	for _, i := range support {
		if grad != nil {
			value += x[i] * grad[i] / 2
		} else {
			value += x[i] * product(i) / 2
		}
	}
	return value
}

func (q *Quadratic) evalFactor(x, grad []float64, support []int) float64 {
	if q.F == nil {
		return 0
	}
	value := 0.0
	rows, _ := q.F.Dims()
	for i := range rows {
		target := 0.0
		if q.Target != nil {
			target = q.Target[i]
		}
		residual := rowDot(q.F, i, x, support, target)
		value += residual * residual / 2
		if grad != nil {
			addRow(grad, residual, q.F, i)
		}
	}
	return value
}

func addRow(dst []float64, weight float64, m mat.Matrix, i int) {
	if dense, ok := m.(*mat.Dense); ok {
		for j, a := range dense.RawRowView(i)[:len(dst)] {
			dst[j] += weight * a
		}
		return
	}
	for j := range dst {
		dst[j] += weight * m.At(i, j)
	}
}

// rowDot returns row i of m times x, less target. If the terms cancel, it sums them again in twice the precision.
func rowDot(m mat.Matrix, i int, x []float64, support []int, target float64) float64 {
	sum, size := 0.0, 0.0
	if dense, ok := m.(*mat.Dense); ok {
		row := dense.RawRowView(i)
		for _, j := range support {
			term := row[j] * x[j]
			sum, size = sum+term, size+math.Abs(term)
		}
	} else {
		for _, j := range support {
			term := m.At(i, j) * x[j]
			sum, size = sum+term, size+math.Abs(term)
		}
	}
	sum -= target
	if !(math.Abs(sum) < cancellation*size) {
		return sum
	}
	var careful compensated.Sum
	for _, j := range support {
		careful = careful.Plus(m.At(i, j), x[j])
	}
	return careful.Plus(-1, target).Value()
}

// rowSize returns the sum of the sizes of rowDot's products.
func rowSize(m mat.Matrix, i int, x []float64, support []int) (size float64) {
	for _, j := range support {
		size += math.Abs(m.At(i, j) * x[j])
	}
	return size
}

func supportOf(x []float64) (support []int) {
	for j, v := range x {
		if v != 0 {
			support = append(support, j)
		}
	}
	return support
}

// sparseRowDot is rowDot over the nonzeros of the row.
func sparseRowDot(m *sparse.Matrix, i int, x []float64) float64 {
	index, value := m.Row(i)
	sum, size := 0.0, 0.0
	for k, j := range index {
		term := value[k] * x[j]
		sum, size = sum+term, size+math.Abs(term)
	}
	if !(math.Abs(sum) < cancellation*size) {
		return sum
	}
	var careful compensated.Sum
	for k, j := range index {
		careful = careful.Plus(value[k], x[j])
	}
	return careful.Value()
}

func (q *Quadratic) validate(dim int) error {
	if q.Q != nil {
		if check.IsNil(q.Q) || q.Q.SymmetricDim() != dim {
			return fmt.Errorf("the matrix Q is not %d×%d: give one row and column per variable", dim, dim)
		}
		if err := check.Matrix("Q", q.Q); err != nil {
			return err
		}
	}
	if q.F == nil && q.Target != nil {
		return errors.New("the Target is set without F: give both")
	}
	if q.F != nil {
		if check.IsNil(q.F) {
			return errors.New("the field F holds a nil matrix: leave the field unset")
		}
		rows, cols := q.F.Dims()
		if cols != dim {
			return fmt.Errorf("the matrix F has %d columns: give %d, one per variable", cols, dim)
		}
		if err := check.First(check.Matrix("F", q.F), check.Finite("Target", q.Target, rows)); err != nil {
			return err
		}
	}
	if !check.IsFinite(q.Constant) {
		return fmt.Errorf("the Constant is %v: give a finite number", q.Constant)
	}
	return check.First(check.NonNegative("Diagonal", q.Diagonal, dim), check.Finite("Linear", q.Linear, dim))
}
