package account

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// An exact is the decimal digits·10^exponent, which never changes. The zero value
// is 0. Unlike a big.Rat it seeks no common divisor after each sum and product.
type exact struct {
	digits   *big.Int // nil for 0
	exponent int
}

// written returns the shortest decimal that stands for a finite v: 0.1 is a tenth.
func written(v float64) exact {
	if v == 0 {
		return exact{}
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits, _ := strconv.ParseInt(whole+fraction, 10, 64) // there are at most 17
	exponent, _ := strconv.Atoi(power)
	return exact{big.NewInt(digits), exponent - len(fraction)}
}

// at returns the digits for an exponent that is not above a's. They must not be changed.
func (a exact) at(exponent int) *big.Int {
	const mostInWord = 18 // zeros of a power of ten
	switch shift := a.exponent - exponent; {
	case a.digits == nil:
		return new(big.Int)
	case shift == 0:
		return a.digits
	case shift <= mostInWord:
		return new(big.Int).Mul(a.digits, big.NewInt(int64(math.Pow10(shift))))
	default:
		return new(big.Int).Mul(a.digits, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(shift)), nil))
	}
}

// aligned returns the digits of both for a common exponent.
func aligned(a, b exact) (x, y *big.Int, exponent int) {
	exponent = min(a.exponent, b.exponent)
	return a.at(exponent), b.at(exponent), exponent
}

func (a exact) plus(b exact) exact {
	x, y, exponent := aligned(a, b)
	return exact{new(big.Int).Add(x, y), exponent}
}

func (a exact) minus(b exact) exact {
	x, y, exponent := aligned(a, b)
	return exact{new(big.Int).Sub(x, y), exponent}
}

func (a exact) times(b exact) exact {
	if a.sign() == 0 || b.sign() == 0 {
		return exact{}
	}
	return exact{new(big.Int).Mul(a.digits, b.digits), a.exponent + b.exponent}
}

func (a exact) neg() exact { return exact{}.minus(a) }

func (a exact) abs() exact {
	if a.sign() < 0 {
		return a.neg()
	}
	return a
}

func (a exact) cmp(b exact) int {
	x, y, _ := aligned(a, b)
	return x.Cmp(y)
}

func (a exact) sign() int {
	if a.digits == nil {
		return 0
	}
	return a.digits.Sign()
}

// in returns the fewest whole units that make up at least a. The unit is positive.
func (a exact) in(unit exact) exact {
	x, y, _ := aligned(a.neg(), unit)
	return exact{digits: new(big.Int).Div(x, y)}.neg()
}

// over returns the float64 that is nearest to a/b, for a b that is not 0.
func (a exact) over(b exact) float64 {
	const floatBits = 53
	x, y, _ := aligned(a, b)
	if x.BitLen() <= floatBits && y.BitLen() <= floatBits { // both convert exactly, and the division rounds once
		return float64(x.Int64()) / float64(y.Int64())
	}
	v, _ := new(big.Rat).SetFrac(x, y).Float64()
	return v
}

var one = written(1)

// float returns the nearest float64.
func (a exact) float() float64 { return a.over(one) }
