package miqp

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A Cell is one choice for a variable. A point may lie inside an interval, as
// zero does in [0, 1]; it is then the cheaper way to be there.
type Cell = cell.Plain

// Nearest returns the cell of variable j nearest to x; of several, a point.
func (p *Problem) Nearest(j int, x float64) int {
	best, least := 0, math.Inf(1)
	for i := range p.Cells[j] {
		c := &p.Cells[j][i]
		if distance := math.Abs(c.Clamp(x) - x); distance < least || distance == least && c.IsPoint() {
			best, least = i, distance
		}
	}
	return best
}

// Hull returns the ends of the least interval that holds all cells of variable j.
func (p *Problem) Hull(j int) (lo, hi float64) {
	hi = math.Inf(-1)
	for _, c := range p.Cells[j] { // the last may be a point within another
		hi = max(hi, c.Hi)
	}
	return p.Cells[j][0].Lo, hi
}

// Idle reports whether variable j can be left out at zero, where it then adds
// nothing to the objective, the rows or the counts.
func (p *Problem) Idle(j int) bool {
	for _, k := range p.Kinks {
		if k.Weight[j] != 0 && k.Center[j] != 0 {
			return false
		}
	}
	c := &p.Cells[j][p.Nearest(j, 0)]
	return c.Clamp(0) == 0 && len(c.Counts) == 0
}

// KinkValue returns the kinks of variable j at x, those of the rows weighted by y.
func (p *Problem) KinkValue(j int, x float64, y []float64) float64 {
	sum := 0.0
	for i := range p.Kinks {
		k := &p.Kinks[i]
		sum += KinkWeight(k, j, y) * math.Abs(x-k.Center[j])
	}
	return sum
}

// KinkWeight returns the weight of variable j's kink in the Lagrangian.
func KinkWeight(k *qp.Kink, j int, y []float64) float64 {
	if k.Row == qp.Objective {
		return k.Weight[j]
	}
	return max(y[k.Row], 0) * k.Weight[j]
}

// Minimise returns the least of g·x + ½d·x² + KinkValue(j, x, y) over the cell,
// without its cost, and where that is. d must not be negative. The least may be −Inf.
func (p *Problem) Minimise(j int, c *Cell, g, d float64, y []float64) (least, at float64) {
	for lo := c.Lo; ; {
		hi, slope := c.Hi, g
		for i := range p.Kinks {
			k := &p.Kinks[i]
			w := KinkWeight(k, j, y)
			if lo >= k.Center[j] {
				slope += w
			} else if w > 0 {
				hi, slope = min(hi, k.Center[j]), slope-w
			}
		}
		at = 0
		if slope != 0 {
			at = -slope / d
		}
		if at < hi || hi == c.Hi {
			at = min(max(at, lo), hi)
			if math.IsInf(at, 0) {
				return math.Inf(-1), at
			}
			return at*(g+d*at/2) + p.KinkValue(j, at, y), at
		}
		lo = hi
	}
}
