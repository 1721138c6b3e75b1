package brute

import (
	"math"
	"math/big"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Truth is the answer to a problem in exact arithmetic.
type Truth struct {
	Kind  Kind
	Value *big.Rat  // if it is Solvable
	X     []float64 // a minimiser, rounded
	// Indefinite says that the Hessian's diagonal had to be raised, by a few
	// units of round-off. Value is then only at or above the optimum, and a
	// problem called Solvable may be unbounded.
	Indefinite bool
}

// Exact solves a problem that suits [Solve], but may be unbounded and must be
// convex to round-off. It branches on the cell of each variable in turn, and
// prunes by the relaxation in which the others range over their hulls, free of
// costs and absolute values. Each node is one exact convex program.
func Exact(p *model.Problem) Truth {
	t := &tree{exactForm: newExactForm(p), p: p, best: Truth{Kind: Infeasible}}
	t.best.Indefinite = t.convexify()
	f := newForm(p)
	for j := range p.Dim {
		cells := cellsOf(p, &f, j)
		if cells == nil {
			return t.best
		}
		hull := cell{interval: interval{cells[0].lo, cells[len(cells)-1].hi}, relaxed: true}
		if len(cells) == 1 {
			hull = cells[0]
		}
		t.cells, t.box = append(t.cells, cells), append(t.box, hull)
	}
	t.visit(nil)
	return t.best
}

// A cell is a closed interval inside which a variable's cost and counts are
// constant and its absolute values linear. At an end it may overstate the cost
// or a count, but that end is then a cell of its own.
type cell struct {
	interval
	cost    float64
	limits  []int
	relaxed bool // it stands for several cells
}

// cellsOf joins the pieces of variable j wherever nothing changes between them.
func cellsOf(p *model.Problem, f *form, j int) []cell {
	var cells []cell
	for _, piece := range piecesOf(p, f, j) {
		c := cell{interval: piece.interval, limits: piece.limits}
		if c.lo != 0 || c.hi != 0 {
			c.cost = entry(p.Costs, j)
		}
		if len(cells) > 0 {
			last := &cells[len(cells)-1]
			kink := slices.ContainsFunc(distances(p, j), func(g *sets.L1) bool {
				return last.lo < entry(g.Center, j) && entry(g.Center, j) < c.hi
			})
			if last.hi == c.lo && last.cost == c.cost && slices.Equal(last.limits, c.limits) && !kink {
				last.hi = c.hi
				continue
			}
		}
		cells = append(cells, c)
	}
	return cells
}

// distances returns the absolute values in which variable j has a weight.
func distances(p *model.Problem, j int) []*sets.L1 {
	all := []*sets.L1{penaltyOf(p)}
	for _, row := range p.Rows {
		all = append(all, row.Abs)
	}
	return slices.DeleteFunc(all, func(g *sets.L1) bool { return g == nil || g.Weights[j] == 0 })
}

type tree struct {
	exactForm
	p     *model.Problem
	cells [][]cell
	box   []cell
	best  Truth
}

// A relaxation is the answer at a node, with the minimiser x/scale.
type relaxation struct {
	kind  Kind
	x     []dyadic
	scale dyadic
	value *big.Rat
}

func (r *relaxation) within(j int, c cell) bool {
	return r.kind == Solvable &&
		(c.lo == -inf || !exactly(c.lo).times(r.scale).exceeds(r.x[j])) &&
		(c.hi == inf || !r.x[j].exceeds(exactly(c.hi).times(r.scale)))
}

func (t *tree) beaten(r *relaxation) bool {
	return r.kind == Infeasible || t.best.Kind == Unbounded ||
		r.kind == Solvable && t.best.Kind == Solvable && r.value.Cmp(t.best.Value) >= 0
}

// visit searches the box, whose relaxation is r if that is known.
func (t *tree) visit(r *relaxation) {
	if !t.countsCanHold() {
		return
	}
	if r == nil {
		r = t.relax()
	}
	if t.beaten(r) {
		return
	}
	j := slices.IndexFunc(t.box, func(c cell) bool { return c.relaxed })
	if j < 0 {
		t.best.Kind, t.best.Value, t.best.X = r.kind, r.value, nil
		for _, v := range r.x {
			rounded, _ := v.over(r.scale).Float64()
			t.best.X = append(t.best.X, rounded)
		}
		return
	}
	hull := t.box[j]
	for _, inside := range []bool{true, false} {
		for _, c := range t.cells[j] {
			if r.within(j, c) != inside || t.beaten(r) {
				continue
			}
			var known *relaxation
			if inside && len(distances(t.p, j)) == 0 {
				known = &relaxation{r.kind, r.x, r.scale, new(big.Rat).SetFloat64(c.cost)}
				known.value.Add(known.value, r.value)
			}
			t.box[j] = c
			t.visit(known)
		}
	}
	t.box[j] = hull
}

func (t *tree) countsCanHold() bool {
	for l, limit := range t.p.Limits {
		count, open := 0, 0
		for _, c := range t.box {
			if c.relaxed {
				open++
			} else if slices.Contains(c.limits, l) {
				count++
			}
		}
		if limit.Groups != nil {
			count = groupsAmong(&limit, len(t.box), func(j int) bool { return !t.box[j].relaxed && slices.Contains(t.box[j].limits, l) })
		}
		if count > limit.Max || count+open < limit.Min {
			return false
		}
	}
	return true
}

// linearise returns coefᵀx + g(x) on the box as slopeᵀx + level.
func (t *tree) linearise(coef []dyadic, g *sets.L1) (slope []dyadic, level dyadic) {
	slope = slices.Clone(coef)
	for j, c := range t.box {
		if g == nil || c.relaxed {
			continue
		}
		weight, center := exactly(g.Weights[j]), entry(g.Center, j)
		if c.lo < center {
			weight = weight.neg()
		}
		slope[j], level = slope[j].plus(weight), level.minus(weight.times(exactly(center)))
	}
	return slope, level
}

// A move is a direction in which a variable can leave the origin of the box.
type move struct {
	variable int
	down     bool
}

func (m move) signed(v dyadic) dyadic {
	if m.down {
		return v.neg()
	}
	return v
}

func along(moves []move, v []dyadic) []dyadic {
	out := make([]dyadic, len(moves))
	for k, m := range moves {
		out[k] = m.signed(v[m.variable])
	}
	return out
}

// corner writes the box as an origin plus nonnegative multiples of moves.
func (t *tree) corner() (origin []dyadic, moves []move) {
	origin = make([]dyadic, len(t.box))
	for j, c := range t.box {
		switch {
		case c.lo == c.hi:
			origin[j] = exactly(c.lo)
		case c.lo > -inf:
			origin[j], moves = exactly(c.lo), append(moves, move{j, false})
		case c.hi < inf:
			origin[j], moves = exactly(c.hi), append(moves, move{j, true})
		default:
			moves = append(moves, move{j, false}, move{j, true})
		}
	}
	return origin, moves
}

func (t *tree) relax() *relaxation {
	origin, moves := t.corner()
	linear, level := t.linearise(t.linear, penaltyOf(t.p))
	var qp program
	for k, m := range moves {
		row := along(moves, t.hessian[m.variable])
		for i, v := range row {
			row[i] = m.signed(v)
		}
		qp.h = append(qp.h, row)
		qp.c = append(qp.c, m.signed(linear[m.variable].plus(inner(t.hessian[m.variable], origin))))
		if c := t.box[m.variable]; c.lo > -inf && c.hi < inf {
			unit := make([]dyadic, len(moves))
			unit[k] = exactly(-1)
			qp.g, qp.b = append(qp.g, unit), append(qp.b, exactly(c.lo).minus(exactly(c.hi)))
		}
	}
	for i, row := range t.p.Rows {
		slope, at := t.linearise(t.rows[i], row.Abs)
		at = at.plus(inner(slope, origin))
		for k, side := range []float64{row.Lo, row.Hi} {
			if math.IsInf(side, 0) {
				continue
			}
			g, sense := along(moves, slope), move{down: k == 1}
			for j, v := range g {
				g[j] = sense.signed(v)
			}
			qp.g, qp.b = append(qp.g, g), append(qp.b, sense.signed(exactly(side).minus(at)))
		}
	}
	kind, y, scale := qp.solve()
	if kind != Solvable {
		return &relaxation{kind: kind}
	}
	x := origin
	for j, c := range t.box {
		x[j], level = x[j].times(scale), level.plus(exactly(c.cost))
	}
	for k, m := range moves {
		x[m.variable] = x[m.variable].plus(m.signed(y[k]))
	}
	value := level.plus(t.constant).times(scale).plus(inner(linear, x)).times(scale)
	for j, row := range t.hessian {
		value = value.plus(half.times(x[j]).times(inner(row, x)))
	}
	return &relaxation{kind, x, scale, value.over(scale.times(scale))}
}
