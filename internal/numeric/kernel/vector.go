package kernel

import "math"

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	require(len(x) == len(y))
	switch level {
	case levelAVX512:
		return dotAVX512(x, y)
	case levelAVX2:
		return dotAVX2(x, y)
	case levelNEON:
		return dotNEON(x, y)
	default:
		return dotGo(x, y)
	}
}

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64 // four chains hide the latency of addition
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Axpy adds a·x to y.
func Axpy(a float64, x, y []float64) {
	require(len(x) == len(y))
	switch level {
	case levelAVX512:
		axpyAVX512(a, x, y)
	case levelAVX2:
		axpyAVX2(a, x, y)
	case levelNEON:
		axpyNEON(a, x, y)
	default:
		axpyGo(a, x, y)
	}
}

func axpyGo(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

// Scale multiplies x by a.
func Scale(a float64, x []float64) {
	switch level {
	case levelAVX512:
		scaleAVX512(a, x)
	case levelAVX2:
		scaleAVX2(a, x)
	case levelNEON:
		scaleNEON(a, x)
	default:
		scaleGo(a, x)
	}
}

func scaleGo(a float64, x []float64) {
	for i := range x {
		x[i] *= a
	}
}

// MaxAbs returns ‖x‖∞: zero if x is empty, NaN if it holds a NaN.
func MaxAbs(x []float64) float64 {
	switch level {
	case levelAVX512:
		return maxAbsAVX512(x)
	case levelAVX2:
		return maxAbsAVX2(x)
	case levelNEON:
		return maxAbsNEON(x)
	default:
		return maxAbsGo(x)
	}
}

func maxAbsGo(x []float64) float64 {
	var largest uint64 // magnitudes are ordered as their bits are, with NaN last
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)&^(1<<63))
	}
	return math.Float64frombits(largest)
}
