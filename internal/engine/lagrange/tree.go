package lagrange

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	// A step has up to maxWorkers tasks, each of sliceWork or one node.
	maxWorkers, sliceWork = 8, 4e6
	// poolBytes is about the most that the open nodes take before the search turns depth first.
	poolBytes = 128 << 20
	// A tree of up to smallDim variables is not given up on a forecast until it has cost smallTree roots.
	smallDim, smallTree = 32, 20_000
)

// A tree is a branch and bound in progress. It reads the incumbent from the run
// between steps, so it gains from points that others offer.
type tree struct {
	run       *method.Run
	p         *separable.Problem
	statement *proof.Statement
	rows      []row
	scale     []float64             // the size of each variable's range
	root      *separable.Relaxation // solved over p.Cells

	open    [][]cell.Cell // where every path starts
	fixedAt float64       // the cutoff that open was last narrowed with
	pool    nodes.Pool[*node]
	plunge  []*node     // the stack that the first worker keeps from step to step
	closed  proof.Bound // the least bound of what is closed
	costs   pseudocosts
	workers []*worker

	work, nodes, maxNodes int64
	bytes, pooled         int64 // what all nodes have taken, and how many went to the pool
}

// A node is the root's cells and limits, narrowed.
type node struct {
	path   *nodes.Path[change]
	limits []cell.Limit
	bound  proof.Bound
	origin observation // the branch that made it; its gain is still to be seen
	splits int         // of continuous intervals, on its path
}

// Bound implements nodes.Node.
func (n *node) Bound() float64 { return n.bound.Value() }

// A change replaces the open cells of a variable. They are shared, and never changed in place.
type change struct {
	variable int
	cells    []cell.Cell
}

// newTree solves the root's relaxation, and reports its bound to the run.
func newTree(run *method.Run, p *separable.Problem, maxNodes int64) *tree {
	diagonals := [][]float64{p.Objective.Diagonal}
	for _, c := range p.Caps {
		var d []float64
		if c.Quadratic != nil {
			d = c.Quadratic.Diagonal
		}
		diagonals = append(diagonals, d)
	}
	t := &tree{run: run, p: p, maxNodes: maxNodes,
		statement: proof.NewStatement(p.Source, diagonals, run.Team()), rows: rowsOf(p), scale: scales(p.Cells),
		root: p.NewRelaxation(run.Team()), open: slices.Clone(p.Cells), fixedAt: math.Inf(1), closed: proof.Vacuous(), costs: newPseudocosts(p)}
	t.pool.Capacity = math.MaxInt
	w := t.worker(0)
	w.begin()
	w.load(&node{limits: p.Limits})
	if w.propagate() {
		copy(t.open, w.open)
		t.scale = scales(t.open)
		w.offerOrigin()
		floor := w.check.Bound(&proof.Multipliers{}, w.open, w.limits)
		run.RaiseBound(floor)
		status := t.root.Solve(p.Cells, separable.Goal{Gap: w.accuracy(), Cutoff: math.Inf(1)})
		t.pool.Put(&node{limits: p.Limits, bound: proof.Max(floor, w.checked(status, &t.root.Multipliers))})
	}
	t.count(t.root.Work+w.spent(), 1)
	t.report()
	return t
}

// scales returns the width of each variable's cells, or 1 if that is zero or has no end.
func scales(open [][]cell.Cell) []float64 {
	scale := make([]float64, len(open))
	for j, cells := range open {
		lo, hi := cell.Hull(cells)
		scale[j] = hi - lo
		if !(scale[j] < separable.Far && scale[j] > 0) {
			scale[j] = 1
		}
	}
	return scale
}

// worker returns the one that does task i of every step, so that what it remembers does not depend on the threads.
func (t *tree) worker(i int) *worker {
	for len(t.workers) <= i {
		t.workers = append(t.workers, newWorker(t))
	}
	return t.workers[i]
}

// step does a few milliseconds of work, or a few nodes, and reports the bound to the run.
func (t *tree) step() {
	t.fixRoot()
	tasks := t.deal()
	parallel.For(t.run.Threads, len(tasks), func(i int) { tasks[i].explore() })
	for i, w := range tasks {
		t.closed = proof.Min(t.closed, w.closed)
		for _, o := range w.observed {
			t.costs.add(o)
		}
		t.bytes += w.bytes
		t.count(w.spent(), w.nodes)
		waiting := w.stack
		if i == 0 { // with no point the search stays depth first; otherwise one path is followed to its end
			kept := len(waiting)
			if !math.IsInf(w.cutoff, 1) {
				kept = min(kept, w.children, 1)
			}
			waiting, t.plunge = waiting[:len(waiting)-kept], slices.Clone(waiting[len(waiting)-kept:])
		}
		for _, n := range waiting {
			t.pool.Put(n)
		}
		t.pooled += int64(len(waiting))
	}
	t.pool.Capacity = int(poolBytes * (t.pooled + 1) / (t.bytes + 1))
	t.report()
}

// deal gives a node to each of as many workers as the tree's size and the budget warrant.
func (t *tree) deal() []*worker {
	cutoff, tasks := t.run.PruningCutoff(), 0
	most := min(maxWorkers, 1+t.nodes/maxWorkers, t.maxNodes-t.nodes)
	if left := t.run.WorkLeft() / float64(1+t.work/t.nodes); left < float64(most) {
		most = int64(left)
	}
	start := func(stack ...*node) {
		w := t.worker(tasks)
		w.begin()
		w.stack = append(w.stack, stack...)
		tasks++
	}
	if len(t.plunge) > 0 {
		start(t.plunge...)
		t.plunge = nil
	}
	for t.pool.Len() > 0 && int64(tasks) < max(most, 1) {
		if n := t.pool.Take(); n.Bound() >= cutoff {
			t.closed = proof.Min(t.closed, n.bound)
		} else {
			start(n)
		}
	}
	return t.workers[:tasks]
}

// fixRoot drops, for the whole tree, what the root's multipliers rule out beside a better point.
func (t *tree) fixRoot() {
	w := t.worker(0)
	w.begin()
	if w.cutoff >= t.fixedAt {
		return
	}
	t.fixedAt = w.cutoff
	w.load(&node{limits: t.p.Limits})
	if w.check.Bound(&t.root.Multipliers, w.open, w.limits).Value() < w.cutoff {
		w.fix()
		copy(t.open, w.open)
	}
	t.closed = proof.Min(t.closed, w.closed)
	t.count(w.spent(), 0)
}

func (t *tree) count(work, nodes int64) {
	t.work, t.nodes = t.work+work, t.nodes+nodes
	t.run.Count(method.Counts{Work: work, Nodes: nodes})
}

func (t *tree) report() {
	bound := t.closed
	if t.pool.Len() > 0 {
		bound = proof.Min(bound, t.pool.Least().bound)
	}
	for _, n := range t.plunge {
		bound = proof.Min(bound, n.bound)
	}
	t.run.RaiseBound(bound)
}

// done reports whether no node is left.
func (t *tree) done() bool { return t.pool.Len() == 0 && len(t.plunge) == 0 }

func (t *tree) small() bool { return len(t.open) <= smallDim }

// spent reports whether the budget has run out. With nothing to branch on, the one node is solved whatever the effort.
func (t *tree) spent() bool {
	discrete := func(cells []cell.Cell) bool { return len(cells) != 1 || cells[0].Step.Size > 0 }
	return t.run.WorkLeft() <= 0 && (t.nodes > 1 || t.run.Advisory || slices.ContainsFunc(t.open, discrete))
}

// explain warns if open ends have left the tree without a bound.
func (t *tree) explain() {
	if j := slices.IndexFunc(t.open, isEndless); j >= 0 && t.nodes > 1 && math.IsInf(t.run.Record().Bound, -1) {
		t.run.Warnf("no bound could be proved, and the objective may fall without limit: give %s and the other variables finite bounds", t.p.Source.Name(j))
	}
}

// isEndless reports whether some of the cells have an open end.
func isEndless(cells []cell.Cell) bool {
	lo, hi := cell.Hull(cells)
	return math.IsInf(hi-lo, 1)
}
