package lp

import (
	"math"
	"slices"
	"testing"
)

// basisResidual returns the largest residual of a solve with the basis and one with its transpose.
func basisResidual(s *Solver, seed int) (worst float64) {
	r := seeded(seed)
	b := make([]float64, s.m)
	for i := range b {
		b[i] = r.NormFloat64()
	}
	x, y, residual := slices.Clone(b), slices.Clone(b), slices.Clone(b)
	s.factors.solve(x)
	s.factors.solveT(y)
	size := 1.0
	for at, j := range s.head {
		column := make([]float64, s.m)
		s.a.addColumn(column, j, 1)
		product := 0.0
		for i, v := range column {
			residual[i] -= v * x[at]
			product += v * y[i]
		}
		worst = max(worst, math.Abs(product-b[at]))
		size = max(size, math.Abs(x[at]), math.Abs(y[at]))
	}
	return max(worst, slices.Max(residual), -slices.Min(residual)) / size
}

func TestFactorsSolveAfterRepairAndUpdates(t *testing.T) {
	for seed := range 120 {
		r := seeded(seed)
		m := 2 + r.IntN(120)
		p, _ := plant(r, shape{m: m, n: 2 * m, density: []float64{0.02, 0.05, 0.15, 1}[seed%4]})
		s := New(p)
		s.a.build(s.interrupted)
		s.Prefer(r.Perm(s.n)[:r.IntN(s.n)]) // too few, too many or dependent
		s.refactor()
		for update := range 20 {
			if worst := basisResidual(s, update); !(worst < 1e-10) {
				t.Fatalf("seed %d: residual %g after %d updates", seed, worst, update)
			}
			enter := r.IntN(s.n)
			s.computeColumn(enter)
			if at := slices.Index(s.column, slices.Max(s.column)); s.column[at] > 0.1 {
				s.head[at] = enter
				s.factors.update(at, s.column)
			}
		}
	}
}

func TestDependentColumnsAreDropped(t *testing.T) {
	const m, rank = 90, 40
	for _, density := range []float64{0.03, 1} {
		p, _ := plant(seeded(1), shape{m: m, n: 2 * rank, density: 1})
		r := seeded(2)
		for i, row := range p.Rows {
			for j := range rank {
				if i != j && r.Float64() > density {
					row.Value[j] = 0
				}
			}
			for j := range rank {
				row.Value[rank+j] = row.Value[j] - 0.3*row.Value[(j+1)%rank]
			}
		}
		s := New(p)
		s.a.build(s.interrupted)
		s.Prefer(r.Perm(s.n))
		s.refactor()
		if worst := basisResidual(s, 3); s.factors.rank() != rank || !(worst < 1e-10) {
			t.Errorf("density %v: rank %d and residual %g, want rank %d", density, s.factors.rank(), worst, rank)
		}
	}
}
