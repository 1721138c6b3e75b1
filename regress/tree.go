package regress

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/sets"
)

const (
	// widestFit is the most candidates that are fitted together for a bound.
	widestFit = 80
	// leafSteps is the number of Newton steps that a leaf is expected to take.
	leafSteps = 3
	// mostEffort stands for the effort of a run that only a time limit ends.
	mostEffort = 1e3
)

// A tree is branch and bound for the logistic loss. As in Furnival and Wilson's
// leaps and bounds, no subset fits better than a superset of it; the bound on
// that fit is a dual value, so it holds however early Newton's method stops.
//
// A node costs one Newton fit, and their number may grow exponentially. It suits
// a few dozen columns or a very small K; see "Regressions by leaps and bounds".
type tree struct {
	run          *method.Run
	loss         *logistic
	proofs       *certifier
	root         node
	work, budget float64
}

// A node stands for the models with all that is held and at most places candidates.
type node struct {
	held       []int
	candidates [][]int // the variables of each term
	places     int
	start      []float64 // the last fit of a superset, or nil
	bound      proof.Bound
	fitted     bool // start and bound belong to this very superset
}

// width returns the number of variables in the superset of n.
func (n node) width() int {
	width := len(n.held)
	for _, members := range n.candidates {
		width += len(members)
	}
	return width
}

func newTree(run *method.Run, l *logistic) *tree {
	t := &tree{run: run, loss: l, budget: run.Effort * method.WorkBudget}
	t.proofs = newCertifier(l, run.Team().Alone())
	t.root.bound = t.proofs.Floor()
	var free []int
	for j, r := range l.rules {
		if r.forced {
			t.root.held = append(t.root.held, j)
		} else {
			free = append(free, j)
		}
	}
	t.root.candidates = order.Partition(free, l.design.labels())
	t.root.places = len(t.root.candidates)
	if len(run.Problem.Limits) > 0 {
		t.root.places = run.Problem.Limits[0].Max
	}
	return t
}

// withinReach reports whether supersets may prune the tree, or the budget covers all its leaves.
func (t *tree) withinReach() bool {
	return t.boundable(t.root) || t.leafWork(t.root) <= min(t.budget, mostEffort*method.WorkBudget)
}

// boundable reports whether the superset of n is narrow enough to fit, and not so wide that it must fit perfectly.
func (t *tree) boundable(n node) bool {
	return len(n.candidates) <= widestFit && (2*n.width() <= t.loss.rows || t.loss.ridge[0] > 0)
}

// leafWork estimates the cost of fitting every largest model of n.
func (t *tree) leafWork(n node) float64 {
	leaves := combin.GeneralizedBinomial(float64(len(n.candidates)), float64(min(n.places, len(n.candidates))))
	return leaves * leafSteps * t.loss.stepWork(len(n.held)+n.places*(n.width()-len(n.held))/max(len(n.candidates), 1))
}

func (t *tree) solve() method.Stop {
	t.run.RaiseBound(t.visit(t.root))
	t.run.Count(method.Counts{Work: int64(t.work)})
	if t.work >= t.budget {
		return method.Budget
	}
	return method.Converged
}

// spend counts work, and reports whether the search must end.
func (t *tree) spend(work float64) bool {
	t.work += work
	return t.work >= t.budget || t.run.Cancelled()
}

// visit searches the models of n and returns a bound on them.
func (t *tree) visit(n node) proof.Bound {
	closed := proof.Vacuous() // the bound on the models that n has shed
	for max(n.bound.Value(), t.loss.floor()) < t.run.Cutoff() && !t.spend(0) {
		if n.places == 0 && len(n.candidates) > 0 {
			n.candidates, n.fitted = nil, false
		}
		if !n.fitted && t.worthFitting(n) {
			if t.fit(&n) {
				break
			}
			continue
		}
		with := n
		with.held, with.candidates, with.places = append(slices.Clip(n.held), n.candidates[0]...), n.candidates[1:], n.places-1
		// Holding a column narrows its interval if that does not reach zero.
		with.fitted = n.fitted && len(with.candidates) > 0 && t.loss.rules[n.candidates[0][0]].nearest(0) == 0
		closed = proof.Min(closed, t.visit(with))
		n.candidates, n.fitted = n.candidates[1:], false
	}
	return proof.Min(closed, n.bound)
}

func (t *tree) worthFitting(n node) bool {
	return len(n.candidates) <= n.places ||
		t.boundable(n) && t.leafWork(n) > 2*leafSteps*t.loss.stepWork(n.width())
}

// fit bounds n by its superset and puts the strongest candidates first. It
// reports whether that fit is itself a model of n, so that nothing is left to search.
func (t *tree) fit(n *node) bool {
	t.run.Count(method.Counts{Nodes: 1})
	index := slices.Concat(n.held, slices.Concat(n.candidates...))
	superset, x := t.loss.restrict(index), make([]float64, len(index))
	for i := len(n.held); i < len(index); i++ {
		r := &superset.rules[i]
		r.Interval = sets.Interval{Lo: min(r.Lo, 0), Hi: max(r.Hi, 0)}
	}
	if n.start != nil {
		// Coefficients that cancelled each other make a poor start once one is gone.
		warm := order.Gather(n.start, index)
		if value, _ := superset.evaluate(warm); value < t.loss.null/2 {
			x = warm
		}
		t.spend(float64(superset.Work()))
	}
	prove := func(alpha []float64, enough float64) proof.Bound {
		defer func(before int64) { t.spend(float64(t.proofs.Work - before)) }(t.proofs.Work)
		return t.proofs.bound(index, superset.rules, alpha, enough)
	}
	m := superset.newton(x, &goal{t.run.Cutoff(), prove}, t.spend)
	if n.bound = proof.Max(n.bound, m.bound); n.bound.Value() >= t.run.Cutoff() {
		return true
	}
	point, taken, allowed := t.loss.scatter(index, m.x), 0, true
	size := func(members []int) (norm float64) {
		for _, j := range members {
			norm = math.Hypot(norm, point[j])
		}
		return norm
	}
	for _, members := range n.candidates {
		if size(members) != 0 {
			j := members[0] // a term with bounds has one variable
			taken, allowed = taken+1, allowed && t.loss.rules[j].allows(point[j])
		}
	}
	if taken <= n.places && allowed {
		t.run.Offer(point, nil)
		return true
	}
	n.start, n.fitted = point, true
	n.candidates = slices.SortedStableFunc(slices.Values(n.candidates), func(a, b []int) int {
		return cmp.Compare(size(b), size(a))
	})
	return false
}
