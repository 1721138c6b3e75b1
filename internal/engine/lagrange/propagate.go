package lagrange

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

// A row lists the variables that have a coefficient or an entry in it.
type row struct {
	index []int
	coef  []float64
}

// A tally is how many variables count towards a limit in all of their open cells, and in some.
type tally struct{ sure, possible int }

const (
	// maxPasses bounds propagation, since rows that feed each other can gain a little for ever.
	maxPasses = 4
	// termWork is the counted work of one cell's term in a row.
	termWork = 80
)

func rowsOf(p *separable.Problem) []row {
	rows, entered := make([]row, len(p.Source.Rows)), make([]bool, 1+len(p.Source.Rows))
	for j, cells := range p.Cells {
		clear(entered)
		for k := range cells {
			for _, e := range cells[k].Entries {
				entered[1+e.Row] = true
			}
		}
		for i := range rows {
			if a := p.Rows.At(j, i); a != 0 || entered[1+i] {
				rows[i].index, rows[i].coef = append(rows[i].index, j), append(rows[i].coef, a)
			}
		}
	}
	return rows
}

// propagate drops what the limits and the rows rule out, one at a time, and reports whether anything is left.
func (w *worker) propagate() bool {
	if slices.ContainsFunc(w.open, func(cells []cell.Cell) bool { return len(cells) == 0 }) {
		return false
	}
	for range maxPasses {
		if !w.propagateLimits() {
			return false
		}
		before := w.changes
		for i := range w.t.rows {
			stated := &w.t.p.Source.Rows[i]
			if !w.propagateRow(i, 1, stated.Hi) || !w.propagateRow(i, -1, -stated.Lo) {
				return false
			}
		}
		if w.changes == before {
			break
		}
	}
	return true
}

func counted(c *cell.Cell, limit int) bool { return slices.Contains(c.Counts, limit) }

// standing reports whether all of the cells count towards a limit, and whether some do.
func standing(cells []cell.Cell, limit int) (all, some bool) {
	all = true
	for k := range cells {
		in := counted(&cells[k], limit)
		all, some = all && in, some || in
	}
	return all, some
}

// tally fills counts.
func (w *worker) tally() {
	clear(w.counts)
	for _, cells := range w.open {
		for k := range cells {
			for _, l := range cells[k].Counts {
				if _, seen := standing(cells[:k], l); seen {
					continue
				}
				w.counts[l].possible++
				if all, _ := standing(cells, l); all {
					w.counts[l].sure++
				}
			}
		}
		w.work += termWork / 4 * int64(len(cells))
	}
}

// propagateLimits decides the variables that are left once a limit is full, or needs them all.
func (w *worker) propagateLimits() bool {
	for again := len(w.limits) > 0; again; {
		w.tally()
		again = false
		for l, count := range w.counts {
			limit := w.limits[l]
			if count.sure > limit.Max || count.possible < limit.Min {
				return false
			}
			if again || count.sure == count.possible || count.sure < limit.Max && count.possible > limit.Min {
				continue
			}
			again = true
			for j, cells := range w.open {
				if all, some := standing(cells, l); all || !some {
					continue
				}
				kept, _ := w.narrow(cells, func(c *cell.Cell) (lo, hi float64) {
					if counted(c, l) == (count.sure == limit.Max) {
						return none()
					}
					return c.Lo, c.Hi
				})
				w.set(j, kept)
			}
		}
	}
	return true
}

// term returns sign times a variable's term in row i, within a cell, as slope·x + offset.
func term(c *cell.Cell, i int, coef, sign float64) (slope, offset proof.Ball) {
	slope.Mid = sign * coef
	for _, e := range c.Entries {
		if e.Row == i {
			slope = slope.Add(proof.Exact(sign * e.Slope))
			offset.Mid += sign * (e.Offset - e.Slope*e.Center)
			offset.Rad += rowTolerance * (math.Abs(e.Offset) + math.Abs(e.Slope*e.Center))
		}
	}
	return slope, offset
}

// extremes returns a number that a term is not below in a cell, and about its greatest value.
func extremes(c *cell.Cell, slope, offset proof.Ball) (least, most float64) {
	switch {
	case slope.Mid > slope.Rad:
		least, most = slope.Mid*c.Lo, slope.Mid*c.Hi
	case slope.Mid < -slope.Rad:
		least, most = slope.Mid*c.Hi, slope.Mid*c.Lo
	}
	if slope.Rad > 0 {
		least -= 2 * slope.Rad * max(-c.Lo, c.Hi)
	}
	return least - rowTolerance*math.Abs(least) + offset.Mid - offset.Rad, most + offset.Mid
}

// propagateRow applies sign·row ≤ side to each variable, with the others at their
// least (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems").
func (w *worker) propagateRow(i int, sign, side float64) bool {
	if math.IsInf(side, 1) {
		return true
	}
	r := &w.t.rows[i]
	room, size, widest, endless := side, math.Abs(side), 0.0, 0
	for at, j := range r.index {
		least, most := math.Inf(1), math.Inf(-1)
		for k := range w.open[j] {
			c := &w.open[j][k]
			slope, offset := term(c, i, r.coef[at], sign)
			lo, hi := extremes(c, slope, offset)
			least, most = min(least, lo), max(most, hi)
		}
		w.work += termWork * int64(len(w.open[j]))
		w.least[j], widest = least, max(widest, most-least)
		if math.Abs(least) <= math.MaxFloat64 {
			room, size = room-least, size+math.Abs(least)
		} else {
			endless++
		}
	}
	room += (rowTolerance + proof.Gamma(len(r.index))) * size
	if endless == 0 && room < 0 {
		return false
	}
	if endless > 1 || widest <= room || math.IsInf(size, 1) {
		return true
	}
	for at, j := range r.index {
		cells, allowed := w.open[j], room
		if math.Abs(w.least[j]) <= math.MaxFloat64 {
			if endless > 0 || len(cells) == 1 && cells[0].IsPoint() {
				continue
			}
			allowed += w.least[j]
		}
		w.work += termWork * int64(len(cells))
		kept, changed := w.narrow(cells, func(c *cell.Cell) (lo, hi float64) {
			slope, offset := term(c, i, r.coef[at], sign)
			switch least, most := extremes(c, slope, offset); {
			case least > allowed:
				return none()
			case most <= allowed || c.IsPoint() || !(slope.Rad < rowTolerance/4*math.Abs(slope.Mid)):
				return c.Lo, c.Hi
			}
			end := (allowed - offset.Mid + offset.Rad) / slope.Mid
			end = c.Clamp(end + math.Copysign(rowTolerance*end, slope.Mid))
			if slope.Mid > 0 {
				return w.worthKeeping(j, c, c.Lo, end, len(cells) > 1)
			}
			return w.worthKeeping(j, c, end, c.Hi, len(cells) > 1)
		})
		if len(kept) == 0 {
			return false
		}
		if changed {
			w.set(j, kept)
		}
	}
	return true
}
