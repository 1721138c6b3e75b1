package lp

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func nonnegative(cost []float64, rows ...Row) Problem {
	return Problem{cost, make([]float64, len(cost)), slices.Repeat([]float64{inf}, len(cost)), rows}
}

func atMost(hi float64, value ...float64) Row { return Row{Value: value, Lo: -inf, Hi: hi} }

func TestCyclingExamples(t *testing.T) {
	beale := nonnegative([]float64{-0.75, 150, -0.02, 6},
		atMost(0, 0.25, -60, -0.04, 9), atMost(0, 0.5, -90, -0.02, 3), atMost(1, 0, 0, 1, 0))
	wantOptimum(t, New(beale), beale, -0.05)
	kuhn := nonnegative([]float64{-2, -3, 1, 12},
		atMost(0, -2, -9, 1, 9), atMost(0, 1.0/3, 1, -1.0/3, -2), atMost(2, 2, 3, -1, -12))
	wantOptimum(t, New(kuhn), kuhn, -2)

	hallMcKinnon := nonnegative([]float64{-2.3, -2.15, 13.55, 0.4},
		atMost(0, 0.4, 0.2, -1.4, -0.2), atMost(0, -7.8, -1.4, 7.8, 0.4))
	s := New(hallMcKinnon)
	if status := s.Solve(); status != Unbounded {
		t.Fatalf("status %v, want unbounded", status)
	}
	checkRay(t, hallMcKinnon, s)
}

func TestKleeMintyCube(t *testing.T) {
	const n = 15
	p := nonnegative(make([]float64, n))
	for i := range n {
		p.Cost[i] = -math.Ldexp(1, n-1-i)
		row := atMost(math.Pow(5, float64(i+1)), make([]float64, n)...)
		for j := range i {
			row.Value[j] = math.Ldexp(1, i-j+1)
		}
		row.Value[i] = 1
		p.Rows = append(p.Rows, row)
	}
	wantOptimum(t, New(p), p, -math.Pow(5, n))
}

// Every vertex of an assignment problem is degenerate. With costs i·j, the best pairs large with small.
func TestAssignment(t *testing.T) {
	const n = 40
	for _, offset := range []float64{0, -n * n} { // for the dual method and the primal
		p, optimum := nonnegative(make([]float64, n*n)), 0.0
		for i := range n {
			ones := slices.Repeat([]float64{1}, n)
			across, down := Row{nil, ones, 1, 1}, Row{nil, ones, 1, 1}
			for j := range n {
				p.Cost[i*n+j] = float64(i*j) + offset
				across.Index, down.Index = append(across.Index, i*n+j), append(down.Index, j*n+i)
			}
			p.Rows = append(p.Rows, across, down)
			optimum += p.Cost[i*n+n-1-i]
		}
		wantOptimum(t, New(p), p, optimum)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, size := range []float64{1e-12, 1e-6, 1e6, 1e12} {
		for _, price := range []float64{1e-12, 1, 1e12} {
			for seed := range 20 {
				t.Run(fmt.Sprint(size, price, seed), func(t *testing.T) {
					p, optimum := plant(seeded(seed), medium)
					for j := range p.Cost {
						p.Cost[j], p.Lower[j], p.Upper[j] = price*p.Cost[j], size*p.Lower[j], size*p.Upper[j]
					}
					for i, r := range p.Rows {
						p.Rows[i].Lo, p.Rows[i].Hi = size*r.Lo, size*r.Hi
					}
					s := New(p)
					if status := s.Solve(); status != Optimal {
						t.Fatalf("status %v", status)
					}
					value, bound := verify(t, p, s.X())/size/price, s.Estimate()/size/price
					if math.Abs(value-optimum) > 1e-7 || bound > optimum+1e-10 || bound < optimum-1e-6 {
						t.Fatalf("value %v and bound %v, want %v", value, bound, optimum)
					}
				})
			}
		}
	}
}

func TestNarrowInfeasibility(t *testing.T) {
	p := recovery(60, 20, 20)
	wantOptimum(t, New(p), p, 10.5)
	p.Rows[7].Lo += 1e-6
	p.Rows[7].Hi += 1e-6
	if s := New(p); s.Solve() != Infeasible || s.Estimate() != inf {
		t.Errorf("status %v and bound %v, want infeasible", s.Solve(), s.Estimate())
	}
}

// A small coefficient is no round-off: the only feasible points are far away.
func TestSmallCoefficients(t *testing.T) {
	for _, small := range []float64{1e-6, 1e-10, 1e-14, 1e-20} {
		p := nonnegative([]float64{0, small, 0}, atMost(-1, 1, -small, 1), atMost(0, 1, -1, small))
		if s := New(p); small >= 1e-10 || s.Solve() != Failed { // it may give up, but not say infeasible
			wantOptimum(t, s, p, 1)
		}
	}
}

func TestEmptyAndCrossed(t *testing.T) {
	for _, c := range []struct {
		p    Problem
		want Status
	}{
		{Problem{}, Optimal},
		{Problem{Rows: []Row{atMost(-1)}}, Infeasible},
		{nonnegative([]float64{1}, atMost(1)), Optimal},
		{nonnegative([]float64{-1}), Unbounded},
		{nonnegative([]float64{-1}, atMost(-1e-30)), Infeasible},
		{Problem{[]float64{0}, []float64{1}, []float64{0}, nil}, Infeasible},
	} {
		if status := New(c.p).Solve(); status != c.want {
			t.Errorf("%v: status %v, want %v", c.p, status, c.want)
		}
	}
}

// Modelling tools write large numbers for absent bounds.
func TestHugeBounds(t *testing.T) {
	for _, huge := range []float64{1e12, 1e20, 1e30} {
		for seed := range 30 {
			t.Run(fmt.Sprint(huge, seed), func(t *testing.T) {
				p, optimum := plant(seeded(seed), medium)
				for j := range p.Cost {
					p.Lower[j], p.Upper[j] = max(p.Lower[j], -huge), min(p.Upper[j], huge)
				}
				wantOptimum(t, New(p), p, optimum)
			})
		}
	}
	p := Problem{[]float64{-1, 1}, []float64{-1e20, 0}, []float64{1e20, 1}, []Row{atMost(0, -1, 1)}}
	wantOptimum(t, New(p), p, -1e20)
}
