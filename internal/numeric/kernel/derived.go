package kernel

import "math"

// Norm returns the Euclidean length of v, with no guard against overflow.
func Norm(v []float64) float64 { return math.Sqrt(Dot(v, v)) }

// Subtract sets dst to a − b; dst may be a.
func Subtract(dst, a, b []float64) {
	copy(dst, a)
	Axpy(-1, b, dst)
}
