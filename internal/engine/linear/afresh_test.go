package linear_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/mps"
)

// The first row leaves a ray. Others hold as they are written, but not in binary.
const roundedDecimals = `Minimize
 obj: +1 x1 +0.1 x2 -3 x4 +0.3 x6 -0.7 x7 -3 x10 +0.1 x12 +2 x14 +0.3 x17 +0.1 x21 +1 x28 -1 x29 +0.3 x33 +5 x38 +2 x42 +0.3 x48 +0.3 x51 +2 x53 +5 x55 -0.7 x58 -3 x59
Subject To
 r0: +1 x7 +0.1 x48 = 0.2
 r7: +0.1 x33 +2 x2 <= 4.1
 r20: +0.3 x38 -0.7 x1 -1 x21 = -0.1
 r26: +0.3 x6 = 0.9
 r29: +0.1 x33 -3 x51 +1 x55 = 0.1
 r33: +0.3 x59 -3 x4 -3 x14 = -5.7
 r34: +0.3 x28 +0.1 x10 +0.1 x42 = 0.3
 r36: +0.3 x14 <= 0.6
 r37: -0.7 x53 +0.1 x17 -3 x29 = -2.1
 r38: +5 x58 -0.7 x38 <= 13.6
 r39: -3 x51 >= 0
 r42: -0.7 x38 -3 x12 +5 x53 <= 13.6
Bounds
 x1 = 1
 x2 = 2
 x4 <= 3
 x6 <= 3
 x7 free
 x10 <= 3
 x12 <= 3
 x14 = 2
 x17 <= 3
 x21 = 0
 x28 <= 3
 x29 = 0
 x33 <= 3
 x38 <= 3
 x42 <= 3
 x48 free
 x51 <= 3
 x53 = 3
 x55 = 0
 x58 <= 3
 x59 <= 3
End
`

func TestRoundedDecimalsDoNotCloseAnUnboundedBox(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.lp")
	if err := os.WriteFile(path, []byte(roundedDecimals), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := mps.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := ellzero.Solve(t.Context(), m.Problem, ellzero.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != ellzero.Unbounded {
		t.Errorf("an unbounded problem is called %s", r.Status)
	}
}
