package exact

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A branch is a node waiting on a worker's stack.
type branch struct {
	mark   int // the length of the trail at its parent
	first  int // its own changes are worker.queued[first:], up to the next branch's
	bound  proof.Bound
	lambda []float64
	parent *relaxation // which solved its parent
	state  qp.State
	saved  bool
}

// A trailEntry records a change and what it replaced.
type trailEntry struct {
	change
	before cellSet
}

// narrow applies a change so that undo can revert it.
func (w *worker) narrow(c change) {
	w.trail = append(w.trail, trailEntry{c, w.relaxation.open[c.j]})
	w.relaxation.open[c.j] = c.set
}

func (w *worker) undo(mark int) {
	for i := len(w.trail) - 1; i >= mark; i-- {
		w.relaxation.open[w.trail[i].j] = w.trail[i].before
	}
	w.trail = w.trail[:mark]
}

// push stacks a child of the current node, with the proposed multipliers.
func (w *worker) push(bound proof.Bound, changes ...change) *branch {
	w.stack = slices.Grow(w.stack, 1)[:len(w.stack)+1] // keeps the buffers of an earlier branch
	b := &w.stack[len(w.stack)-1]
	b.mark, b.first, b.bound, b.parent, b.saved = len(w.trail), len(w.queued), bound, w.relaxation, false
	b.lambda = append(b.lambda[:0], w.proposal...)
	w.queued = append(w.queued, changes...)
	return b
}

// pop makes the top branch the current node and returns its bound so far.
func (w *worker) pop() proof.Bound {
	b := &w.stack[len(w.stack)-1]
	w.stack = w.stack[:len(w.stack)-1]
	w.relaxation = b.parent
	w.undo(b.mark)
	for _, c := range w.queued[b.first:] {
		w.narrow(c)
	}
	w.queued = w.queued[:b.first]
	copy(w.lambda, b.lambda)
	copy(w.proposal, b.lambda)
	if b.saved {
		w.Restore(&b.state)
	}
	return b.bound
}

// withinHorizon returns the height of the stack, along which bounds rise, up to the region's horizon.
func (w *worker) withinHorizon() int {
	height := len(w.stack)
	for height > 0 && w.stack[height-1].bound.Value() > w.region.horizon {
		height--
	}
	return height
}

// handBack turns the stack, from the given height up, into nodes, which share the trail below base.
func (w *worker) handBack(from int, above *path, base int, far bool) {
	if from == len(w.stack) {
		return
	}
	for i := from; i < len(w.stack); i++ {
		b, end := &w.stack[i], len(w.queued)
		if i+1 < len(w.stack) {
			end = w.stack[i+1].first
		}
		var shared []change
		for _, s := range w.trail[base:b.mark] {
			shared = append(shared, s.change)
		}
		above, base = above.Extend(shared), b.mark
		own := above.Extend(slices.Clone(w.queued[b.first:end]))
		n := &node{path: own, bound: b.bound, lambda: slices.Clone(b.lambda), edition: w.region.edition,
			changes: cap(shared) + end - b.first}
		switch {
		case !far || b.parent != w.first:
		case b.saved:
			n.basis = b.state.Basis()
		case i+1 == len(w.stack):
			n.basis = w.first.Basis()
		}
		w.outcome.open = append(w.outcome.open, n)
	}
	w.stack, w.queued = w.stack[:from], w.queued[:w.stack[from].first]
}
