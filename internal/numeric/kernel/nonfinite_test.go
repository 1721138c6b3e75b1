package kernel

import (
	"math"
	"slices"
	"testing"
)

// A value that is not finite must spoil the same results at every level, and no others.
func TestNonFiniteEntriesSpreadAsInTheTwins(t *testing.T) {
	const rows, cols = 5, 15 // a span of every length follows the unrolled loops
	results := func(entry int, bad float64) []float64 {
		s := newSource()
		a, b, u, v := s.matrix(rows, cols), s.matrix(cols, cols), s.vector(rows), s.vector(cols)
		a.Set(entry/cols, entry%cols, bad)
		row, swaps := a.Row(entry/cols), s.swaps(a)
		av, atu, combined, sum, best := s.vector(rows), s.vector(cols), s.vector(cols), s.vector(cols), s.vector(cols)
		ab, gram := NewMatrix(rows, cols), NewMatrix(rows, rows)
		MulVec(av, a, v)
		AddMulVecT(atu, a, u)
		Combine(combined, rowsOf(a), u)
		Axpy(0, row, sum)
		SwapScan(best, swaps)
		Mul(ab, a, b, 1)
		Gram(gram, a, 1)
		Rank1(b, row, row)
		return slices.Concat([]float64{Dot(row, v), MaxAbs(row)}, av, atu, combined, sum, best, ab.Data, gram.Data, b.Data)
	}
	defer func(chosen int) { level = chosen }(level)
	for entry := range rows * cols {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			level = levelGo
			want := results(entry, bad)
			for _, level = range supportedLevels()[1:] {
				assertClose(t, results(entry, bad), want, 1e-7, Level(), bad, "at", entry)
			}
		}
	}
}
