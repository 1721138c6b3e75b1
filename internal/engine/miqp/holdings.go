package miqp

import (
	"cmp"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A membership ties a variable to a limit.
type membership struct {
	limit  int
	center float64
}

// Cells returns the cells and limits of a problem of any size, unscaled and without regard to integers.
func Cells(source *model.Problem) ([][]Cell, []Limit) {
	var p Problem
	p.buildCells(source)
	return p.Cells, p.Limits
}

// buildCells sets Cells and Limits, leaving out limits that cannot bind.
func (p *Problem) buildCells(source *model.Problem) {
	members := make([][]membership, source.Dim)
	for _, l := range source.Limits {
		size := len(l.Index)
		if l.Index == nil {
			size = source.Dim
		}
		if l.Min == 0 && l.Max >= size {
			continue
		}
		for j := range size {
			if l.Index != nil {
				j = l.Index[j]
			}
			m := membership{limit: len(p.Limits)}
			if l.Center != nil {
				m.center = l.Center[j]
			}
			members[j] = append(members[j], m)
		}
		p.Limits = append(p.Limits, Limit{l.Min, min(l.Max, size), size})
	}
	p.Cells = make([][]Cell, source.Dim)
	for j := range p.Cells {
		cost := 0.0
		if source.Costs != nil {
			cost = source.Costs[j]
		}
		p.Cells[j] = cellsOf(source.Domain(j), cost, members[j])
	}
	p.countHoldings()
	p.shareCounts()
}

// shareCounts lets a cell use the last one's list of limits where they are equal,
// so that the search finds the few lists in the cache.
func (p *Problem) shareCounts() {
	var last []int
	for _, cells := range p.Cells {
		for i := range cells {
			if c := &cells[i]; len(c.Counts) > 0 {
				if !slices.Equal(c.Counts, last) {
					last = slices.Clip(c.Counts)
				}
				c.Counts = last
			}
		}
	}
}

// countHoldings sets Holdings, adding a limit unless one counts the same.
func (p *Problem) countHoldings() {
	var held []*Cell
	size := 0
	for j, cells := range p.Cells {
		zeros := 0
		for i := range cells {
			if cells[i].Clamp(0) == 0 {
				zeros++
			}
		}
		if zero := p.Nearest(j, 0); zeros == 1 && cells[zero].IsZero() && len(cells) > 1 {
			for i := range cells {
				if i != zero {
					held = append(held, &cells[i])
				}
			}
			size++
		}
	}
	p.Holdings = -1
	if size == 0 {
		return
	}
	for l := range p.Limits {
		counts := func(c *Cell) bool { return slices.Contains(c.Counts, l) }
		if !slices.ContainsFunc(held, func(c *Cell) bool { return !counts(c) }) && p.cellsCounting(l) == len(held) {
			p.Holdings = l
			return
		}
	}
	p.Holdings, p.Limits = len(p.Limits), append(p.Limits, Limit{0, size, size})
	for _, c := range held {
		c.Counts = append(c.Counts, p.Holdings)
	}
}

func (p *Problem) cellsCounting(l int) int {
	count := 0
	for _, cells := range p.Cells {
		for i := range cells {
			if slices.Contains(cells[i].Counts, l) {
				count++
			}
		}
	}
	return count
}

func cellsOf(domain sets.Domain, cost float64, members []membership) []Cell {
	intervals := Merged(domain)
	addPoint := func(x float64) {
		if point := (sets.Interval{Lo: x, Hi: x}); domain.Contains(x) && !slices.Contains(intervals, point) {
			intervals = append(intervals, point)
		}
	}
	if cost > 0 {
		addPoint(0)
	}
	for _, m := range members {
		addPoint(m.center)
	}
	slices.SortFunc(intervals, compareIntervals)

	cells := make([]Cell, len(intervals))
	for i, in := range intervals {
		c := &cells[i]
		c.Lo, c.Hi = in.Lo, in.Hi
		if !c.IsZero() {
			c.Cost = cost
		}
		for _, m := range members {
			if !c.IsPoint() || c.Lo != m.center {
				c.Counts = append(c.Counts, m.limit)
			}
		}
	}
	return cells
}

// Merged returns the domain as disjoint intervals, ascending.
func Merged(domain sets.Domain) []sets.Interval {
	if len(domain) == 0 {
		return []sets.Interval{domain.Hull()}
	}
	sorted := slices.SortedFunc(slices.Values(domain), compareIntervals)
	out := sorted[:1]
	for _, in := range sorted[1:] {
		if last := &out[len(out)-1]; in.Lo <= last.Hi {
			last.Hi = max(last.Hi, in.Hi)
		} else {
			out = append(out, in)
		}
	}
	return out
}

func compareIntervals(a, b sets.Interval) int {
	return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(a.Hi, b.Hi))
}
