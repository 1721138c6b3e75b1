package separable

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
)

// survey finds the range of each rule over the open cells, none of which is empty. It returns
// a rule that cannot be met and the sign of its multiplier, or else a sign of 0.
func (n *node) survey(open [][]cell.Cell) (broken int, sign float64) {
	rows := len(n.p.Source.Rows)
	for i := range n.rules {
		if i < rows {
			n.rules[i] = rule{lo: n.p.Source.Rows[i].Lo, hi: n.p.Source.Rows[i].Hi}
		} else {
			n.rules[i] = rule{lo: float64(n.p.Limits[i-rows].Min), hi: float64(n.p.Limits[i-rows].Max)}
		}
	}
	for j, cells := range open {
		n.touch(j, cells)
		lo, hi := cell.Hull(cells)
		fixed := isFixed(cells)
		coef := n.p.Rows.Row(j)
		for _, i := range n.touched {
			least, most := math.Inf(1), math.Inf(-1)
			for k := range cells {
				e := n.entryOf(&cells[k], i)
				if i < rows {
					e.slope += coef[i]
				}
				a, b := span(e.slope, cells[k].Lo, cells[k].Hi)
				least, most = min(least, e.level+a), max(most, e.level+b)
			}
			n.rules[i].include(least, most, fixed)
		}
		if lo == 0 && hi == 0 {
			continue
		}
		for i, a := range coef {
			if a != 0 && n.rules[i].seen != j+1 {
				least, most := span(a, lo, hi)
				n.rules[i].include(least, most, fixed)
			}
		}
	}
	for i := range n.rules {
		switch r := &n.rules[i]; {
		case r.least-r.hi > clash*(r.leastSize+math.Abs(r.hi)):
			return i, 1
		case r.lo-r.most > clash*(r.mostSize+math.Abs(r.lo)):
			return i, -1
		}
	}
	return 0, 0
}

// span returns the range of a·x over [lo, hi].
func span(a, lo, hi float64) (least, most float64) {
	switch {
	case a > 0:
		return a * lo, a * hi
	case a < 0:
		return a * hi, a * lo
	}
	return 0, 0
}

func (r *rule) include(least, most float64, fixed bool) {
	r.least, r.leastSize = r.least+least, r.leastSize+math.Abs(least)
	r.most, r.mostSize = r.most+most, r.mostSize+math.Abs(most)
	if fixed {
		r.fixed += least
	}
}

// touch lists the rules in which the cells of variable j have an entry or a count.
func (n *node) touch(j int, cells []cell.Cell) {
	n.touched = n.touched[:0]
	see := func(i int) {
		if n.rules[i].seen != j+1 {
			n.rules[i].seen, n.touched = j+1, append(n.touched, i)
		}
	}
	for k := range cells {
		for _, e := range cells[k].Entries {
			if e.Row != cell.Objective {
				see(e.Row)
			}
		}
		for _, limit := range cells[k].Counts {
			see(n.p.Rows.Cols + limit)
		}
	}
}

// entryOf returns a cell's own part in rule i.
func (n *node) entryOf(c *cell.Cell, i int) (e entry) {
	if rows := n.p.Rows.Cols; i < rows {
		e.slope, e.level = c.Affine(i)
	} else if slices.Contains(c.Counts, i-rows) {
		e.level = 1
	}
	return e
}
