package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// round sets point to the variables of x, each in its domain, and at its center if it is beside it.
func (w *worker) round(x []float64) {
	for j := range w.point {
		w.point[j] = w.domains[j].nearest(x[j])
	}
	for _, ind := range w.indicators {
		if math.Abs(x[ind.x]-ind.center) <= integralityTolerance*centerFactor*ind.span && w.lo[ind.z] == 0 {
			w.point[ind.x] = ind.center
		}
	}
	clearSigns(w.point)
	w.overhead += columnWork * int64(len(x))
}

// clearSigns turns each −0 into 0.
func clearSigns(x []float64) {
	for j, v := range x {
		if v == 0 {
			x[j] = 0
		}
	}
}

// offer rounds x and offers it to the run. It reports whether the point is feasible.
func (w *worker) offer(x []float64) bool {
	w.round(x)
	run := w.tree.run
	value := run.Offer(w.point, nil)
	w.overhead += w.tree.verifyWork
	if value < inf {
		w.cutoff, w.known = min(w.cutoff, run.CutoffAt(w.point, value)), slices.Clone(w.point)
	}
	return value < inf
}

// accept offers a relaxed point that needs no more than rounding. If that breaks
// a row, the variables are solved for again within their pieces, and without the
// indicators, whose size would loosen the solver's tolerance.
func (w *worker) accept(x []float64) bool {
	if w.offer(x) {
		return true
	}
	solver := w.withoutIndicators()
	for j, v := range w.point {
		piece := w.domains[j].piece(v)
		solver.SetBounds(j, piece.Lo, piece.Hi)
	}
	for _, ind := range w.indicators {
		if w.point[ind.x] == ind.center {
			solver.SetBounds(ind.x, ind.center, ind.center)
		}
	}
	solver.Stop, solver.MaxWork = w.solver.Stop, max(w.allowance-w.used(), 1)
	status := solver.Solve()
	w.overhead += solver.Work
	return hasPoint(status) && w.offer(solver.X())
}

func hasPoint(status lp.Status) bool { return status == lp.Optimal || status == lp.Unbounded }

// A diveRule is a way to dive.
type diveRule struct {
	side     func(*candidate) int // the side to take; candidates that are nearest to it go first
	confined bool                 // columns that need no branching at the start keep their pieces, which makes the dive short
}

func upward(*candidate) int   { return up }
func downward(*candidate) int { return down }

var diveRules = []diveRule{
	{upward, true}, {(*candidate).nearer, true},
	{upward, false}, {(*candidate).nearer, false}, {downward, false},
}

// confine keeps each column that needs no branching at x in the piece where it is.
func (w *worker) confine(x []float64) bool {
	loose := map[int]bool{}
	for _, c := range w.violations(x, integralityTolerance) {
		loose[c.j] = true
	}
	for _, j := range w.discrete {
		if !loose[j] {
			d := &w.domains[j]
			piece := d.piece(d.nearest(x[j]))
			w.narrow(change{j, piece.Lo, piece.Hi})
		}
	}
	return w.propagate()
}

// diveNodes is the work that a dive may take, in average nodes.
const diveNodes = 200

// batchShare is the part of the candidates that a dive takes between two solves, as long as that succeeds.
const batchShare = 4

// dive looks for a point by taking one side of some candidates after another. If
// that fails it takes half as many, and of a single candidate the other side.
//
// It is fractional diving (Berthold, "Primal heuristics for mixed integer
// programs"). Every rule runs at the root, and later one at a time, within
// divingShare of the work.
func (w *worker) dive(r diveRule, basis lp.Basis) {
	defer w.solver.Restore(basis)
	defer w.undo(len(w.trail))
	before := w.used()
	defer func() { w.diving += w.used() - before }()
	left := func() int64 { return min(diveNodes*w.nodeWork, w.allowance/8) - (w.used() - before) }
	take := func(candidates []candidate, side func(*candidate) int) bool {
		mark := len(w.trail)
		taken := !slices.ContainsFunc(candidates, func(c candidate) bool { return !w.narrow(c.side(side(&c))) }) &&
			w.propagate() && left() > 0 && hasPoint(w.solve(left()))
		if !taken {
			w.undo(mark)
		}
		return taken
	}
	if r.confined && !w.confine(w.x) {
		return
	}
	side := r.side
	for x := w.x; left() > 0 && !w.spent(); x = w.solver.X() {
		candidates := w.violations(x, integralityTolerance)
		if len(candidates) == 0 {
			w.accept(x)
			return
		}
		slices.SortStableFunc(candidates, func(a, b candidate) int {
			return cmp.Or(cmp.Compare(a.distance[side(&a)], b.distance[side(&b)]), cmp.Compare(b.distance[1-side(&b)], a.distance[1-side(&a)]))
		})
		batch := 1 + len(candidates)/batchShare
		for batch > 0 && !take(candidates[:batch], side) {
			batch /= 2
		}
		if batch == 0 && !take(candidates[:1], func(c *candidate) int { return 1 - side(c) }) {
			return
		}
	}
}
