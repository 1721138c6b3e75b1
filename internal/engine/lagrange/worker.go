package lagrange

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
)

// The bytes of a node with its path, of a change and of a cell.
const nodeBytes, changeBytes, cellBytes = 160, 32, 88

// correctionWork is the most that a node spends on correcting its multipliers exactly.
const correctionWork = method.WorkBudget / 50

// A worker explores nodes depth first. It shares nothing that changes during a step.
type worker struct {
	t          *tree
	relaxation *separable.Relaxation
	check      *proof.Lagrangian

	// The node in hand. The relaxation reads limits.
	open    [][]cell.Cell
	limits  []cell.Limit
	changed []bool // since it was loaded
	changes int    // how often

	// The task.
	stack        []*node
	cutoff       float64
	closed       proof.Bound
	costs        pseudocosts
	observed     []observation
	children     int // that the last node left on the stack
	nodes, bytes int64
	work, began  int64

	// Scratch.
	x, least []float64
	holder   []int
	counts   []tally
}

func newWorker(t *tree) *worker {
	n, p := len(t.open), *t.p
	p.Limits = slices.Clone(p.Limits)
	relaxation := p.NewRelaxation(t.run.Team().Alone())
	relaxation.Focus(t.root.X)
	return &worker{t: t, relaxation: relaxation, check: t.statement.NewLagrangian(),
		open: make([][]cell.Cell, n), limits: p.Limits, changed: make([]bool, n),
		x: make([]float64, n), least: make([]float64, n), holder: make([]int, n), counts: make([]tally, len(p.Limits))}
}

// begin starts a task.
func (w *worker) begin() {
	w.stack, w.observed, w.costs = w.stack[:0], w.observed[:0], w.t.costs.copyTo(w.costs)
	w.cutoff, w.closed, w.nodes, w.bytes = w.t.run.PruningCutoff(), proof.Vacuous(), 0, 0
	w.began += w.spent()
}

// spent returns the work of the task.
func (w *worker) spent() int64 { return w.work + w.relaxation.Work + w.check.Work - w.began }

func (w *worker) explore() {
	for len(w.stack) > 0 && w.spent() < sliceWork && w.t.nodes+w.nodes < w.t.maxNodes && !w.t.run.Cancelled() {
		rest := len(w.stack) - 1
		n := w.stack[rest]
		w.stack = w.stack[:rest]
		w.visit(n)
		w.children = len(w.stack) - rest
	}
}

func (w *worker) load(n *node) {
	copy(w.open, w.t.open)
	copy(w.limits, n.limits)
	n.path.Replay(func(c change) { w.open[c.variable] = c.cells })
	clear(w.changed)
}

func (w *worker) set(j int, cells []cell.Cell) {
	w.open[j], w.changed[j] = cells, true
	w.changes++
}

// closes reports whether a part with this bound needs no more work, and then records it.
func (w *worker) closes(bound proof.Bound) bool {
	if bound.Value() < w.cutoff {
		return false
	}
	w.closed = proof.Min(w.closed, bound)
	return true
}

// visit closes a node, or puts its children on the stack.
func (w *worker) visit(n *node) {
	if w.closes(n.bound) {
		return
	}
	w.nodes++
	w.load(n)
	bound, gap := n.bound, w.accuracy()
	for round := 0; ; round++ {
		bound = proof.Max(bound, w.evaluate(gap))
		if round == 0 {
			w.observe(n.origin, n.bound, bound)
		}
		if w.closes(bound) {
			return
		}
		branches := w.violations()
		if j := w.endless(); j >= 0 && n.splits < maxSplits {
			branches = []branch{w.acrossInterval(j)}
		}
		if len(branches) == 0 {
			branches = w.leftovers(n.splits < maxSplits)
			w.complete()
			if w.closes(bound) {
				return
			}
			if gap > 0 && (len(branches) == 0 || branches[0].kind == onInterval) {
				gap = 0
				continue
			}
		} else if w.nodes == 1 && math.IsInf(w.cutoff, 1) { // a plunge may take too long to find a first point
			w.round()
			if w.closes(bound) {
				return
			}
		}
		if len(branches) == 0 {
			w.closed = proof.Min(w.closed, bound)
			return
		}
		// A branch of which the reduced costs close one side is made at once.
		parting := branches[0].kind
		branches = slices.DeleteFunc(branches, w.oneSided)
		w.fix()
		if len(branches) > 0 {
			w.branch(n, bound, w.choose(branches, bound))
			return
		}
		if parting == onInterval {
			n.splits++
		}
		if w.spent() >= sliceWork || w.t.run.Cancelled() {
			w.push(&node{path: w.extend(n.path), limits: n.limits, bound: bound, splits: n.splits})
			return
		}
	}
}

// evaluate returns a bound on the node in hand. Unless that closes it, the
// relaxation and the checker are left at its solution.
func (w *worker) evaluate(gap float64) proof.Bound {
	if !w.propagate() {
		return proof.Vacuous()
	}
	if w.enumerable() {
		w.enumerate()
		return proof.Vacuous() // its points are closed one by one
	}
	status := w.relaxation.Solve(w.open, separable.Goal{Gap: gap, Cutoff: w.cutoff + cutoffMargin*math.Abs(w.cutoff)})
	bound := w.checked(status, &w.relaxation.Multipliers)
	if status == separable.CutOff && bound.Value() < w.cutoff {
		status = w.relaxation.Solve(w.open, separable.Goal{Gap: gap, Cutoff: math.Inf(1)})
		bound = w.checked(status, &w.relaxation.Multipliers)
	}
	return bound
}

// checked returns what the multipliers of a solve prove of the node in hand.
func (w *worker) checked(status separable.Status, m *proof.Multipliers) proof.Bound {
	if status == separable.Infeasible || status == separable.Stalled {
		if bound := w.refute(m); math.IsInf(bound.Value(), 1) {
			return bound
		}
	}
	bound := w.check.Bound(m, w.open, w.limits)
	if math.IsInf(bound.Value(), -1) {
		bound = w.check.Curved(m, w.open, w.limits, w.t.run.Team().Alone())
	}
	return bound
}

// refute returns +Inf if the multipliers show that the node in hand has no point.
func (w *worker) refute(m *proof.Multipliers) proof.Bound {
	bound := w.check.Refute(m, w.open, w.limits)
	if math.IsInf(bound.Value(), 1) || len(m.Caps) == 0 || !slices.ContainsFunc(w.open, isEndless) {
		return bound
	}
	budget := proof.Budget{Stop: w.t.run.Cancelled, MaxWork: correctionWork}
	bound = w.t.statement.RefuteExactly(m, w.open, &budget, w.t.run.Team().Alone())
	w.work += budget.Work
	return bound
}

// accuracy returns the relative gap to which relaxations are solved.
func (w *worker) accuracy() float64 { return gapShare * min(w.t.run.Gap, coarsestGap) }

// offer gives a point to the run, and prunes with it.
func (w *worker) offer(x []float64) {
	w.work += w.t.verifyWork()
	if value := w.t.run.Offer(x, nil); value < w.cutoff {
		w.cutoff = min(w.cutoff, w.t.run.PruningCutoffAt(x, value))
	}
}

func (w *worker) push(n *node) {
	w.stack = append(w.stack, n)
	w.bytes += nodeBytes
}
