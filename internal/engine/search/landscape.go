package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A landscape is a problem with what every walker needs to know about it.
type landscape struct {
	*miqp.Problem
	rest      []int // per variable, the cell nearest to zero
	restCount []int
	restCosts float64

	// An on-off variable rests in {0}, where it adds nothing, and all its other
	// cells have the same cost and counts. On-off variables are priced by the
	// vector kernel and need no slot at rest; the others are irregular.
	onOff        []bool
	irregular    []int
	lo, hi       []float64 // the hull of an on-off variable's other cells
	entry        []float64 // their cost; +Inf for irregular variables
	commonLimits []int     // the limits towards which every on-off variable counts
	kinked       []bool    // per row

	elasticPenalty float64
}

func newLandscape(p *miqp.Problem) *landscape {
	n := p.Dim()
	p = withRests(p)
	l := &landscape{Problem: p, rest: make([]int, n), restCount: make([]int, len(p.Limits)), onOff: make([]bool, n),
		lo: make([]float64, n), hi: make([]float64, n), entry: make([]float64, n), kinked: make([]bool, p.A.Rows)}
	counting := make([]int, len(p.Limits))
	for j, cells := range p.Cells {
		l.rest[j] = p.Nearest(j, 0)
		rest := &cells[l.rest[j]]
		for _, limit := range rest.Counts {
			l.restCount[limit]++
		}
		l.restCosts += rest.Cost
		if l.onOff[j] = l.isOnOff(j); !l.onOff[j] {
			l.irregular, l.entry[j] = append(l.irregular, j), math.Inf(1)
			continue
		}
		l.lo[j], l.hi[j], l.entry[j] = math.Inf(1), math.Inf(-1), math.Inf(1)
		for i, c := range cells {
			if i != l.rest[j] {
				l.lo[j], l.hi[j], l.entry[j] = min(l.lo[j], c.Lo), max(l.hi[j], c.Hi), c.Cost
			}
		}
		for _, limit := range l.held(j).Counts {
			counting[limit]++
		}
		if len(cells) == 1 {
			l.lo[j], l.hi[j] = 0, 0
		}
	}
	for limit, count := range counting {
		if count == n-len(l.irregular) {
			l.commonLimits = append(l.commonLimits, limit)
		}
	}
	for _, k := range p.Kinks {
		if k.Row >= 0 {
			l.kinked[k.Row] = true
		}
	}
	l.elasticPenalty = penaltyFactor * l.likelyGradient()
	return l
}

// withRests gives the cell {0} to variables whose only interval ends there, so
// that the many of them that stay at zero stay out of the tableau.
func withRests(p *miqp.Problem) *miqp.Problem {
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

// held returns a cell of the on-off variable j other than its rest, if it has one.
func (l *landscape) held(j int) *miqp.Cell { return &l.Cells[j][(l.rest[j]+1)%len(l.Cells[j])] }

func (l *landscape) isOnOff(j int) bool {
	if !l.Cells[j][l.rest[j]].IsZero() || !l.Idle(j) {
		return false
	}
	for i, c := range l.Cells[j] {
		if i != l.rest[j] && !slices.Equal(c.Counts, l.held(j).Counts) {
			return false
		}
	}
	return true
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
