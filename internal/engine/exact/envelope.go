package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// An arc is the parabola ½d·x² + offset over part of a cell.
type arc struct {
	lo, hi, offset float64
	cell           int
	// The hull comes in along a line of this slope, which leaves the previous
	// arc at from and touches this one at entry.
	slope, from, entry float64
}

// A span says which cells a piece of an envelope lies between. They are the same cell
// where the envelope is the function itself.
type span struct {
	left, right int
	// rise is the difference of the offsets if the line is tangent to a
	// parabola, and so moves with it, and otherwise zero.
	rise float64
}

// An envelope is the greatest convex function below ½d·x² plus the price of the
// cheapest open cell that holds x. For {0} ∪ [l, u] that is the perspective:
// a line from the origin to its point of tangency, then the parabola. As it is
// piecewise quadratic in x alone, a node stays a QP (Frangioni, Gentile, Grande and
// Pacifici, "Projected perspective reformulations with applications in design problems").
type envelope struct {
	pieces []qp.Piece
	spans  []span
}

// A hull builds envelopes; it is the stack of a convex hull scan.
type hull struct {
	arcs []arc
	d    float64
}

// build computes the envelope in time linear in the number of cells.
func (h *hull) build(e *envelope, cells []miqp.Cell, open cellSet, d float64, lambda []float64) {
	h.arcs, h.d = h.arcs[:0], d
	var tail arc // what is left of the last interval, within which points may still come
	pending := false
	for i := int(open.first); i <= int(open.last); i++ {
		if !open.has(i) {
			continue
		}
		c := &cells[i]
		next := arc{lo: c.Lo, hi: c.Hi, offset: pricedCost(c, lambda), cell: i}
		if pending {
			head := tail
			head.hi = min(tail.hi, c.Lo)
			h.push(head)
			tail.lo, pending = head.hi, head.hi < tail.hi
		}
		if c.IsPoint() {
			h.push(next)
		} else {
			tail, pending = next, true
		}
	}
	if pending {
		h.push(tail)
	}
	h.emit(e)
}

// pricedCost returns the cost of a cell with its counts priced by lambda.
func pricedCost(c *miqp.Cell, lambda []float64) float64 {
	sum := c.Cost
	for _, l := range c.Counts {
		sum += lambda[l]
	}
	return sum
}

// push adds an arc to the right of the others and drops those that it hides.
func (h *hull) push(b arc) {
	for len(h.arcs) > 0 {
		a := &h.arcs[len(h.arcs)-1]
		rise := b.offset - a.offset
		b.from, b.entry = a.hi, b.lo
		// A line from an end of the lower arc touches the higher one √(2|rise|/d) away.
		if rise > 0 {
			b.entry = min(max(a.hi+math.Sqrt(2*rise/h.d), b.lo), b.hi)
		} else if rise < 0 {
			b.from = min(max(b.lo-math.Sqrt(-2*rise/h.d), a.lo), a.hi)
		}
		switch width := b.entry - b.from; {
		case math.IsInf(width, 1):
			b.slope = 0
		case width > 0:
			b.slope = h.d*(b.from+b.entry)/2 + rise/width
		case rise > 0 && b.lo == b.hi:
			return
		case rise < 0 && a.lo == a.hi:
			b.slope = math.Inf(-1)
		default:
			b.slope = h.d * b.entry
		}
		if b.slope >= a.slope && b.from >= a.entry && !math.IsInf(b.slope, -1) {
			h.arcs = append(h.arcs, b)
			return
		}
		h.arcs = h.arcs[:len(h.arcs)-1]
	}
	b.slope, b.entry = math.Inf(-1), b.lo
	h.arcs = append(h.arcs, b)
}

func (h *hull) emit(e *envelope) {
	e.pieces, e.spans = e.pieces[:0], e.spans[:0]
	for i := range h.arcs {
		a := &h.arcs[i]
		if i > 0 && a.from < a.entry {
			before := &h.arcs[i-1]
			s := span{left: before.cell, right: a.cell}
			if a.lo < a.entry && a.entry < a.hi || before.lo < a.from && a.from < before.hi {
				s.rise = a.offset - before.offset
			}
			e.pieces, e.spans = append(e.pieces, qp.Piece{Lo: a.from, Hi: a.entry, Slope: a.slope}), append(e.spans, s)
		}
		exit := a.hi
		if i+1 < len(h.arcs) {
			exit = h.arcs[i+1].from
		}
		if a.entry < exit || i+1 == len(h.arcs) && len(e.pieces) == 0 {
			e.pieces = append(e.pieces, qp.Piece{Lo: a.entry, Hi: exit, Curve: h.d})
			e.spans = append(e.spans, span{left: a.cell, right: a.cell})
		}
	}
}

// locate returns the piece that holds x.
func (e *envelope) locate(x float64) int {
	i := 0
	for i+1 < len(e.pieces) && x > e.pieces[i].Hi {
		i++
	}
	return i
}
