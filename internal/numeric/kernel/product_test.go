package kernel

import (
	"math"
	"testing"
)

// poisoned returns a copy of m with NaN for each entry (i, j) with j > i+diagonal.
func poisoned(m Matrix, diagonal int) Matrix {
	m = withOwnData(m)
	for i := range m.Rows {
		for j := max(0, i+diagonal+1); j < m.Cols; j++ {
			m.Set(i, j, math.NaN())
		}
	}
	return m
}

func assertSymmetric(t *testing.T, m Matrix) {
	t.Helper()
	assertClose(t, m.Transposed().Data, m.Clone().Data, 0, "symmetry", m.Rows)
}

func TestMul(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		check := func(m, n, k int) {
			a, b, want := s.matrix(m, k), s.matrix(k, n), s.matrix(m, n)
			setProduct(want, a, b)
			got := poisoned(want, -m)
			Mul(got, a, b, 1)
			assertClose(t, got.Data, want.Data, rounding, "Mul", m, n, k)
			got = poisoned(want, -m)
			MulT(got, a, b.Transposed(), 1)
			assertClose(t, got.Data, want.Data, rounding, "MulT", m, n, k)
		}
		for m := range 18 {
			for n := range 51 {
				for _, k := range []int{0, 1, 4, 7} {
					check(m, n, k)
				}
			}
		}
		check(29, 2*blockCols+5, 2*blockDepth+3)
	})
}

func TestGram(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		check := func(n, k int) {
			a, want := s.matrix(n, k), s.matrix(n, n)
			setProduct(want, a, a.Transposed())
			got := poisoned(want, -n)
			Gram(got, a, 1)
			assertClose(t, got.Data, want.Data, rounding, n, k)
			assertSymmetric(t, got)
		}
		for n := range 60 {
			check(n, n%11)
		}
		check(blockCols+31, blockDepth+9)
	})
}

func TestCholeskySolvesAndInverse(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 80 {
			checkCholesky(t, s, n)
		}
		checkCholesky(t, s, 2*choleskyBlock+13)
	})
}

func checkCholesky(t *testing.T, s source, n int) {
	// A = L Lᵀ for a planted L, which is its only Cholesky factor.
	planted := s.definite(n)
	for i := range n {
		clear(planted.Row(i)[i+1:])
	}
	a := withOwnData(planted)
	setProduct(a, planted, planted.Transposed())
	l := poisoned(a, 0)
	if !Cholesky(l, 1) {
		t.Fatalf("order %d: a definite matrix was refused", n)
	}
	assertClose(t, l.Data, poisoned(planted, 0).Data, 1e-11, "Cholesky", n)

	x, b := s.vector(n), make([]float64, n)
	MulVec(b, planted, x)
	SolveLower(l, b)
	assertClose(t, b, x, rounding, "SolveLower", n)
	MulVec(b, planted.Transposed(), x)
	SolveLowerT(l, b)
	assertClose(t, b, x, rounding, "SolveLowerT", n)

	inverse, got, identity := poisoned(a, -n), NewMatrix(n, n), NewMatrix(n, n)
	Team{Threads: 1}.CholeskyInverse(inverse, l)
	assertSymmetric(t, inverse)
	setProduct(got, a, inverse)
	for i := range n {
		identity.Set(i, i, 1)
	}
	assertClose(t, got.Data, identity.Data, rounding, "CholeskyInverse", n)
	Team{Threads: 1}.CholeskyInverse(l, l)
	assertClose(t, l.Data, inverse.Data, 0, "CholeskyInverse in place", n)
}

func TestCholeskyLeavesTheUpperTriangle(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		a := newSource().definite(101)
		l := a.Clone()
		Cholesky(l, 1)
		for i := range a.Rows {
			assertClose(t, l.Row(i)[i+1:], a.Row(i)[i+1:], 0, "row", i)
		}
	})
}

func TestCholeskyRefusesBadPivots(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		for i := range 60 {
			for _, pivot := range []float64{0, -1, math.NaN()} {
				a := s.definite(60)
				a.Set(i, i, pivot)
				if Cholesky(a, 1) {
					t.Fatalf("accepted %v at diagonal entry %d", pivot, i)
				}
			}
		}
	})
}

func TestThreadsDoNotChangeResults(t *testing.T) {
	const n = 451
	s := newSource()
	a, b := s.definite(n), s.matrix(n, 45)
	atEachLevel(t, func(t *testing.T) {
		results := func(threads int) []Matrix {
			product, gram, l, inverse := NewMatrix(n, b.Cols), NewMatrix(n, n), a.Clone(), NewMatrix(n, n)
			Mul(product, a, b, threads)
			Gram(gram, b, threads)
			if !Cholesky(l, threads) {
				t.Fatal("a definite matrix was refused")
			}
			Team{Threads: threads}.CholeskyInverse(inverse, l)
			return []Matrix{product, gram, l, inverse}
		}
		want := results(1)
		for _, threads := range []int{0, 2, 7} {
			for i, got := range results(threads) {
				assertClose(t, got.Data, want[i].Data, 0, "result", i, "threads", threads)
			}
		}
	})
}
