package kernel

import (
	"slices"
	"testing"
)

func TestLargeProductsInBandsMatchTheirTwin(t *testing.T) {
	const rows, cols = 203, 401
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		a, x, want := s.matrix(rows, cols), s.vector(rows), s.vector(cols)
		added, combined := slices.Clone(want), slices.Clone(want)
		addMulVecTGo(want, a.Data, a.Stride, x)
		AddMulVecT(added, a, x)
		Combine(combined, rowsOf(a), x)
		assertClose(t, added, want, 1e-12)
		assertClose(t, combined, want, 1e-12)
	})
}
