package lattice

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A diver is the state of a dive, which may take several calls.
type diver struct {
	dives int           // that have ended
	open  [][]cell.Cell // nil between dives
	x     []float64     // the optimum over open
	part  float64       // of the variables that are off their steps, to be fixed next
}

// dive fixes variables on their steps, solves the relaxation again, and lands where
// that ends. Use it where many rules bind, so that few moves keep them all. It pauses
// once the work has reached the given count.
//
// A part of the variables that are off their steps is fixed at a time, so it takes
// some tens of solves. Where that is infeasible it fixes fewer, and a single
// variable is tried on its other side.
func (s *Search) dive(pause int64) {
	d := &s.diver
	if d.open == nil {
		d.open, d.part = slices.Clone(s.p.Cells), divePart
		d.x = s.solve(d.open)
	}
	for d.x != nil && s.deepen() {
		if s.work >= pause || s.run.Cancelled() {
			return
		}
	}
	d.dives, d.open = d.dives+1, nil
	if d.x != nil {
		s.place(d.x)
		s.round(d.x, 0)
		s.land()
	}
}

// deepen takes one step of a dive, and reports whether another may follow.
func (s *Search) deepen() bool {
	d := &s.diver
	fixes := s.fixes(d.x, d.open)
	if len(fixes) == 0 {
		return false
	}
	fixes = fixes[:max(1, int(d.part*float64(len(fixes))))]
	x := s.solveWith(d.open, fixes)
	switch {
	case x != nil:
		d.part = min(2*d.part, divePart)
	case len(fixes) > 1:
		d.part /= 4
		return true
	default:
		if x = s.solveWith(d.open, []move{s.otherSide(fixes[0], d.x)}); x == nil {
			return false
		}
	}
	d.x = x
	return true
}

// fixes returns, for each variable that x leaves off its steps, the move to its nearest value.
// The first dive takes the shortest first. The second keeps the stated order, which often
// is that of time, and later ones shuffle.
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
	switch {
	case s.diver.dives == 0:
		slices.SortStableFunc(fixes, func(a, b move) int { return cmp.Compare(distance[a.j], distance[b.j]) })
	case s.diver.dives > 1:
		s.rng.Shuffle(len(fixes), func(a, b int) { fixes[a], fixes[b] = fixes[b], fixes[a] })
	}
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
	s.work += relax.Work - before + s.passWork
	if status == separable.Infeasible || len(relax.X) != len(open) || !kernel.AllFinite(relax.X) {
		return nil
	}
	return slices.Clone(relax.X)
}
