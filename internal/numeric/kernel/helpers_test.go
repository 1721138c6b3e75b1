package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

// atEachLevel runs f as a subtest or sub-benchmark at every level the processor has.
func atEachLevel[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	defer func(chosen int) { level = chosen }(level)
	for _, level = range supportedLevels() {
		t.Run(Level(), f)
	}
}

// source makes seeded operands.
type source struct{ *rand.Rand }

func newSource() source { return source{rand.New(rand.NewPCG(1, 2))} }

// vector returns n values in [-1, 1) at a random alignment.
func (s source) vector(n int) []float64 {
	skip := s.IntN(lineLength)
	x := make([]float64, skip+n)[skip:]
	for i := range x {
		x[i] = 2*s.Float64() - 1
	}
	return x
}

// matrix returns a matrix of random stride, with random values between its rows
// and after them, so that a stray read or write shows.
func (s source) matrix(rows, cols int) Matrix {
	stride := cols + s.IntN(4)
	return Matrix{rows, cols, stride, s.vector(rows*stride + lineLength)}
}

// fill gives random values to a matrix from NewMatrix.
func (s source) fill(m Matrix) Matrix {
	copy(m.Data, s.vector(len(m.Data)))
	return m
}

// definite returns a symmetric matrix made positive definite by its diagonal.
func (s source) definite(n int) Matrix {
	a := s.matrix(n, n)
	for i := range n {
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
		a.Set(i, i, 3*math.Sqrt(float64(n))+s.Float64())
	}
	return a
}

func rowsOf(m Matrix) [][]float64 {
	rows := make([][]float64, m.Rows)
	for i := range rows {
		rows[i] = m.Row(i)
	}
	return rows
}

// swaps returns exchanges with free, one-sided, boxed and fixed columns.
func (s source) swaps(w Matrix) *Swaps {
	k, n := w.Rows, w.Cols
	sw := &Swaps{rowsOf(w), s.vector(k), s.vector(k), s.vector(k), s.vector(n), s.vector(n), s.vector(n), s.vector(n)}
	for i := range k {
		sw.Curve[i] = max(0, sw.Curve[i])
		if s.IntN(5) == 0 {
			sw.Base[i] = math.Inf(1)
		}
	}
	for j := range n {
		sw.Diag[j] += 1.5
		sw.Hi[j] = sw.Lo[j] + max(0, sw.Hi[j]+0.5)
		if s.IntN(3) == 0 {
			sw.Lo[j] = math.Inf(-1)
		}
		if s.IntN(3) == 0 {
			sw.Hi[j] = math.Inf(1)
		}
	}
	return sw
}

// withOwnData copies m together with whatever lies between its rows.
func withOwnData(m Matrix) Matrix {
	m.Data = append([]float64(nil), m.Data...)
	return m
}

// eachShape covers every tail of every unrolled loop.
func eachShape(f func(rows, cols int)) {
	for _, rows := range []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 41} {
		for cols := range 140 {
			f(rows, cols)
		}
	}
}

// assertClose counts two NaNs as equal.
func assertClose(t *testing.T, got, want []float64, tolerance float64, what ...any) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%v: got %d values, want %d", what, len(got), len(want))
	}
	for i, w := range want {
		if g := got[i]; g != w && !(math.Abs(g-w) <= tolerance) && (!math.IsNaN(g) || !math.IsNaN(w)) {
			t.Fatalf("%v: entry %d is %v, want %v", what, i, g, w)
		}
	}
}

// setProduct is the definition of dst = A B.
func setProduct(dst, a, b Matrix) {
	for i := range dst.Rows {
		row := dst.Row(i)
		clear(row)
		for p, v := range a.Row(i) {
			for j, w := range b.Row(p) {
				row[j] += v * w
			}
		}
	}
}
