package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// bestVertex returns the least cost over the vertices of p within the box |x| ≤ box, or +Inf.
func bestVertex(p Problem, box float64) float64 {
	n := len(p.Cost)
	rows := slices.Clone(p.Rows)
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		rows = append(rows, Row{Value: unit, Lo: max(p.Lower[j], -box), Hi: min(p.Upper[j], box)})
	}
	best := inf
	a, b := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	var visit func(from, depth int)
	visit = func(from, depth int) {
		if depth < n {
			for i := from; i < len(rows); i++ {
				for _, side := range []float64{rows[i].Lo, rows[i].Hi} {
					if !math.IsInf(side, 0) {
						a.SetRow(depth, rows[i].Value)
						b.SetVec(depth, side)
						visit(i+1, depth+1)
					}
				}
			}
			return
		}
		var x mat.VecDense
		if math.Abs(mat.Det(a)) < 0.5 || x.SolveVec(a, b) != nil { // the entries are integers
			return
		}
		for _, r := range rows {
			if v := mat.Dot(mat.NewVecDense(n, r.Value), &x); v < r.Lo-1e-7 || v > r.Hi+1e-7 {
				return
			}
		}
		best = min(best, mat.Dot(mat.NewVecDense(n, p.Cost), &x))
	}
	visit(0, 0)
	return best
}

func smallIntegers(r *rand.Rand) Problem {
	integers := func(n int) (v []float64) {
		for range n {
			v = append(v, float64(r.IntN(5)-2))
		}
		return v
	}
	bounds := func() (lo, hi float64) {
		lo = float64(r.IntN(5) - 3)
		hi = lo + float64(r.IntN(4))
		return []float64{lo, lo, -inf}[r.IntN(3)], []float64{hi, inf}[r.IntN(2)]
	}
	n := 1 + r.IntN(3)
	p := Problem{Cost: integers(n)}
	for range n {
		lo, hi := bounds()
		p.Lower, p.Upper = append(p.Lower, lo), append(p.Upper, hi)
	}
	for range r.IntN(5) {
		lo, hi := bounds()
		p.Rows = append(p.Rows, Row{Value: integers(n), Lo: lo, Hi: hi})
	}
	return p
}

func TestAgainstVertexEnumeration(t *testing.T) {
	seen := map[Status]int{}
	for seed := range 1500 {
		p := smallIntegers(seeded(seed))
		s, best := New(p), bestVertex(p, 1e3)
		want := Optimal
		if best == inf {
			want = Infeasible
		} else if bestVertex(p, 2e3) < best-1e-3 {
			want = Unbounded
		}
		if status := s.Solve(); status != want {
			t.Fatalf("seed %d: status %v, want %v", seed, status, want)
		}
		switch seen[want]++; want {
		case Optimal:
			wantOptimum(t, s, p, best)
		case Unbounded:
			checkRay(t, p, s)
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 100 {
		t.Errorf("too few of some outcome: %v", seen)
	}
}
