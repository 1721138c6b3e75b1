package kernel

import "math"

// Swaps describes k×n exchanges, each of which drops the variable of a row and
// then minimizes a parabola in the variable of a column.
type Swaps struct {
	// Rows are those of W, k×n.
	Rows [][]float64
	// Base, Shift and Curve have one entry for each row. Base may be +Inf, and
	// Curve ≥ 0.
	Base, Shift, Curve []float64
	// Grad, Diag, Lo and Hi have one entry for each column. Diag > 0, and
	// Lo ≤ Hi, either of which may be infinite.
	Grad, Diag, Lo, Hi []float64
}

// SwapScan sets best[j] to the least over i of Base[i] + t(g + d t/2), where
//
//	g = Grad[j] + Shift[i] W[i,j]
//	d = Diag[j] + Curve[i] W[i,j]²
//	t = -g/d, clamped to [Lo[j], Hi[j]]
//
// or to +Inf if there are no rows. A pair whose value is NaN is passed over.
//
// With AVX-512, 1/d has a relative error of up to 2⁻¹⁴. The step t still lies
// within its bounds, so a value can only be too high, by at most 2⁻²⁸ g²/2d.
func SwapScan(best []float64, s *Swaps) {
	k, n := len(s.Base), len(best)
	require(len(s.Rows) == k && len(s.Shift) == k && len(s.Curve) == k &&
		len(s.Grad) == n && len(s.Diag) == n && len(s.Lo) == n && len(s.Hi) == n)
	for _, row := range s.Rows {
		require(len(row) == n)
	}
	switch level {
	case levelAVX512:
		swapScanAVX512(best, s)
	case levelAVX2:
		swapScanAVX2(best, s)
	case levelNEON:
		swapScanNEON(best, s)
	default:
		swapScanGo(best, s)
	}
}

func swapScanGo(best []float64, s *Swaps) {
	for j := range best {
		best[j] = math.Inf(1)
	}
	n := len(best)
	grad, diag, lo, hi := s.Grad[:n], s.Diag[:n], s.Lo[:n], s.Hi[:n]
	for i, base := range s.Base {
		shift, curve := s.Shift[i], s.Curve[i]
		for j, w := range s.Rows[i][:n] {
			g := grad[j] + shift*w
			d := diag[j] + curve*(w*w)
			t := min(max(-g/d, lo[j]), hi[j])
			if value := base + t*(g+d*t/2); value < best[j] {
				best[j] = value
			}
		}
	}
}
