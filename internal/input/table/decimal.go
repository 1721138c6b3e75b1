package table

import (
	"math"
	"math/bits"
)

const (
	maxDigits   = 19 // any 19 digits fit in a uint64
	maxFraction = 27 // 5²⁷ is the last power of five that does
)

var exactPowersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

var powersOfFive = func() (p [maxFraction + 1]uint64) {
	p[0] = 1
	for k := 1; k < len(p); k++ {
		p[k] = 5 * p[k-1]
	}
	return p
}()

// plainDecimal reads [-]digits[point digits] from the start of b and returns the
// correctly rounded value and the bytes used. It uses none if the number is too
// long, or has leading zeros and so may be a code.
func plainDecimal(b []byte, point byte) (float64, int) {
	start := 0
	if len(b) > 0 && b[0] == '-' {
		start = 1
	}
	m, i := appendDigits(0, b, start)
	digits, fraction := i-start, 0
	if digits == 0 || digits > 1 && b[start] == '0' {
		return 0, 0
	}
	if i < len(b) && b[i] == point && point != 0 {
		first := i + 1
		i = first
		if b[start] == '0' {
			for digits = 0; i < len(b) && b[i] == '0'; i++ {
				digits--
			}
		}
		m, i = appendDigits(m, b, i)
		fraction = i - first
	}
	if digits+fraction > maxDigits || fraction > maxFraction {
		return 0, 0
	}
	var v float64
	if m < 1<<53 && fraction < len(exactPowersOfTen) {
		v = float64(int64(m)) / exactPowersOfTen[fraction] // both are exact, so this rounds once
	} else {
		v = divideByPowerOfTen(m, fraction)
	}
	if start == 1 {
		v = -v
	}
	return v, i
}

func appendDigits(m uint64, b []byte, i int) (uint64, int) {
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		m = 10*m + uint64(b[i]-'0')
	}
	return m, i
}

// divideByPowerOfTen returns m/10ᵏ = m/5ᵏ·2⁻ᵏ, correctly rounded. The integer
// quotient has at least 62 bits, and its last records a remainder, so the
// conversion to 53 bits is the only rounding.
func divideByPowerOfTen(m uint64, k int) float64 {
	d := powersOfFive[k]
	up, down := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m <<= up
	q, r := bits.Div64(m>>2, m<<62, d<<down)
	if r != 0 {
		q |= 1
	}
	return float64(int64(q)) * math.Float64frombits(uint64(1023+down-up-62-k)<<52)
}
