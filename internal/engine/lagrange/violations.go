package lagrange

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// violations returns the branches that cut off the relaxed point: on the cells that
// it really mixes and on fractional counts, or if there are none, on steps. It fills x and holder.
func (w *worker) violations() (branches []branch) {
	held, relaxed := make([]int, len(w.limits)), make([]float64, len(w.limits))
	for j, cells := range w.open {
		w.locate(j)
		for _, l := range cells[w.holder[j]].Counts {
			held[l]++
		}
		for k := range cells {
			for _, l := range cells[k].Counts {
				relaxed[l] += w.relaxation.Share[j][k]
			}
		}
		w.work += 2 * termWork * int64(len(cells))
	}
	for j, cells := range w.open {
		if evades := w.evades(j, held); evades || len(cells) > 1 && w.mixes(j) {
			branches = append(branches, w.betweenCells(j, evades))
		}
	}
	if len(branches) > 0 {
		for l, count := range relaxed {
			part := count - math.Floor(count)
			if min(part, 1-part) > leastFraction && float64(w.limits[l].Min) < count && count < float64(w.limits[l].Max) {
				branches = append(branches, branch{kind: onCount, of: l, count: int(count), distance: [2]float64{part, 1 - part}})
			}
		}
		return branches
	}
	for j, cells := range w.open {
		if c := &cells[w.holder[j]]; isStepped(c) && math.Abs(c.Nearest(w.x[j])-w.x[j]) > mixTolerance*c.Step.Size {
			branches = append(branches, w.withinCell(j))
		}
	}
	return branches
}

// leftovers returns branches for a gap that no violation explains: on whatever is
// still discrete, or else, if that is allowed, on the interval that costs the bound most.
func (w *worker) leftovers(intervals bool) (branches []branch) {
	widest, width := -1, 0.0
	for j, cells := range w.open {
		switch c := &cells[0]; {
		case len(cells) > 1:
			branches = append(branches, w.betweenCells(j, false))
		case isStepped(c) && !math.IsInf(c.Hi-c.Lo, 1):
			branches = append(branches, w.withinCell(j))
		case !c.IsPoint():
			point := *c
			point.Lo, point.Hi = w.x[j], w.x[j]
			loss := w.check.Part(j, &point) - w.check.Part(j, c)
			if loss > width {
				widest, width = j, loss
			}
		}
	}
	if len(branches) == 0 && widest >= 0 && intervals {
		return []branch{w.acrossInterval(widest)}
	}
	return branches
}

// endless returns a variable whose holder has an open end that costs the whole
// bound, and that no proof of curvature could help; or −1.
func (w *worker) endless() int {
	for j, cells := range w.open {
		c := &cells[w.holder[j]]
		if math.IsInf(c.Hi-c.Lo, 1) && math.IsInf(w.check.Part(j, c), -1) && kernel.MaxAbs(w.t.p.Objective.Factors.Row(j)) == 0 {
			return j
		}
	}
	return -1
}

// locate sets x[j] to the relaxed value, and holder[j] to the open cell that suits it
// best: the nearest, and then the one with the fewest counts and the largest share.
func (w *worker) locate(j int) {
	cells, share := w.open[j], w.relaxation.Share[j]
	x := w.relaxation.X[j]
	if !(math.Abs(x) <= math.MaxFloat64) {
		x = 0
	}
	lo, hi := cell.Hull(cells)
	x = min(max(x, lo), hi)
	best, nearest := 0, math.Inf(1)
	for k := range cells {
		c := &cells[k]
		distance := max(math.Abs(c.Clamp(x)-x), w.slack(j))
		fewer := len(cells[best].Counts) - len(c.Counts)
		if distance < nearest || distance == nearest && (fewer > 0 || fewer == 0 && share[k] > share[best]) {
			best, nearest = k, distance
		}
	}
	w.x[j], w.holder[j] = x, best
}

// slack returns how far the relaxation's inaccuracy may move variable j.
func (w *worker) slack(j int) float64 {
	if step := w.t.p.Source.Step(j).Size; step > 0 {
		return min(mixTolerance*w.t.scale[j], leastFraction*step)
	}
	return mixTolerance * w.t.scale[j]
}

// evades reports whether variable j's shares make room in a limit that the holders break.
func (w *worker) evades(j int, held []int) bool {
	h := &w.open[j][w.holder[j]]
	for k := range w.open[j] {
		c := &w.open[j][k]
		over := func(l int) bool { return held[l] > w.limits[l].Max && !counted(c, l) }
		under := func(l int) bool { return held[l] < w.limits[l].Min && !counted(h, l) }
		if w.relaxation.Share[j][k] > mixTolerance && (slices.ContainsFunc(h.Counts, over) || slices.ContainsFunc(c.Counts, under)) {
			return true
		}
	}
	return false
}

// mixes reports whether the relaxation gets something else from variable j that its holder would not give:
// a value in a gap, or another term. Adjoining pieces of a convex term, such as tax lots, meet where they agree.
func (w *worker) mixes(j int) bool {
	cells, x := w.open[j], w.x[j]
	h := &cells[w.holder[j]]
	if math.Abs(h.Clamp(x)-x) > w.slack(j) {
		return true
	}
	for k := range cells {
		c, share, at := &cells[k], w.relaxation.Share[j][k], w.relaxation.At[j][k]
		if c == h || !(share > mixTolerance) {
			continue
		}
		differs := func(row int) bool {
			a, _ := c.Affine(row)
			b, _ := h.Affine(row)
			difference := math.Abs(c.Value(row, at) - h.Value(row, at))
			return share*difference > (math.Abs(a)+math.Abs(b))*w.slack(j)+mixTolerance*difference
		}
		if differs(cell.Objective) {
			return true
		}
		for _, entries := range [...][]cell.Entry{c.Entries, h.Entries} {
			for _, e := range entries {
				if differs(e.Row) {
					return true
				}
			}
		}
	}
	return false
}

// betweenCells parts variable j's cells where that moves the relaxed value most on both sides.
// Of equal places, as where cells without a share lie between, it takes one at a jump in the counts.
// With byCounts it takes only such a place, of which there must be one: no other takes room in a limit away.
func (w *worker) betweenCells(j int, byCounts bool) branch {
	cells, share, at := w.open[j], w.relaxation.Share[j], w.relaxation.At[j]
	b, best := branch{kind: onCells, of: j}, math.Inf(-1)
	var weight, moment, leftWeight, leftMoment float64
	for k := range cells {
		if share[k] > 0 {
			weight, moment = weight+share[k], moment+share[k]*at[k]
		}
	}
	for k := 1; k < len(cells); k++ {
		if share[k-1] > 0 {
			leftWeight, leftMoment = leftWeight+share[k-1], leftMoment+share[k-1]*at[k-1]
		}
		rightWeight, apart := max(weight-leftWeight, 0), w.slack(j)
		if d := math.Abs((moment-leftMoment)/rightWeight - leftMoment/leftWeight); d > apart && d < math.Inf(1) {
			apart = d
		}
		score := leftWeight * rightWeight * apart * apart
		if len(cells[k].Counts) != len(cells[k-1].Counts) || cells[k].IsPoint() || cells[k-1].IsPoint() {
			score *= 1 + leastFraction
		}
		allowed := !byCounts || !slices.Equal(cells[k].Counts, cells[k-1].Counts)
		if allowed && (b.cells[0] == nil || score > best) {
			best, b.cells = score, [2][]cell.Cell{cells[:k:k], cells[k:]}
			b.distance = [2]float64{rightWeight * apart / w.t.scale[j], leftWeight * apart / w.t.scale[j]}
		}
	}
	return b
}

// withinCell parts variable j's values between two neighbours on the step of its holder.
func (w *worker) withinCell(j int) branch {
	c := &w.open[j][w.holder[j]]
	below := c.Floor(w.x[j])
	if below == c.Hi {
		below = c.Floor(math.Nextafter(below, math.Inf(-1)))
	}
	above := after(c, below)
	part := min(max((w.x[j]-below)/(above-below), 0), 1)
	return branch{kind: onStep, of: j, cells: w.cut(j, below, above), distance: [2]float64{part, 1 - part}}
}

// acrossInterval parts variable j's holder well clear of the relaxed value, on its longer side.
// The far part then has a slope that round-off cannot turn.
func (w *worker) acrossInterval(j int) branch {
	c, x := &w.open[j][w.holder[j]], w.x[j]
	reach := farSplit * max(math.Abs(x), w.t.scale[j])
	at := x + min((c.Hi-x)/2, reach)
	if x-c.Lo > c.Hi-x {
		at = x - min((x-c.Lo)/2, reach)
	}
	at = c.Nearest(at)
	return branch{kind: onInterval, of: j, cells: w.cut(j, at, at), distance: [2]float64{max(x-at, 0), max(at-x, 0)}}
}

// cut returns variable j's cells up to the value below in its holder, and those from above on.
func (w *worker) cut(j int, below, above float64) [2][]cell.Cell {
	cells, h := w.open[j], w.holder[j]
	both := append(append(make([]cell.Cell, 0, len(cells)+1), cells[:h+1]...), cells[h:]...)
	both[h].Hi, both[h+1].Lo = below, above
	return [2][]cell.Cell{both[: h+1 : h+1], both[h+1:]}
}
