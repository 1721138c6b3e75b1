// Package brute is test support: it solves small problems by enumeration,
// sharing no code with the solvers, and generates such problems.
//
// Each domain is cut into points and open intervals, on which the costs and
// counts are constant and the absolute values linear. One such piece per
// variable and a set of active rows make a face. Some minimiser is the only
// stationary point of its face, for along a flat direction one can slide to a
// smaller face. So the optimum is the best feasible solution of one linear
// system per face, and singular systems can be passed over. This holds for
// singular, zero and indefinite Hessians alike.
//
// That is done in floating point, by [Solve]. Where round-off would mislead it,
// [Exact] answers in rational arithmetic.
package brute

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
)

// An Optimum is the answer to a problem.
type Optimum struct {
	X     []float64 // nil if the problem is infeasible
	Value float64   // +Inf if it is
}

// Feasible reports whether the problem has a feasible point.
func (o Optimum) Feasible() bool { return o.X != nil }

// Solve returns the optimum of a valid problem that is bounded below and has a
// *model.Quadratic objective, no penalty but a sets.L1, no Constraints, no
// Set and no integer with an unbounded domain. It takes about a microsecond per face.
func Solve(p *model.Problem) Optimum {
	e := newEnumeration(p)
	if e == nil {
		return Optimum{Value: math.Inf(1)}
	}
	e.choosePiece(0)
	return e.best
}

// Size returns the sum of the sizes of the terms of the objective at x, which
// is known to a few units of round-off in that sum.
func Size(p *model.Problem, x []float64) float64 {
	f := newForm(p)
	return f.size(x)
}

type enumeration struct {
	problem *model.Problem
	form
	pieces [][]piece

	chosen []*piece
	counts []int        // per limit, among the variables chosen so far
	reach  [][]interval // per number of variables chosen, what they can add to each row
	rest   [][]interval // and what the others can
	free   []int        // the variables whose pieces are intervals
	active []activeRow
	x      []float64
	system system

	best   Optimum
	toBeat float64 // its value plus round-off
}

type activeRow struct {
	row   int
	level float64
}

// newEnumeration returns nil if a variable can take no value.
func newEnumeration(p *model.Problem) *enumeration {
	n, m := p.Dim, len(p.Rows)
	e := &enumeration{
		problem: p, form: newForm(p),
		chosen: make([]*piece, n), counts: make([]int, len(p.Limits)), x: make([]float64, n),
		reach: table[interval](n+1, m), rest: table[interval](n+1, m),
		system: table[float64](n+m, n+m+1),
		best:   Optimum{Value: math.Inf(1)}, toBeat: math.Inf(1),
	}
	for j := range n {
		if e.pieces = append(e.pieces, piecesOf(p, &e.form, j)); e.pieces[j] == nil {
			return nil
		}
	}
	for j := n - 1; j >= 0; j-- {
		for r := range m {
			hull := e.pieces[j][0].reach[r]
			for _, c := range e.pieces[j] {
				hull = interval{min(hull.lo, c.reach[r].lo), max(hull.hi, c.reach[r].hi)}
			}
			e.rest[j][r] = hull.plus(e.rest[j+1][r])
		}
	}
	return e
}

// choosePiece tries every piece of variable j and of those after it.
func (e *enumeration) choosePiece(j int) {
	if !e.viable(j) {
		return
	}
	if j == len(e.x) {
		e.chooseRows(0)
		return
	}
	free := e.free
	for i := range e.pieces[j] {
		c := &e.pieces[j][i]
		e.chosen[j], e.x[j], e.free = c, c.lo, free
		if c.lo < c.hi {
			e.free = append(e.free, j)
		}
		for r := range c.reach {
			e.reach[j+1][r] = e.reach[j][r].plus(c.reach[r])
		}
		for _, l := range c.limits {
			e.counts[l]++
		}
		e.choosePiece(j + 1)
		for _, l := range c.limits {
			e.counts[l]--
		}
	}
	e.free = free
}

// viable reports whether the limits and rows can each still hold once j variables are chosen.
func (e *enumeration) viable(j int) bool {
	for l, count := range e.counts {
		limit := &e.problem.Limits[l]
		if limit.Groups != nil {
			count = groupsAmong(limit, j, func(i int) bool { return slices.Contains(e.chosen[i].limits, l) })
		}
		if count > limit.Max || count+len(e.x)-j < limit.Min {
			return false
		}
	}
	for r, reach := range e.reach[j] {
		reach = reach.plus(e.rest[j][r])
		if row, slack := &e.problem.Rows[r], e.slack[r]; reach.lo > row.Hi+slack || reach.hi < row.Lo-slack {
			return false
		}
	}
	return true
}

// groupsAmong returns how many of the limit's groups have one of the first n variables that counts.
func groupsAmong(limit *model.Limit, n int, counts func(j int) bool) int {
	seen := map[int]bool{}
	for j := range n {
		if counts(j) {
			seen[limit.Groups[j]] = true
		}
	}
	return len(seen)
}

// chooseRows tries row r, and those after it, inactive and at either side.
// Even an equation is left out, since it may depend on the others.
func (e *enumeration) chooseRows(r int) {
	if r == len(e.problem.Rows) || len(e.active) == len(e.free) {
		if e.stationary() {
			e.consider()
		}
		return
	}
	e.chooseRows(r + 1)
	row, reach := &e.problem.Rows[r], e.reach[len(e.x)][r]
	for side, level := range [2]float64{row.Lo, row.Hi} {
		if reach.lo < level && level < reach.hi && (side == 0 || row.Lo < row.Hi) {
			e.active = append(e.active, activeRow{r, level})
			e.chooseRows(r + 1)
			e.active = e.active[:len(e.active)-1]
		}
	}
}

// stationary moves x to the stationary point of the face, and reports whether
// there is just one and it lies in the pieces.
func (e *enumeration) stationary() bool {
	k, size := len(e.free), len(e.free)+len(e.active)
	s := e.system[:size]
	for _, j := range e.free {
		e.x[j] = 0
	}
	for a, i := range e.free {
		for b, j := range e.free {
			s[a][b] = e.hessian[i][j]
		}
		s[a][size] = -e.chosen[i].objective.slope - dot(e.hessian[i], e.x)
	}
	for a, active := range e.active {
		r, equation := active.row, s[k+a]
		for b, j := range e.free {
			equation[b] = e.weight[r] * e.chosen[j].rows[r].slope
			s[b][k+a] = equation[b]
		}
		clear(equation[k:size])
		equation[size] = e.weight[r] * (active.level - e.activity(r))
	}
	if !s.solve() {
		return false
	}
	for a, j := range e.free {
		if e.x[j] = s[a][size]; !(e.chosen[j].lo <= e.x[j] && e.x[j] <= e.chosen[j].hi) {
			return false
		}
	}
	return true
}

func (e *enumeration) activity(r int) float64 {
	sum := 0.0
	for j, c := range e.chosen {
		sum += c.rows[r].at(e.x[j])
	}
	return sum
}

// consider keeps x if it is the best so far. The verifier has the last word on
// its feasibility and its value.
func (e *enumeration) consider() {
	for r := range e.problem.Rows {
		if row, value := &e.problem.Rows[r], e.activity(r); value > row.Hi+e.slack[r] || value < row.Lo-e.slack[r] {
			return
		}
	}
	value := e.constant
	for j, v := range e.x {
		value += e.chosen[j].objective.at(v) + v*dot(e.hessian[j], e.x)/2
	}
	if value >= e.toBeat {
		return
	}
	if value += roundOff * e.size(e.x); !(value < e.toBeat) {
		return
	}
	if verified, err := e.problem.Verify(e.x); err == nil {
		e.best, e.toBeat = Optimum{slices.Clone(e.x), verified}, value
	}
}
