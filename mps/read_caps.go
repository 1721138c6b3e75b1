package mps

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
)

// addRowProducts adds quadratic terms, as entries of its Hessian, to row i.
func (d *draft) addRowProducts(i int, products ...hessianTerm) {
	if d.rowProducts == nil {
		d.rowProducts = map[int][]hessianTerm{}
	}
	d.rowProducts[i] = append(d.rowProducts[i], products...)
}

// splitRows makes a cap of each row that has quadratic terms, and returns the others as they are.
func (d *draft) splitRows() (rows []model.Row, caps []model.Cap, err error) {
	rows = d.rows[:0]
	for i, row := range d.rows {
		products := slices.DeleteFunc(d.rowProducts[i], func(t hessianTerm) bool { return t.value == 0 })
		if len(products) == 0 {
			rows = append(rows, row)
			continue
		}
		if math.IsInf(row.Lo, -1) && math.IsInf(row.Hi, 1) {
			continue
		}
		line := int(products[0].line)
		c, err := capOf(row, products, len(d.variables))
		if err != nil {
			return nil, nil, atLine(line, fmt.Errorf("row %s: %w", excerpt(row.Name), err))
		}
		caps = append(caps, c)
	}
	return rows, caps, nil
}

// capOf turns a convex row with an upper side, or a concave one with a lower side, into a cap.
func capOf(row model.Row, products []hessianTerm, n int) (model.Cap, error) {
	sign, side := bindingSide(row), row.Hi
	if sign < 0 {
		side = -row.Lo
	}
	if sign == 0 {
		return model.Cap{}, errNonconvexRow
	}
	var support []int
	for k, t := range products {
		products[k].value *= sign
		support = append(support, int(t.i), int(t.j))
	}
	slices.Sort(support)
	if err := memory.Check(2 * floatBytes * int64(n)); err != nil {
		return model.Cap{}, err
	}
	q := &model.Quadratic{}
	setHessian(q, n, products)
	if len(row.Index) > 0 {
		q.Linear = make([]float64, n)
	}
	for k, j := range row.Index {
		q.Linear[j] = sign * row.Coef[k]
	}
	return model.Cap{Name: row.Name, Of: q, Max: side}, checkConvex(q.Q, slices.Compact(support))
}

const floatBytes = 8

// checkConvex fails unless h, which is zero outside the support, is semidefinite
// to within round-off. It takes the cube of the support's size.
func checkConvex(h mat.Symmetric, support []int) error {
	if h == nil {
		return nil
	}
	k := len(support)
	if err := memory.Check(2 * floatBytes * int64(k) * int64(k)); err != nil {
		return err
	}
	block := mat.NewSymDense(k, nil)
	block.SubsetSym(h, support)
	for i := range k {
		block.SetSym(i, i, block.At(i, i)*(1+convexityTolerance)+math.SmallestNonzeroFloat64)
	}
	var factor mat.Cholesky
	if !factor.Factorize(block) {
		return errNonconvexRow
	}
	return nil
}
