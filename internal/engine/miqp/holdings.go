package miqp

import "slices"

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
	p.Holdings, p.Limits = len(p.Limits), append(p.Limits, Limit{Max: size, Size: size})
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
