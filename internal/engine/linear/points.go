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
	for _, s := range w.switches {
		if math.Abs(x[s.x]-s.center) <= tolerance*dust*s.span && w.lo[s.z] == 0 {
			w.point[s.x] = s.center
		}
	}
	for j, v := range w.point {
		if v == 0 {
			w.point[j] = 0 // never −0
		}
	}
	w.overhead += columnWork * int64(len(x))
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
// switches, whose size would loosen the solver's tolerance.
func (w *worker) accept(x []float64) bool {
	if w.offer(x) {
		return true
	}
	solver := w.withoutSwitches()
	for j, v := range w.point {
		piece := w.domains[j].piece(v)
		solver.SetBounds(j, piece.Lo, piece.Hi)
	}
	for _, s := range w.switches {
		if w.point[s.x] == s.center {
			solver.SetBounds(s.x, s.center, s.center)
		}
	}
	solver.Stop, solver.MaxWork = w.solver.Stop, max(w.allowance-w.used(), 1)
	status := solver.Solve()
	w.overhead += solver.Work
	return hasPoint(status) && w.offer(solver.X())
}

func hasPoint(status lp.Status) bool { return status == lp.Optimal || status == lp.Unbounded }

// A rounding is a way to dive.
type rounding struct {
	side     func(*split) int // the side to take; splits that are nearest to it go first
	confined bool             // columns that need no split at the start keep their pieces, which makes the dive short
}

func upward(*split) int   { return up }
func downward(*split) int { return down }

var roundings = []rounding{
	{upward, true}, {(*split).nearer, true},
	{upward, false}, {(*split).nearer, false}, {downward, false},
}

// confine keeps each column that needs no split at x in the piece where it is.
func (w *worker) confine(x []float64) bool {
	loose := map[int]bool{}
	for _, s := range w.violations(x, tolerance) {
		loose[s.j] = true
	}
	for _, j := range w.discrete {
		if d := &w.domains[j]; !loose[j] {
			piece := d.piece(d.nearest(x[j]))
			w.narrow(change{j, piece.Lo, piece.Hi})
		}
	}
	return w.propagate()
}

// diveNodes is the work that a dive may take, in average nodes.
const diveNodes = 200

// batchShare is the part of the splits that a dive takes between two solves, as long as that succeeds.
const batchShare = 4

// dive looks for a point by taking one side of some splits after another. If
// that fails it takes half as many, and of a single split the other side.
func (w *worker) dive(r rounding, basis lp.Basis) {
	defer w.solver.Restore(basis)
	defer w.undo(len(w.trail))
	before := w.used()
	defer func() { w.rounding += w.used() - before }()
	left := func() int64 { return min(diveNodes*w.nodeWork, w.allowance/8) - (w.used() - before) }
	take := func(splits []split, side func(*split) int) bool {
		mark := len(w.trail)
		taken := !slices.ContainsFunc(splits, func(s split) bool { return !w.narrow(s.side(side(&s))) }) &&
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
		splits := w.violations(x, tolerance)
		if len(splits) == 0 {
			w.accept(x)
			return
		}
		slices.SortStableFunc(splits, func(a, b split) int {
			return cmp.Or(cmp.Compare(a.distance[side(&a)], b.distance[side(&b)]), cmp.Compare(b.distance[1-side(&b)], a.distance[1-side(&a)]))
		})
		batch := 1 + len(splits)/batchShare
		for batch > 0 && !take(splits[:batch], side) {
			batch /= 2
		}
		if batch == 0 && !take(splits[:1], func(s *split) int { return 1 - side(s) }) {
			return
		}
	}
}
