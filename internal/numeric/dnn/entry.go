package dnn

import "math"

// An entry is one variable's part of the projection on the entrywise
// constraints. For a price λ it minimises
//
//	2(x − a)² + (s − b)² + λz  over  0 ≤ x ≤ upper,  s ≥ 0,  z = max(x²/s, x/most),
//
// where x stands in the first row and column, s on the diagonal, and z is the
// variable's indicator. The ratio s/x is its size when it is held.
type entry struct{ a, b, upper, most float64 }

// A share is the solution of an entry, with the derivative of z in λ.
type share struct{ x, s, z, rate float64 }

// solve uses convexity twice: a constraint that the freer solution breaks binds.
func (e entry) solve(lambda float64) share {
	if e.upper == 0 {
		return share{s: max(e.b, 0)}
	}
	r := e.curved(lambda)
	if r.s > e.most*r.x && r.x > 0 {
		r = e.flat(lambda)
	}
	if r.x > e.upper {
		return e.atUpper(lambda)
	}
	return r
}

// curved takes z = x²/s, for which (s − b)(2s + λ)² = 2λa².
func (e entry) curved(lambda float64) share {
	a, b := e.a, e.b
	pull := 2 * lambda * a * a
	if a <= 0 || -b*lambda*lambda >= pull {
		return share{s: max(b, 0)}
	}
	s := cubicRoot(b, lambda/2, pull/4)
	u := 2*s + lambda
	ds := (2*a*a - 2*(s-b)*u) / (u * (u + 4*(s-b)))
	return share{2 * a * s / u, s, 4 * a * a * s / (u * u), 4 * a * a * (ds*u - 2*s*(2*ds+1)) / (u * u * u)}
}

// flat takes z = x/most, which holds while s ≥ most·x.
func (e entry) flat(lambda float64) share {
	x := e.a - lambda/(4*e.most)
	switch {
	case e.b < e.most*max(x, 0):
		return e.onRay(lambda)
	case x <= 0:
		return share{s: e.b}
	}
	return share{x, e.b, x / e.most, -1 / (4 * e.most * e.most)}
}

// onRay takes s = most·x.
func (e entry) onRay(lambda float64) share {
	size := e.most
	curve := 4 + 2*size*size
	x := (4*e.a + 2*size*e.b - lambda/size) / curve
	if x <= 0 {
		return share{}
	}
	return share{x, size * x, x / size, -1 / (curve * size * size)}
}

// atUpper takes x = upper, for which (s − b)s² = λx²/2 while s < most·x.
func (e entry) atUpper(lambda float64) share {
	x := e.upper
	s := cubicRoot(e.b, 0, lambda*x*x/2)
	if s >= e.most*x {
		return share{x, max(e.b, e.most*x), x / e.most, 0}
	}
	z := x * x / s
	return share{x, s, z, -z * z / (2 * s * (3*s - 2*e.b))}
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
