package proof

import "math"

// A Ball holds a real number that is within Rad of Mid. Its operations keep
// that true, and leave Rad at zero for as long as nothing is rounded.
type Ball struct{ Mid, Rad float64 }

// Exact returns the ball that holds only v.
func Exact(v float64) Ball { return Ball{Mid: v} }

// Gamma bounds the error of a sum of n products, in any order, as a part of the
// sum of their sizes (Higham, "Accuracy and Stability of Numerical Algorithms").
// It also covers the rounding of that sum of sizes.
func Gamma(n int) float64 {
	g := float64(n+4) * unit
	return g / (1 - 4*g)
}

// Add returns a + b.
func (a Ball) Add(b Ball) Ball {
	sum, lost := twoSum(a.Mid, b.Mid)
	return Ball{sum, (a.Rad + b.Rad + math.Abs(lost)) * (1 + widen)}
}

// Mul returns a·b.
func (a Ball) Mul(b Ball) Ball {
	if a == (Ball{}) || b == (Ball{}) {
		return Ball{}
	}
	product, lost := twoProduct(a.Mid, b.Mid)
	rad := (math.Abs(a.Mid)*b.Rad + a.Rad*(math.Abs(b.Mid)+b.Rad) + math.Abs(lost)) * (1 + widen)
	if math.Abs(product)+rad < tiny {
		rad += tiny
	}
	return Ball{product, rad}
}

// Times returns t·a.
func (a Ball) Times(t float64) Ball { return a.Mul(Exact(t)) }

// Lo returns a number that is not above any in the ball; −Inf after an overflow.
func (a Ball) Lo() float64 {
	lo, lost := twoSum(a.Mid, -a.Rad)
	switch {
	case math.IsNaN(lost):
		return math.Inf(-1)
	case lost < 0:
		return math.Nextafter(lo, math.Inf(-1))
	}
	return lo
}

// Hi returns a number that is not below any in the ball.
func (a Ball) Hi() float64 { return -Ball{-a.Mid, a.Rad}.Lo() }

// twoSum returns a + b rounded, and exactly what the rounding lost (Knuth).
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	kept := sum - a
	return sum, (a - (sum - kept)) + (b - kept)
}

// twoProduct is twoSum for a·b, unless that is below tiny.
func twoProduct(a, b float64) (product, lost float64) {
	product = float64(a * b) // the conversion forbids fusing it with a later sum
	return product, math.FMA(a, b, -product)
}

// An expansion is an exact sum of numbers that do not overlap, the smallest
// first (Shewchuk, "Adaptive Precision Floating-Point Arithmetic and Fast Robust
// Geometric Predicates"). Its last part has its sign.
type expansion []float64

func (e expansion) add(v float64) expansion {
	if v == 0 {
		return e
	}
	kept := e[:0]
	for _, part := range e {
		sum, lost := twoSum(v, part)
		if lost != 0 {
			kept = append(kept, lost)
		}
		v = sum
	}
	if v != 0 {
		kept = append(kept, v)
	}
	return kept
}

// compress returns the same sum in fewer parts, of which the last is right to one rounding.
func (e expansion) compress() expansion {
	if len(e) < 2 {
		return e
	}
	bottom, carry := len(e)-1, e[len(e)-1]
	for i := len(e) - 2; i >= 0; i-- {
		sum, lost := twoSum(carry, e[i])
		carry = sum
		if lost != 0 {
			e[bottom], carry = sum, lost
			bottom--
		}
	}
	kept := e[:0]
	for _, part := range e[bottom+1:] {
		sum, lost := twoSum(part, carry)
		if lost != 0 {
			kept = append(kept, lost)
		}
		carry = sum
	}
	return append(kept, carry)
}

// leading returns the last part.
func (e expansion) leading() float64 {
	if len(e) == 0 {
		return 0
	}
	return e[len(e)-1]
}
