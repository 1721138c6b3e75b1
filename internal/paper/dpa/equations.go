package dpa

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// refinements is the number of passes of iterative refinement.
const refinements = 3

// solveEquations is the primal step on independent columns, which leave Ax = b
// at most one solution: that of least squares. The normal equations with
// refinement find it far faster than pivots do. It reports whether it has
// decided the linear program on these columns.
func (s *solver) solveEquations(columns []int, allowance float64) bool {
	k, m := len(columns), s.a.m
	cost := factorCost(k, m) + 20*int64(k)*int64(m)
	// A large sparse basis is better left to the simplex method's sparse factors.
	if k == 0 || k > m || int64(k)*int64(m) > s.a.cost+1e5 || float64(cost) > allowance {
		return false
	}
	s.primalWork += cost
	at := s.a.columns(columns)
	l := gram(s.run, at)
	if !cholesky(s.run, l) {
		return false
	}
	for i, j := range columns {
		if l.At(i, i) < independenceTol*s.length[j] {
			return false
		}
	}

	x, step, residual := make([]float64, k), make([]float64, k), slices.Clone(s.b)
	for range refinements {
		kernel.MulVec(step, at, residual)
		kernel.CholeskySolve(l, step)
		kernel.Axpy(1, step, x)
		kernel.Scale(-1, step)
		kernel.AddMulVecT(residual, at, step)
	}
	miss, size := kernel.MaxAbs(residual), kernel.MaxAbs(s.b)
	for i, j := range columns {
		miss = max(miss, (s.box[j].Lo-x[i])*s.length[j], (x[i]-s.box[j].Hi)*s.length[j])
	}
	if miss > clearMiss*size {
		return true
	}
	end, _ := slices.BinarySearch(columns, s.a.n)
	for i, j := range columns[:end] {
		x[i] *= s.unit[j]
	}
	if !s.offer(columns[:end], x[:end]) {
		return false
	}

	// The multipliers nearest to y that leave these columns no reduced cost.
	for i, j := range columns {
		step[i] = s.c[j] - s.aty[j]
	}
	kernel.CholeskySolve(l, step)
	y := slices.Clone(s.y)
	kernel.AddMulVecT(y, at, step)
	s.prove(y)
	return true
}
