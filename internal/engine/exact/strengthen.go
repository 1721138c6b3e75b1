package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

const (
	// Branching on the holdings must close worthBranching of the gap, on average over its two parts.
	worthBranching = 0.15
	maxRegions     = 6
	// settledWork is the work after which a region starts again only for half its size.
	settledWork = 2e9
)

// tuning is how far a region's root has been strengthened.
type tuning struct {
	obvious   bool      // whether the obvious diagonals were tried
	rounds    int       // decompositions tried
	urgent    bool      // whether the last gained so much that the next need not wait
	tuned     bool      // whether another would gain little
	variances []float64 // per variable, summed over the rounds
	branched  bool      // whether branching on the holdings was tried since the last decomposition
	shrunkAt  float64   // the cutoff at which fixing was last tried, or NaN
}

// strengthened reports whether neither a diagonal nor more work on the root promises much.
// An unfinished root promises nothing if it has no bound to set beside the objective's floor.
func (g *region) strengthened() bool {
	if g.root == nil || g.tunable() && !g.reluctant() {
		return false
	}
	return !g.rootUnfinished || math.IsInf(g.root.estimate, -1) && !math.IsInf(g.floor.Value(), -1)
}

// strengthen does the first of these that applies and returns the regions that
// result, or nil: drop the variables that the root fixes, branch on the number
// of holdings, refine the split, find a better diagonal.
func (g *region) strengthen() []*region {
	if g.bound().Value() >= g.cutoff() || math.IsInf(g.root.estimate, -1) {
		g.tuned, g.unsplit = true, true
		return nil
	}
	if smaller := g.shrink(); smaller != nil {
		return []*region{smaller}
	}
	if parts := g.branchOnHoldings(); parts != nil {
		return parts
	}
	if g.splitDue() {
		g.split()
	} else if !g.improveDiagonal() {
		return nil
	}
	return []*region{g}
}

// child returns the region of a narrowed problem, whose variables are those of g listed in kept, with its root solved.
func (g *region) child(narrow func(*miqp.Problem) *miqp.Problem, kept []int) *region {
	index := kept
	if g.index != nil {
		index = order.Gather(g.index, kept)
	}
	c := newRegion(g.Tree, narrow(g.p), index, g.bound())
	c.rounds, c.urgent = g.rounds, g.urgent
	if g.variances != nil {
		c.variances = order.Gather(g.variances, kept)
	}
	if g.minorant != nil {
		c.minorant = &minorant{narrow(g.minorant.Problem), columns(g.minorant.shift, kept)}
		c.checked, c.plain = c.minorant.Checked(), c.decompose(c.p, c.stated, g.plain.curvature.Restrict(kept))
	}
	c.useDiagonal(g.curvature.Restrict(kept), g.root)
	return c
}

// shrink returns the region without the variables whose reduced costs fix them
// at zero, or nil if too few are.
func (g *region) shrink() *region {
	cutoff := g.cutoff()
	if cutoff == g.shrunkAt {
		return nil
	}
	g.shrunkAt = cutoff
	var kept []int
	closed := proof.Vacuous()
	for j := range g.p.Cells {
		if bound := g.root.boundIfHeld(j); bound.Value() >= cutoff {
			closed = proof.Min(closed, bound)
		} else {
			kept = append(kept, j)
		}
	}
	g.Work += int64(100 * g.p.Dim())
	most := g.p.Dim() * 4 / 5
	if g.explored > settledWork {
		most = g.p.Dim() / 2
	}
	if len(kept) == 0 || len(kept) > min(most, miqp.MaxDense) { // Restrict forms the matrix
		return nil
	}
	g.close(closed)
	g.Work += int64(len(kept) * len(kept) * (g.p.H.Factor().Cols + 64) / 4)
	smaller := g.child(func(p *miqp.Problem) *miqp.Problem { return p.Restrict(kept) }, kept)
	if g.minorant != nil && g.splitter != nil {
		smaller.splitter, smaller.best, smaller.gain = g.splitter.restrict(kept), smaller.root.estimate, 2*worthSplitting
	}
	return smaller
}

// boundIfHeld returns the bound with variable j anywhere but in the cell {0},
// or none if it cannot be left out of the problem there.
func (r *relaxation) boundIfHeld(j int) proof.Bound {
	zero := r.Nearest(j, 0)
	if !r.Cells[j][zero].IsZero() || !r.Idle(j) {
		return proof.Bound{}
	}
	least := proof.Vacuous()
	for cell := range r.Cells[j] {
		if cell != zero {
			least = proof.Min(least, r.tangent.Within(j, r.cell(j, cell)))
		}
	}
	return least
}

// branchOnHoldings returns the regions with fewer and with more holdings than the
// relaxation has, or nil if that gains little. Where minimum sizes nearly fill
// the budget, a fractional number of holdings is most of the gap.
func (g *region) branchOnHoldings() []*region {
	l, gap := g.p.Holdings, g.cutoff()-g.floor.Value()
	if g.branched || l < 0 || g.cache != nil || len(g.regions) >= maxRegions ||
		math.IsInf(gap, 1) || kernel.MaxAbs(g.d) == 0 {
		return nil
	}
	g.branched = true
	limit, usage := g.p.Limits[l], g.root.usage[l]
	fewer := int(usage)
	if g.root.lambda[l] != 0 || fewer < limit.Min || fewer >= limit.Max || math.Abs(usage-math.Round(usage)) < wholeCountTolerance {
		return nil
	}
	all := order.UpTo(g.p.Dim())
	var parts []*region
	gain := 0.0
	for _, counts := range [...][2]int{{limit.Min, fewer}, {fewer + 1, limit.Max}} {
		part := g.child(func(whole *miqp.Problem) *miqp.Problem {
			p := *whole
			p.Limits = slices.Clone(p.Limits)
			p.Limits[l].Min, p.Limits[l].Max = counts[0], counts[1]
			return &p
		}, all)
		parts, gain = append(parts, part), gain+min(part.floor.Value()-g.floor.Value(), gap)/2
	}
	if !(gain >= worthBranching*gap) {
		return nil
	}
	for _, part := range parts {
		part.hint()
	}
	return parts
}
