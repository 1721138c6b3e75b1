package proof

import (
	"math"
	"math/big"

	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// maxExact is the largest order at which exact elimination, at O(n⁵) time, is tried.
const maxExact = 60

// exactlySemidefinite decides by elimination in whole numbers (Bareiss,
// "Sylvester's Identity and Multistep Integer-Preserving Gaussian Elimination").
func exactlySemidefinite(a sparse.Symmetric) bool {
	m := wholeMultiple(a)
	previous, product := big.NewInt(1), new(big.Int)
	for p, row := range m {
		pivot := &row[p]
		if pivot.Sign() < 0 {
			return false
		}
		for i := p + 1; i < len(m); i++ {
			if pivot.Sign() == 0 && row[i].Sign() != 0 {
				return false
			}
			for j := i; j < len(m) && pivot.Sign() > 0; j++ {
				v := &m[i][j]
				v.Mul(v, pivot).Sub(v, product.Mul(&row[i], &row[j])).Quo(v, previous)
			}
		}
		if pivot.Sign() > 0 {
			previous = pivot
		}
	}
	return true
}

// wholeMultiple returns the upper triangle of a times a power of two that makes every entry whole.
func wholeMultiple(a sparse.Symmetric) [][]big.Int {
	lowest := math.MaxInt
	for _, v := range a.Value {
		if v != 0 {
			f := big.NewFloat(v)
			lowest = min(lowest, f.MantExp(nil)-int(f.MinPrec()))
		}
	}
	m := make([][]big.Int, a.Size())
	for j := range m {
		m[j] = make([]big.Int, len(m))
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			f := big.NewFloat(a.Value[k])
			f.SetMantExp(f, -lowest).Int(&m[a.Index[k]][j])
		}
	}
	return m
}
