package mps

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// A hessianTerm adds value to the entries (i, j) and (j, i) of the Hessian, or once
// to a diagonal entry. It has i ≤ j.
type hessianTerm struct {
	i, j    int32
	line    int32
	swapped bool // the file has it as (j, i)
	value   float64
}

func newHessianTerm(i, j int, value float64, line int) hessianTerm {
	return hessianTerm{int32(min(i, j)), int32(max(i, j)), int32(line), i > j, value}
}

func byPosition(a, b hessianTerm) int { return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.j, b.j)) }

// eachEntry sorts products and visits those of one entry together, in the file's order.
func eachEntry(products []hessianTerm, visit func(same []hessianTerm)) {
	slices.SortFunc(products, func(a, b hessianTerm) int { return cmp.Or(byPosition(a, b), cmp.Compare(a.line, b.line)) })
	for len(products) > 0 {
		end := 1
		for end < len(products) && byPosition(products[0], products[end]) == 0 {
			end++
		}
		visit(products[:end])
		products = products[end:]
	}
}

// denseShare is the part of a Hessian, as one in so many entries, from which it is stored whole.
const denseShare = 16

// setHessian gives q the sum of products, in memory proportional to their number.
func setHessian(q *model.Quadratic, n int, products []hessianTerm) {
	entries, convexDiagonal := products[:0], true
	eachEntry(products, func(same []hessianTerm) {
		sum := same[0]
		for _, p := range same[1:] {
			sum.value += p.value
		}
		if sum.value != 0 {
			entries = append(entries, sum)
			convexDiagonal = convexDiagonal && sum.i == sum.j && sum.value > 0
		}
	})
	switch {
	case len(entries) == 0:
	case convexDiagonal:
		q.Diagonal = make([]float64, n)
		for _, e := range entries {
			q.Diagonal[e.i] = e.value
		}
	case n <= 2*denseShare*len(entries)/n:
		dense := mat.NewSymDense(n, nil)
		for _, e := range entries {
			dense.SetSym(int(e.i), int(e.j), e.value)
		}
		q.Q = dense
	default:
		q.Q = sparse.NewMatrix(n, func(set func(i, j int, v float64)) {
			for _, e := range entries {
				set(int(e.i), int(e.j), e.value)
			}
		})
	}
}
