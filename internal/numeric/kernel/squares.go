package kernel

// AddSquares adds a·x[i]² to y[i].
func AddSquares(a float64, x, y []float64) {
	require(len(x) == len(y))
	switch level {
	case levelAVX512:
		addSquaresAVX512(a, x, y)
	case levelAVX2:
		addSquaresAVX2(a, x, y)
	case levelNEON:
		addSquaresNEON(a, x, y)
	default:
		addSquaresGo(a, x, y)
	}
}

func addSquaresGo(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v * v
	}
}
