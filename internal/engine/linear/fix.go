package linear

// A reducedCost is the least by which the bound rises as a column moves a unit: up
// from its lower end if it is positive, and else down from its upper end.
type reducedCost struct {
	j       int
	reduced float64
}

// reducedCosts returns the reduced costs of the relaxation just solved, whose bound is value.
func (w *worker) reducedCosts(value float64) []reducedCost {
	if value == -inf || w.cutoff == inf && w.diveRules == nil {
		return nil
	}
	var reducedCosts []reducedCost
	reduced := w.solver.Reduced()
	for _, j := range w.discrete {
		if reduced[j] != 0 && w.lo[j] < w.hi[j] && !w.domains[j].convex() {
			reducedCosts = append(reducedCosts, reducedCost{j, reduced[j]})
		}
	}
	for k, vb := range w.variableBounds {
		// To turn on, x/end and the surplus must add up to 1. To turn off, x must leave its far end.
		slope, far := reduced[vb.x]*vb.end, w.hi[vb.x]+w.lo[vb.x]
		switch on := min(slope, reduced[w.surplus(k)]); {
		case w.lo[vb.z] == w.hi[vb.z]:
		case on > 0:
			reducedCosts = append(reducedCosts, reducedCost{vb.z, on})
		case slope < 0 && far/vb.end < inf:
			reducedCosts = append(reducedCosts, reducedCost{vb.z, reduced[vb.x] * far})
		}
	}
	return reducedCosts
}

// fixByReducedCost drops the values whose reduced cost alone lifts the bound to
// the cutoff, and reports whether the box may still hold a point (Crowder, Johnson
// and Padberg, "Solving large-scale zero-one linear programming problems").
// It needs no solve.
func (w *worker) fixByReducedCost(reducedCosts []reducedCost, value float64) bool {
	for _, c := range reducedCosts {
		d, lo, hi := &w.domains[c.j], w.lo[c.j], w.hi[c.j]
		reach := (w.cutoff - w.constant - value) / c.reduced
		var distance float64 // to the nearest value that is dropped
		switch {
		case reach > 0 && lo > -inf && lo+reach < hi:
			kept := d.piece(d.floor(lo + reach)).Hi
			distance, hi = d.above(kept)-lo, kept
		case reach < 0 && hi < inf && hi+reach > lo:
			kept := d.piece(d.ceil(hi + reach)).Lo
			distance, lo = d.below(kept)-hi, kept
		}
		if bound := w.objectiveBound(value + c.reduced*distance); bound >= w.cutoff && (lo > w.lo[c.j] || hi < w.hi[c.j]) {
			w.close(bound)
			w.narrow(change{c.j, lo, hi})
		}
	}
	return w.propagate()
}
