package sets_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/sets"
)

// quarter draws from a coarse grid, on which ties are common and sums exact.
func quarter(rng *rand.Rand) float64 { return float64(rng.IntN(17)-8) / 4 }

func randomDomain(rng *rand.Rand) sets.Domain {
	var d sets.Domain
	for range rng.IntN(4) {
		a, b := quarter(rng), quarter(rng)
		d = append(d, sets.Interval{Lo: min(a, b), Hi: max(a, b)})
	}
	if d != nil && rng.IntN(4) > 0 {
		d = slices.Insert(d, rng.IntN(len(d)+1), sets.Interval{})
	}
	return d
}

func randomSparse(rng *rand.Rand, n int) sets.Sparse {
	s := sets.Sparse{K: rng.IntN(n + 2)}
	if rng.IntN(2) == 0 {
		s.Index = rng.Perm(n)[:rng.IntN(n+1)]
	}
	domains, costs := rng.IntN(3) > 0, rng.IntN(2) == 0
	for range n {
		if domains {
			s.Domains = append(s.Domains, randomDomain(rng))
		}
		if costs {
			s.Costs = append(s.Costs, math.Abs(quarter(rng)))
		}
	}
	return s
}

// bruteProx returns the least step·s(v) + ½‖v − x‖², trying every support and,
// for each entry in it, every point of the grid.
func bruteProx(s sets.Sparse, x []float64, step float64) float64 {
	prices := make([][2]float64, len(x)) // of each entry at zero and away from it
	for j, w := range x {
		prices[j] = [2]float64{math.Inf(1), math.Inf(1)}
		for v := -2.0; v <= 2; v += 0.25 {
			holds := func(in sets.Interval) bool { return in.Lo <= v && v <= in.Hi }
			if s.Domains != nil && s.Domains[j] != nil && !slices.ContainsFunc(s.Domains[j], holds) {
				continue
			}
			price := (v - w) * (v - w) / 2
			if v == 0 {
				prices[j][0] = price
				continue
			}
			if s.Costs != nil {
				price += step * s.Costs[j]
			}
			prices[j][1] = min(prices[j][1], price)
		}
	}
	best := math.Inf(1)
	for support := range 1 << len(x) {
		total, count := 0.0, 0
		for j := range x {
			total += prices[j][support>>j&1]
			if s.Index == nil || slices.Contains(s.Index, j) {
				count += support >> j & 1
			}
		}
		if count <= s.K {
			best = min(best, total)
		}
	}
	return best
}

func TestSparseProxAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		x := make([]float64, 1+rng.IntN(9))
		for j := range x {
			x[j] = quarter(rng)
		}
		s, step := randomSparse(rng, len(x)), float64(rng.IntN(3))/2
		want := bruteProx(s, x, step)
		if err := s.Check(len(x)); (err != nil) != math.IsInf(want, 1) {
			t.Fatalf("%+v: Check says %v, brute force %v", s, err, want)
		} else if err != nil {
			continue
		}
		v, inPlace := make([]float64, len(x)), slices.Clone(x)
		s.Prox(v, x, step)
		s.Prox(inPlace, inPlace, step)
		got := step*s.Value(v) + math.Pow(floats.Distance(v, x, 2), 2)/2
		if !(math.Abs(got-want) < 1e-12) || !slices.Equal(v, inPlace) {
			t.Fatalf("%+v at %v, step %v: got %v (in place %v), worth %v, want %v", s, x, step, v, inPlace, got, want)
		}
	}
}

func TestSparseKeepsTheFirstOfEquals(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		x := make([]float64, 300)
		for j := range x {
			x[j] = quarter(rng)
		}
		s := sets.Sparse{K: rng.IntN(80), Index: rng.Perm(len(x))}
		ranked := slices.Clone(s.Index)
		slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(math.Abs(x[b]), math.Abs(x[a])) })
		want := make([]float64, len(x))
		for _, j := range ranked[:s.K] {
			want[j] = x[j]
		}
		s.Project(x, x)
		if !slices.Equal(x, want) {
			t.Fatalf("K = %d: got %v, want %v", s.K, x, want)
		}
	}
}

func TestSparseAtTheExtremes(t *testing.T) {
	x := []float64{1, math.NaN(), 3, 2}
	sets.Sparse{K: 1}.Project(x, x)
	if x[0] != 0 || !math.IsNaN(x[1]) || x[2] != 3 || x[3] != 0 {
		t.Errorf("a NaN must be passed on and disturb nothing: got %v", x)
	}
	x = []float64{1, -2}
	(sets.Sparse{K: math.MaxInt}).Project(x, x)
	if !slices.Equal(x, []float64{1, -2}) {
		t.Errorf("without a limit: got %v", x)
	}
	s := sets.Sparse{K: 1, Domains: []sets.Domain{nil, sets.Between(0, 1)}}
	for _, outside := range [][]float64{{1, 1}, {0, 2}} {
		if got := s.Value(outside); !math.IsInf(got, 1) {
			t.Errorf("Value(%v) = %v, want +Inf", outside, got)
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	for want, part := range map[string]sets.Checker{
		"K is -1":    sets.Sparse{K: -1},
		"Index":      sets.Sparse{Index: []int{2}},
		"Costs":      sets.Sparse{Costs: []float64{1, -1}},
		"Domains[1]": sets.Sparse{Domains: []sets.Domain{nil, sets.Between(1, math.NaN())}},
		"no Weights": sets.L1{},
		"Center":     sets.L1{Weights: []float64{1, 1}, Center: []float64{0}},
	} {
		if err := part.Check(2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a message with %q", err, want)
		}
	}
}

func BenchmarkSparseProject(b *testing.B) {
	rng := rand.New(rand.NewPCG(3, 3))
	x, dst := make([]float64, 1319), make([]float64, 1319)
	s := sets.Sparse{K: 40}
	for j := range x {
		x[j] = rng.NormFloat64() / 20
		s.Domains = append(s.Domains, sets.ZeroOr(sets.Interval{Lo: -1, Hi: -0.01}, sets.Interval{Lo: 0.01, Hi: 1}))
	}
	for b.Loop() {
		s.Project(dst, x)
	}
}
