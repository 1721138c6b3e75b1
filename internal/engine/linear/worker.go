package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

const (
	// maxChanges, times the columns, bounds the length of a path, which among unbounded integers need not end.
	maxChanges = 1000
	// Before there is an average, a node is taken to cost minNodeWork and a part of the root.
	minNodeWork = 1e5
	rootNodes   = 20
)

// A node is a part of the tree that is still to be explored.
type node struct {
	path  *nodes.Path[change] // to its parent
	bound proof.Bound
	basis lp.Basis

	branching *candidate // of which it is a side, or nil if the path is all
	side      int
	value     float64 // of its parent's relaxation
}

// Bound implements nodes.Node.
func (n *node) Bound() float64 { return n.bound.Value() }

// A task is a subtree to explore, with all that the outcome depends on.
type task struct {
	start     *node
	cutoff    float64
	known     []float64 // a feasible point, or nil
	quantum   int64     // the work after which no node is begun
	allowance int64     // and that after which none goes on
	nodeWork  int64     // of an average node
	eager     bool      // whether to correct multipliers that close no node
	diveRules []diveRule
}

// An outcome is what a task leaves behind.
type outcome struct {
	open         []*node
	closed       proof.Bound // the least bound of what was closed
	observations []observation
	tooDeep      bool

	nodes, pivots         int64
	work, solving, diving int64 // in all, on the nodes' own relaxations and on heuristics
	correcting            int64 // and on corrections
}

// A worker explores subtrees depth first.
type worker struct {
	box
	prover
	task
	outcome
	tree        *tree
	pseudocosts pseudocosts
	began       int64
	candidates  []candidate
	x, point    []float64
}

func newWorker(t *tree) *worker {
	w := &worker{box: newBox(t.program, t.relaxation.Clone()), prover: newProver(t.program, t.run.Cancelled),
		tree: t, point: make([]float64, t.program.source.Dim)}
	w.solver.Stop = t.run.Cancelled
	return w
}

// used returns the work done on the current task.
func (w *worker) used() int64 { return w.solver.Work + w.dual.Work + w.overhead - w.began }

func (w *worker) spent() bool { return w.used() >= w.allowance || w.tree.run.Cancelled() }

// solve runs the solver for at most the given work, or until it seems to reach the cutoff.
func (w *worker) solve(work int64) lp.Status { return w.solveTo(w.cutoff, work) }

func (w *worker) solveTo(cutoff float64, work int64) lp.Status {
	w.solver.MaxWork = w.solver.Work + max(min(work, w.allowance-w.used()), 1)
	w.solver.Cutoff = cutoff - w.constant
	return w.solver.Solve()
}

// relax solves the relaxation of the box, and returns what that proves.
func (w *worker) relax() (status lp.Status, bound proof.Bound) {
	attempt := func(cutoff float64) {
		before := w.used()
		status = w.solveTo(cutoff, math.MaxInt64)
		w.solving += w.used() - before
		eager := w.eager && len(w.discrete) > 0 && float64(w.correcting) <= correctingShare*float64(w.used())
		bound = proof.Max(bound, w.prove(status, eager))
	}
	attempt(w.cutoff)
	if status == lp.CutOff && !w.closes(bound) {
		attempt(inf)
	}
	if (status == lp.Failed || status == lp.Infeasible) && !w.closes(bound) {
		w.solver.Restore(nil)
		attempt(inf)
	}
	return status, bound
}

// close records that part of the tree needs no more work, and is no better than bound.
func (w *worker) close(bound proof.Bound) { w.closed = proof.Min(w.closed, bound) }

func (w *worker) run(t task) outcome {
	w.undo(0)
	w.task, w.outcome = t, outcome{closed: proof.Vacuous(), open: []*node{t.start}}
	w.began += w.used()
	w.pseudocosts = append(w.pseudocosts[:0], w.tree.pseudocosts...)
	pivots := w.solver.Pivots
	for atParent := false; len(w.open) > 0 && w.used() <= w.quantum && !w.spent(); {
		n := w.open[len(w.open)-1]
		w.open = w.open[:len(w.open)-1]
		if w.closes(n.bound) {
			w.close(n.bound)
			atParent = false
			continue
		}
		if !atParent {
			w.undo(0)
			n.path.Replay(w.apply)
			w.solver.Restore(n.basis)
		}
		atParent = w.explore(n)
	}
	w.work, w.pivots = w.used(), int64(w.solver.Pivots-pivots)
	return w.outcome
}

// explore closes a node or stacks its children, and reports whether it did the latter.
func (w *worker) explore(n *node) bool {
	mark, before := len(w.trail), w.used()
	w.nodes++
	if !w.enter(n) {
		return false
	}
	w.solving += w.used() - before
	status, bound := w.relax()
	if w.nodeWork == 0 {
		w.nodeWork = w.solving/rootNodes + minNodeWork
	}
	value, bound := w.solver.Estimate(), proof.Max(n.bound, bound)
	if n.branching != nil && status != lp.Stopped {
		w.observe(n.branching.j, n.side, n.branching.distance[n.side], value-n.value)
	}
	if w.closes(bound) {
		w.close(bound)
		return false
	}
	basis := w.solver.Save()
	var candidates []candidate
	if status != lp.Stopped {
		w.x = append(w.x[:0], w.solver.X()...)
		candidates = w.examine(status, basis)
		if len(w.trail) > maxChanges*len(w.cost) {
			w.tooDeep, candidates = true, nil
		}
		if status != lp.Unbounded && (len(candidates) == 0 || w.promises(value+w.constant)) {
			bound = w.settle(bound)
		}
		if len(candidates) == 0 && len(w.discrete) > 0 && !w.closes(bound) && !w.tooDeep {
			bound = proof.Max(bound, w.solveAfresh())
		}
	}
	switch {
	case len(candidates) == 0 && !w.closes(bound) && (status == lp.Stopped || w.spent()):
		w.open = append(w.open, &node{path: n.path.Extend(w.since(mark)), bound: bound, basis: basis})
		return false
	case len(candidates) == 0 || w.closes(bound):
		w.close(bound) // below the cutoff only if round-off or memory leaves nothing to try
		return false
	case !w.fixByReducedCost():
		return false
	}
	c := w.choose(candidates, value, basis)
	path := n.path.Extend(w.since(mark))
	first := c.nearer()
	for _, side := range [...]int{1 - first, first} {
		w.open = append(w.open, &node{path: path, bound: proof.Max(bound, c.bounds[side]), basis: basis, branching: &c, side: side, value: value})
	}
	return true
}

// enter moves the box from a node's parent to the node, and reports whether it may hold a point.
func (w *worker) enter(n *node) bool {
	if n.branching == nil {
		w.pending = append(w.pending, w.discrete...)
	} else if !w.narrow(n.branching.side(n.side)) {
		return false
	}
	return w.propagate()
}

// examine looks for points from the relaxation just solved, and returns the
// candidates for branching. It leaves the solver at the same basis.
func (w *worker) examine(status lp.Status, basis lp.Basis) []candidate {
	if status == lp.Failed {
		w.offer(w.x)
	}
	if !hasPoint(status) {
		return w.anyCandidate()
	}
	var ray []float64
	if status == lp.Unbounded {
		ray = slices.Clone(w.solver.Ray())
	}
	if len(w.violations(w.x, integralityTolerance)) > 0 {
		w.offer(w.x)
		for _, r := range w.diveRules {
			w.dive(r, basis)
		}
		w.diveRules = nil
		w.tryRay(ray)
		return w.violations(w.x, integralityTolerance)
	}
	if w.accept(w.x) && ray != nil {
		w.tryRay(ray)
		if candidates := w.rayCandidates(ray); candidates != nil {
			return candidates
		}
	}
	if candidates := w.violations(w.x, 0); len(candidates) > 0 {
		return candidates
	}
	return w.anyCandidate()
}

// anyCandidate returns a candidate that needs no relaxed point, if there is one with an end.
func (w *worker) anyCandidate() []candidate {
	for _, j := range w.discrete {
		d, lo, hi := &w.domains[j], w.lo[j], w.hi[j]
		if lo == hi || d.convex() || d.whole && hi-lo == inf {
			continue
		}
		below := d.piece(lo).Hi
		if d.whole {
			below = d.floor((lo + hi) / 2)
		}
		if below < hi {
			return []candidate{newCandidate(j, below, d.above(below), 0.5, 0.5)}
		}
	}
	return nil
}

// tryRay offers the run a ray, which may be nil, from the known point.
func (w *worker) tryRay(ray []float64) {
	if ray == nil || w.known == nil {
		return
	}
	w.overhead += w.tree.verifyWork
	if w.tree.run.OfferRay(w.known, ray[:w.source.Dim]) {
		w.cutoff = -inf
	}
}

// rayCandidates returns the open indicators that a ray would turn on.
func (w *worker) rayCandidates(ray []float64) []candidate {
	var candidates []candidate
	for _, ind := range w.indicators {
		if ray[ind.x] != 0 && w.lo[ind.z] < w.hi[ind.z] {
			candidates = append(candidates, newCandidate(ind.z, 0, 1, 1, 0))
		}
	}
	return candidates
}
