package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// quickInverse is the most rows of a matrix that is inverted in a few milliseconds.
const quickInverse = 256

// refactor inverts M afresh, or resets the free set if it is singular.
func (s *Solver) refactor() {
	inverse, slacks := s.active(), len(s.free) == s.m
	for r := range s.m {
		s.interruptAt(r)
		clear(inverse.Row(r))
	}
	for i := range s.free {
		s.interruptAt(i)
		row := inverse.Row(s.m + i)
		s.columnOf(row, &s.free[i])
		row[s.m+i] += s.free[i].Curve
		for r, a := range row[:s.m] {
			if a != 0 {
				inverse.Set(r, s.m+i, a)
			}
		}
		slacks = slacks && s.free[i].j == s.n+i
	}
	s.growth, s.age, s.stale = 1, 0, false
	if slacks { // M is its own inverse
		return
	}
	s.growth = s.invert(inverse)
	s.Work += int64(inverse.Rows * inverse.Rows * inverse.Rows)
	if !(s.growth < 1/(curvatureTol*curvatureTol)) {
		s.restart()
	}
}

// restart is reset within a solve.
func (s *Solver) restart() {
	s.reset()
	s.reconcile()
}

// invert inverts a in place by Gauss–Jordan elimination and returns its largest
// entry, which is +Inf if a is singular.
func (s *Solver) invert(a kernel.Matrix) float64 {
	pivots := s.spare
	for c := range a.Rows {
		best := c
		for r := c + 1; r < a.Rows; r++ {
			if math.Abs(a.At(r, c)) > math.Abs(a.At(best, c)) {
				best = r
			}
		}
		row, other := a.Row(c), a.Row(best)
		for k := range row {
			row[k], other[k] = other[k], row[k]
		}
		pivot := row[c]
		if !(math.Abs(pivot) > singularTol) {
			return math.Inf(1)
		}
		pivots[c], row[c] = float64(best), 1
		kernel.Scale(1/pivot, row)
		for r := range a.Rows {
			s.interruptAt(r)
			if factor := a.At(r, c); r != c && factor != 0 {
				a.Set(r, c, 0)
				kernel.Axpy(-factor, row, a.Row(r))
			}
		}
	}
	largest := 1.0
	for r := range a.Rows {
		s.interruptAt(r)
		row := a.Row(r)
		for c := a.Rows - 1; c >= 0; c-- {
			swapped := int(pivots[c])
			row[c], row[swapped] = row[swapped], row[c]
		}
		largest = max(largest, kernel.MaxAbs(row))
	}
	return largest
}
