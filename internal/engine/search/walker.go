package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// An assignment is a variable's cell and its value there.
type assignment struct {
	j, cell int
	x       float64
}

// A solution lists, by variable, all that are not at rest.
type solution struct {
	assignments []assignment
	value       float64 // with the penalty on any violated rows
	feasible    bool
	holdings    int
}

// A walker is one point of the search with all that is needed to move from it.
type walker struct {
	*landscape
	support *support
	tableau *tableau
	pricer
	rng    *rand.Rand
	limits []miqp.Limit // the problem's, but for a pinned number of holdings

	cell        []int // per variable
	count       []int // per limit
	costs       float64
	value       float64
	tabuUntil   []int // per variable, the move from which it may change again
	tabu        []int // the variables for which that is still ahead
	clock       int   // moves in this walk
	work        int64
	allowance   float64 // of work, for this walk
	jumps       bool
	brisk       bool
	ray         ray
	size        float64 // the largest entry of any point of this walk
	members     []int
	changed     []int
	scratch     kernel.Matrix
	assignments []assignment
}

func newWalker(l *landscape, cancelled func() bool) *walker {
	w := &walker{landscape: l,
		cell: slices.Clone(l.rest), count: make([]int, len(l.Limits)), tabuUntil: make([]int, l.Dim())}
	w.support = newSupport(l.Problem, l.elasticPenalty, func() bool {
		return float64(w.work+w.support.uncounted()) > w.allowance || cancelled()
	})
	w.tableau = newTableau(l.Dense(), l.A, &w.work)
	w.pricer = newPricer(l)
	return w
}

func (w *walker) cellOf(j int) *miqp.Cell { return &w.Cells[j][w.cell[j]] }

// load moves to the given cells, with all other variables at rest.
func (w *walker) load(assignments []assignment) {
	for _, j := range w.support.variable {
		if j != vacant {
			w.cell[j] = w.rest[j]
		}
	}
	copy(w.count, w.restCount)
	w.costs = w.restCosts
	w.support.empty(len(assignments) + len(w.alwaysOn))
	for _, j := range w.alwaysOn {
		w.support.place(j, w.cellOf(j), 0)
	}
	for _, p := range assignments {
		w.assign(p.j, p.cell, p.x)
	}
	w.value = w.solve()
	w.rebuild()
	w.settle()
}

// solve returns the least value in the present cells, with their costs.
func (w *walker) solve() float64 {
	value := w.support.solve(&w.work)
	w.size = max(w.size, w.originSize, kernel.MaxAbs(w.support.X()[w.support.elastic:]))
	w.noteRay()
	return value + w.costs
}

// assign puts variable j in a cell, in the counts and in the QP, but not yet in the tableau.
func (w *walker) assign(j, cell int, x float64) {
	w.recount(j, cell)
	w.support.place(j, w.cellOf(j), x)
}

func (w *walker) recount(j, cell int) {
	from, to := w.cellOf(j), &w.Cells[j][cell]
	for _, l := range from.Counts {
		w.count[l]--
	}
	for _, l := range to.Counts {
		w.count[l]++
	}
	w.cell[j], w.costs = cell, w.costs+to.Cost-from.Cost
}

// limitViolation returns by how many variables the limits are broken in all.
func (w *walker) limitViolation() int {
	sum := 0
	for l, limit := range w.limits {
		sum += max(0, w.count[l]-limit.Max, limit.Min-w.count[l])
	}
	return sum
}

// wanted reports whether i belongs in the tableau: a variable in an interval,
// or a linear row that binds. Bounds, kinks and other rows enter the prices
// through their multipliers alone.
func (w *walker) wanted(i int) bool {
	if r := i - w.Dim(); r >= 0 {
		y := math.Abs(w.support.Y()[r])
		return !w.kinked[r] && (w.Lo[r] == w.Hi[r] || y > multiplierTolerance*w.elasticPenalty/penaltyFactor && y < w.elasticPenalty/2)
	}
	return !w.cellOf(i).IsPoint()
}

func (w *walker) rebuild() {
	w.members = w.members[:0]
	for _, j := range w.support.variable {
		if j != vacant && w.wanted(j) {
			w.members = append(w.members, j)
		}
	}
	for r := range w.A.Rows {
		if w.wanted(w.Dim() + r) {
			w.members = append(w.members, w.Dim()+r)
		}
	}
	w.tableau.rebuild(w.members, &w.scratch, w.support.stop)
}

// settle follows a solve: variables that have reached a point cell go into it,
// those at rest give up their slots, and the tableau is brought up to date.
func (w *walker) settle() {
	s := w.support
	w.changed = w.changed[:0]
	for slot, j := range s.variable {
		if j == vacant {
			continue
		}
		if !s.IsFree(slot) {
			x := s.X()[slot]
			if cell := w.Nearest(j, x); cell != w.cell[j] {
				before := w.costs
				w.assign(j, cell, x)
				w.value += w.costs - before
			}
			if w.cell[j] == w.rest[j] && w.onOff[j] {
				s.vacate(j)
			}
		}
		if w.wanted(j) != w.tableau.has(j) {
			w.changed = append(w.changed, j)
		}
	}
	for i := w.Dim(); i < w.Dim()+w.A.Rows; i++ {
		if w.wanted(i) != w.tableau.has(i) {
			w.changed = append(w.changed, i)
		}
	}
	w.updateTableau()
}

func (w *walker) updateTableau() {
	t := w.tableau
	if t.age > rebuildAge || len(w.changed) > 4+len(t.members)/3 {
		w.rebuild()
		return
	}
	for _, i := range w.changed {
		if w.wanted(i) {
			t.add(i)
		}
	}
	for _, i := range w.changed {
		if !w.wanted(i) {
			t.remove(i)
		}
	}
	t.flush()
}

// snapshot stores the current point in dst.
func (w *walker) snapshot(dst *solution) {
	dst.assignments = dst.assignments[:0]
	for slot, j := range w.support.variable {
		if j != vacant && (w.cell[j] != w.rest[j] || !w.cellOf(j).IsPoint()) {
			dst.assignments = append(dst.assignments, assignment{j, w.cell[j], w.support.X()[slot]})
		}
	}
	dst.value = w.value
	if w.Holdings >= 0 {
		dst.holdings = w.count[w.Holdings]
	}
	dst.feasible = w.meetsRows()
}

func (w *walker) meetsRows() bool {
	return w.support.rowViolation() <= feasibilityTolerance*max(kernel.MaxAbs(w.support.X()), w.originSize)
}

// makeRoom ensures that a slot is vacant.
func (w *walker) makeRoom() {
	if w.support.vacancy() == vacant {
		here := solution{assignments: w.assignments}
		w.snapshot(&here)
		w.assignments = here.assignments
		w.load(here.assignments)
	}
}

// apply changes the cells as the move says and solves; it returns the move that undoes it.
func (w *walker) apply(m move) (value float64, back move) {
	back = move{leaving: m.leaving, entering: m.entering}
	if m.leaving != nobody {
		back.leavingCell = w.cell[m.leaving]
		w.assign(m.leaving, m.leavingCell, w.support.at(m.leaving))
	}
	if m.entering != nobody {
		back.enteringCell = w.cell[m.entering]
		w.assign(m.entering, m.enteringCell, m.x)
	}
	return w.solve(), back
}

// undo returns to the state that was saved before apply.
func (w *walker) undo(back move, hadSlot bool) {
	if back.leaving != nobody {
		w.assign(back.leaving, back.leavingCell, 0)
	}
	if back.entering != nobody {
		w.assign(back.entering, back.enteringCell, 0)
		if !hadSlot {
			w.support.vacate(back.entering)
		}
	}
	w.support.Restore(&w.support.saved)
}

// step solves the moves in order of price until none of the rest can be
// better, and makes the best. It reports whether there was one to make.
func (w *walker) step(moves []move) (move, bool) {
	if len(moves) == 0 {
		return move{}, false
	}
	w.support.Save(&w.support.saved)
	best, least := -1, math.Inf(1)
	costs, tie := w.costs, tieTolerance*math.Abs(w.value)
	for i, m := range moves {
		hadSlot := m.entering != nobody && w.support.slotOf[m.entering] != vacant
		value, back := w.apply(m)
		if value < least {
			best, least = i, value
		}
		done := i+1 == len(moves) || least <= w.value+moves[i+1].price+tie
		if done && best == i {
			break
		}
		w.undo(back, hadSlot)
		w.costs = costs
		if done {
			if best < 0 {
				return move{}, false
			}
			least, _ = w.apply(moves[best])
			break
		}
	}
	w.value = least
	w.clock++
	w.settle()
	return moves[best], true
}
