package exact

import (
	"math"
	"slices"
	"sync"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	plungesPerStep = 32
	plungeWork     = 20e6
	// A wide gap will not be closed, so a node is of use only if the bound gets to it. The horizon is
	// above the bound by lookAhead of what the tree has gained, which is about one doubling of its work.
	lookAhead = 0.2
)

// A region is a part of the feasible set, stated as a problem of its own.
type region struct {
	*Tree
	p     *miqp.Problem
	index []int // of p's variables in the full problem; nil if they are the same
	tuning
	splitting

	relaxing
	stated *proof.QP     // p, for the checker
	plain  decomposition // of p itself, while a minorant is relaxed
	cache  *rowCache

	enumerable bool
	mainLimit  int
	zero       []int
	augmented  func() *proof.Augmented

	pool     pool
	floor    proof.Bound // a bound on all of the region
	explored int64       // the work spent on its nodes

	plungeCost int64   // the work of the dearest of the last plunges
	nodeLimit  int64   // the most that one relaxation may spend in this step
	horizon    float64 // the bound above which far nodes wait in this step
}

// relaxing is how a region's nodes are bounded.
type relaxing struct {
	minorant       *minorant // nil if the stated objective is relaxed
	decomposition            // of that objective
	edition        int64     // the tree's work when it was made
	root           *relaxation
	rootState      qp.State
	rootUnfinished bool
	workers        []*worker
}

// relaxed returns the problem whose objective the root relaxes.
func (g *region) relaxed() *miqp.Problem {
	if g.minorant != nil {
		return g.minorant.Problem
	}
	return g.p
}

func newRegion(t *Tree, p *miqp.Problem, index []int, floor proof.Bound) *region {
	g := &region{Tree: t, p: p, index: index, floor: floor}
	g.mainLimit, g.zero, g.enumerable = enumerationPlan(p)
	g.stated = p.Checked()
	g.checked = g.stated
	g.augmented = sync.OnceValue(func() *proof.Augmented { return g.stated.Augment(p.Dense()) })
	_, _, splits := new(splitter).outline(g)
	g.unsplit = !splits
	g.restart()
	return g
}

// restart makes the root the only open node.
func (g *region) restart() {
	g.pool = pool{pathRoom: pathMemory, basisRoom: basisMemory}
	g.pool.put(&node{bound: g.floor})
	g.explored = 0
}

func (g *region) bound() proof.Bound {
	if g.pool.Len() == 0 {
		return proof.Vacuous()
	}
	return proof.Max(g.floor, g.pool.Least().bound)
}

// expand returns a copy of x as a point of the full problem.
func (g *region) expand(x []float64) []float64 {
	if g.index == nil {
		return slices.Clone(x)
	}
	full := make([]float64, g.full.Dim())
	for i, j := range g.index {
		full[j] = x[i]
	}
	return full
}

// step works on the region and returns those that take its place, which is mostly itself.
func (g *region) step() []*region {
	switch {
	case g.root == nil:
		g.useDiagonal(g.curvature, nil)
		g.hint()
		g.round()
		g.explore(1, 0)
	case g.rootUnfinished:
		if g.obviousNext() && g.improveDiagonal() { // with a diagonal the root is sparser, and cheaper
			break
		}
		if g.rootSlice() == g.nodeWork {
			g.nodeWork *= 2
		}
		g.solveRoot()
		if !g.rootUnfinished {
			g.hint()
			g.round()
		}
		g.explore(1, 0)
	default:
		if stronger := g.strengthen(); stronger != nil {
			return stronger
		}
		if g.pool.Len() < plungesPerStep {
			g.explore(plungesPerStep, plungeWork/20)
		} else {
			g.explore(plungesPerStep, min(plungeWork, g.explored/plungesPerStep))
		}
	}
	return []*region{g}
}

func (g *region) hint() { g.hints = append(g.hints, g.expand(g.root.X())) }

// explore plunges from up to count open nodes.
func (g *region) explore(count int, quantum int64) {
	cutoff, incumbent := g.cutoff(), g.run.Record().Objective/g.p.Unit
	if g.rootUnfinished || g.cache.full() {
		return
	}
	// A plunge ends no sooner than its first node, which with many rows or a singular H is dear.
	// So the plunges share an allowance, which keeps to the budget and lets the pace be seen in time.
	allowance := int64(min(g.run.WorkLeft(), float64(max(2*g.Work, g.nodeWork))))
	count = int(max(min(int64(count), allowance/(g.plungeCost+1)), 1))
	g.horizon = math.Inf(1)
	if g.gapIsWide() && !math.IsInf(g.root.estimate, -1) {
		bound := g.bound().Value()
		g.horizon = bound + lookAhead*max(bound-g.root.estimate, 0)
	}
	var starts []*node
	for g.pool.Len() > 0 && len(starts) < count {
		n := g.pool.take()
		n.bound = proof.Max(n.bound, g.floor)
		if n.bound.Value() >= cutoff {
			g.close(n.bound)
			continue
		}
		if n.lambda == nil {
			n.lambda = g.root.lambda
		}
		starts = append(starts, n)
	}
	g.nodeLimit = min(g.nodeWork, max(allowance/int64(max(len(starts), 1)), 2*g.plungeCost, plungeWork))
	if g.workers == nil {
		g.workers = make([]*worker, g.run.Threads)
	}
	outcomes, cached := make([]outcome, len(starts)), g.cache.work()
	parallel.Workers(g.run.Threads, len(starts), func(worker, i int) {
		if g.workers[worker] == nil {
			g.workers[worker] = newWorker(g)
		}
		outcomes[i] = g.workers[worker].plunge(starts[i], cutoff, incumbent, quantum)
	})
	g.Work += g.cache.work() - cached
	if g.nodeLimit == g.nodeWork && slices.ContainsFunc(outcomes, func(o outcome) bool { return o.outOfWork }) {
		g.nodeWork *= 2
	}
	g.plungeCost = 0
	for _, o := range outcomes {
		g.plungeCost = max(g.plungeCost, o.work)
		g.Work, g.explored, g.Nodes = g.Work+o.work, g.explored+o.work, g.Nodes+o.nodes
		g.close(o.closed)
		g.nonconvex = g.nonconvex || o.nonconvex
		g.run.Count(method.Counts{Nodes: o.nodes, Iterations: o.pivots})
		for _, n := range o.open {
			g.pool.put(n)
		}
	}
}
