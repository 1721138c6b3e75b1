package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/testing/brute"
)

// Whatever the solver hands over, each of the checker's ways gives a true bound and refutes nothing feasible.
func TestCorruptMultipliersOnlyWeakenABound(t *testing.T) {
	tried, finite, weakened := 0, 0, 0
	for seed := range 200 {
		source := brute.Families[seed%len(brute.Families)].Problem(seed)
		want := brute.Solve(source)
		if !want.Feasible() {
			continue
		}
		run := method.NewRun(t.Context(), source, method.Settings{Threads: 1, Gap: 1e-6})
		p := miqp.Compile(source, run.Team())
		g := New(run, p).regions[0]
		g.useDiagonal(g.curvature, nil)
		r, rng := g.root, rand.New(rand.NewPCG(uint64(seed), 0))
		most := (want.Value + 1e-8*math.Abs(want.Value) + 1e-10*brute.Size(source, want.X)) / p.Unit
		lo, hi := r.hulls()
		for _, noise := range []float64{1e-9, 1e-3, 10} {
			corrupt := func(v []float64) []float64 {
				v = slices.Clone(v)
				for i := range v {
					v[i] += noise * rng.NormFloat64()
				}
				return v
			}
			x, y, lambda := corrupt(r.X()), corrupt(r.Y()), corrupt(r.lambda)
			for name, correct := range map[string]func() bool{
				"as it is": func() bool { return true },
				"rows":     func() bool { return r.tangent.CorrectRows(&proof.Budget{}, lo, hi) },
				"all":      func() bool { return r.tangent.CorrectAll(&proof.Budget{}, lo, hi, run.Team()) },
			} {
				r.tangent.Set(g.curvature, x, y, lambda)
				if !correct() {
					continue
				}
				r.sum()
				bound := r.bound.Value()
				if !(bound <= most) {
					t.Fatalf("seed %d, noise %g, corrected %s: the bound %v is above the optimum %v", seed, noise, name, bound, most)
				}
				tried++
				if !math.IsInf(bound, -1) {
					finite++
				}
				if bound < g.floor.Value() {
					weakened++
				}
			}
			r.farkas.Set(y, lambda)
			if r.clash().Value() > 0 {
				t.Fatalf("seed %d, noise %g: a feasible problem is refuted", seed, noise)
			}
		}
	}
	if 2*finite < tried || 2*weakened < tried {
		t.Errorf("of %d bounds only %d are finite and %d weakened", tried, finite, weakened)
	}
}
