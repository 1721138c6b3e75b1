package kernel

import (
	"math"
	"testing"
)

// pairs completes b to operands of PairScan whose minors are all positive. What
// lies outside the strict upper triangle would be reported if it were used.
func (s source) pairs(b Matrix) (u, d []float64) {
	n := b.Rows
	u, d = s.vector(n+lineLength), s.vector(n+lineLength)
	for i := range b.Data {
		b.Data[i] = 1e9
	}
	for i := range n {
		d[i] = math.Exp(3 * d[i])
		for j := range i {
			setCorrelation(b, u, d, j, i, 1.98*(s.Float64()-0.5))
		}
	}
	return u[:n], d[:n]
}

// setCorrelation gives the pair (i, j) the minor (1 - r²) d[i] d[j].
func setCorrelation(b Matrix, u, d []float64, i, j int, r float64) {
	b.Set(i, j, u[i]*u[j]+r*math.Sqrt(d[i]*d[j]))
}

func TestPairScanFindsAPairAnywhere(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for _, n := range []int{0, 1, 2, 3, 4, 5, 8, 9, 33, 75} {
			b := s.matrix(n, n)
			u, d := s.pairs(b)
			if got := PairScan(b, u, d); got != n {
				t.Fatalf("order %d: row %d is reported, but all minors are positive", n, got)
			}
			for j := range n {
				for i := range j {
					sign := float64(1 - 2*s.IntN(2))
					setCorrelation(b, u, d, i, j, sign) // singular, to round-off
					if got := PairScan(b, u, d); got != i {
						t.Fatalf("order %d: pair (%d, %d) gives row %d", n, i, j, got)
					}
					setCorrelation(b, u, d, i, j, sign*(1-1e-11))
				}
			}
		}
	})
}

func TestPairScanMatchesItsTwin(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := 1; n < 140; n++ {
			b := s.matrix(n, n)
			u, d := s.pairs(b)
			for range 20 {
				d[s.IntN(n)] *= 0.97
				if got, want := PairScan(b, u, d), pairScanGo(b.Data, b.Stride, u, d, pairShrink); got != want {
					t.Fatalf("order %d: row %d, want %d", n, got, want)
				}
			}
		}
	})
}

func TestPairScanSeesPastNaN(t *testing.T) {
	const n = 45
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		b := s.matrix(n, n)
		u, d := s.pairs(b)
		for j := 1; j < n; j++ {
			for k := 1; k < n; k++ {
				b.Set(0, k, math.NaN())
			}
			setCorrelation(b, u, d, 0, j, 2)
			if got := PairScan(b, u, d); got != 0 {
				t.Fatalf("pair (0, %d) gives row %d", j, got)
			}
		}
	})
}
