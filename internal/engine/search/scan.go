package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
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
		slices.Sort(w.sorted)
		most = w.sorted[count-1]
	}
	w.clearScan()
	for i, d := range w.departures {
		if w.noisyCosts[i] <= most {
			w.addToScan(w.tableau.w.Row(d.at), d)
		}
	}
	w.scan()
	w.visitColumns(w.priceSwaps)
}

func (w *walker) clearScan() {
	s := &w.swaps
	s.Rows, s.Base, s.Shift, s.Curve = s.Rows[:0], s.Base[:0], s.Shift[:0], s.Curve[:0]
}

func (w *walker) addToScan(row []float64, d departure) {
	s := &w.swaps
	s.Rows, s.Base, s.Shift, s.Curve = append(s.Rows, row), append(s.Base, d.base), append(s.Shift, d.shift), append(s.Curve, d.curve)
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
	kernel.SwapScan(w.best, &w.swaps)
	w.work += int64((2*len(w.swaps.Base) + 8) * w.Dim())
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
	entry := w.entries[:len(w.best)]
	for j, bound := range w.best {
		if bound += entry[j]; !(bound < cut) {
			continue
		}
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
