package pick

import (
	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A state is a point of a window with all that a move from it needs.
type state struct {
	x    []float64
	cell []int
	tally
	activity  []float64   // per hinge. A scenario's is its loss, and a cap's lacks its function
	values    []float64   // per function, without the tail; the objective's has what the cells add
	gradients [][]float64 // of the quadratics

	// From the last fit.
	merit float64   // the objective, with the cost of violations
	miss  float64   // the violations, in reaches
	y     []float64 // the multipliers of the rows, and then of the caps
	push  []float64 // per variable, the slope of the Lagrangian that its bounds resist
}

// copyFrom makes s equal to from, reusing its memory.
func (s *state) copyFrom(from *state) {
	s.x, s.cell, s.count = append(s.x[:0], from.x...), append(s.cell[:0], from.cell...), append(s.count[:0], from.count...)
	s.activity, s.values = append(s.activity[:0], from.activity...), append(s.values[:0], from.values...)
	s.y, s.push = append(s.y[:0], from.y...), append(s.push[:0], from.push...)
	s.limits, s.excess, s.merit, s.miss = from.limits, from.excess, from.merit, from.miss
	if s.gradients == nil {
		s.gradients = make([][]float64, len(from.gradients))
	}
	for i, g := range from.gradients {
		s.gradients[i] = append(s.gradients[i][:0], g...)
	}
}

// place puts variable j of a state at x in a cell, in O(variables + hinges) time.
func (w *window) place(s *state, j, to int, x float64) {
	from, step := &w.cells[j][s.cell[j]], x-s.x[j]
	w.charge(s, from, s.x[j], -1)
	w.charge(s, &w.cells[j][to], x, 1)
	s.move(from, &w.cells[j][to])
	s.x[j], s.cell[j] = x, to
	kernel.Axpy(step, w.columns.Row(j), s.activity)
	for i, f := range w.forms {
		s.values[i] += step * s.gradients[i][j]
		if f.hessian.Rows > 0 {
			s.values[i] += step * step * f.hessian.At(j, j) / 2
			kernel.Axpy(step, f.hessian.Row(j), s.gradients[i])
		}
	}
	w.work += int64(200 + len(s.activity) + len(w.forms)*len(s.x))
}

// charge adds a multiple of what a cell adds at x to the objective and the rows.
func (w *window) charge(s *state, c *cell.Cell, x, times float64) {
	s.values[0] += times * c.Value(cell.Objective, x)
	for _, e := range c.Entries {
		if e.Row != cell.Objective {
			for _, h := range w.sidesOf[e.Row] {
				s.activity[h] += times * w.side(h).sign * e.Value(x)
			}
		}
	}
}

// column stores the coefficients of variable j in the hinges while it is in a
// cell, and returns the cell's slope in the objective.
func (w *window) column(dst []float64, j int, c *cell.Cell) (slope float64) {
	copy(dst, w.columns.Row(j))
	for _, e := range c.Entries {
		if e.Row == cell.Objective {
			slope += e.Slope
			continue
		}
		for _, h := range w.sidesOf[e.Row] {
			dst[h] += w.side(h).sign * e.Slope
		}
	}
	return slope
}
