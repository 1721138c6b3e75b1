package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

const (
	// Many trees end for less than a better diagonal would cost, so the nodes must first have
	// cost as much. A tree that outlasts smallTree is seldom about to end, and a
	// diagonal may then cost prepayment times what its nodes have, but at most one budget more.
	smallTree, prepayment = 5e7, 16
	// barrierSteps is about what tuning costs in Newton steps, for it seldom takes less than two rounds.
	barrierSteps = 20
	// evenShare is the part of a decomposition's weights that is spread over all
	// variables. It keeps d large for those that matter only deeper in the tree.
	evenShare = 0.3
	// A round of tuning must close worthTuning of the gap to earn another, and worthHurrying to earn it at once.
	worthTuning, worthHurrying = 0.03, 0.15
	// A round that is not hurried waits reluctance times as long, since it throws the nodes away.
	reluctance = 8.0
)

// tunable reports whether a better diagonal may be had within the budget.
func (g *region) tunable() bool {
	n := g.p.Dim()
	return !g.tuned && g.minorant == nil && n*n <= maxCached && !g.plainlySingular() && g.tuningWork() < g.run.WorkLeft()
}

// reluctant reports whether the last round gained too little to hurry the next.
func (g *region) reluctant() bool { return g.rounds > 1 && !g.urgent && !g.obviousNext() }

// plainlySingular reports whether F has too few columns for the variables that have no other curvature.
func (g *region) plainlySingular() bool {
	bare, ridge := 0, g.p.H.Ridge()
	for j, v := range g.p.H.Diagonal() {
		if v > 0 && ridge[j] == 0 {
			bare++
		}
	}
	return g.p.H.IsGram() && bare > g.p.H.Terms()
}

// obviousNext reports whether the obvious diagonals are still to be tried. Beside
// an F with fewer columns than variables, the given ridge is the obvious one.
func (g *region) obviousNext() bool {
	return !g.obvious && !(g.p.H.IsGram() && g.p.Dim() > g.p.H.Terms() && kernel.MaxAbs(g.p.H.Ridge()) > 0)
}

// tuningWork returns about what the next diagonal costs.
func (g *region) tuningWork() float64 {
	n := g.p.Dim()
	if g.obviousNext() {
		return float64(12 * factorWork(n))
	}
	return float64(barrierSteps * (factorWork(n) + newtonWork(n)))
}

// improveDiagonal seeks the next diagonal if it is due, and reports whether it did.
func (g *region) improveDiagonal() bool {
	cost, paid := g.tuningWork(), float64(g.explored)
	if g.obviousNext() {
		paid = float64(g.Work)
	} else if g.reluctant() {
		paid /= reluctance
	}
	if !g.tunable() || !g.urgent && paid < min(cost, max(smallTree, cost/prepayment, cost-method.WorkBudget)) {
		return false
	}
	var curved []int
	for j, v := range g.p.H.Diagonal() {
		if v > 0 {
			curved = append(curved, j)
		}
	}
	weights := g.diagonalWeights(curved)
	if g.tuned = kernel.MaxAbs(weights) == 0; g.tuned {
		return false
	}
	dec := newDecomposer(g.curvedHessian(curved), g.run.Team())
	before := g.root.estimate
	gap := min(g.cutoff()-before, math.Abs(before))
	switch {
	case !dec.definite():
		g.tuned = true
	case g.obviousNext():
		g.obvious = true
		g.tryObvious(dec, curved)
	default:
		g.tune(dec, curved, weights, gap)
	}
	g.Work += dec.work
	g.urgent = g.rounds == 1 || g.rounds > 1 && g.root.estimate-before > worthHurrying*gap
	return true
}

// curvedHessian returns the listed rows and columns of H, which must not be changed.
func (g *region) curvedHessian(curved []int) kernel.Matrix {
	if n := len(curved); n == g.p.Dim() && n <= miqp.MaxDense {
		return g.p.Dense()
	}
	g.Work += g.gramWork()
	return g.p.H.Sub(curved)
}

// gramWork is the cost of multiplying out the Hessian.
func (g *region) gramWork() int64 {
	n := int64(g.p.Dim())
	return n * n * int64(g.p.H.Factor().Cols/8+10)
}

// tryObvious tries the largest multiples of the identity, in the problem's own
// units, and of the diagonal of H. The first finds a ridge that is hidden in Q.
func (g *region) tryObvious(dec *decomposer, curved []int) {
	identity := order.Gather(g.p.Original(slices.Repeat([]float64{1}, g.p.Dim())), curved)
	for i, unit := range identity {
		identity[i] = unit * unit
	}
	for _, shape := range [...][]float64{identity, order.Gather(g.p.H.Diagonal(), curved)} {
		g.tryDiagonal(curved, dec.largestMultiple(shape, order.Gather(g.d, curved)))
		if g.rootUnfinished || g.floor.Value() >= g.cutoff() { // there is nothing to compare, or no need
			return
		}
	}
}

// tune tries a diagonal that is tuned for the bound. The derivative of the
// bound in dⱼ is half the variance of xⱼ between its two cells, so those
// variances, summed over the rounds, are the weights of the next decomposition.
func (g *region) tune(dec *decomposer, curved []int, weights []float64, gap float64) {
	if !dec.start(order.Gather(g.d, curved)) {
		g.tuned = true
		return
	}
	before, limit := g.root.estimate, g.run.WorkLeft()
	last := coarseBarrierGap
	if share := gapShare * gap / math.Abs(before); share < last { // it is NaN at a bound of zero
		last = max(share, fineBarrierGap)
	}
	dec.maximise(weights, last, func() bool { return g.run.Cancelled() || float64(dec.work) > limit })
	g.tryDiagonal(curved, dec.d)
	g.rounds++
	g.tuned = len(g.root.fractionals) == 0 || g.rounds > 1 && !(gap > 0 && g.root.estimate-before > worthTuning*gap)
}

// tryDiagonal solves the root with the given entries of d, unless they are nil.
// The region starts again from that root if it is no weaker than the present one.
func (g *region) tryDiagonal(curved []int, entries []float64) {
	if entries == nil {
		return
	}
	d, larger := make([]float64, g.p.Dim()), true
	for i, j := range curved {
		d[j], larger = entries[i], larger && entries[i] >= g.d[j]
	}
	if !larger && !g.mayGain(d) {
		return
	}
	trial := *g
	trial.rootState = qp.State{}
	g.Work += g.gramWork() + factorWork(len(curved))
	trial.useDiagonal(g.checked.Decompose(d, g.run.Team()), g.root)
	trial.root.addVariances(g.variances)
	if !larger && !(trial.root.estimate >= g.root.estimate) {
		return
	}
	*g = trial
	g.floor, g.branched = proof.Max(g.floor, g.bound()), false
	g.restart()
	if g.rounds == 0 {
		g.hint()
	}
}

// mayGain reports whether the root's tangent in d, above which the bound cannot rise, favours d.
func (g *region) mayGain(d []float64) bool {
	slopes := make([]float64, len(d))
	g.root.addVariances(slopes)
	return g.rootUnfinished || kernel.Dot(slopes, d) >= kernel.Dot(slopes, g.d)
}

func (g *region) diagonalWeights(curved []int) []float64 {
	if g.variances == nil {
		g.variances = make([]float64, g.p.Dim())
	}
	weights, even := order.Gather(g.variances, curved), 0.0
	for _, w := range weights {
		even += evenShare * w / float64(len(weights))
	}
	if !(even > 0) {
		even = 1
	}
	for i, j := range curved {
		if len(g.p.Cells[j]) > 1 {
			weights[i] += even
		}
	}
	return weights
}

// addVariances adds, for each fractional variable, its variance between the ends of its line.
func (r *relaxation) addVariances(variances []float64) {
	for _, f := range r.fractionals {
		x := r.X()[f.j]
		if !math.IsInf(f.hi-f.lo, 1) {
			variances[f.j] += (x - f.lo) * (f.hi - x)
		}
	}
}
