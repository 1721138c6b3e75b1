package kernel

import (
	"fmt"
	"testing"
)

// A workload prepares operands of a size, and returns a call and its flops.
type workload func(s source, m, n int) (call func(), flops int)

func measure(b *testing.B, prepare workload, sizes ...[2]int) {
	for _, size := range sizes {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			call, flops := prepare(newSource(), size[0], size[1])
			atEachLevel(b, func(b *testing.B) {
				call()
				for b.Loop() {
					call()
				}
				b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		})
	}
}

var (
	matrixSizes = [][2]int{{10, 10}, {40, 40}, {100, 100}, {40, 1319}, {1500, 1260}, {1260, 10000}}
	squareSizes = [][2]int{{10, 10}, {40, 40}, {100, 100}, {500, 500}, {2000, 2000}}
)

func (s source) aligned(n int) []float64 { return s.fill(NewMatrix(1, n)).Row(0) }

// measureWithVectors gives f a matrix, a vector as long as its columns and one
// as long as its rows.
func measureWithVectors(b *testing.B, flopsPerEntry int, f func(a Matrix, u, v []float64)) {
	measure(b, func(s source, m, n int) (func(), int) {
		a, u, v := s.fill(NewMatrix(m, n)), s.aligned(m), s.aligned(n)
		return func() { f(a, u, v) }, flopsPerEntry * m * n
	}, matrixSizes...)
}

func BenchmarkDot(b *testing.B) {
	measure(b, func(s source, _, n int) (func(), int) {
		x, y := s.aligned(n), s.aligned(n)
		return func() { Dot(x, y) }, 2 * n
	}, [2]int{1, 10}, [2]int{1, 40}, [2]int{1, 1319})
}

func BenchmarkAddSquares(b *testing.B) {
	measure(b, func(s source, _, n int) (func(), int) {
		x, y := s.aligned(n), s.aligned(n)
		return func() { AddSquares(0.5, x, y) }, 3 * n
	}, [2]int{1, 10}, [2]int{1, 100}, [2]int{1, 1000})
}

func BenchmarkMulVec(b *testing.B) {
	measureWithVectors(b, 2, func(a Matrix, u, v []float64) { MulVec(u, a, v) })
}

func BenchmarkAddMulVecT(b *testing.B) {
	measureWithVectors(b, 2, func(a Matrix, u, v []float64) { AddMulVecT(v, a, u) })
}

func BenchmarkRank1(b *testing.B) { measureWithVectors(b, 2, Rank1) }

func BenchmarkRank2(b *testing.B) {
	measureWithVectors(b, 4, func(a Matrix, u, v []float64) { Rank2(a, u, v, u, v) })
}

func BenchmarkCombine(b *testing.B) {
	measure(b, func(s source, m, n int) (func(), int) {
		dst, coef, rows := s.aligned(n), s.aligned(m), make([][]float64, m)
		for i := range rows {
			rows[i] = s.aligned(n)
		}
		return func() { Combine(dst, rows, coef) }, 2 * m * n
	}, matrixSizes...)
}

func BenchmarkSwapScan(b *testing.B) {
	measure(b, func(s source, k, n int) (func(), int) {
		best, swaps := s.aligned(n), s.swaps(s.fill(NewMatrix(k, n)))
		return func() { SwapScan(best, swaps) }, 14 * k * n
	}, [2]int{10, 100}, [2]int{40, 1319}, [2]int{50, 10000})
}

// BenchmarkPairScan finds nothing, and so visits all n(n-1)/2 pairs.
func BenchmarkPairScan(b *testing.B) {
	measure(b, func(s source, n, _ int) (func(), int) {
		a := NewMatrix(n, n)
		u, d := s.pairs(a)
		return func() { PairScan(a, u, d) }, 5 * n * (n - 1) / 2
	}, [2]int{10, 10}, [2]int{30, 30}, [2]int{100, 100}, [2]int{1000, 1000})
}

func BenchmarkMul(b *testing.B) {
	measure(b, func(s source, m, n int) (func(), int) {
		dst, x, y := NewMatrix(m, n), s.fill(NewMatrix(m, m)), s.fill(NewMatrix(m, n))
		return func() { Mul(dst, x, y, 1) }, 2 * m * m * n
	}, [2]int{40, 40}, [2]int{40, 1319}, [2]int{1000, 1000})
}

func BenchmarkGram(b *testing.B) {
	measure(b, func(s source, n, k int) (func(), int) {
		dst, a := NewMatrix(n, n), s.fill(NewMatrix(n, k))
		return func() { Gram(dst, a, 1) }, n * n * k
	}, [2]int{2151, 290}, [2]int{1500, 1260})
}

// BenchmarkCholesky includes the copy that restores the matrix.
func BenchmarkCholesky(b *testing.B) {
	measure(b, func(s source, n, _ int) (func(), int) {
		a, l := s.definite(n), NewMatrix(n, n)
		return func() {
			l.CopyFrom(a)
			Cholesky(l, 1)
		}, n * n * n / 3
	}, squareSizes...)
}

func BenchmarkCholeskyInverse(b *testing.B) {
	measure(b, func(s source, n, _ int) (func(), int) {
		dst, l := NewMatrix(n, n), s.definite(n).Clone()
		return func() { Team{Threads: 1}.CholeskyInverse(dst, l) }, 2 * n * n * n / 3
	}, squareSizes...)
}

func BenchmarkSolveLowerAndLowerT(b *testing.B) {
	measure(b, func(s source, n, _ int) (func(), int) {
		l, rhs, x := s.definite(n).Clone(), s.aligned(n), s.aligned(n)
		return func() {
			copy(x, rhs)
			SolveLower(l, x)
			SolveLowerT(l, x)
		}, 2 * n * n
	}, squareSizes...)
}
