package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
)

// A kind says what a branch parts.
type kind int

const (
	onCells kind = iota
	onStep
	onCount
	onInterval
	kinds
)

// A branch parts a node into a lower and an upper child.
type branch struct {
	kind     kind
	of       int            // the variable, or the limit
	cells    [2][]cell.Cell // of the variable, in each child
	count    int            // the most that the limit allows in the lower child
	distance [2]float64     // by which each child moves the relaxed point
	bounds   [2]proof.Bound // of the children, if they were tried
	tried    bool
	score    float64
}

const (
	// A pseudocost is trusted after reliable observations. A node tries at most maxTrials branches that are not.
	reliable, maxTrials = 1, 4
	// Trials pay only in a tree whose budget is worth trialRoots relaxations of the root.
	trialRoots = 300
	// maxSplits is the most continuous intervals that are split on one path.
	maxSplits = 8
)

// oneSided trims the children of a branch by the last bound. If that leaves only
// one, it becomes the node in hand.
func (w *worker) oneSided(b branch) bool {
	if b.kind == onCount {
		return false
	}
	for side, cells := range b.cells {
		if kept, _ := w.trim(b.of, cells); len(kept) == 0 {
			w.set(b.of, b.cells[1-side])
			return true
		}
	}
	return false
}

// choose is reliability branching (Achterberg, Koch and Martin, "Branching rules
// revisited"): the best product of the children's gains, as their pseudocosts foretell
// them, or as their relaxations show while the pseudocosts are not yet trusted.
func (w *worker) choose(branches []branch, bound proof.Bound) *branch {
	byScore := func(a, b branch) int { return cmp.Compare(b.score, a.score) }
	for i := range branches {
		b := &branches[i]
		b.score = nodes.Score(w.costs.foretell(b, 0), w.costs.foretell(b, 1), leastGain)
	}
	slices.SortStableFunc(branches, byScore)
	trials := 0
	worthTrying := len(branches) > 1 && !math.IsInf(w.cutoff-bound.Value(), 1) && trialRoots*float64(w.t.root.Work) < w.t.run.Budget()
	for i := range branches {
		b := &branches[i]
		if !worthTrying || trials == maxTrials || float64(w.spent()) >= w.t.run.WorkLeft() || w.t.run.Cancelled() {
			break
		}
		if w.costs.trusts(b) {
			continue
		}
		trials++
		w.try(b, bound)
		if max(b.bounds[0].Value(), b.bounds[1].Value()) >= w.cutoff {
			return b
		}
		b.score = nodes.Score(b.bounds[0].Value()-bound.Value(), b.bounds[1].Value()-bound.Value(), leastGain)
	}
	best := slices.MinFunc(branches, byScore)
	return &best
}

// try finds the bounds of a branch's children, and leaves the node in hand as it was.
func (w *worker) try(b *branch, bound proof.Bound) {
	open, limits, changed := slices.Clone(w.open), slices.Clone(w.limits), slices.Clone(w.changed)
	for side := range b.bounds {
		if b.kind == onCount {
			copy(w.limits, b.limits(limits, side))
		} else {
			w.open[b.of] = b.cells[side]
		}
		b.bounds[side] = proof.Max(bound, w.evaluate(w.accuracy()))
		w.observe(b.observation(side), bound, b.bounds[side])
		copy(w.open, open)
		copy(w.limits, limits)
	}
	copy(w.changed, changed)
	b.tried = true
}

// limits returns those of a child.
func (b *branch) limits(parent []cell.Limit, side int) []cell.Limit {
	if b.kind != onCount {
		return parent
	}
	limits := slices.Clone(parent)
	if side == 0 {
		limits[b.of].Max = b.count
	} else {
		limits[b.of].Min = b.count + 1
	}
	return limits
}

// branch puts the children of the node in hand on the stack, with the more promising on top.
func (w *worker) branch(n *node, bound proof.Bound, b *branch) {
	path, first := w.extend(n.path), 0
	if b.tried && b.bounds[1].Value() < b.bounds[0].Value() || !b.tried && w.costs.foretell(b, 1) < w.costs.foretell(b, 0) {
		first = 1
	}
	for _, side := range [...]int{1 - first, first} {
		child := &node{path: path, limits: b.limits(n.limits, side), bound: proof.Max(bound, b.bounds[side]), splits: n.splits}
		if w.closes(child.bound) {
			continue
		}
		if b.kind != onCount {
			child.path = path.Extend([]change{{b.of, b.cells[side]}})
			w.bytes += changeBytes + cellBytes*int64(len(b.cells[side]))
		}
		if b.kind == onInterval {
			child.splits++
		}
		if !b.tried {
			child.origin = b.observation(side)
		}
		w.push(child)
	}
}

// extend returns the path to the node in hand, from that which it was loaded with.
func (w *worker) extend(path *nodes.Path[change]) *nodes.Path[change] {
	var changes []change
	for j, changed := range w.changed {
		if changed {
			changes = append(changes, change{j, w.open[j]})
		}
	}
	w.bytes += changeBytes * int64(cap(changes))
	return path.Extend(changes)
}
