package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/compensated"
)

// missesRow reports whether the point misses some row by more than rowTol of
// that row's own terms, which the largest norm hides when they are small.
func (s *Solver) missesRow() bool {
	for r, residual := range s.residual[:s.m] {
		slack := s.x[s.n+r]
		miss := max(s.p.Lo[r]-slack-residual, slack-s.p.Hi[r]+residual)
		if miss > sideTol*math.Abs(slack) {
			if _, size := s.rowResidual(r); miss > s.allowance(r, size) {
				return true
			}
		}
	}
	return false
}

// allowance returns what row r may be missed by, given the size of its terms.
func (s *Solver) allowance(r int, size float64) float64 {
	return rowTol*size + sideTol*math.Abs(s.x[s.n+r])
}

// rowResidual returns the residual of row r as if computed in twice the precision,
// and the size of the terms that carry round-off, which those of fixed variables do not.
func (s *Solver) rowResidual(r int) (residual, size float64) {
	sum := compensated.Sum{}.Plus(-1, s.x[s.n+r])
	row := s.p.A.Row(r)
	for j, x := range s.X() {
		if x != 0 && row[j] != 0 {
			sum = sum.Plus(row[j], x)
			if pieces := s.terms[j]; pieces[0].Lo < pieces[len(pieces)-1].Hi {
				size += math.Abs(row[j] * x)
			}
		}
	}
	for i := range s.rowKinks {
		if k := &s.rowKinks[i]; k.Row == r {
			value := k.value(s.X())
			sum = sum.Plus(1, value)
			size += value
		}
	}
	s.Work += int64(4 * s.n)
	return sum.Value(), size
}

// sharpen is one step of iterative refinement on the rows. Each round lets
// bounds be overshot by less, so that a pivot mends what clipping would not.
func (s *Solver) sharpen(round int) Status {
	s.before = append(s.before[:0], s.x...)
	tolerance := s.primalTol
	s.primalTol, s.sharp = minPrimalTol*math.Pow(sharpening, float64(round)), true
	s.evaluate()
	clear(s.residual[s.m:])
	status := s.descend(s.Pivots + int64(s.m+8))
	s.primalTol, s.sharp = tolerance, false
	for i := range s.free {
		// A value that the step has all but cancelled was round-off, and so is what is left of it.
		if v := &s.free[i]; math.Abs(s.x[v.j]) < suspectTol*math.Abs(s.before[v.j]) && v.Lo <= 0 && v.Hi >= 0 {
			s.x[v.j] = 0
		}
	}
	if status == Infeasible {
		return status
	}
	return proceed
}
