package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	// rootSteps is the most steps on the multipliers at a root.
	rootSteps = 60
	// firstRootSlice is the work after which a root first reports what it has.
	firstRootSlice = 2e8
)

// useDiagonal makes the diagonal of c that of the relaxation and solves the root with it,
// starting from previous unless that is nil.
func (g *region) useDiagonal(c *proof.Curvature, previous *relaxation) {
	p := g.relaxed()
	g.decomposition = g.decompose(p, g.checked, c)
	g.root, g.workers, g.edition = newRelaxation(p, g.decomposition), nil, g.Work
	g.warmRoot(previous)
	g.solveRoot()
}

// decompose takes the diagonal of c out of the Hessian of p.
func (g *region) decompose(p *miqp.Problem, checked *proof.QP, c *proof.Curvature) decomposition {
	d := c.Diagonal()
	h := decomposition{d: d, checked: checked, curvature: c}
	switch {
	case p.H.IsZero():
	case p.Dim() > miqp.MaxDense:
		g.cache = newRowCache(p.H, d)
		h.r = g.cache
	case kernel.MaxAbs(d) == 0:
		h.r = p.Dense()
	default:
		r := g.run.Team().Clone(p.Dense())
		for j, v := range d {
			r.Set(j, j, r.At(j, j)-v)
		}
		h.r = r
		g.Work += int64(20 * len(d) * len(d))
	}
	return h
}

// rootSlice returns the most that a root may spend in one step. The slices
// grow with the tree's work, so a root that leads nowhere can be given up early.
func (g *region) rootSlice() int64 {
	slice := min(g.nodeWork, max(firstRootSlice, 2*g.Work))
	if left := g.run.WorkLeft(); left > 0 { // only a problem with nothing to branch on goes past the budget
		return int64(min(float64(slice), max(left, firstRootSlice)))
	}
	return slice
}

// solveRoot continues the root's relaxation for one slice of work and reports its bound.
func (g *region) solveRoot() {
	r := g.root
	spent := func() int64 { return r.work() + g.cache.work() }
	before, slice := spent(), g.rootSlice()
	r.Stop = func() bool { return g.run.Cancelled() || spent()-before > slice || g.cache.full() }
	if g.cache != nil {
		g.cache.prefetch = g.likelyRows
		defer func() { g.cache.prefetch = nil }()
	}
	bound := r.ascend(min(g.cutoff(), g.ceiling), rootSteps, rootPatience, make([]float64, len(r.lambda)))
	g.rootUnfinished = r.status == qp.Stopped && r.Stop() && !g.cache.full()
	g.floor = proof.Max(proof.Max(g.floor, bound), r.refuted(g.Tree))
	g.floor = r.tighten(g.Tree, g.floor, r.goal(g.cutoff()), float64(g.nodeWork))
	g.Work += spent() - before
	r.Save(&g.rootState)
	g.shrunkAt = math.NaN()
}

// warmRoot starts the root from previous, which may be nil. If that put no price on a holding, its
// point may hold every variable, and cost O(n³) to reach or to leave. The best point then gives a price.
func (g *region) warmRoot(previous *relaxation) {
	if previous != nil {
		copy(g.root.lambda, previous.lambda)
	}
	if l := g.mainLimit; len(g.p.Limits) > 0 && g.root.lambda[l] == 0 {
		g.root.lambda[l] = g.holdingPrice(l)
		if g.root.lambda[l] > 0 && previous != nil && previous.Size() > g.p.Dim()/2 {
			return
		}
	}
	if previous == nil || previous.Dim() != g.p.Dim() {
		return
	}
	// Adopting a point costs an inversion, which with many rows can be more than it cost to get there.
	if size := int64(previous.Size()); size*size*size <= previous.work() {
		g.root.Adopt(previous.Solver)
	}
}

// bestPoint returns the region's variables at the best point, or nil.
func (g *region) bestPoint() []float64 {
	best := g.run.Record().X
	if best == nil {
		return nil
	}
	if g.index == nil {
		return g.full.Scaled(best)
	}
	return order.Gather(g.full.Scaled(best), g.index)
}

// holdingPrice guesses the multiplier of limit l from the best point, if that fills it.
// The perspective holds a variable in full up to a price of ½dx².
func (g *region) holdingPrice(l int) float64 {
	x := g.bestPoint()
	least, held := math.Inf(1), 0
	for j, v := range x {
		if slices.Contains(g.p.Cells[j][g.p.Nearest(j, v)].Counts, l) {
			least, held = min(least, g.d[j]*v*v/2), held+1
		}
	}
	if held == 0 || held < g.p.Limits[l].Max {
		return 0
	}
	return least / 2
}

// likelyRows lists uncached variables whose gradient most invites them in.
func (g *region) likelyRows() []int {
	const batch = 48
	scores := slices.Clone(g.root.Gradient())
	for j, slope := range scores {
		switch {
		case g.cache.has(j):
			scores[j] = math.Inf(-1)
		case g.p.Cells[j][0].Lo < 0:
			scores[j] = math.Abs(slope)
		default:
			scores[j] = -slope
		}
	}
	return order.Largest(scores, batch)
}

// givenDiagonal returns the diagonal that the problem gives for nothing.
func givenDiagonal(p *miqp.Problem) []float64 {
	if p.H.RidgeIsSpare() {
		return p.H.Ridge()
	}
	return make([]float64, p.Dim())
}
