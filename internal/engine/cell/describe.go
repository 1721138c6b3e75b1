package cell

import (
	"math"
	"slices"
	"sort"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Describe returns the cells of each variable of a valid problem, ascending by
// Lo and then Hi, and the limits that their Counts refer to. It covers Domains,
// Integer, Steps, Costs, Limits, Terms, Row.Terms, Row.Abs and an L1 Penalty.
// Limits that cannot bind are left out, and so are those on Groups.
//
// The cells cover every value that Verify admits, and of those that hold a value
// one gives exactly what is stated there. Neighbours share an end where no term
// jumps; otherwise the open end moves in by a step, or else by an ulp. Without a
// step, a point that saves a cost or a count may lie within an interval, as zero
// does in [0, 1]. A variable with no admissible value has no cells.
//
// The time is nearly linear in the size of the result, unless many pieces overlap.
func Describe(p *model.Problem) (cells [][]Cell, limits []Limit) {
	d, limits := newDescriber(p)
	d.terms = termsByVariable(p)
	var cellStore store[Cell]
	cells = make([][]Cell, p.Dim)
	for j := range cells {
		cells[j] = cellStore.keep(d.cellsOf(j))
	}
	return cells, limits
}

// A describer makes the cells of one variable after another.
type describer struct {
	*model.Problem
	members [][]member
	terms   [][]term // nil if they are to be left out

	step       model.Step
	rests      []float64 // the values at which the variable saves a cost or a count
	intervals  []sets.Interval
	line       line
	cells      []Cell
	entryStore store[Entry]
	counts     []int
	lastCounts []int
}

func newDescriber(p *model.Problem) (*describer, []Limit) {
	members, limits := membersOf(p)
	return &describer{Problem: p, members: members}, limits
}

// cellsOf returns the cells of variable j, in a slice that the next call reuses.
func (d *describer) cellsOf(j int) []Cell {
	d.start(j)
	domain := d.Domain(j)
	for _, in := range merge(&d.intervals, domain) {
		d.addInterval(in)
	}
	for _, x := range d.rests {
		if domain.Contains(x) && d.step.Nearest(x) == x {
			d.add(x, x, 0)
		}
	}
	for _, in := range domain {
		if in.Lo == in.Hi && d.Step(j).Size != 0 {
			d.add(in.Lo, in.Lo, 0)
		}
	}
	for i := range d.cells {
		d.charge(j, &d.cells[i])
	}
	return d.cells
}

func (d *describer) start(j int) {
	d.cells, d.rests, d.step = d.cells[:0], d.rests[:0], d.Step(j)
	if d.IsInteger(j) {
		d.step = model.Step{Size: 1}
	}
	if d.Costs != nil && d.Costs[j] > 0 {
		d.rests = append(d.rests, 0)
	}
	for _, m := range d.members[j] {
		d.rests = append(d.rests, m.center)
	}
	var terms []term
	if d.terms != nil {
		terms = d.terms[j]
	}
	if d.step.Size == 0 {
		d.line.cut(terms, nil)
	} else { // on a step a rest has neighbours, so the intervals can leave it out
		d.line.cut(terms, d.rests)
	}
}

// addInterval adds a cell for each run of like segments within the interval.
func (d *describer) addInterval(in sets.Interval) {
	l := &d.line
	first, last := l.segment(in.Lo), l.segment(in.Hi)
	for from, to := first, first; from <= last; from, to = to+1, to+1 {
		for to < last && l.alike(to, to+1) {
			to++
		}
		if from == to && isBreak(from) && (from > first && l.jump(from, from-1) == 0 || to < last && l.jump(to, to+1) == 0) {
			continue // a neighbour holds this point, with the same values
		}
		lo, hi := in.Lo, in.Hi
		if from > first {
			lo = l.end(from, from-1, math.Inf(1))
		}
		if to < last {
			hi = l.end(to, to+1, math.Inf(-1))
		}
		d.add(ceil(d.step, lo), floor(d.step, hi), from)
	}
}

// add inserts the cell from lo to hi in its place, if it is new and holds a value.
// An interval has the entries of the given segment, and a point those stated for it.
func (d *describer) add(lo, hi float64, segment int) {
	if lo > hi || math.IsInf(lo, 1) || math.IsInf(hi, -1) {
		return
	}
	notBefore := func(i int) bool { return d.cells[i].Lo > lo || d.cells[i].Lo == lo && d.cells[i].Hi >= hi }
	at := len(d.cells)
	if at > 0 && notBefore(at-1) {
		at = sort.Search(at, notBefore)
	}
	if at < len(d.cells) && d.cells[at].Lo == lo && d.cells[at].Hi == hi {
		return
	}
	step := d.step
	if lo == hi {
		segment, step = d.line.segment(lo), model.Step{}
	}
	d.cells = slices.Insert(d.cells, at, Cell{Lo: lo, Hi: hi, Entries: d.entryStore.keep(d.line.entriesIn(segment)), Step: step})
}

// charge sets the cost and the counts of a cell of variable j.
func (d *describer) charge(j int, c *Cell) {
	if d.Costs != nil && !c.IsZero() {
		c.Cost = d.Costs[j]
	}
	d.counts = d.counts[:0]
	for _, m := range d.members[j] {
		if !c.IsPoint() || c.Lo != m.center {
			d.counts = append(d.counts, m.limit)
		}
	}
	if len(d.counts) == 0 {
		return
	}
	if !slices.Equal(d.counts, d.lastCounts) { // shared lists stay in the cache
		d.lastCounts = slices.Clip(slices.Clone(d.counts))
	}
	c.Counts = d.lastCounts
}

// A store copies many short lists into a few blocks.
type store[T any] struct{ block []T }

func (s *store[T]) keep(list []T) []T {
	const longestBlock = 4096
	if len(list) == 0 {
		return nil
	}
	if len(s.block)+len(list) > cap(s.block) {
		s.block = make([]T, 0, max(len(list), min(2*cap(s.block), longestBlock)))
	}
	s.block = append(s.block, list...)
	return slices.Clip(s.block[len(s.block)-len(list):])
}
