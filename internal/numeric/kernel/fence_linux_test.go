package kernel

import (
	"os"
	"syscall"
	"testing"
	"unsafe"
)

// fenced returns random values that end where unreadable memory begins.
func (s source) fenced(t *testing.T, n int) []float64 {
	size := roundUp(8*n, os.Getpagesize())
	memory, err := syscall.Mmap(-1, 0, size+os.Getpagesize(), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(memory) })
	if err := syscall.Mprotect(memory[size:], syscall.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	x := unsafe.Slice((*float64)(unsafe.Pointer(&memory[size-8*n])), n)
	copy(x, s.vector(n))
	return x
}

// A read past the end of an operand may not change any result, but here it is a
// segmentation fault.
func TestNothingIsReadPastTheEnd(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		matrix := func(m, n int) Matrix { return Matrix{m, n, n, s.fenced(t, m*n)} }
		for n := 1; n <= 70; n++ {
			m := 1 + n%9
			a, square, u, v, w := matrix(m, n), matrix(n, n), s.fenced(t, m), s.fenced(t, n), s.fenced(t, n)
			Axpy(Dot(v, w), v, w)
			Scale(MaxAbs(v), w)
			AddSquares(0.5, v, w)
			MulVec(u, a, v)
			AddMulVecT(v, a, u)
			Combine(v, [][]float64{w}, u[m-1:])
			Rank1(a, u, v)
			Rank2(a, u, v, u, w)
			SwapScan(w, &Swaps{rowsOf(a), u, u, u, v, v, v, v})
			Mul(matrix(m, n), a, square, 1)
			MulT(matrix(n, m), square, a, 1)
			Gram(square, matrix(n, m), 1)
			square.CopyFrom(s.definite(n))
			if !Cholesky(square, 1) {
				t.Fatalf("order %d: a definite matrix was refused", n)
			}
			SolveLower(square, v)
			SolveLowerT(square, v)
			Team{Threads: 1}.CholeskyInverse(square, square)
			pivot, diagonal := s.pairs(square)
			copy(v, pivot)
			copy(w, diagonal)
			if row := PairScan(square, v, w); row != n {
				t.Fatalf("order %d: the scan of pairs stopped at row %d", n, row)
			}
		}
	})
}
