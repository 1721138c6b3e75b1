package linear

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
)

const (
	// maxSweeps limits propagation to that many times the rows, for between unbounded integers it need not end.
	maxSweeps = 4
	// entryWork is the counted work of one entry of a row, and columnWork that of a look at a column.
	entryWork  = 12
	columnWork = 40
)

// A change confines a column to a range.
type change struct {
	j      int
	lo, hi float64
}

// A box is the ranges of the columns at a node, kept in step with a solver's.
// The ends of a range are always values of its domain.
type box struct {
	*program
	solver *lp.Solver
	lo, hi []float64
	trail  []change // the ranges that were replaced

	pending  []int // columns whose change is still to be propagated
	queue    []int // and rows
	queued   []bool
	overhead int64 // counted work outside the solver
}

func newBox(p *program, solver *lp.Solver) box {
	return box{program: p, solver: solver, lo: slices.Clone(p.lo), hi: slices.Clone(p.hi), queued: make([]bool, len(p.rows))}
}

func (b *box) set(c change) {
	b.lo[c.j], b.hi[c.j] = c.lo, c.hi
	b.solver.SetBounds(c.j, c.lo, c.hi)
	b.overhead += columnWork
}

// apply makes a change so that undo can revert it.
func (b *box) apply(c change) {
	b.trail = append(b.trail, change{c.j, b.lo[c.j], b.hi[c.j]})
	b.set(c)
}

func (b *box) undo(mark int) {
	for _, c := range slices.Backward(b.trail[mark:]) {
		b.set(c)
	}
	b.trail, b.pending = b.trail[:mark], b.pending[:0]
}

// since returns the changes that have been made since the trail had the given length.
func (b *box) since(mark int) []change {
	changes := slices.Clone(b.trail[mark:])
	for i, c := range changes {
		changes[i] = change{c.j, b.lo[c.j], b.hi[c.j]}
	}
	return changes
}

// narrow intersects a column's range with another, and reports whether anything is left.
func (b *box) narrow(c change) bool {
	if c.lo, c.hi = max(c.lo, b.lo[c.j]), min(c.hi, b.hi[c.j]); c.lo > c.hi || c.lo == inf || c.hi == -inf {
		return false
	}
	if c.lo > b.lo[c.j] || c.hi < b.hi[c.j] {
		b.apply(c)
		b.pending = append(b.pending, c.j)
	}
	return true
}

// trim is narrow for a range that holds up to round-off. It drops only whole
// pieces of the domain, since the rest is the relaxation's job.
func (b *box) trim(j int, lo, hi float64) bool {
	d := &b.domains[j]
	if d.whole {
		lo, hi = lo-model.Tolerance, hi+model.Tolerance
	}
	if lo, hi = d.ceil(lo), d.floor(hi); lo > hi {
		return false
	}
	if lo > -inf {
		lo = d.piece(lo).Lo
	}
	if hi < inf {
		hi = d.piece(hi).Hi
	}
	return b.narrow(change{j, lo, hi})
}

// propagate draws the consequences of the pending changes, and reports whether the box may still hold a point.
// This is domain propagation (Achterberg, "Constraint Integer Programming"), at
// a cost of at most maxSweeps visits to a row, on average.
func (b *box) propagate() bool {
	next, feasible := 0, b.drain()
	for ; feasible && next < len(b.queue) && next < maxSweeps*len(b.rows); next++ {
		i := b.queue[next]
		b.queued[i] = false
		row := &b.rows[i]
		feasible = b.propagateRow(row, 1, row.Hi) && b.propagateRow(row, -1, -row.Lo) && b.drain()
	}
	for _, i := range b.queue[next:] {
		b.queued[i] = false
	}
	b.queue, b.pending = b.queue[:0], b.pending[:0]
	return feasible
}

// drain passes the pending changes through their indicators and queues their rows.
func (b *box) drain() bool {
	for len(b.pending) > 0 {
		j := b.pending[len(b.pending)-1]
		b.pending = b.pending[:len(b.pending)-1]
		for _, k := range b.indicatorsAt[j] {
			if !b.propagateIndicator(&b.indicators[k]) {
				return false
			}
		}
		for _, i := range b.rowsOf[j] {
			if !b.queued[i] {
				b.queued[i], b.queue = true, append(b.queue, i)
			}
		}
		b.overhead += columnWork + 2*int64(len(b.rowsOf[j]))
	}
	return true
}

func (b *box) propagateIndicator(ind *indicator) bool {
	d, lo, hi := &b.domains[ind.x], b.lo[ind.x], b.hi[ind.x]
	switch {
	case ind.center < lo || ind.center > hi || d.ceil(ind.center) != ind.center:
		return b.narrow(change{ind.z, 1, 1})
	case b.hi[ind.z] == 0:
		return b.narrow(change{ind.x, ind.center, ind.center})
	case lo == hi && b.lo[ind.z] == 0:
		return b.narrow(change{ind.z, 0, 0})
	case b.lo[ind.z] == 1 && ind.isolated:
		lo, hi = d.exclude(ind.center, lo, hi)
		return b.narrow(change{ind.x, lo, hi})
	}
	return true
}

// propagateRow applies sign·row·x ≤ side.
func (b *box) propagateRow(row *model.Row, sign, side float64) bool {
	if side == inf {
		return true
	}
	b.overhead += entryWork * int64(len(row.Coef))
	slack := implied.NewSlack(row, sign, side, b.lo, b.hi, rowTolerance+proof.Gamma(len(row.Coef)))
	if !slack.Binds() {
		return !slack.Violated()
	}
	b.overhead += entryWork * int64(len(row.Coef))
	for k, a := range row.Coef {
		if j := row.Variable(k); !b.domains[j].convex() {
			if lo, hi := slack.Allows(sign*a, b.lo[j], b.hi[j]); (lo > b.lo[j] || hi < b.hi[j]) && !b.trim(j, lo, hi) {
				return false
			}
		}
	}
	return true
}
