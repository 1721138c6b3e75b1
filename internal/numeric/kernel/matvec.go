package kernel

// MulVec sets dst to A x.
func MulVec(dst []float64, a Matrix, x []float64) {
	require(a.hasShape(len(dst), len(x)))
	switch level {
	case levelAVX512:
		mulVecAVX512(dst, a.Data, a.Stride, x)
	case levelAVX2:
		mulVecAVX2(dst, a.Data, a.Stride, x)
	case levelNEON:
		mulVecNEON(dst, a.Data, a.Stride, x)
	default:
		mulVecGo(dst, a.Data, a.Stride, x)
	}
}

func mulVecGo(dst, a []float64, stride int, x []float64) {
	for i := range dst {
		dst[i] = dotGo(a[i*stride:][:len(x)], x)
	}
}

// AddMulVecT adds Aᵀx to dst.
func AddMulVecT(dst []float64, a Matrix, x []float64) {
	require(a.hasShape(len(x), len(dst)))
	for i, band := 0, bandRows(len(x), len(dst)); i < len(x) && len(dst) > 0; i += band {
		data, part := a.Data[i*a.Stride:], x[i:min(i+band, len(x))]
		switch level {
		case levelAVX512:
			addMulVecTAVX512(dst, data, a.Stride, part)
		case levelAVX2:
			addMulVecTAVX2(dst, data, a.Stride, part)
		case levelNEON:
			addMulVecTNEON(dst, data, a.Stride, part)
		default:
			addMulVecTGo(dst, data, a.Stride, part)
		}
	}
}

// bandRows returns how many rows to go down at a time. Out of the cache, the
// processor fetches ahead in only a few. The sums keep their order.
func bandRows(rows, cols int) int {
	const cached, streams = 1 << 16, 8
	if rows*cols <= cached {
		return rows
	}
	return streams
}

func addMulVecTGo(dst, a []float64, stride int, x []float64) {
	for i, v := range x {
		axpyGo(v, a[i*stride:][:len(dst)], dst)
	}
}

// Combine adds Σ coef[i]·rows[i][:len(dst)] to dst.
func Combine(dst []float64, rows [][]float64, coef []float64) {
	require(len(rows) == len(coef))
	for _, row := range rows {
		require(len(row) >= len(dst))
	}
	for i, band := 0, bandRows(len(rows), len(dst)); i < len(rows); i += band {
		end := min(i+band, len(rows))
		switch level {
		case levelAVX512:
			combineAVX512(dst, rows[i:end], coef[i:end])
		case levelAVX2:
			combineAVX2(dst, rows[i:end], coef[i:end])
		case levelNEON:
			combineNEON(dst, rows[i:end], coef[i:end])
		default:
			combineGo(dst, rows[i:end], coef[i:end])
		}
	}
}

func combineGo(dst []float64, rows [][]float64, coef []float64) {
	for i, row := range rows {
		axpyGo(coef[i], row[:len(dst)], dst)
	}
}

// Rank1 adds u vᵀ to A.
func Rank1(a Matrix, u, v []float64) {
	require(a.hasShape(len(u), len(v)))
	switch level {
	case levelAVX512:
		rank1AVX512(a.Data, a.Stride, u, v)
	case levelAVX2:
		rank1AVX2(a.Data, a.Stride, u, v)
	case levelNEON:
		rank1NEON(a.Data, a.Stride, u, v)
	default:
		rank1Go(a.Data, a.Stride, u, v)
	}
}

func rank1Go(a []float64, stride int, u, v []float64) {
	for i, ui := range u {
		axpyGo(ui, v, a[i*stride:])
	}
}

// Rank2 adds u1 v1ᵀ + u2 v2ᵀ to A in one pass.
func Rank2(a Matrix, u1, v1, u2, v2 []float64) {
	require(a.hasShape(len(u1), len(v1)) && len(u2) == len(u1) && len(v2) == len(v1))
	switch level {
	case levelAVX512:
		rank2AVX512(a.Data, a.Stride, u1, v1, u2, v2)
	case levelAVX2:
		rank2AVX2(a.Data, a.Stride, u1, v1, u2, v2)
	case levelNEON:
		rank2NEON(a.Data, a.Stride, u1, v1, u2, v2)
	default:
		rank2Go(a.Data, a.Stride, u1, v1, u2, v2)
	}
}

func rank2Go(a []float64, stride int, u1, v1, u2, v2 []float64) {
	v2 = v2[:len(v1)]
	for i, p := range u1 {
		row, q := a[i*stride:][:len(v1)], u2[i]
		for j := range row {
			row[j] = row[j] + p*v1[j] + q*v2[j]
		}
	}
}
