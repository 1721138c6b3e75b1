package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// withZeros gives the cell {0} to variables whose only interval ends there, so
// that the many of them that stay at zero stay out of the tableau.
func withZeros(p *miqp.Problem) *miqp.Problem {
	rested := *p
	rested.Cells = slices.Clone(p.Cells)
	for j, cells := range p.Cells {
		switch c := cells[0]; {
		case len(cells) > 1 || c.IsPoint() || !p.Idle(j):
		case c.Lo == 0:
			rested.Cells[j] = []miqp.Cell{{}, c}
		case c.Hi == 0:
			rested.Cells[j] = []miqp.Cell{c, {}}
		}
	}
	return &rested
}

// restingCell returns the cell in which variable j is likeliest to stay: the one
// that takes the least share of the limits, and of those the nearest to zero.
// That is zero under a limit on holdings, and the current weight under one on trades.
func restingCell(p *miqp.Problem, j int) int {
	share := func(c *miqp.Cell) (sum float64) {
		for _, l := range c.Counts {
			if limit := p.Limits[l]; limit.Max < limit.Size {
				sum += 1 / float64(limit.Max+1)
			}
		}
		return sum
	}
	cells, best := p.Cells[j], p.Nearest(j, 0)
	for i := range cells {
		if share(&cells[i]) < share(&cells[best]) {
			best = i
		}
	}
	return best
}

// shifted returns p in the variables x − origin, and the smooth part of its
// objective at origin, which the result lacks. Only the search may use the
// result: it is rounded, and what p keeps for proofs is not shifted.
func shifted(p *miqp.Problem, origin []float64) (*miqp.Problem, float64) {
	if kernel.MaxAbs(origin) == 0 {
		return p, 0
	}
	q := *p
	q.Linear = make([]float64, len(origin))
	p.H.MulVec(q.Linear, origin)
	value := kernel.Dot(origin, q.Linear)/2 + kernel.Dot(origin, p.Linear)
	kernel.Axpy(1, p.Linear, q.Linear)

	less := func(v, by []float64) []float64 {
		difference := make([]float64, len(v))
		kernel.Subtract(difference, v, by)
		return difference
	}
	activity := make([]float64, p.A.Rows)
	kernel.MulVec(activity, p.A, origin)
	q.Lo, q.Hi = less(p.Lo, activity), less(p.Hi, activity)
	q.Kinks, q.Cells = slices.Clone(p.Kinks), slices.Clone(p.Cells)
	for i, k := range p.Kinks {
		q.Kinks[i].Center = less(k.Center, origin)
	}
	for j, by := range origin {
		if by != 0 {
			q.Cells[j] = slices.Clone(p.Cells[j])
			for i := range q.Cells[j] {
				q.Cells[j][i].Lo -= by
				q.Cells[j][i].Hi -= by
			}
		}
	}
	return &q, value
}

// unshifted returns the value of an assignment in the problem's own variables.
// The ends of a cell come back exactly.
func (l *landscape) unshifted(a assignment) float64 {
	switch c, stated := &l.Cells[a.j][a.cell], &l.statedCells[a.j][a.cell]; a.x {
	case c.Lo:
		return stated.Lo
	case c.Hi:
		return stated.Hi
	default:
		return stated.Clamp(a.x + l.origin[a.j])
	}
}

// kinkAtZero returns Σ weight[j]·|center[j]|.
func kinkAtZero(weight, center []float64) float64 {
	sum := 0.0
	for j, c := range center {
		sum += weight[j] * math.Abs(c)
	}
	return sum
}
