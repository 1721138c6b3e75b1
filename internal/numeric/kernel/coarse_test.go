package kernel

import (
	"slices"
	"testing"
)

func TestCoarseFollowsDoublePrecision(t *testing.T) {
	const tolerance = 1e-4
	atEachLevel(t, func(t *testing.T) {
		s := newSource()
		eachShape(func(k, n int) {
			a, m, all := s.matrix(k, n), NewCoarse(n), make([]int, k)
			for i := range k {
				m.Reserve(i + 1)
				m.SetRow(i, a.Row(i))
				all[i] = i
			}
			swaps, got, want := s.swaps(a), s.vector(n), s.vector(n)
			m.SwapScan(got, all, swaps)
			swapScanGo(want, swaps)
			assertClose(t, got, want, tolerance, "scan", k, n)

			u1, v1, u2, v2 := s.vector(k), s.vector(n), s.vector(k), s.vector(n)
			got, want = slices.Clone(v1), slices.Clone(v1)
			m.Combine(got, all, u1)
			AddMulVecT(want, a, u1)
			assertClose(t, got, want, tolerance, "combination", k, n)

			m.Rank1(u2, v1)
			m.Rank2(u1, v1, u2, v2)
			Rank1(a, u2, v1)
			Rank2(a, u1, v1, u2, v2)
			for i := range k {
				m.ReadRow(got, i)
				assertClose(t, got, a.Row(i), tolerance, "update", k, n)
			}
		})
	})
}
