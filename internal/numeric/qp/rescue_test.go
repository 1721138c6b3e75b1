package qp

import (
	"math/rand/v2"
	"testing"
)

func TestRescueReachesTheOptimumFromAnyState(t *testing.T) {
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 4))
		n := 1 + rng.IntN(12)
		in := random(rng, n, rng.IntN(n+2), rng.IntN(n+2), seed%3 == 0)
		s := New(&in.Problem)
		s.Stop = func() bool { return s.Pivots > int64(seed%4) }
		in.solve(s)
		s.Stop = nil
		if seed%2 == 0 {
			s.meetRows()
			s.evaluate()
			for r := range in.Lo {
				if a := in.activity(r, s.X()); a < in.Lo[r]-1e-9 || a > in.Hi[r]+1e-9 {
					t.Fatalf("seed %d: the first phase left row %d at %g", seed, r, a)
				}
			}
		} else {
			s.approach(firstProximal)
		}
		if status := s.iterate(); status != Optimal || !(in.kktError(s.X(), s.Y()) < 1e-7) {
			t.Fatalf("seed %d: status %d, KKT error %g", seed, status, in.kktError(s.X(), s.Y()))
		}
	}
}

// The KKT matrix is large enough for Stop to be polled within pivots and inversions.
func TestInterruptedSolveGoesOn(t *testing.T) {
	in := random(rand.New(rand.NewPCG(1, 5)), 40, quickInverse+4, 20, false)
	lost := 0
	for _, last := range []int{1, 2, 5, 17, 40, 41, 42, 43, 100} {
		s, polls := New(&in.Problem), 0
		s.Stop = func() bool { polls++; return polls >= last }
		if status := in.solve(s); status != Stopped || polls > last+1 {
			t.Fatalf("status %d after %d polls, stopped at the %dth", status, polls, last)
		}
		if s.stale {
			lost++
		}
		var saved State
		s.Save(&saved)
		s = New(&in.Problem)
		s.Restore(&saved)
		if status := in.solve(s); status != Optimal || !(in.kktError(s.X(), s.Y()) < 1e-7) {
			t.Fatalf("stopped at poll %d: status %d, KKT error %g", last, status, in.kktError(s.X(), s.Y()))
		}
	}
	if lost == 0 {
		t.Error("no pivot was interrupted")
	}
}

func TestLimitOnWorkKeepsTheInverse(t *testing.T) {
	in := random(rand.New(rand.NewPCG(1, 5)), 40, quickInverse+4, 20, false)
	s, limit := New(&in.Problem), int64(0)
	s.Stop = func() bool { return s.Work > limit }
	for status := Stopped; status != Optimal; status = in.solve(s) {
		if status != Stopped || s.stale && limit > 0 || limit > 1e11 {
			t.Fatalf("status %d at work %d; inverse lost: %v", status, s.Work, s.stale)
		}
		limit = s.Work + 1e7
	}
}
