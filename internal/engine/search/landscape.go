package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A landscape is a problem with what every walker needs to know about it. Each
// variable that rests at a point is shifted, so that the point is zero.
type landscape struct {
	*miqp.Problem
	origin      []float64     // the shifts
	originSize  float64       // the largest of them
	statedCells [][]miqp.Cell // before the shifts

	rest      []int // per variable, its restingCell
	restCount []int
	restCosts float64 // with what the shifts have taken from the objective

	// An on-off variable rests at a point. There it needs no slot, and is priced
	// by the vector kernel. The others rest in an interval.
	onOff    []bool
	alwaysOn []int
	lo, hi   []float64 // the hull of an on-off variable's other cells
	entry    []float64 // the least that they cost more than its rest; +Inf for other variables
	raises   [][]int   // per limit, the on-off variables that add to its count by leaving their rest
	movable  int       // the on-off variables that have other cells
	kinked   []bool    // per row

	elasticPenalty float64
}

func newLandscape(p *miqp.Problem) *landscape {
	n := p.Dim()
	p = withZeros(p)
	l := &landscape{Problem: p, origin: make([]float64, n), statedCells: p.Cells,
		rest: make([]int, n), restCount: make([]int, len(p.Limits)), onOff: make([]bool, n),
		lo: make([]float64, n), hi: make([]float64, n), entry: make([]float64, n),
		raises: make([][]int, len(p.Limits)), kinked: make([]bool, p.A.Rows)}
	l.elasticPenalty = penaltyFactor * l.likelyGradient()
	for j, cells := range p.Cells {
		l.rest[j] = restingCell(p, j)
		if rest := &cells[l.rest[j]]; rest.IsPoint() {
			l.onOff[j], l.origin[j] = true, rest.Lo
		}
	}
	l.Problem, l.restCosts = shifted(p, l.origin)
	l.originSize = kernel.MaxAbs(l.origin)
	for j, cells := range l.Cells {
		rest := &cells[l.rest[j]]
		for _, limit := range rest.Counts {
			l.restCount[limit]++
		}
		l.restCosts += rest.Cost
		l.entry[j] = math.Inf(1)
		if l.onOff[j] {
			l.describeEntries(j)
		} else {
			l.alwaysOn = append(l.alwaysOn, j)
		}
	}
	for _, k := range p.Kinks {
		if k.Row >= 0 {
			l.kinked[k.Row] = true
		}
	}
	return l
}

// describeEntries records what the moves of the on-off variable j from its rest have in common.
func (l *landscape) describeEntries(j int) {
	cells, rest := l.Cells[j], l.rest[j]
	if len(cells) == 1 {
		return
	}
	l.lo[j], l.hi[j] = math.Inf(1), math.Inf(-1)
	for i, c := range cells {
		if i != rest {
			l.lo[j], l.hi[j], l.entry[j] = min(l.lo[j], c.Lo), max(l.hi[j], c.Hi), min(l.entry[j], c.Cost-cells[rest].Cost)
		}
	}
	l.movable++
	for _, limit := range cells[(rest+1)%len(cells)].Counts {
		raises := true
		for i := range cells {
			raises = raises && slices.Contains(cells[i].Counts, limit) == (i != rest)
		}
		if raises {
			l.raises[limit] = append(l.raises[limit], j)
		}
	}
}

// likelyGradient estimates the size of the objective's slope, costs included,
// from the sizes that the rows and domains force on the variables.
func (l *landscape) likelyGradient() float64 {
	size, cost := 0.0, 0.0
	for r := range l.Lo {
		size = max(size, l.Lo[r], -l.Hi[r])
	}
	for _, cells := range l.Cells {
		for i := range cells {
			size, cost = max(size, math.Abs(cells[i].Clamp(0))), max(cost, cells[i].Cost)
		}
	}
	slope := kernel.MaxAbs(l.Linear)
	for _, k := range l.Kinks {
		if k.Row < 0 {
			slope += kernel.MaxAbs(k.Weight)
		}
	}
	if size > 0 {
		slope += size + cost/size
	}
	if slope == 0 {
		return 1
	}
	return slope
}
