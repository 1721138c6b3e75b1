package linear

// fixByReducedCost drops the values whose reduced cost alone lifts the bound of
// the last proof to the cutoff, and reports whether the box may still hold a point
// (Crowder, Johnson and Padberg, "Solving large-scale zero-one linear programming
// problems"). It needs no solve.
func (w *worker) fixByReducedCost() bool {
	room := w.cutoff - w.dual.Bound().Value()
	if !(room < inf) {
		return true
	}
	for _, j := range w.discrete {
		d, lo, hi := &w.domains[j], w.lo[j], w.hi[j]
		if lo == hi || d.convex() {
			continue
		}
		kept, dropped := change{j, lo, hi}, change{j, lo, hi}
		switch reach := room / w.dual.Slope(j); {
		case reach > 0 && lo > -inf && lo+reach < hi:
			kept.hi = d.piece(d.floor(lo + reach)).Hi
			dropped.lo = d.above(kept.hi)
		case reach < 0 && hi < inf && hi+reach > lo:
			kept.lo = d.piece(d.ceil(hi + reach)).Lo
			dropped.hi = d.below(kept.lo)
		}
		if kept.lo <= lo && kept.hi >= hi {
			continue
		}
		if bound := w.stepped(w.dual.Within(j, dropped.lo, dropped.hi)); w.closes(bound) {
			w.close(bound)
			w.narrow(kept)
		}
	}
	return w.propagate()
}
