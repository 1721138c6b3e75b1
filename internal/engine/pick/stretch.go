package pick

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/model"
)

// A variable has its cells sorted into stretches. A stretch is a point, or as many
// intervals as join convexly and share their counts, like the lots on the selling
// side. Choosing a stretch for each variable leaves a convex problem.
type variable struct {
	cells     []cell.Cell
	stretchOf []int // per cell
	stretches [][]cell.Cell
}

func newVariable(cells []cell.Cell, rows []model.Row) variable {
	v := variable{cells: cells, stretchOf: make([]int, len(cells))}
	last := -1 // the last interval
	for i := range cells {
		c := &cells[i]
		if !c.IsPoint() && last >= 0 && joins(&cells[last], c, rows) {
			s := v.stretchOf[last]
			v.stretchOf[i], v.stretches[s] = s, append(v.stretches[s], *c)
		} else {
			v.stretchOf[i], v.stretches = len(v.stretches), append(v.stretches, cells[i:i+1:i+1])
		}
		if !c.IsPoint() {
			last = i
		}
	}
	return v
}

// joins reports whether b goes on from a without a jump, and bends only as convexity allows.
func joins(a, b *cell.Cell, rows []model.Row) bool {
	if a.Hi != b.Lo || a.Cost != b.Cost || !slices.Equal(a.Counts, b.Counts) {
		return false
	}
	for _, entries := range [...][]cell.Entry{a.Entries, b.Entries} {
		for _, e := range entries {
			left, leftOffset := a.Affine(e.Row)
			right, rightOffset := b.Affine(e.Row)
			size := math.Abs(leftOffset) + math.Abs(rightOffset)
			if math.Abs(a.Value(e.Row, a.Hi)-b.Value(e.Row, a.Hi)) > joinTolerance*size {
				return false
			}
			hasLo, hasHi := false, true
			if e.Row != cell.Objective {
				hasLo, hasHi = !math.IsInf(rows[e.Row].Lo, -1), !math.IsInf(rows[e.Row].Hi, 1)
			}
			if hasHi && right < left || hasLo && right > left {
				return false
			}
		}
	}
	return true
}

// home returns the cell nearest to x. Of several it takes the one with the fewest
// counts, then the cheapest, then an interval, in which x can still move.
func home(cells []cell.Cell, x float64) int {
	best, least := 0, [4]float64{math.Inf(1)}
	for i := range cells {
		c := &cells[i]
		at := c.Clamp(x)
		rank := [4]float64{math.Abs(at - x), float64(len(c.Counts)), c.Value(cell.Objective, at), c.Lo - c.Hi}
		if slices.Compare(rank[:], least[:]) < 0 {
			best, least = i, rank
		}
	}
	return best
}

// A line is slope·x + offset.
type line struct{ slope, offset float64 }

func (l line) at(x float64) float64 { return l.slope*x + l.offset }

// priced returns what a cell adds to the Lagrangian, where y are the rows' multipliers.
func priced(c *cell.Cell, y []float64) line {
	l := line{offset: c.Cost}
	for _, e := range c.Entries {
		price := 1.0
		if e.Row != cell.Objective {
			price = y[e.Row]
		}
		l.slope += price * e.Slope
		l.offset += price * e.Value(0)
	}
	return l
}

// descend returns the least of slope·t + ½curvature·t² for t from lo to hi, and
// where that is. The curvature is positive.
func descend(slope, curvature, lo, hi float64) (least, t float64) {
	switch {
	case slope+curvature*lo >= 0:
		t = lo
	case slope+curvature*hi <= 0:
		t = hi
	default:
		t = -slope / curvature
	}
	return t * (slope + curvature*t/2), t
}

// A tally counts, for each limit, the variables in cells that it counts.
type tally struct {
	limits []cell.Limit
	count  []int
	excess int // by how many variables the limits are broken in all
}

func newTally(limits []cell.Limit) tally {
	t := tally{limits: limits, count: make([]int, len(limits))}
	for _, limit := range limits {
		t.excess += max(limit.Min, 0)
	}
	return t
}

// add counts a variable into a cell, or out of it if sign is −1.
func (t *tally) add(c *cell.Cell, sign int) {
	for _, l := range c.Counts {
		t.excess -= t.breach(l)
		t.count[l] += sign
		t.excess += t.breach(l)
	}
}

func (t *tally) move(from, to *cell.Cell) {
	t.add(from, -1)
	t.add(to, 1)
}

func (t *tally) breach(l int) int {
	return max(0, t.count[l]-t.limits[l].Max, t.limits[l].Min-t.count[l])
}
