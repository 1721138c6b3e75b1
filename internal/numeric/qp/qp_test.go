package qp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

var inf = math.Inf(1)

// instance is a random problem, built around a point that it keeps feasible.
type instance struct {
	Problem
	h     kernel.Matrix
	terms [][]Piece
	point []float64
}

func random(rng *rand.Rand, n, m, rank int, kinks bool) *instance {
	entry := rng.NormFloat64
	if rng.IntN(2) == 0 { // small integers make degenerate vertices and dependent rows
		entry = func() float64 { return float64(rng.IntN(3) - 1) }
	}
	fill := func(rows, cols int) kernel.Matrix {
		a := kernel.NewMatrix(rows, cols)
		for i := range rows {
			for j := range cols {
				a.Set(i, j, entry())
			}
		}
		return a
	}
	in := &instance{h: kernel.NewMatrix(n, n), point: fill(1, n).Row(0)}
	in.A, in.Linear = fill(m, n), fill(1, n).Row(0)
	if rank > 0 {
		kernel.Gram(in.h, fill(n, rank), 1)
		in.H = in.h
	}
	for r := Objective; kinks && r < min(m, 1); r++ {
		k := Kink{r, fill(1, n).Row(0), fill(1, n).Row(0)}
		for j, w := range k.Weight {
			k.Weight[j] = math.Abs(w)
		}
		in.Kinks = append(in.Kinks, k)
	}
	for r := range m {
		lo, hi := in.activity(r, in.point), in.activity(r, in.point)
		switch side := rng.IntN(3); {
		case side == 0 || kinks && r == 0:
			lo, hi = -inf, hi+math.Abs(entry())
		case side == 1:
			lo, hi = lo-math.Abs(entry()), hi+math.Abs(entry())
		}
		in.Lo, in.Hi = append(in.Lo, lo), append(in.Hi, hi)
	}
	for _, x := range in.point {
		in.terms = append(in.terms, randomTerm(rng, x-math.Abs(entry()), x+math.Abs(entry())))
	}
	return in
}

func randomTerm(rng *rand.Rand, lo, hi float64) []Piece {
	if lo == hi || rng.IntN(2) == 0 {
		return []Piece{{Lo: lo, Hi: hi}}
	}
	mid := lo + rng.Float64()*(hi-lo)
	first := Piece{lo, mid, rng.NormFloat64(), float64(rng.IntN(2))}
	curve, jump := float64(rng.IntN(2)), float64(rng.IntN(2))
	return []Piece{first, {mid, hi, first.derivative(mid) + jump - curve*mid, curve}}
}

func (in *instance) activity(r int, x []float64) float64 {
	sum := kernel.Dot(in.A.Row(r), x)
	for _, k := range in.Kinks {
		if k.Row == r {
			sum += k.value(x)
		}
	}
	return sum
}

// kktError returns the largest violation of the optimality conditions, from the data alone.
func (in *instance) kktError(x, y []float64) float64 {
	const near = 1e-9
	worst := 0.0
	for r := range y {
		a := in.activity(r, x)
		worst = max(worst, in.Lo[r]-a, a-in.Hi[r], min(y[r], in.Hi[r]-a), min(-y[r], a-in.Lo[r]))
	}
	for j, pieces := range in.terms {
		worst = max(worst, pieces[0].Lo-x[j], x[j]-pieces[len(pieces)-1].Hi)
		g := in.Linear[j] + kernel.Dot(in.h.Row(j), x)
		for r := range y {
			g += y[r] * in.A.At(r, j)
		}
		for _, dir := range []float64{-1, 1} {
			at := x[j] + dir*near
			for _, p := range pieces {
				if at < p.Lo || at > p.Hi {
					continue
				}
				slope := g + p.derivative(at)
				for _, k := range in.Kinks {
					if k.Row == Objective {
						slope += k.slope(j, at)
					} else {
						slope += y[k.Row] * k.slope(j, at)
					}
				}
				worst = max(worst, -dir*slope/(1+kernel.MaxAbs(y)))
			}
		}
	}
	return worst
}

func (in *instance) solve(s *Solver) Status {
	for j, pieces := range in.terms {
		s.SetTerm(j, pieces)
	}
	return s.Solve()
}

func TestFeasibleProblemsMeetTheKKTConditionsColdAndWarm(t *testing.T) {
	for seed := range uint64(4000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(12)
		if seed%50 == 0 {
			n = 60
		}
		in := random(rng, n, rng.IntN(n+2), rng.IntN(n+2), seed%3 == 0)
		s := New(&in.Problem)
		var saved State
		for round := range 4 {
			if status := in.solve(s); status != Optimal {
				t.Fatalf("seed %d, round %d: status %d", seed, round, status)
			}
			if e := in.kktError(s.X(), s.Y()); !(e < 1e-7) {
				t.Fatalf("seed %d, round %d: KKT error %g", seed, round, e)
			}
			switch round {
			case 0:
				s.Save(&saved)
			case 2:
				s.Restore(&saved)
			}
			for range 3 {
				j := rng.IntN(n)
				in.terms[j] = randomTerm(rng, in.point[j]-float64(rng.IntN(2)), in.point[j]+float64(rng.IntN(2)))
			}
		}
	}
}

// A row that asks for more than a nonnegative mix of the others allows makes a problem infeasible.
func TestPlantedInfeasibilityIsProved(t *testing.T) {
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n, m := 1+rng.IntN(10), 2+rng.IntN(6)
		in := random(rng, n, m, rng.IntN(n+1), false)
		last := in.A.Row(m - 1)
		clear(last)
		in.Lo[m-1], in.Hi[m-1] = 1e-3, inf
		for r := range m - 1 {
			weight := float64(rng.IntN(3))
			kernel.Axpy(weight, in.A.Row(r), last)
			in.Lo[m-1] += weight * in.Hi[r]
		}
		if seed%2 == 0 {
			in.terms[0] = []Piece{{Lo: -inf, Hi: inf, Curve: 1}}
		}
		if status := in.solve(New(&in.Problem)); status != Infeasible {
			t.Fatalf("seed %d: status %d", seed, status)
		}
	}
}

func TestUnboundedDirectionIsReturned(t *testing.T) {
	h := kernel.NewMatrix(2, 2) // ½(a − b)² − a − b
	copy(h.Row(0), []float64{1, -1})
	copy(h.Row(1), []float64{-1, 1})
	s := New(&Problem{H: h, Linear: []float64{-1, -1}})
	if status := s.Solve(); status != Unbounded || s.Ray()[0] <= 0 || s.Ray()[0] != s.Ray()[1] {
		t.Fatalf("status %d, ray %v", status, s.Ray())
	}
}

// Beale's linear program makes the textbook simplex method cycle.
func TestBealeDoesNotCycle(t *testing.T) {
	a := kernel.NewMatrix(3, 4)
	copy(a.Row(0), []float64{.25, -60, -.04, 9})
	copy(a.Row(1), []float64{.5, -90, -.02, 3})
	copy(a.Row(2), []float64{0, 0, 1, 0})
	s := New(&Problem{Linear: []float64{-.75, 150, -.02, 6}, A: a, Lo: []float64{-inf, -inf, -inf}, Hi: []float64{0, 0, 1}})
	for j := range 4 {
		s.SetBounds(j, 0, inf)
	}
	if status := s.Solve(); status != Optimal || math.Abs(s.Value()+.05) > 1e-12 {
		t.Fatalf("status %d, value %g", status, s.Value())
	}
}

func TestWarmSolveDoesNotAllocate(t *testing.T) {
	in := random(rand.New(rand.NewPCG(1, 3)), 30, 3, 40, true)
	s := New(&in.Problem)
	var cold State
	s.Save(&cold)
	in.solve(s)
	if allocs := testing.AllocsPerRun(5, func() { s.Restore(&cold); in.solve(s) }); allocs > 0 {
		t.Fatalf("%v allocations", allocs)
	}
}

// From zero the gradient has no scale yet, and the second variable's gain is only round-off.
func TestFlatDirectionIsNoRay(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		a, b, target := rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()
		h := kernel.NewMatrix(2, 2) // ½(a·x + b·y − target)²
		copy(h.Row(0), []float64{a * a, a * b})
		copy(h.Row(1), []float64{a * b, b * b})
		if status := New(&Problem{H: h, Linear: []float64{-a * target, -b * target}}).Solve(); status != Optimal {
			t.Fatalf("seed %d: status %d", seed, status)
		}
	}
}
