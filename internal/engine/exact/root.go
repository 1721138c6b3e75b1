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

// rootSteps is the most steps on the multipliers at a root.
const rootSteps = 60

// useDiagonal makes the diagonal of c that of the relaxation and solves the root with it,
// starting from previous unless that is nil.
func (g *region) useDiagonal(c *proof.Curvature, previous *relaxation) {
	p, d := g.p, c.Diagonal()
	g.decomposition = decomposition{d: d, checked: g.checked, curvature: c}
	switch {
	case p.H.IsZero():
	case p.Dim() > miqp.MaxDense:
		g.cache = newRowCache(p.H, d)
		g.r = g.cache
	case kernel.MaxAbs(d) == 0:
		g.r = p.Dense()
	default:
		r := g.run.Team().Clone(p.Dense())
		for j, v := range d {
			r.Set(j, j, r.At(j, j)-v)
		}
		g.r = r
		g.Work += int64(20 * len(d) * len(d))
	}
	g.root, g.workers = newRelaxation(p, g.decomposition), nil
	if previous != nil {
		copy(g.root.lambda, previous.lambda)
		if previous.Dim() == p.Dim() {
			g.root.Adopt(previous.Solver)
		}
	}
	g.solveRoot()
}

// solveRoot continues the root's relaxation for at most nodeWork and reports its bound.
func (g *region) solveRoot() {
	r := g.root
	spent := func() int64 { return r.work() + g.cache.work() }
	before := spent()
	r.Stop = func() bool { return g.run.Cancelled() || spent()-before > g.nodeWork || g.cache.full() }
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
