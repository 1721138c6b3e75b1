package sca

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/sets"
)

// A tree is Heuristic 2's branch and bound for any convex solver, depth first.
// It trusts that the problem is convex and that a subproblem which the solver
// cannot finish is infeasible, so it proves nothing.
type tree struct {
	*solver
	best   []float64
	cutoff float64
	left   int  // nodes
	cut    bool // whether a node was left unexplored
}

// A node narrows the bounds, and has given some variables a place under the limit.
type node struct {
	bounds []sets.Interval
	placed []bool
}

// branchOnConvex returns the best point that it finds with the dropped variables
// at zero, or nil, and why it ended. incumbent may be nil.
func (s *solver) branchOnConvex(dropped []int, incumbent []float64) ([]float64, method.Stop) {
	t := &tree{solver: s, cutoff: math.Inf(1), left: s.nodes}
	t.consider(incumbent)
	root := node{slices.Clone(s.hulls), make([]bool, s.p.Dim)}
	for _, j := range dropped {
		root.bounds[j] = sets.Interval{}
	}
	t.explore(root, nil)
	if t.cut {
		return t.best, method.Budget
	}
	return t.best, method.Converged
}

func (t *tree) consider(x []float64) {
	if value, err := t.p.Verify(x); err == nil && value < t.cutoff {
		t.best, t.cutoff = x, t.run.CutoffAt(x, value)
		t.keep(x)
	}
}

// explore searches below a node. relaxed is its solution, if that is known.
func (t *tree) explore(n node, relaxed *solution) {
	room, open := t.places(n)
	if room < 0 {
		return
	}
	if room == 0 && len(open) > 0 {
		n, relaxed = n.narrowed(sets.Interval{}, open...), nil
	}
	if relaxed == nil {
		if relaxed = t.relax(n); relaxed == nil {
			return
		}
	}
	if relaxed.value >= t.cutoff {
		return
	}
	x := relaxed.x
	open = slices.DeleteFunc(open, func(j int) bool { return x[j] == 0 })
	if len(open) > room {
		largest := open[0]
		for _, j := range open {
			if math.Abs(x[j]) > math.Abs(x[largest]) {
				largest = j
			}
		}
		t.explore(n.placing(largest), relaxed)
		if relaxed.value < t.cutoff {
			t.explore(n.narrowed(sets.Interval{}, largest), nil)
		}
		return
	}
	for j, v := range x {
		if !t.p.Domain(j).Contains(v) {
			for _, side := range sides(t.p.Domain(j), v) {
				t.explore(n.narrowed(side, j), nil)
			}
			return
		}
	}
	t.consider(t.polished(x))
}

// places returns how many places a node leaves under the limit, and the variables that may take them.
func (t *tree) places(n node) (room int, open []int) {
	room = t.k
	for _, j := range t.counted {
		switch in := n.bounds[j]; {
		case in == sets.Interval{}:
		case n.placed[j] || in.Lo > 0 || in.Hi < 0:
			room--
		default:
			open = append(open, j)
		}
	}
	return room, open
}

// relax solves a node's convex problem, or returns nil.
func (t *tree) relax(n node) *solution {
	if t.cut = t.cut || t.left < 1 || t.stages.Spent() || t.halted(); t.cut {
		return nil
	}
	t.left--
	t.run.Count(method.Counts{Nodes: 1})
	if found, ok := t.convex.minimise(subproblem{bounds: n.bounds}); ok || math.IsInf(found.value, -1) {
		return &found
	}
	t.cut = t.stages.Spent()
	return nil
}

func (n node) narrowed(to sets.Interval, variables ...int) node {
	n.bounds = slices.Clone(n.bounds)
	for _, j := range variables {
		n.bounds[j] = sets.Interval{Lo: max(n.bounds[j].Lo, to.Lo), Hi: min(n.bounds[j].Hi, to.Hi)}
	}
	return n
}

func (n node) placing(j int) node {
	n.placed = slices.Clone(n.placed)
	n.placed[j] = true
	return n
}

// sides returns the half-lines on either side of the gap of d that holds v, the nearer first.
func sides(d sets.Domain, v float64) [2]sets.Interval {
	below, above := math.Inf(-1), math.Inf(1)
	for _, in := range d {
		if in.Hi < v {
			below = max(below, in.Hi)
		} else {
			above = min(above, in.Lo)
		}
	}
	down, up := sets.Interval{Lo: math.Inf(-1), Hi: below}, sets.Interval{Lo: above, Hi: math.Inf(1)}
	if above-v < v-below {
		return [2]sets.Interval{up, down}
	}
	return [2]sets.Interval{down, up}
}
