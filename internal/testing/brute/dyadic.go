package brute

import (
	"math"
	"math/big"
	"math/bits"
)

// A dyadic is the number m·2ᵉ. Every float64 is one, and so are their sums and
// products, which need none of big.Rat's common divisors. A nil m is zero.
type dyadic struct {
	m *big.Int
	e int
}

func exactly(v float64) dyadic {
	if v == 0 {
		return dyadic{}
	}
	fraction, e := math.Frexp(v)
	m := int64(fraction * (1 << 53))
	zeros := bits.TrailingZeros64(uint64(m))
	return dyadic{big.NewInt(m >> zeros), e - 53 + zeros}
}

var half = exactly(0.5)

func (a dyadic) sign() int {
	if a.m == nil {
		return 0
	}
	return a.m.Sign()
}

func (a dyadic) neg() dyadic {
	if a.sign() == 0 {
		return a
	}
	return dyadic{new(big.Int).Neg(a.m), a.e}
}

func (a dyadic) abs() dyadic {
	if a.sign() < 0 {
		return a.neg()
	}
	return a
}

func (a dyadic) plus(b dyadic) dyadic {
	switch {
	case a.sign() == 0:
		return b
	case b.sign() == 0:
		return a
	case a.e < b.e:
		a, b = b, a
	}
	m := new(big.Int).Lsh(a.m, uint(a.e-b.e))
	return dyadic{m.Add(m, b.m), b.e}
}

func (a dyadic) minus(b dyadic) dyadic { return a.plus(b.neg()) }

func (a dyadic) times(b dyadic) dyadic {
	if a.sign() == 0 || b.sign() == 0 {
		return dyadic{}
	}
	return dyadic{new(big.Int).Mul(a.m, b.m), a.e + b.e}
}

func (a dyadic) exceeds(b dyadic) bool { return a.minus(b).sign() > 0 }

func (a dyadic) over(b dyadic) *big.Rat {
	if a.sign() == 0 {
		return new(big.Rat)
	}
	e := min(a.e, b.e)
	return new(big.Rat).SetFrac(new(big.Int).Lsh(a.m, uint(a.e-e)), new(big.Int).Lsh(b.m, uint(b.e-e)))
}

func inner(a, b []dyadic) (sum dyadic) {
	for i, v := range a {
		sum = sum.plus(v.times(b[i]))
	}
	return sum
}

// dyadics converts the first n entries of v, where a nil v is all zeros.
func dyadics(v []float64, n int) []dyadic {
	out := make([]dyadic, n)
	for j := range out {
		out[j] = exactly(entry(v, j))
	}
	return out
}

// semidefinite eliminates on the symmetric h without dividing. It suits a few rows only.
func semidefinite(h [][]dyadic) bool {
	if len(h) == 0 {
		return true
	}
	pivot, rest := h[0][0], table[dyadic](len(h)-1, len(h)-1)
	for i, row := range h[1:] {
		if pivot.sign() == 0 && row[0].sign() != 0 {
			return false
		}
		for j, v := range row[1:] {
			if pivot.sign() != 0 {
				v = v.times(pivot).minus(row[0].times(h[0][j+1]))
			}
			rest[i][j] = v
		}
	}
	return pivot.sign() >= 0 && semidefinite(rest)
}
