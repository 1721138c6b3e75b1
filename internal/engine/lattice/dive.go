package lattice

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

// dive fixes variables on their steps, solves the relaxation again, and lands where
// that ends. Use it where many rules bind, so that few moves keep them all.
//
// A part of the variables that are off their steps is fixed at a time, the nearest
// first, so it takes some tens of solves. Where that is infeasible it fixes fewer,
// and a single variable is tried on its other side.
func (s *Search) dive() {
	open := slices.Clone(s.p.Cells)
	x := s.solve(open)
	for part := divePart; x != nil && !s.halted(); {
		fixes := s.fixes(x, open)
		if len(fixes) == 0 {
			break
		}
		fixes = fixes[:max(1, int(part*float64(len(fixes))))]
		next := s.solveWith(open, fixes)
		if next == nil && len(fixes) > 1 {
			part /= 4
			continue
		}
		if next == nil {
			next = s.solveWith(open, []move{s.otherSide(fixes[0], x)})
		}
		if next == nil {
			break
		}
		x, part = next, min(2*part, divePart)
	}
	s.dived = !s.halted()
	if x != nil {
		s.place(x)
		s.round(x)
		s.land()
	}
}

// fixes returns, for each variable that x leaves off its steps, the move to its nearest value; the shortest first.
func (s *Search) fixes(x []float64, open [][]cell.Cell) (fixes []move) {
	distance := make([]float64, len(x))
	for j := range s.variables {
		v := &s.variables[j]
		if len(open[j]) == 1 && open[j][0].IsPoint() {
			continue
		}
		k := v.nearest(x[j])
		to := v.pieces[k].Nearest(x[j])
		if distance[j] = math.Abs(to-x[j]) / cmp.Or(v.step, math.Abs(x[j]), 1); distance[j] > onStep {
			fixes = append(fixes, move{j, k, to})
		}
	}
	slices.SortStableFunc(fixes, func(a, b move) int { return cmp.Compare(distance[a.j], distance[b.j]) })
	return fixes
}

// otherSide returns the move to the value beside m.to on the side of x. It leaves the point undefined.
func (s *Search) otherSide(m move, x []float64) move {
	s.j, s.x[m.j], s.in[m.j] = m.j, m.to, m.piece
	if x[m.j] > m.to {
		return s.neighbour(+1)
	}
	return s.neighbour(-1)
}

// solveWith narrows open by the fixes and returns the optimum there. If there is none it leaves open as it was.
// A continuous variable keeps its whole cell.
func (s *Search) solveWith(open [][]cell.Cell, fixes []move) []float64 {
	narrowed := slices.Clone(open)
	for _, m := range fixes {
		c := s.variables[m.j].pieces[m.piece]
		fixed := *c.Cell
		if !c.isContinuous() {
			fixed.Lo, fixed.Hi = m.to, m.to
		}
		narrowed[m.j] = []cell.Cell{fixed}
	}
	x := s.solve(narrowed)
	if x != nil {
		copy(open, narrowed)
	}
	return x
}

// solve returns the optimum of the relaxation over open, or nil if it finds none.
func (s *Search) solve(open [][]cell.Cell) []float64 {
	relax := s.relaxation()
	before := relax.Work
	status := relax.Solve(open, separable.Goal{Gap: diveGap, Cutoff: math.Inf(1)})
	s.Work += relax.Work - before + s.passWork
	if status == separable.Infeasible || len(relax.X) != len(open) || !isFinite(relax.X) {
		return nil
	}
	return slices.Clone(relax.X)
}
