package kernel

import (
	"math"
	"slices"
	"testing"
)

const rounding = 1e-12

func TestVectorRoutines(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 140 {
			x, y := s.vector(n+lineLength), s.vector(n+lineLength)
			dot, largest, sum, scaled := 0.0, 0.0, slices.Clone(y), slices.Clone(x)
			for i := range n {
				dot += x[i] * y[i]
				largest = max(largest, math.Abs(x[i]))
				sum[i] += 0.3 * x[i]
				scaled[i] *= -1.7
			}
			assertClose(t, []float64{Dot(x[:n], y[:n])}, []float64{dot}, rounding, "Dot", n)
			assertClose(t, []float64{MaxAbs(x[:n])}, []float64{largest}, 0, "MaxAbs", n)
			Axpy(0.3, x[:n], y[:n])
			assertClose(t, y, sum, rounding, "Axpy", n)
			Scale(-1.7, x[:n])
			assertClose(t, x, scaled, 0, "Scale", n)
		}
	})
}

func TestAddSquares(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 140 {
			x, got := s.vector(n+lineLength), s.vector(n+lineLength)
			want := slices.Clone(got)
			for i := range n {
				want[i] -= 0.7 * x[i] * x[i]
			}
			AddSquares(-0.7, x[:n], got[:n])
			assertClose(t, got, want, rounding, n)
		}
	})
}

func TestMaxAbsFindsAnExtremeAnywhere(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 70 {
			for i := range n {
				for _, v := range []float64{-math.MaxFloat64, math.Inf(-1), math.NaN()} {
					x := s.vector(n)
					x[i] = v
					assertClose(t, []float64{MaxAbs(x)}, []float64{math.Abs(v)}, 0, n, i)
				}
			}
		}
	})
}

func TestMatrixVectorProducts(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		check := func(m, n int) {
			a, x, y := s.matrix(m, n), s.vector(n+lineLength), s.vector(m+lineLength)
			ax, aty, rows := slices.Clone(y), slices.Clone(x), make([][]float64, m)
			for i := range m {
				ax[i], rows[i] = 0, a.Data[i*a.Stride:]
				for j := range n {
					ax[i] += a.At(i, j) * x[j]
					aty[j] += a.At(i, j) * y[i]
				}
			}
			got := slices.Clone(y)
			MulVec(got[:m], a, x[:n])
			assertClose(t, got, ax, rounding, "MulVec", m, n)
			got = slices.Clone(x)
			AddMulVecT(got[:n], a, y[:m])
			assertClose(t, got, aty, rounding, "AddMulVecT", m, n)
			Combine(x[:n], rows, y[:m])
			assertClose(t, x, aty, rounding, "Combine", m, n)
		}
		eachShape(check)
		check(403, 701)
	})
}

func TestMulVecTreatsEqualRowsAlike(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 70 {
			got := make([]float64, 7)
			MulVec(got, Matrix{len(got), n, 0, s.vector(n)}, s.vector(n))
			assertClose(t, got, slices.Repeat(got[:1], len(got)), 0, n)
		}
	})
}

func TestRankUpdates(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		check := func(m, n int) {
			a, u1, v1, u2, v2 := s.matrix(m, n), s.vector(m), s.vector(n), s.vector(m), s.vector(n)
			got, once, twice := withOwnData(a), withOwnData(a), withOwnData(a)
			for i := range m {
				for j := range n {
					once.Row(i)[j] += u1[i] * v1[j]
					twice.Row(i)[j] += u1[i]*v1[j] + u2[i]*v2[j]
				}
			}
			Rank1(got, u1, v1)
			assertClose(t, got.Data, once.Data, rounding, "Rank1", m, n)
			Rank2(a, u1, v1, u2, v2)
			assertClose(t, a.Data, twice.Data, rounding, "Rank2", m, n)
		}
		eachShape(check)
		check(403, 701)
	})
}
