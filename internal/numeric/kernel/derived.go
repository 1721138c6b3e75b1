package kernel

import "math"

// Norm returns the Euclidean length of v, with no guard against overflow.
func Norm(v []float64) float64 { return math.Sqrt(Dot(v, v)) }

// Subtract sets dst to a − b; dst may be a.
func Subtract(dst, a, b []float64) {
	copy(dst, a)
	Axpy(-1, b, dst)
}

// AllFinite reports whether no entry of v is NaN or infinite.
func AllFinite(v []float64) bool { return MaxAbs(v) < math.Inf(1) }

// CholeskySolve sets x to (LLᵀ)⁻¹x. It reads only the lower triangle of l.
func CholeskySolve(l Matrix, x []float64) {
	SolveLower(l, x)
	SolveLowerT(l, x)
}

// AddRows adds mᵀx to dst. Unlike AddMulVecT it costs nothing for the zeros of x.
func AddRows(dst []float64, m Matrix, x []float64) {
	for j, v := range x {
		if v != 0 && m.Cols > 0 {
			Axpy(v, m.Row(j), dst)
		}
	}
}
