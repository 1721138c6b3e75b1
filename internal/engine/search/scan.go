package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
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

// scan runs the kernel on the rows in w.swaps. A kink at zero is replaced by
// the tangent that leaves the gradient nearest to zero, which is a lower bound.
func (w *walker) scan() {
	s := &w.swaps
	s.Grad, s.Diag, s.Lo, s.Hi = w.gradient, w.tableau.d, w.lo, w.hi
	if len(w.Kinks) > 0 {
		y := w.support.Y()
		for j, g := range w.gradient {
			weight := w.KinkValue(j, 1, y)
			switch {
			case w.lo[j] >= 0 || w.hi[j] > 0 && g < -weight:
				w.nearest[j] = g + weight
			case w.hi[j] <= 0 || g > weight:
				w.nearest[j] = g - weight
			default:
				w.nearest[j] = 0
			}
		}
		s.Grad = w.nearest
		w.work += int64(30 * w.Dim())
	}
	kernel.SwapScan(w.best, s)
	w.work += int64((2*len(s.Base) + 8) * w.Dim())
}

// visitColumns visits on-off variables in the order of w.best while they can
// still beat the moves found. If the limits rule out all of a batch, it goes on to the next.
func (w *walker) visitColumns(visit func(j int)) {
	for _, j := range w.tabu {
		w.best[j] = math.Inf(1)
	}
	for _, j := range w.support.variable {
		if j != vacant && !w.mayEnter(j) {
			w.best[j] = math.Inf(1)
		}
	}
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
	entry := w.entry[:len(w.best)]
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
