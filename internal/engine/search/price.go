package search

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	nobody = -1
	// trials is the most moves that are solved exactly in one step.
	trials = 4
)

// A move sends a variable from an interval to a point, another from a point to
// any other cell, or both.
//
// Its price is the change in the Lagrangian when the tableau's members follow
// at their minimum. That is exact if no bound or row changes its status, and
// otherwise optimistic.
type move struct {
	leaving, leavingCell   int
	entering, enteringCell int
	x                      float64 // where the entering variable is expected to end
	price                  float64
}

// A departure is a member going to a point. By itself it costs base; it then
// adds shift·W[at,j] to the gradient of j and curve·W[at,j]² to its curvature.
type departure struct {
	j, cell, at        int
	base, shift, curve float64
}

// pricer is the scratch space of pricing.
type pricer struct {
	gradient, best     []float64
	slope, offset      []float64 // per column, of a line below its gradient, kinks and cost of entry
	entries            []float64 // offset or, without kinks, the landscape's entry
	pinned             []int     // the variables that have a slot and may leave a point
	swaps              kernel.Swaps
	noisyCosts, sorted []float64 // of the departures
	departures         []departure
	columns            []column
	moves              []move
	rows               [][]float64
	places             []int     // rows of the tableau
	column             []float64 // of the tableau
	coefficients       []float64
	allowed            int // the most violation of the limits that a move may leave
}

func newPricer(l *landscape) pricer {
	n := l.Dim()
	return pricer{gradient: make([]float64, n), slope: make([]float64, n), offset: make([]float64, n), best: make([]float64, n)}
}

// bestMoves returns the cheapest moves that are not tabu, cheapest first. While
// a limit is broken they must all mend it; otherwise none may break one by more than overrun.
func (w *walker) bestMoves(overrun int) []move {
	w.makeRoom()
	w.moves = w.moves[:0]
	w.allowed = overrun
	violation := w.limitViolation()
	if violation > overrun {
		w.allowed = violation - 1
	}
	if w.jumps {
		w.priceJumps()
		return w.moves
	}
	w.computeGradient()
	w.listDepartures()
	for _, d := range w.departures {
		if d.base < w.ceiling() && w.permits(d.j, d.cell, nobody, 0) {
			w.consider(move{leaving: d.j, leavingCell: d.cell, entering: nobody, price: d.base})
		}
	}
	w.pinned = w.pinned[:0]
	for _, j := range w.support.variable {
		if j != vacant && w.mayEnter(j) {
			w.pinned = append(w.pinned, j)
		}
	}
	w.prepareScan()
	w.priceAdds()
	for _, j := range w.pinned {
		w.priceSwaps(j)
	}
	if violation <= overrun || len(w.moves) == 0 {
		w.scanSwaps()
	}
	return w.moves
}

func (w *walker) listDepartures() {
	w.departures = w.departures[:0]
	t, y := w.tableau, w.support.Y()
	for at, j := range t.members {
		if j >= w.Dim() || w.tabuUntil[j] > w.clock {
			continue
		}
		x, curve := w.support.at(j), 1/max(t.inverse.At(at, at), leastInverse)
		here := w.cellOf(j).Cost + w.KinkValue(j, x, y)
		for cell := range w.Cells[j] {
			if c := &w.Cells[j][cell]; c.IsPoint() {
				step := c.Lo - x
				base := step*(w.gradient[j]+curve*step/2) + c.Cost + w.KinkValue(j, c.Lo, y) - here
				w.departures = append(w.departures, departure{j, cell, at, base, step * curve, curve})
			}
		}
	}
}

func (w *walker) mayEnter(j int) bool { return w.tabuUntil[j] <= w.clock && w.cellOf(j).IsPoint() }

// permits reports whether the limits allow the two changes of cell.
func (w *walker) permits(i, cellI, j, cellJ int) bool {
	if len(w.limits) == 0 {
		return true
	}
	w.shiftCounts(i, cellI, 1)
	w.shiftCounts(j, cellJ, 1)
	violation := w.limitViolation()
	w.shiftCounts(i, cellI, -1)
	w.shiftCounts(j, cellJ, -1)
	return violation <= w.allowed
}

func (w *walker) shiftCounts(j, cell, sign int) {
	if j == nobody {
		return
	}
	for _, l := range w.cellOf(j).Counts {
		w.count[l] -= sign
	}
	for _, l := range w.Cells[j][cell].Counts {
		w.count[l] += sign
	}
}

// ceiling returns the price that a move must beat to be considered.
func (w *walker) ceiling() float64 {
	if len(w.moves) < trials {
		return math.Inf(1)
	}
	return w.moves[trials-1].price
}

func (w *walker) consider(m move) {
	if !(m.price < w.ceiling()) {
		return
	}
	if len(w.moves) < trials {
		w.moves = append(w.moves, m)
	}
	i := len(w.moves) - 1
	for ; i > 0 && w.moves[i-1].price > m.price; i-- {
		w.moves[i] = w.moves[i-1]
	}
	w.moves[i] = m
}

// priceEntry considers, after the departure d, each move of j from its point,
// where it has the given gradient and curvature.
func (w *walker) priceEntry(d *departure, j int, gradient, curvature float64) {
	from, y := w.cellOf(j), w.support.Y()
	x := from.Lo
	slope := gradient - curvature*x // of the same parabola about zero
	here := x*(slope+curvature*x/2) + from.Cost + w.KinkValue(j, x, y)
	for cell := range w.Cells[j] {
		if cell == w.cell[j] {
			continue
		}
		to := &w.Cells[j][cell]
		there, at := w.Minimise(j, to, slope, curvature, y)
		price := d.base + there + to.Cost - here
		if at != x && price < w.ceiling() && w.permits(d.j, d.cell, j, cell) {
			w.consider(move{d.j, d.cell, j, cell, at, price})
		}
	}
	w.work += int64(max(100, 80*(len(w.Cells[j])-2)))
}

// priceAdds considers the moves that have no leaving variable.
func (w *walker) priceAdds() {
	none := departure{j: nobody}
	add := func(j int) { w.priceEntry(&none, j, w.gradient[j], max(w.tableau.d[j], leastPivot)) }
	for _, j := range w.pinned {
		add(j)
	}
	full := func(l int) bool { return w.count[l]+1-w.limits[l].Max > w.allowed }
	for l, raising := range w.raises {
		if full(l) && len(raising) == w.movable {
			return
		}
	}
	w.clearScan()
	w.addToScan(none) // any row serves, as nothing departs
	w.scan()
	for l, raising := range w.raises {
		if full(l) {
			w.strike(raising)
		}
	}
	w.visitColumns(add)
}

// priceSwaps considers j against every departure.
func (w *walker) priceSwaps(j int) {
	t := w.tableau
	gradient, curvature := w.gradient[j], max(t.d[j], leastPivot)
	from := w.cellOf(j)
	gainless := from.Cost + w.KinkValue(j, from.Lo, w.support.Y()) // no entry can gain more than g²/2d and this
	w.column = slices.Grow(w.column[:0], len(t.members))[:len(t.members)]
	t.w.ReadColumn(w.column, j)
	for i := range w.departures {
		d := &w.departures[i]
		entry := w.column[d.at]
		g, c := gradient+d.shift*entry, curvature+d.curve*entry*entry
		if g*g > 2*c*(d.base-gainless-w.ceiling()) {
			w.priceEntry(d, j, g, c)
		}
	}
	w.work += int64(16 * len(w.departures))
}
