package search

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	// Past the first alwaysScanned departures, one in scanShare is scanned.
	alwaysScanned, scanShare = 10, 3
	scanNoise                = 2
	// columnTrials is how many of the kernel's best columns are priced in full.
	columnTrials = 24
)

// A column is a variable with a lower bound on the price of its moves.
type column struct {
	j     int
	bound float64
}

// scanSwaps bounds the swaps of all on-off variables in one pass over the
// tableau, and prices the best in full. Of many departures it scans only the
// cheaper part, by a noisy measure, so that in time each has its turn.
// That is a candidate list strategy, in Glover's term.
func (w *walker) scanSwaps() {
	w.noisyCosts = w.noisyCosts[:0]
	for _, d := range w.departures {
		w.noisyCosts = append(w.noisyCosts, d.base*(1+scanNoise*w.rng.Float64()))
	}
	most := math.Inf(1)
	if len(w.departures) > alwaysScanned {
		count := alwaysScanned + (len(w.departures)-alwaysScanned)/scanShare
		w.sorted = append(w.sorted[:0], w.noisyCosts...)
		most = order.KthLargest(w.sorted, len(w.sorted)+1-count)
	}
	w.clearScan()
	for i, d := range w.departures {
		if w.noisyCosts[i] <= most {
			w.addToScan(d)
		}
	}
	w.scan()
	w.visitColumns(w.priceSwaps)
}

func (w *walker) clearScan() {
	s := &w.swaps
	w.places, s.Base, s.Shift, s.Curve = w.places[:0], s.Base[:0], s.Shift[:0], s.Curve[:0]
}

func (w *walker) addToScan(d departure) {
	s := &w.swaps
	w.places, s.Base, s.Shift, s.Curve = append(w.places, d.at), append(s.Base, d.base), append(s.Shift, d.shift), append(s.Curve, d.curve)
}

// prepareScan gives the kernel its columns. It replaces each kink by a tangent,
// so that the scan gives lower bounds. A kink further off than a typical move gets
// its tangent at rest. A nearer one gets that on the side to which its variable
// can go or, if it can go to both, the one that leaves the gradient nearest to zero.
func (w *walker) prepareScan() {
	s := &w.swaps
	s.Grad, s.Diag, s.Lo, s.Hi, w.entries = w.gradient, w.tableau.d, w.lo, w.hi, w.entry
	if len(w.Kinks) == 0 {
		return
	}
	s.Grad, w.entries = w.slope, w.offset
	copy(w.slope, w.gradient)
	copy(w.offset, w.entry)
	typical := kernel.Norm(w.support.X()[w.support.elastic:]) / math.Sqrt(float64(len(w.tableau.members)+1))
	for i := range w.Kinks {
		k, price := &w.Kinks[i], 1.0
		if k.Row != qp.Objective {
			price = w.support.Y()[k.Row]
		}
		if price <= 0 {
			continue
		}
		for j, g := range w.slope {
			weight, center := price*k.Weight[j], k.Center[j]
			tangent := weight
			switch {
			case math.Abs(center) > typical:
				tangent = math.Copysign(weight, -center)
			case w.hi[j] <= 0:
				tangent = -weight
			case w.lo[j] < 0:
				tangent = min(max(-g, -weight), weight)
			}
			w.slope[j] = g + tangent
			w.offset[j] -= tangent*center + weight*math.Abs(center)
		}
		w.work += int64(16 * w.Dim())
	}
}

// scan runs the kernel on the rows in w.swaps.
func (w *walker) scan() {
	w.tableau.w.SwapScan(w.best, w.places, &w.swaps)
	w.tableau.countPasses(2*len(w.places) + 8)
}

// strike takes variables out of the last scan.
func (w *walker) strike(variables []int) {
	for _, j := range variables {
		if j != vacant {
			w.best[j] = math.Inf(1)
		}
	}
}

// visitColumns visits resting variables in the order of w.best while they can
// still beat the moves found. If the limits rule out all of a batch, it goes on to the next.
func (w *walker) visitColumns(visit func(j int)) {
	w.strike(w.tabu)
	w.strike(w.support.variable)
	for batch := 2 * trials; ; batch = columnTrials {
		w.shortlistColumns(batch)
		for _, c := range w.columns {
			if !(c.bound < w.ceiling()) {
				return
			}
			visit(c.j)
			w.best[c.j] = math.Inf(1)
		}
		if len(w.columns) < batch || batch == columnTrials && len(w.moves) == trials {
			return
		}
	}
}

// shortlistColumns lists the count columns with the least bounds, least first.
func (w *walker) shortlistColumns(count int) {
	list, cut := w.columns[:0], w.ceiling()
	for j := nextBelow(w.best, w.entries, 0, cut); j < len(w.best); j = nextBelow(w.best, w.entries, j+1, cut) {
		bound := w.best[j] + w.entries[j]
		if len(list) < count {
			list = append(list, column{})
		}
		i := len(list) - 1
		for ; i > 0 && list[i-1].bound > bound; i-- {
			list[i] = list[i-1]
		}
		list[i] = column{j, bound}
		if len(list) == count {
			cut = list[count-1].bound
		}
	}
	w.columns = list
	w.work += int64(8 * len(w.best))
}

// nextBelow returns the first j from start on with a[j] + b[j] < cut, or else len(a).
func nextBelow(a, b []float64, start int, cut float64) int {
	j := start
	for ; j+4 <= len(a); j += 4 {
		p, q := (*[4]float64)(a[j:j+4]), (*[4]float64)(b[j:j+4])
		if p[0]+q[0] < cut || p[1]+q[1] < cut || p[2]+q[2] < cut || p[3]+q[3] < cut {
			break
		}
	}
	for j < len(a) && !(a[j]+b[j] < cut) {
		j++
	}
	return j
}
