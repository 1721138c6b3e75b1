package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	// The temperature falls from hot to cold, in mean prices of a nonzero.
	hot, cold = 0.15, 0.03
	// sweepTrials bounds the trials of a sweep, so that a walk on a large problem keeps to its work.
	sweepTrials = 1000
	// maxSweepsPerWalk ends a walk on a small problem long before its work does.
	maxSweepsPerWalk = 5000
)

// A schedule is a way to walk.
type schedule struct {
	// softness is the part of a charge that grows with the root of the distance,
	// which leads a small entry towards zero. The rest falls on any distance.
	softness float64
	// price is that of each limit and gap at the start, in a column's mean share of the
	// objective. It rises by the factor growth over a walk that never meets the rule,
	// and falls as fast while the rule is met.
	price, growth float64
	fromBest      bool // whether to start at the run's point, if there is one
}

// A walk is simulated annealing (Kirkpatrick, Gelatt and Vecchi, "Optimization by
// simulated annealing") among adjacent vertices, as in Walker, "A heuristic adjacent
// extreme point algorithm for the fixed charge problem". Use it to lower a count, or
// a cost at the same count, where every move must keep many rows. A trial costs one solve with the basis.
//
// A column moves, and the basic ones with it, until one of them reaches a stop: a
// center or an end of a piece. So the rows always hold, and a pivot at which several
// arrive together lowers the count. Limits and gaps have prices, which follow whether they are met.
type walk struct {
	*attempt
	tableau  *lp.Tableau
	x        []float64 // the columns, then the rows' values
	now      tally
	moves    []move
	softness float64
}

// A move takes an entry of x to a new value.
type move struct {
	j  int
	to float64
}

// anneal walks from a vertex for about the given work.
func (a *attempt) anneal(start []float64, s schedule, work int64) {
	w := walk{attempt: a, x: slices.Clone(start), softness: s.softness}
	w.tableau = a.fixed.Tableau(w.addRowValues())
	if w.tableau == nil {
		return
	}
	defer func() { a.work += w.tableau.Work() }()
	a.gapPrice = s.price * (a.meanGain + a.meanCost)
	for i := range a.prices {
		a.prices[i] = a.gapPrice
	}
	began, progress := a.work, 0.0
	if !w.refresh() {
		return
	}
	for sweeps := 1.0; progress < 1 && w.sweep(hot*math.Pow(cold/hot, progress)); sweeps++ {
		before := progress
		progress = max(float64(a.work-began+w.tableau.Work())/float64(work), sweeps/maxSweepsPerWalk)
		w.adjustPrices(math.Pow(s.growth, min(progress, 1)-before))
	}
}

// addRowValues completes x, and returns its entries that are not at a stop.
func (w *walk) addRowValues() (loose []int) {
	for j, v := range w.x {
		if _, stopped := w.snap(j, v); !stopped {
			loose = append(loose, j)
		}
	}
	for i := range w.rows {
		row, size := &w.rows[i], 0.0
		for k, a := range row.Coef {
			size += math.Abs(a * w.x[row.Variable(k)])
		}
		value := min(max(row.Value(w.x[:len(w.cost)]), row.Lo), row.Hi)
		switch {
		case value-row.Lo <= stopTolerance*size:
			value = row.Lo
		case row.Hi-value <= stopTolerance*size:
			value = row.Hi
		default:
			loose = append(loose, len(w.x))
		}
		w.x = append(w.x, value)
	}
	return loose
}

// refresh clears the point of the round-off that moves have left. It returns false if the run is cancelled.
func (w *walk) refresh() bool {
	if !w.tableau.Refresh(w.x) {
		return false
	}
	for j := range w.cost {
		if w.tableau.IsBasic(j) {
			w.x[j], _ = w.snap(j, w.x[j])
		}
	}
	w.now = w.tally(w.x)
	w.work += columnWork * int64(len(w.x))
	return true
}

// sweep tries about one move for each column. It returns false if the run is cancelled.
func (w *walk) sweep(heat float64) bool {
	unit := w.gapPrice
	for _, price := range w.prices {
		unit = max(unit, math.Abs(price))
	}
	temperature := heat * (w.meanCost + unit)
	for trial := range min(len(w.x), sweepTrials) {
		w.work += columnWork
		if j := w.rng.IntN(len(w.x)); !w.tableau.IsBasic(j) {
			w.try(j, temperature*w.rng.ExpFloat64())
		}
		if w.tableau.Stale() && !w.refresh() || trial%32 == 0 && w.run.Cancelled() {
			return false
		}
	}
	return true
}

// adjustPrices raises the price of each rule that is broken by a factor, and lowers the others.
// That of a limit is negative while too few are counted.
func (w *walk) adjustPrices(factor float64) {
	adjust := func(price *float64, met bool) {
		if met {
			*price /= factor
		} else {
			*price *= factor
		}
	}
	for i, count := range w.now.counts {
		l, price := &w.limits[i], &w.prices[i]
		if count > l.Max && *price < 0 || count < l.Min && *price > 0 {
			*price = -*price
		}
		adjust(price, l.Min <= count && count <= l.Max)
	}
	adjust(&w.gapPrice, w.now.inGaps == 0)
}

// ends returns the range of entry j of x.
func (w *walk) ends(j int) (lo, hi float64) {
	if n := len(w.cost); j >= n {
		return w.rows[j-n].Lo, w.rows[j-n].Hi
	}
	return w.lo[j], w.hi[j]
}

// ahead returns the stop that entry j reaches first as it moves at the given slope.
// One that is at a stop stays there if it is sticky or can go no further.
func (w *walk) ahead(j int, slope float64, sticky bool) float64 {
	sign := math.Copysign(1, slope)
	if j >= len(w.cost) {
		lo, hi := w.ends(j)
		return sign * max(sign*lo, sign*hi)
	}
	margin := sign * stopTolerance * w.span[j]
	if sticky {
		margin = -margin
	}
	return w.nextStop(j, w.x[j]+margin, sign)
}

// try moves entry j, which is not basic, to the next vertex, if that raises the energy by no more than allowed.
func (w *walk) try(j int, allowed float64) {
	lo, hi := w.ends(j)
	if lo == hi {
		return
	}
	sign, sticky := 1.0, w.rng.IntN(2) == 0
	if w.x[j] >= hi || w.x[j] > lo && w.rng.IntN(2) == 0 {
		sign = -1
	}
	edge := w.tableau.Edge(j)
	w.work += trialWork * int64(1+len(edge))
	w.moves = append(w.moves[:0], move{j, w.ahead(j, sign, false)})
	own := math.Abs(w.moves[0].to - w.x[j])
	step := own
	for _, r := range edge {
		stop := w.ahead(r.Variable, sign*r.Slope, sticky)
		w.moves = append(w.moves, move{r.Variable, stop})
		step = min(step, max(0, (stop-w.x[r.Variable])/(sign*r.Slope)))
	}
	if step == inf {
		return
	}
	var leave lp.Rate
	for k, r := range edge {
		if w.advance(&w.moves[k+1], sign*r.Slope, step) && r.Pivot > leave.Pivot {
			leave = r
		}
	}
	flips := w.advance(&w.moves[0], sign, step)
	if !flips && !leave.Stable() || !(w.rise() <= allowed) {
		return
	}
	if !flips {
		w.tableau.Exchange(leave)
	}
	for _, m := range w.moves {
		if m.j < len(w.cost) {
			w.add(&w.now, m.j, w.x[m.j], -1)
			w.add(&w.now, m.j, m.to, 1)
		}
		w.x[m.j] = m.to
	}
	w.consider(w.x, &w.now)
}

// advance reports whether a step brings a move to the stop that it aims at, and if not cuts the move short.
func (w *walk) advance(m *move, slope, step float64) bool {
	if (m.to-w.x[m.j])/slope <= step*(1+stopTolerance) {
		return true
	}
	m.to = w.x[m.j] + slope*step
	if m.j < len(w.cost) {
		m.to, _ = w.snap(m.j, m.to)
	}
	return false
}

// rise returns the change of energy that the moves would make.
func (w *walk) rise() (sum float64) {
	for _, m := range w.moves {
		if m.j < len(w.cost) && m.to != w.x[m.j] {
			sum += w.energy(m.j, m.to) - w.energy(m.j, w.x[m.j])
		}
	}
	return sum
}

// energy returns column j's share of the objective at x, with the prices of its charges and gaps.
func (w *walk) energy(j int, x float64) float64 {
	share := func(distance float64) float64 { return 1 - w.softness + w.softness*math.Sqrt(distance) }
	sum := w.cost[j] * x
	for _, c := range w.charges[j] {
		if x != c.center {
			sum += w.price(c) * share(math.Abs(x-c.center)/w.span[j])
		}
	}
	if d := &w.domains[j]; !d.convex() {
		if down, up := d.floor(x), d.ceil(x); down < up {
			sum += w.gapPrice * share(2*min(x-down, up-x)/(up-down))
		}
	}
	return sum
}
