package proof

import "math"

// A Bound is a value that the objective is proved not to be below, on some part
// of the feasible set. The zero Bound proves nothing.
type Bound struct {
	value  float64
	proved bool
}

// Vacuous is the bound on no points at all, from which [Min] starts.
func Vacuous() Bound { return Bound{math.Inf(1), true} }

// below returns the bound that a ball gives on the number that it holds.
func below(b Ball) Bound { return Bound{b.Lo(), true} }

// Value is −Inf if nothing is proved, and +Inf if the part is empty.
func (b Bound) Value() float64 {
	if !b.proved {
		return math.Inf(-1)
	}
	return b.value
}

// Min returns the bound on the union of two parts.
func Min(a, b Bound) Bound {
	if b.Value() < a.Value() {
		return b
	}
	return a
}

// Max returns the better of two bounds on the same part.
func Max(a, b Bound) Bound {
	if b.Value() > a.Value() {
		return b
	}
	return a
}

// Scaled returns the bound on the objective times a positive factor.
func (b Bound) Scaled(factor float64) Bound {
	if math.IsInf(b.Value(), 0) {
		return b
	}
	return below(Exact(b.value).Times(factor))
}

// Divided returns the bound on the objective over a positive divisor.
func (b Bound) Divided(divisor float64) Bound {
	if b.value == 0 || math.IsInf(b.Value(), 0) {
		return b
	}
	return Bound{math.Nextafter(b.value/divisor, math.Inf(-1)), true}
}
