package sca

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/sets"
)

// A surrogate returns the majorant at y of ψⱼ, its approximation of [xⱼ ≠ 0].
type surrogate func(j int, y float64) majorant

// A majorant abs·|x| + linear·x + constant lies above ψ and touches it at one point.
type majorant struct {
	abs, linear, constant float64
	cut                   sets.Interval // to which the subproblem confines x
}

// A family fits its surrogate to the limit k and to the start, of which it sees
// the counted entries.
type family func(start []float64, k int) surrogate

var wholeLine = sets.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}

// readCapped returns ψ = min(1, |x|/t). Unless t is given it is, as in the
// paper, the start's least nonzero on its support and its largest elsewhere.
func readCapped(cuts bool) func(*method.Params) family {
	return func(params *method.Params) family {
		given := params.Float("t", 0, 0, math.Inf(1))
		return func(start []float64, _ int) surrogate {
			largest := cmp.Or(floats.Norm(start, math.Inf(1)), 1)
			least := largest
			for _, v := range start {
				if v != 0 {
					least = min(least, math.Abs(v))
				}
			}
			return func(j int, y float64) majorant {
				if start[j] != 0 {
					return capped(y, cmp.Or(given, least), cuts)
				}
				return capped(y, cmp.Or(given, largest), cuts)
			}
		}
	}
}

// capped returns w = (|x| − ξx)/t + |ξ| for the subgradient ξ of the paper's
// (15). The cut w ≤ 1 is an interval, so it costs the subproblem no row.
func capped(y, t float64, cuts bool) majorant {
	xi := 0.0
	switch excess := math.Abs(y)/t - 1; {
	case excess > kinkTol:
		xi = math.Copysign(1, y)
	case excess >= -kinkTol:
		xi = math.Copysign(0.5, y)
	}
	w := majorant{abs: 1 / t, linear: -xi / t, constant: math.Abs(xi), cut: wholeLine}
	if cuts {
		room := t * (1 - w.constant)
		if xi > -1 {
			w.cut.Lo = min(-room/(1+xi), y)
		}
		if xi < 1 {
			w.cut.Hi = max(room/(1-xi), y)
		}
	}
	return w
}

// readPower returns ψ = (|x|/m)ᵖ, so that Σψ ≤ K is ‖x‖ₚ ≤ m·K^(1/p). Unless
// that radius is given, m = ‖start‖₁. On the simplex the rule is then Σ|x|ᵖ ≤ K,
// which reproduces the paper's table; its (21) prints the radius as K. The slope
// at zero is made finite by a shift ε that keeps ψ(0) = 0 and ψ(m) = 1.
func readPower(params *method.Params) family {
	p := params.Float("p", 0.5, 0.05, 1)
	radius := params.Float("lp-radius", 0, 0, math.Inf(1))
	epsilon := params.Float("smoothing", defaultSmoothing, 0, 1)
	return func(start []float64, k int) surrogate {
		m := cmp.Or(radius/math.Pow(float64(max(k, 1)), 1/p), floats.Norm(start, 1), 1)
		base := math.Pow(epsilon, p)
		height := math.Pow(1+epsilon, p) - base
		return func(_ int, y float64) majorant {
			shifted := math.Abs(y)/m + epsilon
			power := math.Pow(shifted, p)
			return tangent(y, (power-base)/height, p*power/(shifted*m*height))
		}
	}
}

// readExponential returns ψ = 1 − exp(−α|x|), by default with α = 100/‖start‖₁.
func readExponential(params *method.Params) family {
	given := params.Float("alpha", 0, 0, math.Inf(1))
	return func(start []float64, _ int) surrogate {
		alpha := cmp.Or(given, 100/cmp.Or(floats.Norm(start, 1), 1))
		return func(_ int, y float64) majorant {
			rest := math.Exp(-alpha * math.Abs(y))
			return tangent(y, 1-rest, alpha*rest)
		}
	}
}

// tangent returns the majorant of a concave function of |x| from its value and slope at |y|.
func tangent(y, value, slope float64) majorant {
	return majorant{abs: slope, constant: value - slope*math.Abs(y), cut: wholeLine}
}
