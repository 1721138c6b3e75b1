package kernel

import (
	"testing"
	"unsafe"
)

func TestNewMatrixLayout(t *testing.T) {
	for _, cols := range []int{1, 7, 8, 9, 505, 512, 1024} {
		m := NewMatrix(3, cols)
		address := uintptr(unsafe.Pointer(&m.Row(0)[0]))
		if address%64 != 0 || m.Stride < cols || m.Stride%8 != 0 || m.Stride%512 == 0 {
			t.Errorf("%d columns: address %#x, stride %d", cols, address, m.Stride)
		}
	}
}

func TestViewSharesAndCloneDoesNot(t *testing.T) {
	m := Matrix{2, 3, 3, []float64{1, 2, 3, 4, 5, 6}}
	view := m.View(1, 1, 1, 2)
	clone := view.Clone()
	view.Set(0, 1, 9)
	assertClose(t, m.Row(1), []float64{4, 5, 9}, 0)
	assertClose(t, clone.Row(0), []float64{5, 6}, 0)
	assertClose(t, m.View(0, 3, 2, 0).Row(1), nil, 0)
	if empty := m.View(2, 3, 0, 0); !empty.hasShape(0, 0) {
		t.Errorf("empty view is %v", empty)
	}
}

func TestTranspose(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		eachShape(func(cols, rows int) {
			m, got := s.matrix(rows, cols), s.matrix(cols, rows)
			want := withOwnData(got)
			for i := range rows {
				for j := range cols {
					want.Set(j, i, m.At(i, j))
				}
			}
			Transpose(got, m)
			assertClose(t, got.Data, want.Data, 0, rows, cols)
		})
	})
}

func TestChooseLevelOnlyLowers(t *testing.T) {
	for request, want := range map[string]int{"": levelAVX2, "go": levelGo, "avx2": levelAVX2, "avx512": levelAVX2, "neon": levelAVX2} {
		if got := chooseLevel([]int{levelGo, levelAVX2}, request); got != want {
			t.Errorf("%q gives level %d, want %d", request, got, want)
		}
	}
}

func TestMismatchedSizesPanic(t *testing.T) {
	two, three, a := make([]float64, 2), make([]float64, 3), NewMatrix(2, 3)
	for name, call := range map[string]func(){
		"Dot":             func() { Dot(two, three) },
		"Axpy":            func() { Axpy(1, three, two) },
		"AddSquares":      func() { AddSquares(1, three, two) },
		"MulVec":          func() { MulVec(three, a, three) },
		"short Data":      func() { MulVec(two, Matrix{2, 3, 3, three}, three) },
		"AddMulVecT":      func() { AddMulVecT(two, a, two) },
		"Combine":         func() { Combine(three, [][]float64{three, two}, two) },
		"Rank1":           func() { Rank1(a, three, two) },
		"Rank2":           func() { Rank2(a, two, three, two, two) },
		"Mul":             func() { Mul(NewMatrix(2, 2), a, a, 1) },
		"Gram":            func() { Gram(NewMatrix(3, 3), a, 1) },
		"Cholesky":        func() { Cholesky(a, 1) },
		"CholeskyInverse": func() { Team{Threads: 1}.CholeskyInverse(a, NewMatrix(2, 2)) },
		"SolveLower":      func() { SolveLower(a, two) },
		"SwapScan":        func() { SwapScan(three, &Swaps{rowsOf(a), two, two, two, three, three, three, two}) },
		"PairScan":        func() { PairScan(NewMatrix(3, 3), three, two) },
		"View":            func() { a.View(0, 2, 1, 2) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestOperandsStayOnTheStack(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		allocations := testing.AllocsPerRun(10, func() {
			x, y := make([]float64, 3), make([]float64, 3)
			a := Matrix{3, 3, 3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}}
			Axpy(Dot(x, y), x, y)
			Scale(MaxAbs(x), y)
			AddSquares(1, x, y)
			MulVec(y, a, x)
			AddMulVecT(y, a, x)
			Combine(y, [][]float64{x, x, x}, x)
			Rank1(a, x, y)
			Rank2(a, x, y, y, x)
			SolveLower(a, x)
			SolveLowerT(a, x)
			SwapScan(y, &Swaps{[][]float64{x, x, x}, x, x, x, x, x, x, x})
			PairScan(a, x, y)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}
