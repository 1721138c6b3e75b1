package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

var medium = shape{40, 70, 0.15, 0.3, 1}

// change alters one bound or cost of both p and s, in a way that x does not suit.
func change(r *rand.Rand, p Problem, s *Solver) {
	j := r.IntN(len(p.Cost))
	switch v := s.X()[j] + r.NormFloat64(); r.IntN(5) {
	case 0:
		p.Cost[j] += r.NormFloat64()
	case 1:
		p.Lower[j], p.Upper[j] = v, max(v, p.Upper[j])
	case 2:
		p.Lower[j], p.Upper[j] = min(v, p.Lower[j]), v
	case 3:
		p.Lower[j], p.Upper[j] = -inf, inf
	case 4:
		i := r.IntN(len(p.Rows))
		row := &p.Rows[i]
		row.Lo, row.Hi = row.Lo+v/10, row.Hi+v/10
		s.SetRowBounds(i, row.Lo, row.Hi)
	}
	s.SetCost(j, p.Cost[j])
	s.SetBounds(j, p.Lower[j], p.Upper[j])
}

func TestWarmEqualsCold(t *testing.T) {
	warmPivots, coldPivots := 0, 0
	for seed := range 60 {
		r := seeded(seed)
		p, optimum := plant(r, medium)
		warm := New(p)
		wantOptimum(t, warm, p, optimum)
		warm.Pivots = 0
		for range 10 {
			change(r, p, warm)
			cold := New(p)
			if want := cold.Solve(); want == Optimal {
				wantOptimum(t, warm, p, cold.Objective())
			} else if status := warm.Solve(); status != want || want == Failed {
				t.Fatalf("seed %d: warm %v, cold %v", seed, status, want)
			}
			coldPivots += cold.Pivots
		}
		warmPivots += warm.Pivots
	}
	if 4*warmPivots > coldPivots {
		t.Errorf("%d warm pivots against %d cold ones", warmPivots, coldPivots)
	}
}

func TestRestoreForgetsThePast(t *testing.T) {
	for seed := range 30 {
		r := seeded(seed)
		p, _ := plant(r, medium)
		used := New(p)
		used.Solve()
		basis := used.Save()
		for range 5 {
			change(r, p, used)
			used.Solve()
		}
		used.Work = 0
		solvers := []*Solver{used, used.Clone(), New(p)}
		var group sync.WaitGroup
		for _, s := range solvers {
			group.Go(func() {
				s.Restore(basis)
				s.Solve()
			})
		}
		group.Wait()
		for _, s := range solvers[1:] {
			if !slices.Equal(s.X(), used.X()) || s.Estimate() != used.Estimate() || s.Work != used.Work {
				t.Fatalf("seed %d: bounds %v and %v, work %d and %d", seed, s.Estimate(), used.Estimate(), s.Work, used.Work)
			}
		}
	}
}

// boxedIn returns a planted problem with no infinite bound on a variable.
func boxedIn(seed int) (Problem, float64) {
	p, optimum := plant(seeded(seed), medium)
	for j := range p.Cost {
		p.Lower[j], p.Upper[j] = max(p.Lower[j], -50), min(p.Upper[j], 50)
	}
	return p, optimum
}

func TestStoppedSolvesHaveBoundsAndGoOn(t *testing.T) {
	for seed := range 20 {
		p, optimum := boxedIn(seed)
		whole, sliced, polled := New(p), New(p), New(p)
		whole.Solve()
		for sliced.MaxWork = 1; sliced.Solve() == Stopped; sliced.MaxWork = sliced.Work + 1 {
			if b := sliced.Estimate(); !(b <= optimum) || b == -inf {
				t.Fatalf("seed %d: bound %v for the optimum %v", seed, b, optimum)
			}
		}
		if sliced.Pivots != whole.Pivots {
			t.Errorf("seed %d: %d pivots in slices, %d at once", seed, sliced.Pivots, whole.Pivots)
		}
		polls, patience := 0, 0
		polled.Stop = func() bool { polls++; return polls > patience }
		for ; polled.Solve() == Stopped; polls, patience = 0, patience+1 {
			if !(polled.Estimate() <= optimum) {
				t.Fatalf("seed %d: bound %v for the optimum %v", seed, polled.Estimate(), optimum)
			}
		}
		if patience < 5 || math.Abs(polled.Objective()-optimum) > 1e-8 {
			t.Errorf("seed %d: %v after %d stops, want %v", seed, polled.Objective(), patience, optimum)
		}
	}
}

func TestCutoff(t *testing.T) {
	saved := 0
	for seed := range 20 {
		p, optimum := boxedIn(seed)
		above, below := New(p), New(p)
		above.Cutoff, below.Cutoff = optimum+1e-6, optimum-1
		wantOptimum(t, above, p, optimum)
		if status := below.Solve(); status != CutOff || below.Estimate() < below.Cutoff || below.Estimate() > optimum {
			t.Fatalf("seed %d: %v with bound %v for the optimum %v", seed, status, below.Estimate(), optimum)
		}
		saved += above.Pivots - below.Pivots
	}
	if saved <= 0 {
		t.Error("the cutoff saved no pivots")
	}
}

func TestPreferredSupportNeedsFewPivots(t *testing.T) {
	p := recovery(120, 40, 40)
	s := New(p)
	s.Prefer(seeded(1).Perm(40))
	wantOptimum(t, s, p, 20.5)
	if s.Pivots > 0 {
		t.Errorf("%d pivots from the only feasible point", s.Pivots)
	}
}
