package grouped

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A tree is depth-first branch and bound on groups, which are numbered from the
// weakest. A node holds some and may add those below a number. No subset does better
// than a superset, so one run of Cholesky steps up from the weakest closes all the
// children that add nothing stronger (Furnival and Wilson, "Regressions by leaps and bounds").
//
// The number of nodes may grow exponentially. It suits some dozens of groups, or more if a few stand out.
type tree struct {
	*selection
	held            []int
	closed          proof.Bound // on all that has been searched
	nodes, maxNodes int64
	// guessing says that dependent variables have left some choice without a bound.
	// A proof is then unlikely, so estimates then prune.
	guessing bool
}

// prove searches all choices, given a good one, and raises the run's bound.
func prove(s *selection, best []int, maxNodes int64) method.Stop {
	s.run.RaiseBound(s.subspaces.Floor())
	if s.run.Settled() {
		return method.GapClosed
	}
	s.sortByStrength(best)
	for g := 0; g < s.groups() && !s.halted(); g++ {
		s.add(g, g, s.groups())
		if g == s.groups()-1 {
			s.run.RaiseBound(s.subspaces.Bound())
		}
	}
	s.hold(nil)
	t := &tree{selection: s, closed: proof.Vacuous(), maxNodes: maxNodes}
	finished := !s.run.Settled() && t.visit(s.groups())
	s.run.Count(method.Counts{Nodes: t.nodes})
	if finished {
		s.run.RaiseBound(t.closed)
	}
	switch {
	case s.run.Settled():
		return method.GapClosed
	case finished:
		return method.Numerical
	case t.nodes >= maxNodes:
		return method.Iterations
	}
	return method.Budget
}

// sortByStrength numbers the groups by what they add to the best, and the best above them by what is lost without them.
func (s *selection) sortByStrength(best []int) {
	strength := make([]float64, s.groups())
	s.hold(best)
	value := s.subspaces.Estimate()
	for g := range strength {
		if !slices.Contains(best, g) {
			strength[g] = s.estimateWith(g) // less is stronger
		}
	}
	for place, g := range best {
		strength[g] = value
		if !s.halted() {
			s.hold(slices.Concat(best[:place], best[place+1:]))
			strength[g] -= s.subspaces.Estimate() - s.estimateWith(g)
		}
	}
	rank := func(g int) int { return min(slices.Index(best, g), 0) }
	var groups [][]int
	all := order.UpTo(len(s.variables))
	for _, g := range slices.SortedStableFunc(slices.Values(order.UpTo(s.groups())), func(a, b int) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(strength[b], strength[a]))
	}) {
		groups = append(groups, all[s.starts[g]:s.starts[g+1]])
	}
	s.arrange(groups, all[s.starts[s.groups()]:])
}

// visit searches the choices that add groups below end to those held. It reports whether it finished.
func (t *tree) visit(end int) bool {
	places := t.places - len(t.held)
	if places == 0 {
		return t.leaf()
	}
	if t.nodes >= t.maxNodes || t.halted() {
		return false
	}
	t.nodes++
	// A choice that leaves a place empty is part of one that does not.
	first, size := places-1, t.subspaces.Size()
	if places > 1 {
		first = max(first, t.closeWeakest(end))
	}
	for g := end - 1; g >= first; g-- {
		if places == 1 {
			t.add(g, g, g+1)
		} else {
			t.add(g, 0, g+1)
		}
		t.held = append(t.held, g)
		finished := t.visit(g)
		t.held = t.held[:len(t.held)-1]
		t.subspaces.Shrink(size)
		if !finished {
			return false
		}
	}
	return true
}

// closeWeakest closes the choices among as many of the weakest groups as it can, and returns their number.
func (t *tree) closeWeakest(end int) int {
	defer t.subspaces.Shrink(t.subspaces.Size())
	for g := range end {
		t.add(g, g, end)
		if !t.closeSet() {
			return g
		}
	}
	return end
}

// closeSet closes the choices within the set, if they cannot beat the best point.
func (t *tree) closeSet() bool {
	bound := t.subspaces.Bound()
	if bound.Value() < t.cutoff && (!t.guessing || t.subspaces.Estimate() < t.cutoff) {
		return false
	}
	t.closed = proof.Min(t.closed, bound)
	return true
}

// leaf settles the choice that is held, and reports whether the search may go on.
func (t *tree) leaf() bool {
	t.guessing = t.guessing || math.IsInf(t.subspaces.Bound().Value(), -1)
	if t.closeSet() {
		return true
	}
	bound := proof.Max(t.subspaces.Bound(), t.fit(t.held))
	t.closed = proof.Min(t.closed, bound)
	return !t.halted()
}
