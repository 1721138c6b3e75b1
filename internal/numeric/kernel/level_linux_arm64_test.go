//go:build gc && !purego

package kernel

import (
	"os"
	"runtime/debug"
	"strings"
	"testing"
	"unsafe"
)

func TestNEONIsTheDefault(t *testing.T) {
	want := "neon"
	if os.Getenv("ELLZERO_KERNEL") == "go" {
		want = "go"
	}
	if Level() != want {
		t.Errorf("the level is %s, want %s", Level(), want)
	}
}

// A twin would pass every comparison with itself. So each routine is given
// unreadable memory, and the stack of the fault shows which code was running.
func TestEachLevelRunsItsOwnCode(t *testing.T) {
	const n = 4
	s := newSource()
	bad := unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(&s.fenced(t, 1)[0]), 8)), n*goTileCols)
	x, a := bad[:n], Matrix{n, n, n, bad}
	singles := unsafe.Slice((*float32)(unsafe.Pointer(&bad[0])), 2*len(bad))
	calls := map[string]func(){
		"dot":          func() { Dot(x, x) },
		"axpy":         func() { Axpy(1, x, x) },
		"addSquares":   func() { AddSquares(1, x, x) },
		"scale":        func() { Scale(2, x) },
		"maxAbs":       func() { s.vector(1)[0] = MaxAbs(x) },
		"mulVec":       func() { MulVec(x, a, x) },
		"addMulVecT":   func() { AddMulVecT(x, a, x) },
		"combine":      func() { Combine(x, rowsOf(a), x) },
		"rank1":        func() { Rank1(a, x, x) },
		"rank2":        func() { Rank2(a, x, x, x, x) },
		"swapScan":     func() { SwapScan(x, &Swaps{rowsOf(a), x, x, x, x, x, x, x}) },
		"pairScan":     func() { PairScan(a, x, x) },
		"multiplyTile": func() { Mul(NewMatrix(n, n), a, NewMatrix(n, n), 1) },
		"solveTile":    func() { solveTile(bad, bad, n, n) },
		"singleTile":   func() { singleTile(singles, singles, singles, singles, 0, singleRows, 1) },
		"transpose":    func() { Transpose(a, a) },
	}
	var exercised bool
	atEachLevel(t, func(t *testing.T) {
		suffix := "Go("
		if level == levelNEON {
			suffix, exercised = "NEON(", true
		}
		for name, call := range calls {
			stack := stackOfFault(call)
			if !strings.Contains(stack, name+suffix) || strings.Contains(stack, "neon_arm64.s") != (level == levelNEON) {
				t.Errorf("%s did not run at this level:\n%s", name, stack)
			}
		}
	})
	if !exercised {
		t.Error("the tests leave out NEON")
	}
}

func stackOfFault(call func()) (stack string) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			stack = string(debug.Stack())
		}
	}()
	call()
	return ""
}
