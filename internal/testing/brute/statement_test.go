package brute

import (
	"math"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/sets"
)

// The two oracles share no algorithm, so each checks the other.
func TestEllipsoidsAgreeWithFaces(t *testing.T) {
	endless := func(in sets.Interval) bool { return math.IsInf(in.Hi-in.Lo, 0) }
	compared := 0
	for _, family := range []Family{{"rebalance", Rebalance}, {"linear", Linear}, {"general", General}} {
		for seed := range 40 {
			p := family.Problem(seed)
			if p.Dim > 5 || slices.ContainsFunc(slices.Concat(p.Domains...), endless) {
				continue
			}
			compared++
			s, want := State(p), Solve(p)
			if got := s.Solve(); got.Feasible() != want.Feasible() || math.Abs(got.Value-want.Value) > 1e-8*s.Size() {
				t.Errorf("%s %d: %v at %v, want %v at %v", family.Name, seed, got.Value, got.X, want.Value, want.X)
			}
		}
	}
	if compared < 30 {
		t.Errorf("only %d problems were compared", compared)
	}
}
