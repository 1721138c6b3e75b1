package ipm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

var inf = math.Inf(1)

// around returns a range that holds v, and a multiplier that may go with it, positive at the upper end.
func around(rng *rand.Rand, v, unit float64) (lo, hi, multiplier float64) {
	width, price := unit*(0.1+rng.Float64()), float64(rng.IntN(4))/unit
	kinds := [][3]float64{{v, inf, -price}, {-inf, v, price}, {v, v + width, -price}, {v - width, v + width, 0}, {v - width, inf, 0}, {-inf, inf, 0}, {v, v, price}}
	kind := kinds[rng.IntN(len(kinds))]
	return kind[0], kind[1], kind[2]
}

// planted returns a degenerate and badly scaled problem that is built around its optimality conditions, and its optimum.
func planted(rng *rand.Rand, n, m int, curved bool) (p Problem, optimum float64) {
	x, unit := make([]float64, n), make([]float64, n)
	for j := range x {
		unit[j] = math.Ldexp(1, rng.IntN(13)-6)
		x[j] = unit[j] * float64(rng.IntN(5)-1)
		lo, hi, z := around(rng, x[j], unit[j])
		p.Cost, p.Lower, p.Upper = append(p.Cost, -z), append(p.Lower, lo), append(p.Upper, hi)
	}
	for range m {
		row, value, size := lp.Row{Index: rng.Perm(n)[:min(n, 4)]}, 0.0, math.Ldexp(1, rng.IntN(13)-6)
		for k, j := range row.Index {
			row.Value = append(row.Value, size*float64(rng.IntN(9)-4)/unit[j])
			value += row.Value[k] * x[j]
		}
		var y float64
		row.Lo, row.Hi, y = around(rng, value, size)
		for k, j := range row.Index {
			p.Cost[j] -= y * row.Value[k]
		}
		p.Rows = append(p.Rows, row)
	}
	if curved { // a singular sum of squares of differences
		p.Q = make([]lp.Row, n)
		for j := 0; j+1 < n; j += 3 {
			a, b := 1/unit[j], -1/unit[j+1]
			p.Q[j] = lp.Row{Index: []int{j, j + 1}, Value: []float64{a * a, a * b}}
			p.Q[j+1] = lp.Row{Index: []int{j, j + 1}, Value: []float64{a * b, b * b}}
			d := a*x[j] + b*x[j+1]
			p.Cost[j], p.Cost[j+1] = p.Cost[j]-a*d, p.Cost[j+1]-b*d
		}
	}
	return p, objective(p, x)
}

func rowValue(r lp.Row, x []float64) (value float64) {
	for k, j := range r.Index {
		value += r.Value[k] * x[j]
	}
	return value
}

func objective(p Problem, x []float64) float64 {
	sum := kernel.Dot(p.Cost, x)
	for j, row := range p.Q {
		value := rowValue(row, x)
		sum += x[j] * value / 2
	}
	return sum
}

func TestPlantedOptima(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p, want := planted(rng, 1+rng.IntN(60), rng.IntN(60), seed%2 == 0)
		s := New(p, kernel.Team{})
		status := s.Solve()
		if got := objective(p, s.X()); status != lp.Optimal || math.Abs(got-want) > 1e-5*(1+math.Abs(want)) {
			t.Errorf("seed %d: %v at %v, want %v", seed, status, got, want)
		}
		s.Snap()
		if got := objective(p, s.X()); math.Abs(got-want) > 1e-5*(1+math.Abs(want)) {
			t.Errorf("seed %d: snapped to %v, want %v", seed, got, want)
		}
		for i, row := range p.Rows {
			if value := rowValue(row, s.X()); max(row.Lo-value, value-row.Hi) > 1e-8 {
				t.Errorf("seed %d: row %d is %v after Snap, outside [%v, %v]", seed, i, value, row.Lo, row.Hi)
			}
		}
	}
}

func TestChangesBetweenSolves(t *testing.T) {
	s := New(Problem{Problem: lp.Problem{
		Cost: []float64{-1, -2}, Lower: []float64{0, 0}, Upper: []float64{inf, inf},
		Rows: []lp.Row{{Value: []float64{100, 100}, Lo: -inf, Hi: 400}},
	}}, kernel.Team{})
	expect := func(x0, x1, y float64) {
		t.Helper()
		status := s.Solve()
		if status != lp.Optimal || math.Abs(s.X()[0]-x0)+math.Abs(s.X()[1]-x1)+math.Abs(s.Y()[0]-y) > 1e-6 {
			t.Errorf("%v at %v with multiplier %v, want [%v %v] and %v", status, s.X(), s.Y(), x0, x1, y)
		}
	}
	expect(0, 4, 0.02)
	s.SetBounds(1, 1, 1)
	expect(3, 1, 0.01)
	s.SetBounds(1, 0, inf)
	s.SetCost(0, -3)
	expect(4, 0, 0.03)
	s.Stop = func() bool { return true }
	if status := s.Solve(); status != lp.Stopped {
		t.Errorf("%v, want stopped", status)
	}
}

func TestCertificates(t *testing.T) {
	p := Problem{Problem: lp.Problem{
		Cost: []float64{-1, 0, 0}, Lower: []float64{0, 0, 0}, Upper: []float64{inf, inf, inf},
		Rows: []lp.Row{{Value: []float64{1, -2, 0}, Lo: 1, Hi: 1}, {Value: []float64{1, -2, 1}, Lo: -inf, Hi: 3}},
	}, Diagonal: []float64{0, 0, 1}}
	s := New(p, kernel.Team{})
	if status, d := s.Solve(), s.Ray(); status != lp.Unbounded || !(d[0] > 0) || math.Abs(d[0]-2*d[1])+d[2] > 1e-6*d[0] {
		t.Errorf("%v along %v, want a multiple of [2 1 0]", status, d)
	}
	s.SetCost(0, 1)
	s.SetRowBounds(1, -inf, 0)
	if status, y := s.Solve(), s.Farkas(); status != lp.Infeasible || !(y[1] > 0) || math.Abs(y[0]+y[1]) > 1e-6*y[1] {
		t.Errorf("%v by %v, want a multiple of [-1 1]", status, y)
	}
}
