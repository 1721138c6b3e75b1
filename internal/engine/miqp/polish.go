package miqp

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// Polish keeps each variable in the cell nearest to the point and returns the
// best point there, or false if it finds none that meets the rows. Both points
// are in the original variables. If the objective is not convex the result is
// only stationary. It costs one QP in the variables that are not at zero.
// stop may be nil.
func (p *Problem) Polish(point []float64, stop func() bool) ([]float64, bool) {
	x, _, ok := p.PolishWithin(point, math.Inf(1), stop)
	return x, ok
}

// PolishWithin is Polish that gives up after about maxWork, and returns the work done.
func (p *Problem) PolishWithin(point []float64, maxWork float64, stop func() bool) ([]float64, int64, bool) {
	x, solver, ok := p.refine(p.Scaled(point), maxWork, stop)
	return p.Original(x), solver.Work, ok
}

// Refine is Polish in scaled variables. It also returns the multipliers of the rows.
func (p *Problem) Refine(point []float64, stop func() bool) (x, y []float64, ok bool) {
	x, solver, ok := p.refine(point, math.Inf(1), stop)
	return x, solver.Y(), ok
}

func (p *Problem) refine(point []float64, maxWork float64, stop func() bool) (x []float64, solver *qp.Solver, ok bool) {
	index := make([]int, 0, 16)
	for j, v := range point {
		if !p.Cells[j][p.Nearest(j, v)].IsZero() || !p.Idle(j) {
			index = append(index, j)
		}
	}
	sub := p.restrictRows(index)
	if len(index) > maxEager {
		sub.H = &lazyRows{p.H, index, make([][]float64, len(index))}
	} else if len(index) > 0 {
		sub.H = p.H.Sub(index)
	}
	solver = qp.New(sub)
	solver.Stop = func() bool { return float64(solver.Work) > maxWork || stop != nil && stop() }
	for i, j := range index {
		c := &p.Cells[j][p.Nearest(j, point[j])]
		solver.SetBounds(i, c.Lo, c.Hi)
		solver.Suggest(i, point[j])
	}
	ok = solver.Solve() == qp.Optimal
	x = make([]float64, len(point))
	for i, j := range index {
		x[j] = solver.X()[i]
	}
	p.Tidy(x)
	return x, solver, ok
}

// maxEager is the most variables for which Refine forms all of their Hessian.
const maxEager = 500

// lazyRows is the Hessian of the variables in index, computed only for those that move.
type lazyRows struct {
	h     *hessian.Operator
	index []int
	rows  [][]float64
}

func (l *lazyRows) Row(i int) []float64 {
	if l.rows[i] == nil {
		l.rows[i] = order.Gather(l.h.Rows(l.index[i:i+1]).Row(0), l.index)
	}
	return l.rows[i]
}

// Tidy moves entries that round-off has left beside zero, or beside another point
// cell, onto it. Those that small terms, of a row or of the objective, need stay where they are.
func (p *Problem) Tidy(x []float64) {
	largest := max(kernel.MaxAbs(x), leastSize)
	for _, k := range p.Kinks {
		for j, center := range k.Center {
			if k.Row != qp.Objective && k.Weight[j] != 0 { // the row's round-off is that of x − center
				largest = max(largest, math.Abs(center))
			}
		}
	}
	var moves []move
	for j, v := range x {
		if v == 0 {
			continue
		}
		for i := range p.Cells[j] {
			if c := &p.Cells[j][i]; math.Abs(v) <= snapTolerance*largest && c.Clamp(0) == 0 {
				x[j] = 0
			} else if c.IsPoint() && math.Abs(v-c.Lo) <= snapTolerance*largest {
				x[j] = c.Lo
			}
		}
		if x[j] != v {
			moves = append(moves, move{j, v})
		}
	}
	if len(moves) > 0 && p.spoils(moves, x) {
		for _, m := range moves {
			x[m.j] = m.from
		}
		return
	}
	for undone := true; undone && len(moves) > 0; {
		count := len(moves)
		for r := range p.A.Rows {
			row := p.A.Row(r)
			if slices.ContainsFunc(moves, func(m move) bool { return row[m.j] != 0 }) && p.misses(r, x) {
				moves = slices.DeleteFunc(moves, func(m move) bool {
					needed := row[m.j] != 0 && p.Cells[m.j][p.Nearest(m.j, x[m.j])].Clamp(m.from) == m.from
					if needed {
						x[m.j] = m.from
					}
					return needed
				})
			}
		}
		undone = len(moves) < count
	}
}

// A move is a variable that Tidy has changed, with its former value.
type move struct {
	j    int
	from float64
}

// spoils reports whether the moves that led to x have raised the objective by
// more than valueTolerance of its terms, as they can beside a nearly riskless asset.
func (p *Problem) spoils(moves []move, x []float64) bool {
	diagonal, moved, kept := p.H.Diagonal(), 0.0, 0.0
	for _, m := range moves {
		moved = max(moved, diagonal[m.j]*(m.from-x[m.j])*(m.from-x[m.j]))
	}
	for j, v := range x {
		kept += math.Abs(diagonal[j]*v*v) + math.Abs(p.Linear[j]*v)
	}
	if kept == 0 || moved <= valueTolerance*valueTolerance*kept {
		return false
	}
	middle, gradient := slices.Clone(x), make([]float64, len(x))
	for _, m := range moves {
		middle[m.j] = (m.from + x[m.j]) / 2
	}
	p.H.MulVec(gradient, middle)
	rise := 0.0
	for _, m := range moves {
		rise += (gradient[m.j] + p.Linear[m.j]) * (x[m.j] - m.from)
	}
	return rise > valueTolerance*kept
}

// misses reports whether x misses row r by more than rowTolerance of its terms.
func (p *Problem) misses(r int, x []float64) bool {
	sum, size := 0.0, 0.0
	for j, a := range p.A.Row(r) {
		sum, size = sum+a*x[j], size+math.Abs(a*x[j])
	}
	for _, k := range p.Kinks {
		if k.Row == r {
			for j, w := range k.Weight {
				term := w * math.Abs(x[j]-k.Center[j])
				sum, size = sum+term, size+term
			}
		}
	}
	return max(p.Lo[r]-sum, sum-p.Hi[r]) > rowTolerance*size
}
