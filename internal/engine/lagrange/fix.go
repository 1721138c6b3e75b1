package lagrange

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

// fix drops the cells, and the ends of cells, that the last bound closes: reduced-cost fixing.
func (w *worker) fix() {
	if math.IsInf(w.cutoff, 1) {
		return
	}
	for j, cells := range w.open {
		if len(cells) > 1 || isStepped(&cells[0]) || cells[0].Hi-cells[0].Lo >= separable.Far {
			if kept, changed := w.trim(j, cells); changed {
				w.set(j, kept)
			}
		}
	}
}

// trim returns what the last bound leaves of some of variable j's open cells.
func (w *worker) trim(j int, cells []cell.Cell) (_ []cell.Cell, changed bool) {
	if math.IsInf(w.cutoff, 1) {
		return cells, false
	}
	return w.narrow(cells, func(c *cell.Cell) (lo, hi float64) {
		switch {
		case w.closes(w.check.Within(j, c)):
			return none()
		case c.IsPoint():
			return c.Lo, c.Hi
		}
		lo, hi = w.check.Reach(j, c, w.cutoff)
		lo, hi = w.worthKeeping(j, c, lo, hi, len(cells) > 1)
		below, above := *c, *c
		below.Hi, above.Lo = lo, hi
		if isStepped(c) {
			below.Hi, above.Lo = c.Floor(math.Nextafter(lo, math.Inf(-1))), c.Ceil(math.Nextafter(hi, math.Inf(1)))
		}
		if !(lo > c.Lo && w.closes(w.check.Within(j, &below))) {
			lo = c.Lo
		}
		if !(hi < c.Hi && w.closes(w.check.Within(j, &above))) {
			hi = c.Hi
		}
		return lo, hi
	})
}

// worthKeeping returns the ends that a cell gets when only lo to hi, which is within it,
// is needed. A step rounds them inwards. Without one a narrower cell only helps the
// hull of several, so an end moves only if it gains much, and stays clear of where it would bind.
func (w *worker) worthKeeping(j int, c *cell.Cell, lo, hi float64, several bool) (float64, float64) {
	if isStepped(c) {
		return c.Ceil(lo), c.Floor(hi)
	}
	lo -= clearance * max(w.t.scale[j], math.Abs(lo))
	hi += clearance * max(w.t.scale[j], math.Abs(hi))
	gain := worthNarrowing * (c.Hi - c.Lo)
	if !(c.Lo <= -separable.Far || several && lo-c.Lo > gain) {
		lo = c.Lo
	}
	if !(c.Hi >= separable.Far || several && c.Hi-hi > gain) {
		hi = c.Hi
	}
	return lo, hi
}

// narrow returns the cells with the ends that keep gives each, and without those whose ends cross.
// It copies only if the result is not a part of the list.
func (w *worker) narrow(cells []cell.Cell, keep func(*cell.Cell) (lo, hi float64)) (kept []cell.Cell, changed bool) {
	first, copied := 0, false
	for k := range cells {
		c := &cells[k]
		lo, hi := keep(c)
		switch {
		case lo > hi:
			if len(kept) == 0 {
				first = k + 1
			}
		case !copied && lo == c.Lo && hi == c.Hi && first+len(kept) == k:
			kept = cells[first : k+1 : k+1]
		default:
			kept, copied = append(kept, *c), true
			kept[len(kept)-1].Lo, kept[len(kept)-1].Hi = lo, hi
		}
	}
	if copied {
		w.bytes += cellBytes * int64(cap(kept))
	}
	return kept, copied || len(kept) < len(cells)
}

// none returns the ends of no values.
func none() (lo, hi float64) { return math.Inf(1), math.Inf(-1) }

// isStepped reports whether a cell has several values, and a step between them.
func isStepped(c *cell.Cell) bool { return c.Step.Size > 0 && c.Lo < c.Hi }
