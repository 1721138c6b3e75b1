package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// count projects the first column x and the diagonal s of a matrix on
// 0 ≤ x ≤ upper, s ≥ 0 and Σ xᵢ²/sᵢ ≤ limit. The first column weighs twice, as
// it is the first row too.
type count struct {
	counted    []bool
	upper      []float64
	limit      float64
	multiplier float64   // of the sum, kept as the next start
	x, s       []float64 // the last projection, indexed as the matrix is
}

func newCount(p Problem, sc scaling) count {
	n := len(sc.scale)
	c := count{counted: p.Counted, limit: float64(p.K) * corner * corner, multiplier: 1}
	c.upper, c.x, c.s = make([]float64, n+1), make([]float64, n+1), make([]float64, n+1)
	c.x[0], c.s[0] = corner*corner, corner*corner
	for j, scale := range sc.scale {
		c.upper[j+1] = math.Inf(1)
		if p.Upper != nil {
			c.upper[j+1] = max(p.Upper[j], 0) * corner / scale
		}
	}
	return c
}

// project finds the multiplier by Newton's method within a bracket.
func (c *count) project(m kernel.Matrix) {
	low, high := leastMultiplier/2, 1/leastMultiplier
	for range mostNewtonSteps {
		sum, slope := c.shrink(m)
		excess := sum - c.limit
		if math.Abs(excess) <= countTolerance*c.limit || excess < 0 && c.multiplier == leastMultiplier {
			return
		}
		if excess > 0 {
			low = c.multiplier
		} else {
			high = c.multiplier
		}
		next := max(c.multiplier-excess/slope, c.multiplier/16)
		if !(low < next && next < high) {
			next = math.Sqrt(low * high)
		}
		c.multiplier = max(next, leastMultiplier)
	}
}

// shrink sets x and s for the current multiplier, and returns Σ xᵢ²/sᵢ and its
// derivative in the multiplier.
func (c *count) shrink(m kernel.Matrix) (sum, slope float64) {
	for i := 1; i < m.Rows; i++ {
		a, b := m.At(i, 0), m.At(i, i)
		c.x[i], c.s[i] = min(max(a, 0), c.upper[i]), max(b, 0)
		if c.x[i] == 0 || c.counted != nil && !c.counted[i-1] {
			continue
		}
		x, s, rate := shrinkPair(a, b, c.multiplier)
		if x > c.upper[i] {
			x = c.upper[i]
			s, rate = shrinkSquare(x, b, c.multiplier)
		}
		c.x[i], c.s[i] = x, s
		if s > 0 {
			sum += x * x / s
			slope += rate
		}
	}
	return sum, slope
}

// shrinkPair minimises 2(x − a)² + (s − b)² + λx²/s, for which
// (s − b)(2s + λ)² = 2λa². It also returns the derivative of x²/s in λ.
func shrinkPair(a, b, lambda float64) (x, s, rate float64) {
	pull := 2 * lambda * a * a
	if -b*lambda*lambda >= pull {
		return 0, 0, 0
	}
	s = cubicRoot(b, lambda/2, pull/4)
	u := 2*s + lambda
	ds := (2*a*a - 2*(s-b)*u) / (u * (u + 4*(s-b)))
	return 2 * a * s / u, s, 4 * a * a * (ds*u - 2*s*(2*ds+1)) / (u * u * u)
}

// shrinkSquare is shrinkPair for a fixed x, for which (s − b)s² = λx²/2.
func shrinkSquare(x, b, lambda float64) (s, rate float64) {
	s = cubicRoot(b, 0, lambda*x*x/2)
	ratio := x * x / (s * s)
	return s, -ratio * ratio * s / (2 * (3*s - 2*b))
}

// cubicRoot returns the root above max(b, 0) of (s − b)(s + c)² = r. The cubic
// is convex there, so Newton's method descends to it from an upper bound.
func cubicRoot(b, c, r float64) float64 {
	base := max(b, 0)
	rise := r / ((base + c) * (base + c))
	if rise > base+c {
		rise = math.Cbrt(r)
	}
	s := base + rise
	for range mostNewtonSteps {
		u := s + c
		step := ((s-b)*u*u - r) / (u * (u + 2*(s-b)))
		s -= step
		if !(step > rootTolerance*s) {
			break
		}
	}
	return max(s, 0)
}
