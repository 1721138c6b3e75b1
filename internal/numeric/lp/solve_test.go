package lp

import (
	"fmt"
	"math"
	"testing"
)

func TestPlantedOptima(t *testing.T) {
	for _, c := range []struct {
		shape
		seeds int
	}{
		{shape{0, 4, 1, 0, 0}, 20},
		{shape{5, 8, 0.5, 0.3, 0}, 500},
		{shape{30, 50, 0.15, 0, 0}, 100},
		{shape{30, 50, 0.15, 0.7, 0}, 100},
		{shape{40, 40, 0.1, 1, 0}, 50},
		{shape{40, 60, 0.1, 0.3, 5}, 100},
		{shape{200, 300, 0.02, 0.3, 2}, 5},
		{shape{80, 150, 1, 0.2, 1}, 5},
		{shape{300, 40, 1, 0.2, 0}, 5},
	} {
		for seed := range c.seeds {
			t.Run(fmt.Sprint(c.shape, seed), func(t *testing.T) {
				p, optimum := plant(seeded(seed), c.shape)
				s := New(p)
				wantOptimum(t, s, p, optimum)
				checkKKT(t, p, s)
			})
		}
	}
}

// checkKKT checks stationarity, and that each multiplier's bound binds.
func checkKKT(t *testing.T, p Problem, s *Solver) {
	t.Helper()
	complementary := func(multiplier, v, lo, hi, size float64) bool {
		room := v - lo
		if multiplier < 0 {
			room = hi - v
		}
		return multiplier == 0 || math.Abs(multiplier)*min(room, size) <= 1e-7
	}
	x := s.X()
	residual := append([]float64(nil), p.Cost...)
	for i, r := range p.Rows {
		value := 0.0
		for k, v := range r.Value {
			value += v * x[r.Variable(k)]
			residual[r.Variable(k)] -= v * s.Y()[i]
		}
		if !complementary(s.Y()[i], value, r.Lo, r.Hi, inf) {
			t.Fatalf("row %d is %v in [%v, %v] with multiplier %v", i, value, r.Lo, r.Hi, s.Y()[i])
		}
	}
	for j, d := range s.Reduced() {
		if math.Abs(d-residual[j]) > 1e-9*(1+math.Abs(d)) || !complementary(d, x[j], p.Lower[j], p.Upper[j], 1+math.Abs(x[j])) {
			t.Fatalf("x[%d] = %v has reduced cost %v and residual %v", j, x[j], d, residual[j])
		}
	}
}
