package lp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var inf = math.Inf(1)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

// shape describes a family of problems with a planted optimum.
type shape struct {
	m, n       int
	density    float64
	degenerate float64 // the share of binding bounds whose multiplier is zero
	decades    float64 // rows and columns are scaled by up to ten to this power, either way
}

// plant returns a problem built around a point and multipliers that meet the KKT conditions, and its optimum.
func plant(r *rand.Rand, sh shape) (Problem, float64) {
	// around returns bounds at v, and a multiplier that they admit.
	around := func(v, scale float64) (lo, hi, multiplier float64) {
		lo, hi = v-scale*(0.1+r.Float64()), v+scale*(0.1+r.Float64())
		if r.IntN(2) == 0 {
			lo = -inf
		}
		if r.IntN(2) == 0 {
			hi = inf
		}
		if r.Float64() >= sh.degenerate {
			multiplier = r.Float64() / scale
		}
		switch r.IntN(7) {
		case 0, 1:
			return v, hi, multiplier
		case 2, 3:
			return lo, v, -multiplier
		case 4:
			return v, v, multiplier * r.NormFloat64()
		}
		return lo, hi, 0
	}
	scale := func() float64 { return math.Pow(10, sh.decades*(2*r.Float64()-1)) }
	var p Problem
	var x, units []float64
	allocate(sh.n, &p.Cost, &p.Lower, &p.Upper, &x, &units)
	for j := range x {
		units[j] = scale()
		x[j] = float64(r.IntN(7)-3) * units[j]
		p.Lower[j], p.Upper[j], p.Cost[j] = around(x[j], units[j])
	}
	for range sh.m {
		var row Row
		unit, value, y := scale(), 0.0, 0.0
		for j := range x {
			if r.Float64() < sh.density {
				v := r.NormFloat64() * unit / units[j]
				row.Index, row.Value = append(row.Index, j), append(row.Value, v)
				value += v * x[j]
			}
		}
		row.Lo, row.Hi, y = around(value, unit)
		for k, j := range row.Index {
			p.Cost[j] += y * row.Value[k]
		}
		if sh.density == 1 {
			row.Index = nil
		}
		p.Rows = append(p.Rows, row)
	}
	optimum := 0.0
	for j, c := range p.Cost {
		optimum += c * x[j]
	}
	return p, optimum
}

// verify returns the cost of x, which the library's verifier must accept.
func verify(t testing.TB, p Problem, x []float64) float64 {
	t.Helper()
	stated := model.Problem{Dim: len(x), Objective: &model.Quadratic{Linear: p.Cost}}
	for j := range x {
		stated.Domains = append(stated.Domains, sets.Between(p.Lower[j], p.Upper[j]))
	}
	for _, r := range p.Rows {
		stated.Rows = append(stated.Rows, model.Row{Index: r.Index, Coef: r.Value, Lo: r.Lo, Hi: r.Hi})
	}
	value, err := stated.Verify(x)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// wantOptimum solves, and checks the point and the bound against a known optimum.
func wantOptimum(t testing.TB, s *Solver, p Problem, optimum float64) {
	t.Helper()
	if status := s.Solve(); status != Optimal {
		t.Fatalf("status %v after %d pivots, want the optimum %v", status, s.Pivots, optimum)
	}
	tolerance := 1e-8 * (1 + math.Abs(optimum))
	if value := verify(t, p, s.X()); math.Abs(value-optimum) > tolerance || math.Abs(s.Objective()-optimum) > tolerance {
		t.Fatalf("the point costs %v and Objective is %v, want %v", value, s.Objective(), optimum)
	}
	if s.Estimate() > optimum+tolerance/100 || s.Estimate() < optimum-10*tolerance {
		t.Fatalf("the bound is %v, want just below %v", s.Estimate(), optimum)
	}
}

// recovery minimizes the sum of x ≥ 0 under dense equations, which a point with k nonzeros meets.
func recovery(m, n, k int) Problem {
	r := seeded(m + n)
	var p Problem
	allocate(n, &p.Cost, &p.Lower, &p.Upper)
	fill(p.Cost, 1)
	fill(p.Upper, inf)
	for range m {
		row := Row{Value: make([]float64, n)}
		for j := range row.Value {
			row.Value[j] = r.NormFloat64()
			if j < k {
				row.Lo += row.Value[j] * float64(j+1) / float64(k)
			}
		}
		row.Hi = row.Lo
		p.Rows = append(p.Rows, row)
	}
	return p
}
