package order

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// scores draws values with few or many ties, in random or awkward orders.
func scores(rng *rand.Rand) []float64 {
	v := make([]float64, 1+rng.IntN(200))
	levels := 1 + rng.IntN(2*len(v))
	for i := range v {
		v[i] = float64(rng.IntN(levels) - levels/2)
	}
	v[0] = math.Inf(rng.IntN(2) - 1)
	if rng.IntN(2) == 0 {
		slices.Sort(v)
		slices.Reverse(v[rng.IntN(len(v)):])
	}
	return v
}

func TestKthLargestAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		v := scores(rng)
		sorted := slices.Sorted(slices.Values(v))
		k := 1 + rng.IntN(len(v))
		if got, want := KthLargest(v, k), sorted[len(v)-k]; got != want {
			t.Fatalf("rank %d of %v: got %v, want %v", k, sorted, got, want)
		}
		slices.Sort(v[:k])
		slices.Sort(v[k:])
		if !slices.Equal(slices.Concat(v[k:], v[:k]), sorted) {
			t.Fatalf("the %d largest do not come first: %v", k, v)
		}
	}
}

func TestLargestAgreesWithStableSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		v := scores(rng)
		before := slices.Clone(v)
		want := make([]int, len(v))
		for j := range want {
			want[j] = j
		}
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(v[b], v[a]) })
		k := rng.IntN(len(v)+4) - 1
		if got := Largest(v, k); !slices.Equal(got, want[:min(max(k, 0), len(v))]) || !slices.Equal(v, before) {
			t.Fatalf("Largest(%v, %d) = %v", before, k, got)
		}
	}
}

func TestMediansTakeTheGreaterOfTwo(t *testing.T) {
	for _, c := range []struct {
		v            []float64
		median, size float64
	}{
		{nil, 0, 0},
		{[]float64{0, 0}, 0, 0},
		{[]float64{4, 1, 3, 2}, 3, 3},
		{[]float64{0, -5, 0, 1, -2}, 0, 2},
	} {
		v := slices.Clone(c.v)
		if got := MedianSize(v); got != c.size || !slices.Equal(v, c.v) {
			t.Errorf("the median size of %v is %v, want %v; it left %v", c.v, got, c.size, v)
		}
		if got := Median(v); got != c.median {
			t.Errorf("the median of %v is %v, want %v", c.v, got, c.median)
		}
	}
}
