// Package exact proves optimality and infeasibility by branch and bound. Use it
// for a convex quadratic objective. A node costs a few warm QP solves, and the
// number of nodes can grow exponentially, most of all if H has little diagonal to spare.
//
// It branches on the cells of a variable, with no binary variables, as does
// Bienstock ("Computational study of a family of mixed-integer quadratic
// programming problems"). A node's relaxation decomposes the Hessian as
// R + diag(d) and replaces each variable's ½dx², cost and priced counts by their
// convex envelope. For an on-off variable that is the perspective (Frangioni and
// Gentile, "Perspective cuts for a class of convex 0-1 mixed integer programs").
// Bounds are dual values from package proof, valid however early a solve is stopped.
//
// The top of the tree is a few regions. Each is a problem of its own, without
// the variables that its root has fixed and with a d tuned for what is left.
//
// A region's open nodes wait in a pool. Each step explores the most promising of
// them depth first, in parallel and for a fixed amount of counted work, so the
// tree is the same on any number of threads.
package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
)

// firstNodeWork is the most that one relaxation may spend at first.
const firstNodeWork = 1e9

// A Tree is a branch and bound in progress. It reads the incumbent from the run
// between steps, so it gains from points that others offer.
type Tree struct {
	// Work counts multiplications, roughly, and Nodes the nodes explored.
	Work, Nodes int64

	run      *method.Run
	full     *miqp.Problem
	whole    *proof.QP // full, for the checker
	regions  []*region
	hints    [][]float64
	nodeWork int64       // the most that one relaxation may spend; it doubles when that is too little
	closed   proof.Bound // the least bound of what is closed
	ceiling  float64     // above every feasible value

	refuteTried bool
	nonconvex   bool // whether a leaf was closed without a bound for that reason
}

// New prepares the tree of p, which is convex and compiled from the run's problem.
func New(run *method.Run, p *miqp.Problem) *Tree {
	t := &Tree{run: run, full: p, nodeWork: firstNodeWork, closed: proof.Vacuous()}
	g := newRegion(t, p, nil, proof.Bound{})
	g.curvature = g.checked.Decompose(givenDiagonal(p), run.Team())
	g.floor = proof.Max(g.checked.Floor(), g.trivialBound())
	t.regions, t.whole, t.ceiling = []*region{g}, g.checked, objectiveCeiling(p, g.checked.Lower, g.checked.Upper)
	run.RaiseBound(g.floor.Scaled(p.Unit))
	return t
}

// Done reports whether steps can achieve no more.
func (t *Tree) Done() bool { return t.weakest() < 0 }

// Exhausted reports whether every choice of cells has been solved or ruled out.
func (t *Tree) Exhausted() bool { return len(t.regions) == 0 }

// Obstacle says why a tree that is Done has not settled the problem. If the
// objective has turned out not to be convex, it warns, and ends as a local method does.
func (t *Tree) Obstacle() method.Stop {
	if !t.Exhausted() { // their rows of the Hessian have filled the cache
		return method.Memory
	}
	if t.nonconvex {
		t.run.Warnf("Q is semidefinite only to round-off, so the objective may not be convex and the answer has no bound: " +
			"give every variable finite bounds, or state the objective by a factor F in place of Q")
		return method.Converged
	}
	return method.Numerical
}

// Strengthened reports whether the relaxation has been strengthened as far as it can
// be, so that the pace of the bound says how long the proof will take.
func (t *Tree) Strengthened() bool {
	if t.Done() {
		return true
	}
	g := t.regions[t.weakest()]
	return g.strengthened() && !g.splitPending()
}

// Hints returns, in scaled variables, the regions' relaxed points that are new since the last call.
func (t *Tree) Hints() [][]float64 {
	hints := t.hints
	t.hints = nil
	return hints
}

// Step does a few milliseconds of work, or one stage of a root, and reports the bound to the run.
func (t *Tree) Step() {
	defer func(before int64) { t.run.Count(method.Counts{Work: t.Work - before}) }(t.Work)
	before := t.run.Record().Objective
	if math.IsInf(before, 1) && t.Nodes > 0 && !t.refuteTried {
		t.refuteTried = true
		bound, work := refute(t.full, t.whole, t.run.Cancelled)
		t.Work += work
		if math.IsInf(bound.Value(), 1) {
			t.regions, t.closed = nil, bound
		}
	}
	if at := t.weakest(); at >= 0 {
		t.regions = slices.Replace(t.regions, at, at+1, t.regions[at].step()...)
	}
	if best := t.run.Record(); best.Objective < before {
		// A relaxed point that happens to be feasible need not be the best on its cells.
		if x, ok := t.full.Polish(best.X, t.run.Cancelled); ok {
			t.run.Offer(x, nil)
		}
	}
	t.regions = slices.DeleteFunc(t.regions, func(g *region) bool { return g.pool.Len() == 0 })
	bound := t.closed
	for _, g := range t.regions {
		bound = proof.Min(bound, g.bound())
	}
	t.run.RaiseBound(bound.Scaled(t.full.Unit))
}

// weakest returns the position of the region with the least bound, among those that can go on, or −1.
func (t *Tree) weakest() int {
	at := -1
	for i, g := range t.regions {
		if !g.cache.full() && (at < 0 || g.bound().Value() < t.regions[at].bound().Value()) {
			at = i
		}
	}
	return at
}

func (t *Tree) cutoff() float64 { return t.run.PruningCutoff() / t.full.Unit }

// close records that part of the tree needs no more work, and is no better than bound.
func (t *Tree) close(bound proof.Bound) { t.closed = proof.Min(t.closed, bound) }
