package conflict

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// planted is the test of a system whose conflicts are the given sets.
func planted(tests *int, conflicts ...[]int) func([]int) Verdict {
	return func(subset []int) Verdict {
		*tests++
		for _, c := range conflicts {
			if !slices.ContainsFunc(c, func(i int) bool { return !slices.Contains(subset, i) }) {
				return Infeasible
			}
		}
		return Feasible
	}
}

func TestFindsOnePlantedConflict(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 200; n++ {
		k, tests := 1+random.IntN(min(n, 5)), 0
		a, b := random.Perm(n)[:k], random.Perm(n)[:k]
		slices.Sort(a)
		slices.Sort(b)
		got := Find(t.Context(), upTo(n), math.MaxInt, planted(&tests, a, b))
		if !slices.Equal(got, a) && !slices.Equal(got, b) {
			t.Errorf("among %d: %v, want %v or %v", n, got, a, b)
		}
		if most := min(1+2*k*bits.Len(uint(n)), 2*n-1); tests > most {
			t.Errorf("%d among %d took %d tests, want at most %d", k, n, tests, most)
		}
	}
}

func TestSearchCutShortLeavesATrueConflict(t *testing.T) {
	tests := 0
	if got := Find(t.Context(), upTo(8), 2, planted(&tests, []int{6})); !slices.Equal(got, []int{4, 5, 6, 7}) || tests != 2 {
		t.Errorf("with 2 tests allowed: %v after %d", got, tests)
	}

	tests = 0
	unsettled := func([]int) Verdict {
		tests++
		return Unsettled
	}
	if got := Find(t.Context(), upTo(50), math.MaxInt, unsettled); len(got) != 50 || tests != maxUnsettled {
		t.Errorf("with no test settled: %d left after %d tests", len(got), tests)
	}

	tests = 0
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := Find(ctx, upTo(8), math.MaxInt, planted(&tests, []int{6})); len(got) != 8 || tests != 0 {
		t.Errorf("when interrupted: %v after %d tests", got, tests)
	}
}
