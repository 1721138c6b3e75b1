package linear

// A price is the least by which the bound rises as a column moves a unit: up
// from its lower end if it is positive, and else down from its upper end.
type price struct {
	j       int
	reduced float64
}

// prices returns the reduced costs of the relaxation just solved, whose bound is value.
func (w *worker) prices(value float64) []price {
	if value == -inf || w.cutoff == inf && w.roundings == nil {
		return nil
	}
	var prices []price
	reduced := w.solver.Reduced()
	for _, j := range w.discrete {
		if reduced[j] != 0 && w.lo[j] < w.hi[j] && !w.domains[j].convex() {
			prices = append(prices, price{j, reduced[j]})
		}
	}
	for k, s := range w.oneSided {
		// To turn on, x/end and the excess must add up to 1. To turn off, x must leave its far end.
		slope, far := reduced[s.x]*s.end, w.hi[s.x]+w.lo[s.x]
		switch on := min(slope, reduced[w.excess(k)]); {
		case w.lo[s.z] == w.hi[s.z]:
		case on > 0:
			prices = append(prices, price{s.z, on})
		case slope < 0 && far/s.end < inf:
			prices = append(prices, price{s.z, reduced[s.x] * far})
		}
	}
	return prices
}

// fix drops the values whose price alone lifts the bound to the cutoff, and
// reports whether the box may still hold a point.
func (w *worker) fix(prices []price, value float64) bool {
	for _, p := range prices {
		d, lo, hi := &w.domains[p.j], w.lo[p.j], w.hi[p.j]
		reach := (w.cutoff - w.constant - value) / p.reduced
		var distance float64 // to the nearest value that is dropped
		switch {
		case reach > 0 && lo > -inf && lo+reach < hi:
			kept := d.piece(d.floor(lo + reach)).Hi
			distance, hi = d.above(kept)-lo, kept
		case reach < 0 && hi < inf && hi+reach > lo:
			kept := d.piece(d.ceil(hi + reach)).Lo
			distance, lo = d.below(kept)-hi, kept
		}
		if bound := w.lift(value + p.reduced*distance); bound >= w.cutoff && (lo > w.lo[p.j] || hi < w.hi[p.j]) {
			w.close(bound)
			w.narrow(change{p.j, lo, hi})
		}
	}
	return w.propagate()
}
