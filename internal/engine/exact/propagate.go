package exact

import "slices"

// An activity counts, for one limit, the variables that must and that may count towards it.
type activity struct{ must, may int }

// propagate closes cells that a full limit rules out, and reports whether the limits can still be met.
// Each limit that closes some costs another pass over the open cells.
func (w *worker) propagate() bool {
	for again := len(w.Limits) > 0; again; {
		again = false
		w.computeActivities()
		for l, t := range w.activities {
			limit := w.Limits[l]
			if t.must > limit.Max || t.may < limit.Min {
				return false
			}
			if t.must < t.may && (t.must == limit.Max || t.may == limit.Min) && w.settleLimit(l, t.may == limit.Min) {
				again = true
				break
			}
		}
	}
	return true
}

func (w *worker) computeActivities() {
	clear(w.activities)
	for j, open := range w.relaxation.open {
		cells := w.Cells[j]
		if open.decided() {
			for _, l := range cells[open.first].Counts {
				w.activities[l].must++
				w.activities[l].may++
			}
			continue
		}
		size := 0
		for cell := int(open.first); cell <= int(open.last); cell++ {
			if open.has(cell) {
				size++
				for _, l := range cells[cell].Counts {
					w.counted[l] = 0
				}
			}
		}
		for cell := int(open.first); cell <= int(open.last); cell++ {
			if !open.has(cell) {
				continue
			}
			for _, l := range cells[cell].Counts {
				if w.counted[l]++; w.counted[l] == 1 {
					w.activities[l].may++
				}
				if w.counted[l] == size {
					w.activities[l].must++
				}
			}
		}
	}
	w.overhead += int64(60 * len(w.Cells))
}

// settleLimit makes each variable that has the choice count towards limit l, or
// not. It reports whether it changed any.
func (w *worker) settleLimit(l int, counts bool) bool {
	changed := false
	for j, open := range w.relaxation.open {
		kept, possible := open, false
		for cell := int(open.first); cell <= int(open.last) && !open.decided(); cell++ {
			switch {
			case !open.has(cell):
			case slices.Contains(w.Cells[j][cell].Counts, l) == counts:
				possible = true
			case !kept.decided():
				kept = kept.without(cell)
			}
		}
		if possible && kept != open {
			w.narrow(change{j, kept})
			changed = true
		}
	}
	return changed
}
