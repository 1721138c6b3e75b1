package kernel

// PairScan returns the first i for which some j > i has
//
//	(B[i,j] - u[i] u[j])² ≥ d[i] d[j]
//
// to round-off, or n if there is none. With d the diagonal of B - u uᵀ, that
// is the first row of a 2×2 principal minor that is not positive. It reads only
// the upper triangle of the n×n matrix B.
//
// The entries of d are positive, and their products finite. A NaN may cause its
// row to be reported, but hides no other pair.
func PairScan(b Matrix, u, d []float64) int {
	n := len(u)
	require(b.hasShape(n, n) && len(d) == n)
	switch level {
	case levelAVX512:
		return pairScanAVX512(b.Data, b.Stride, u, d, pairShrink)
	case levelAVX2:
		return pairScanAVX2(b.Data, b.Stride, u, d, pairShrink)
	case levelNEON:
		return pairScanNEON(b.Data, b.Stride, u, d, pairShrink)
	default:
		return pairScanGo(b.Data, b.Stride, u, d, pairShrink)
	}
}

func pairScanGo(b []float64, stride int, u, d []float64, shrink float64) int {
	d = d[:len(u)]
	for i, ui := range u {
		row, di := b[i*stride:][:len(u)], shrink*d[i]
		for j := i + 1; j < len(row); j++ {
			if s := row[j] - ui*u[j]; s*s >= di*d[j] {
				return i
			}
		}
	}
	return len(u)
}
