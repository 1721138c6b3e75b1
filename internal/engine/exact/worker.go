package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	// maxSaved is the most memory, in entries, that one worker's saved warm starts may take.
	maxSaved = 8 << 20
	// A node takes few steps on the multipliers, since its children carry them on.
	nodeSteps = 4
	// A node is far from the root if getting there takes more than farWork, and more than
	// farInversions inversions. Its open descendants then keep their parents' bases.
	farWork, farInversions = plungeWork / 8, 2
	// A far plunge that keeps below the region's horizon wastes no node, so it may spend nearQuanta quanta.
	nearQuanta = 4
)

// A worker explores subtrees depth first. What it does with one depends only on
// the subtree and the task's settings.
type worker struct {
	*relaxation // of the current node: one of the next two
	// first relaxes what the region's root does, and stated the stated objective.
	// They share the open cells and the multipliers, and are the same without a minorant.
	first, stated *relaxation
	blank         qp.State // of stated, before any solve

	region     *region
	enumerator enumerator
	trail      []trailEntry
	stack      []branch
	queued     []change
	proposal   []float64
	activities []activity
	counted    []int
	point      []float64
	outcome
	cutoff, incumbent float64
	deadline          int64 // of the current node, in work
}

// An outcome is what a plunge leaves behind.
type outcome struct {
	open          []*node
	closed        proof.Bound // the least bound of what was closed
	work          int64
	nodes, pivots int64
	outOfWork     bool // a node could not be solved within its allowance
	nonconvex     bool // a leaf has no bound for that reason
}

func newWorker(g *region) *worker {
	limits := len(g.p.Limits)
	w := &worker{relaxation: newRelaxation(g.relaxed(), g.decomposition), region: g,
		proposal: make([]float64, limits), activities: make([]activity, limits),
		counted: make([]int, limits), point: make([]float64, g.p.Dim())}
	w.Stop = func() bool { return w.spent() > w.deadline || g.run.Cancelled() }
	w.first, w.stated = w.relaxation, w.relaxation
	if g.minorant != nil {
		w.stated = newRelaxation(g.p, g.plain)
		w.stated.open, w.stated.lambda, w.stated.Stop = w.first.open, w.first.lambda, w.Stop
		w.stated.Save(&w.blank)
	}
	w.enumerator.minors.Stop = g.run.Cancelled
	return w
}

// spent returns the work of the relaxations so far.
func (w *worker) spent() int64 {
	if w.stated == w.first {
		return w.first.work()
	}
	return w.first.work() + w.stated.work()
}

// plunge explores depth first below start until about quantum work is spent.
func (w *worker) plunge(start *node, cutoff, incumbent float64, quantum int64) outcome {
	w.outcome, w.cutoff, w.incumbent = outcome{closed: proof.Vacuous()}, cutoff, incumbent
	w.relaxation = w.first
	if w.stated != w.first {
		w.stated.local = nil
		w.stated.forget()
		w.stated.Restore(&w.blank)
	}
	w.local = w.region.root.local
	w.forget()
	w.undo(0)
	w.enumerator.reset()
	start.path.Replay(w.narrow)
	base, began, pivots := len(w.trail), w.spent(), w.Pivots
	far := start.basis != nil && start.edition == w.region.edition
	if far {
		w.Restore(start.basis)
	} else {
		w.Restore(&w.region.rootState)
	}
	copy(w.proposal, start.lambda)
	w.push(start.bound)

	for limit := quantum; len(w.stack) > 0 && w.spent()-began <= limit && !w.outOfWork && !w.region.run.Cancelled(); {
		w.explore(w.pop())
		if w.nodes == 1 {
			size := int64(w.first.Size())
			far = far || w.spent()-began > max(farWork, farInversions*size*size*size)
		}
		if far && w.region.horizon < math.Inf(1) {
			limit = nearQuanta * quantum
			w.handBack(w.withinHorizon(), start.path, base, far)
		}
	}
	w.handBack(0, start.path, base, far)
	w.outcome.work, w.pivots = w.spent()-began, w.first.Pivots-pivots
	return w.outcome
}

// close records that part of the tree needs no more work, and is no better than bound.
func (w *worker) close(bound proof.Bound) { w.closed = proof.Min(w.closed, bound) }

// explore closes the current node or stacks its children.
func (w *worker) explore(bound proof.Bound) {
	if bound.Value() >= w.cutoff {
		w.close(bound)
		return
	}
	w.nodes++
	if !w.propagate() || w.enumerate(bound) {
		return
	}
	w.leaveMinorant()
	steps := nodeSteps
	if math.IsInf(w.cutoff, 1) || len(w.lambda) > 2 {
		steps *= 3
	}
	before := w.spent()
	w.deadline = before + w.region.nodeLimit
	bound = proof.Max(bound, w.ascend(min(w.cutoff, w.region.ceiling), steps, nodePatience, w.proposal))
	bound = proof.Max(bound, w.refuted(w.region.Tree))
	switch {
	case bound.Value() >= w.cutoff:
	case w.status == qp.Stopped && w.Stop():
		w.outOfWork = true
		w.push(bound)
		return
	case w.status == qp.Optimal || w.status == qp.Unbounded:
		w.tryPoint()
	}
	allowed := 0.0
	if w.estimate >= w.cutoff { // a correction is dear, and pays only if it closes the node
		allowed = float64(w.region.nodeWork)
	}
	bound = w.tighten(w.region.Tree, bound, w.goal(w.cutoff), allowed)
	w.enumerator.nodeWork = w.spent() - before
	if bound.Value() >= w.cutoff {
		w.close(bound)
		return
	}
	w.fixByReducedCost()
	w.branch(bound)
}

// leaveMinorant turns to the stated objective once the main limit has a place for every
// variable that is left, as at any leaf. The minorant then has nothing to make up for what it drops.
func (w *worker) leaveMinorant() {
	if l := w.region.mainLimit; w.relaxation != w.stated && w.activities[l].may <= w.Limits[l].Max {
		w.relaxation, w.lambda[l] = w.stated, min(w.lambda[l], 0)
	}
}

// fixByReducedCost excludes each cell whose reduced cost alone lifts the
// bound to the cutoff, in one pass over the open cells (Crowder, Johnson and
// Padberg, "Solving large-scale zero-one linear programming problems").
func (w *worker) fixByReducedCost() {
	node := w.bound.Value()
	if math.IsInf(node, -1) {
		return
	}
	for j, open := range w.relaxation.open {
		if open.decided() || node+w.rise[j] < w.cutoff {
			continue
		}
		kept := open
		for cell := int(open.first); cell <= int(open.last) && !kept.decided(); cell++ {
			if !open.has(cell) {
				continue
			}
			if bound := w.tangent.Within(j, w.cell(j, cell)); bound.Value() >= w.cutoff {
				kept = kept.without(cell)
				w.close(bound)
			}
		}
		w.narrow(change{j, kept})
	}
}
