package pick

import (
	"testing"

	"github.com/ellzero/ellzero/internal/testing/brute"
)

func TestCoresAloneReachTheOptimumOfBruteForce(t *testing.T) {
	improved := 0
	for seed := range uint64(12) {
		m := newMarket(seed, 10)
		p := m.fund(4, 0.05, 1)
		p.Objective = m.tracking()
		want := brute.State(p).Solve().Value
		k, _ := picked(t, p, 0)
		if k.best() > want*(1+1e-5) {
			improved++
		}
		k.exchange(1e9)
		if got := k.run.Record().Objective; got < want*(1-1e-5) || got > want*(1+1e-5) {
			t.Errorf("seed %d: found %v, and the optimum is %v", seed, got, want)
		}
	}
	if improved == 0 {
		t.Error("rounding the root solved every problem, so no core was tested")
	}
}
