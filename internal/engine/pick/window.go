package pick

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A window has at most this many variables that are in play, and this many that rest.
const mostInPlay, mostResting = 120, 400

// rowsFirst is how much dearer a row is to break than a cap, so that a cap is not mended at a row's expense.
const rowsFirst = 10

// A window is the problem in a few hundred variables, in dense form, with the
// others held where they are. Its rules are elastic, so that every choice of cells
// has a value, and each is a hinge: a cost floor·u + rise·u₊ of an activity u.
// So is each scenario of a tail, which lets one solver serve them all.
type window struct {
	index     []int // of its variables in the problem
	cells     [][]cell.Cell
	variables []variable
	rows      int
	forms     []form // per function

	// The hinges are the scenarios, and then the sides.
	scenarios int
	sides     []side
	sidesOf   [][]int       // per row, its hinges
	columns   kernel.Matrix // per variable, its coefficient in each hinge; zero in those of the caps
	scales
	work int64
}

// A form is a function within a window.
type form struct {
	hessian     kernel.Matrix // without rows if there is no curvature
	first, last int           // the hinges of its tail; none if these are equal
	most        float64       // the largest weight of a scenario
	hinge       int           // of a cap
}

func (f *form) hasTail() bool { return f.last > f.first }

// A side is one side of a row, both sides of an equation, or a cap.
type side struct {
	rule        int // the row, or the number of rows plus the cap
	sign, bound float64
	floor, rise float64
	reach       float64 // what a typical move does to its activity
}

// scales let a walk work in the problem's own units.
type scales struct {
	size  float64 // of a typical move
	stake float64 // what such a move does to the objective
}

// rests reports whether a variable stays out of the fits: it is at a point, or at
// zero where that ends an interval that no limit counts.
func rests(c *cell.Cell, x float64) bool {
	return c.IsPoint() || x == 0 && len(c.Counts) == 0 && (c.Lo == 0 || c.Hi == 0)
}

// inPlay reports whether a variable can give way to another.
func inPlay(c *cell.Cell, x float64) bool { return len(c.Counts) > 0 || !rests(c, x) }

// choose returns the variables of a window. Where there are too many of a kind,
// it favours at random those whose change of cell promises most.
func (p *Picker) choose(f *forecast, rng *rand.Rand) []int {
	var kinds [2][]int
	changes := make([]float64, len(f.x))
	for j := range p.variables {
		v := &p.variables[j]
		here := &v.cells[f.cell[j]]
		changes[j] = math.Inf(1)
		for to := range v.cells {
			if to != f.cell[j] || !here.IsPoint() && rests(here, f.x[j]) {
				change, at := f.visit(v, j, to)
				if at == f.x[j] && change >= 0 { // rank it by how hard it is held
					change = math.Abs(f.slope[j]+priced(&v.cells[to], f.y).slope) * f.size
				}
				changes[j] = min(changes[j], change)
			}
		}
		switch {
		case len(v.cells) == 1 && here.IsPoint():
		case inPlay(here, f.x[j]):
			kinds[0] = append(kinds[0], j)
		default:
			kinds[1] = append(kinds[1], j)
		}
	}
	var index []int
	for kind, most := range [...]int{mostInPlay, mostResting} {
		all := kinds[kind]
		slices.SortStableFunc(all, func(a, b int) int { return cmp.Compare(changes[a], changes[b]) })
		scores := make([]float64, len(all))
		for rank := range scores {
			scores[rank] = rng.Float64() / float64(rank+1)
		}
		index = append(index, order.Gather(all, order.Largest(scores, min(most, len(all))))...)
	}
	slices.Sort(index)
	return index
}

// open returns the window of the listed variables, and the point as a state in it.
// A rule's violation costs steep stakes for each reach.
func (p *Picker) open(f *forecast, index []int, steep float64) (*window, *state) {
	source := p.problem.Source
	w := &window{index: index, cells: order.Gather(p.problem.Cells, index), variables: order.Gather(p.variables, index),
		rows: len(source.Rows), work: f.work}
	w.size = f.size
	s := &state{x: order.Gather(f.x, index), cell: order.Gather(f.cell, index), y: slices.Clone(f.y),
		push: make([]float64, len(index)), tally: newTally(p.problem.Limits)}
	for _, fn := range p.functions {
		w.addFunction(fn, f.x, s)
	}
	activity := make([]float64, w.rows)
	kernel.AddRows(activity, p.problem.Rows, f.x)
	for j, x := range f.x {
		c := &p.variables[j].cells[f.cell[j]]
		s.add(c, 1)
		s.values[0] += c.Value(cell.Objective, x)
		for _, e := range c.Entries {
			if e.Row != cell.Objective {
				activity[e.Row] += e.Value(x)
			}
		}
	}
	w.addSides(p, activity, s)
	w.columns = kernel.NewMatrix(len(index), len(s.activity))
	for a, j := range index {
		column := w.columns.Row(a)
		for i, fn := range p.functions {
			if fn.tail != nil {
				copy(column[w.forms[i].first:], fn.tail.Loss.Row(j))
			}
		}
		for r, hinges := range w.sidesOf {
			for _, h := range hinges {
				column[h] = w.side(h).sign * p.problem.Rows.At(j, r)
			}
		}
	}
	w.measure(s, steep)
	w.work += int64(8 * len(index) * len(s.activity))
	return w, s
}

func (w *window) side(hinge int) *side { return &w.sides[hinge-w.scenarios] }

// addFunction adds a form to the window, and its value, gradient and losses at x to the state.
func (w *window) addFunction(fn function, x []float64, s *state) {
	n := len(w.index)
	f, value, gradient := form{first: w.scenarios, last: w.scenarios}, 0.0, make([]float64, n)
	if q := fn.quadratic; q != nil {
		r := q.Residuals(nil, x)
		value = q.Value(r, x)
		if len(r) > 0 || kernel.MaxAbs(q.Diagonal) > 0 {
			f.hessian = kernel.NewMatrix(n, n)
		}
		if len(r) > 0 {
			factors := kernel.NewMatrix(n, len(r))
			for a, j := range w.index {
				copy(factors.Row(a), q.Factors.Row(j))
			}
			kernel.Gram(f.hessian, factors, 1)
			kernel.MulVec(gradient, factors, r)
			w.work += int64(n * n * (len(r) + 16) / 4)
		}
		for a, j := range w.index {
			gradient[a] += q.Linear[j] + q.Diagonal[j]*x[j]
			if q.Diagonal[j] != 0 {
				f.hessian.Row(a)[a] += q.Diagonal[j]
			}
		}
	}
	if t := fn.tail; t != nil {
		s.activity = append(s.activity, t.Losses(nil, x)...)
		w.scenarios = len(s.activity)
		f.last, f.most = w.scenarios, t.Most
	}
	w.forms, s.values, s.gradients = append(w.forms, f), append(s.values, value), append(s.gradients, gradient)
}

func (w *window) addSides(p *Picker, activity []float64, s *state) {
	add := func(sd side, activity float64) int {
		w.sides, s.activity = append(w.sides, sd), append(s.activity, sd.sign*(activity-sd.bound))
		return len(s.activity) - 1
	}
	w.sidesOf = make([][]int, w.rows)
	for r, row := range p.problem.Source.Rows {
		if row.Lo == row.Hi {
			w.sidesOf[r] = []int{add(side{rule: r, sign: 1, bound: row.Hi, floor: -1}, activity[r])}
			continue
		}
		for _, sd := range [...]side{{rule: r, sign: 1, bound: row.Hi}, {rule: r, sign: -1, bound: row.Lo}} {
			if !math.IsInf(sd.bound, 0) {
				w.sidesOf[r] = append(w.sidesOf[r], add(sd, activity[r]))
			}
		}
	}
	for c, limit := range p.problem.Caps {
		w.forms[1+c].hinge = add(side{rule: w.rows + c, sign: 1, bound: limit.Max}, 0)
	}
}

// measure sets the stake, and each side's reach and cost of violation.
func (w *window) measure(s *state, steep float64) {
	n := float64(max(len(w.index), 1))
	effects, rows := make([]float64, len(w.forms)), make([]float64, w.rows)
	for a, cells := range w.cells {
		for i, f := range w.forms {
			effect := math.Abs(s.gradients[i][a])
			if f.hessian.Rows > 0 {
				effect += w.size * f.hessian.At(a, a) / 2
			}
			if f.hasTail() {
				effect += kernel.Norm(w.columns.Row(a)[f.first:f.last]) / math.Sqrt(float64(f.last-f.first))
			}
			effects[i] += w.size * effect / n
		}
		for i := range cells {
			c := &cells[i]
			effects[0] += math.Abs(c.Cost) / n / float64(len(cells))
			for _, e := range c.Entries {
				effect := max(w.size*math.Abs(e.Slope), math.Abs(e.Value(c.Clamp(s.x[a]))))
				if e.Row == cell.Objective {
					effects[0] += effect / n / float64(len(cells))
				} else {
					rows[e.Row] = max(rows[e.Row], effect)
				}
			}
		}
		for h := w.scenarios; h < w.columns.Cols; h++ {
			if r := w.side(h).rule; r < w.rows {
				rows[r] = max(rows[r], w.size*math.Abs(w.columns.At(a, h)))
			}
		}
	}
	w.stake = cmp.Or(effects[0], 1)
	reaches := slices.Concat(rows, effects[1:])
	for i := range w.sides {
		sd := &w.sides[i]
		sd.reach = cmp.Or(reaches[sd.rule], math.Abs(sd.bound), 1)
		penalty := steep * w.stake / sd.reach
		if sd.rule < w.rows {
			penalty *= rowsFirst
		}
		sd.floor, sd.rise = sd.floor*penalty, (1-sd.floor)*penalty
	}
}
