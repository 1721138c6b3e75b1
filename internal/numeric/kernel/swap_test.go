package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestSwapScanMatchesItsTwin(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		eachShape(func(k, n int) {
			swaps, got := s.swaps(s.matrix(k, n)), s.vector(n+lineLength)
			want := slices.Clone(got)
			SwapScan(got[:n], swaps)
			swapScanGo(want[:n], swaps)
			assertClose(t, got, want, 4.0/(1<<28), k, n) // g²/2d ≤ 4
			for j := range n {
				if got[j] < want[j]-rounding {
					t.Fatalf("%d×%d: column %d has %v, below the minimum %v", k, n, j, got[j], want[j])
				}
			}
		})
	})
}

func TestSwapScanOnKnownParabolas(t *testing.T) {
	inf := math.Inf(1)
	// In the first row g = -4 and d = 8, so the vertex is at t = 1/2.
	swaps := &Swaps{
		Rows: slices.Repeat([][]float64{{2, 2, 2, 2}}, 3),
		Base: []float64{10, inf, 0}, Shift: []float64{-3, 0, math.NaN()}, Curve: []float64{1, 0, 0},
		Grad: []float64{2, 2, 2, 2}, Diag: []float64{4, 4, 4, 4},
		Lo: []float64{-inf, 2, -inf, 0}, Hi: []float64{inf, inf, 0.25, 0},
	}
	atEachLevel(t, func(t *testing.T) {
		got := make([]float64, 4)
		SwapScan(got, swaps)
		assertClose(t, got, []float64{9, 18, 9.25, 10}, 1e-8)
	})
}
