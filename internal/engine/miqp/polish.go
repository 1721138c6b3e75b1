package miqp

import (
	"math"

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
	x, _, ok := p.Refine(p.Scaled(point), stop)
	return p.Original(x), ok
}

// Refine is Polish in scaled variables. It also returns the multipliers of the rows.
func (p *Problem) Refine(point []float64, stop func() bool) (x, y []float64, ok bool) {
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
	solver := qp.New(sub)
	solver.Stop = stop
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
	return x, solver.Y(), ok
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

// Tidy moves entries that round-off has left beside zero, or beside another point cell, onto it.
func (p *Problem) Tidy(x []float64) {
	largest := kernel.MaxAbs(x)
	for _, k := range p.Kinks {
		for j, center := range k.Center {
			if k.Row != qp.Objective && k.Weight[j] != 0 { // the row's round-off is that of x − center
				largest = max(largest, math.Abs(center))
			}
		}
	}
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
	}
}
