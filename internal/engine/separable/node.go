package separable

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// A node is the problem over some open cells, less its fixed variables and the rules
// that cannot bind. Its columns are the factors, the scenarios and the ties, in that
// order; the first two are the soft ones. A tie is a row, a limit or a cap.
type node struct {
	p *Problem

	bodies         []body
	factors, nSoft int // columns

	variables []variable
	pieces    []piece
	links     []link
	entries   []entry
	ties      []tie

	soft, linear kernel.Matrix // one row per variable: its entries in the soft columns, and in the ties
	offset       []float64     // of each column: its value where all variables are zero, less its side
	constant     float64       // of the objective
	depth        float64       // how far into its range a typical variable may go, as a part of it
	unit, far    float64       // the size of the problem's numbers, and where an open end is put
	isOpen       bool          // some end was put there

	rules   []rule // the rows and then the limits of p
	touched []int  // scratch: the rules in which one variable's cells have a part
}

// A body is a quadratic or a tail, with its soft columns.
type body struct {
	quadratic  *Quadratic
	tail       *Tail
	cap, tie   int // −1 in the objective
	first, end int
	threshold  int // the variable that is a tail's value at risk
}

// A variable is one of the problem's that is not fixed, or else the value of a
// row with two sides, or the value at risk of a tail.
type variable struct {
	source           int // or −1
	first, end       int // its pieces
	firstLink, links int
	firstEntry       int     // it has one entry for each piece and link, by piece
	diagonal         float64 // in the objective
	lo, hi           float64
}

// A piece is a cell, in which the objective has level + slope·x beside the quadratic.
type piece struct {
	lo, hi, level, slope float64
}

// A link is a tie in which a variable's part is not linear. That part is
// an entry that depends on the piece, plus ½·diagonal·x².
type link struct {
	tie      int
	diagonal float64
}

type entry struct{ level, slope float64 }

// A tie holds its column at or below zero, at or above it, or both.
type tie struct {
	rule, cap    int // the other is −1
	upper, lower bool
}

// A rule is a row or a limit, with what the open cells leave of it.
type rule struct {
	lo, hi              float64 // its sides
	fixed               float64 // the part of the fixed variables
	least, most         float64 // the range of its value
	leastSize, mostSize float64 // of the terms there
	tie                 int     // or −1
	seen                int     // the last variable to touch it, plus 1
}

func newNode(p *Problem) *node {
	n := &node{p: p, rules: make([]rule, len(p.Source.Rows)+len(p.Limits))}
	all := append([]Cap{{Quadratic: &p.Objective, Tail: p.Tail}}, p.Caps...)
	add := func(b body, columns int) {
		b.tie, b.first, b.end = -1, n.nSoft, n.nSoft+columns
		n.bodies, n.nSoft = append(n.bodies, b), b.end
	}
	for c, of := range all {
		if of.Quadratic != nil && !math.IsInf(of.Max, 1) {
			add(body{quadratic: of.Quadratic, cap: c - 1}, len(of.Quadratic.Target))
		}
	}
	n.factors = n.nSoft
	for c, of := range all {
		if of.Tail != nil && !math.IsInf(of.Max, 1) {
			add(body{tail: of.Tail, cap: c - 1}, len(of.Tail.Shift))
		}
	}
	n.unit = p.unit()
	return n
}

// unit returns the size of the numbers that the domains and rows give the variables, or else 1.
func (p *Problem) unit() float64 {
	unit := 0.0
	include := func(v float64) {
		if v = math.Abs(v); v > unit && v < Far {
			unit = v
		}
	}
	for _, cells := range p.Cells {
		lo, hi := cell.Hull(cells)
		include(lo)
		include(hi)
	}
	for i := range p.Source.Rows {
		row := &p.Source.Rows[i]
		include(row.Lo / kernel.MaxAbs(row.Coef))
		include(row.Hi / kernel.MaxAbs(row.Coef))
	}
	if unit < tiny {
		return 1
	}
	return unit
}

func isFixed(cells []cell.Cell) bool { return len(cells) == 1 && cells[0].IsPoint() }

// load states the node, after a survey, with open ends at far.
func (n *node) load(open [][]cell.Cell, far float64) {
	n.far, n.isOpen = far, false
	n.variables, n.pieces, n.links, n.entries = n.variables[:0], n.pieces[:0], n.links[:0], n.entries[:0]
	free := 0
	for _, cells := range open {
		if !isFixed(cells) {
			free++
		}
	}
	ranges := n.chooseTies(free)
	most := free + ranges + len(n.bodies)
	reuse.Matrix(&n.soft, most, n.nSoft)
	reuse.Matrix(&n.linear, most, len(n.ties))
	for j, cells := range open {
		if isFixed(cells) {
			n.addFixed(j, &cells[0])
		} else {
			n.addFree(j, cells)
		}
	}
	for t, tie := range n.ties {
		if tie.rule >= 0 && tie.upper && tie.lower {
			if r := &n.rules[tie.rule]; r.lo < r.hi {
				n.linear.Set(n.addAuxiliary(r.lo, r.hi, 0), t, -1)
			}
		}
	}
	for k := range n.bodies {
		if b := &n.bodies[k]; b.tail != nil {
			n.addValueAtRisk(b)
		}
	}
	n.soft.Rows, n.linear.Rows = len(n.variables), len(n.variables)
}

// chooseTies makes a tie of each cap and of each rule that can bind, and sets
// the offsets as stated. It returns how many ties have a range between their sides.
func (n *node) chooseTies(free int) (ranges int) {
	n.ties, n.offset, n.depth = n.ties[:0], reuse.Zeros(n.offset, n.nSoft), 1
	for i := range n.rules {
		r := &n.rules[i]
		r.tie, r.seen = -1, 0
		r.lo, r.hi = min(r.lo, r.most), max(r.hi, r.least) // they miss by no more than clash
		upper, lower := r.most > r.hi, r.least < r.lo
		if !upper && !lower {
			continue
		}
		side := r.hi
		if !upper {
			side = r.lo
		} else if lower && r.lo < r.hi {
			side = 0
			ranges++
		}
		r.tie, n.ties, n.offset = len(n.ties), append(n.ties, tie{i, -1, upper, lower}), append(n.offset, r.fixed-side)
		if depth := min(r.hi-r.least, r.most-r.lo) / (r.most - r.least); depth > 0 && depth < n.depth {
			n.depth = max(depth, 1/float64(2*free))
		}
	}
	n.constant = n.p.Objective.Constant
	for k := range n.bodies {
		b := &n.bodies[k]
		if b.tail != nil {
			copy(n.offset[b.first:], b.tail.Shift)
		} else {
			kernel.Axpy(-1, b.quadratic.Target, n.offset[b.first:b.end])
		}
		if b.cap >= 0 {
			offset := -n.p.Caps[b.cap].Max
			if b.quadratic != nil {
				offset += b.quadratic.Constant
			}
			b.tie, n.ties, n.offset = len(n.ties), append(n.ties, tie{-1, b.cap, true, false}), append(n.offset, offset)
		}
	}
	return ranges
}

// row returns the entries of variable j of the problem in the body's columns.
func (b *body) row(j int) []float64 {
	switch {
	case b.first == b.end:
		return nil
	case b.tail != nil:
		return b.tail.Loss.Row(j)
	}
	return b.quadratic.Factors.Row(j)
}

func (n *node) addFixed(j int, c *cell.Cell) {
	x := c.Lo
	n.constant += c.Value(cell.Objective, x)
	if x == 0 {
		return
	}
	for k := range n.bodies {
		b := &n.bodies[k]
		kernel.Axpy(x, b.row(j), n.offset[b.first:b.end])
		if q := b.quadratic; q != nil {
			own := x * (q.Linear[j] + q.Diagonal[j]*x/2)
			if b.tie < 0 {
				n.constant += own
			} else {
				n.offset[n.nSoft+b.tie] += own
			}
		}
	}
}

func (n *node) addFree(j int, cells []cell.Cell) {
	v := variable{source: j, first: len(n.pieces), firstLink: len(n.links), firstEntry: len(n.entries), diagonal: n.p.Objective.Diagonal[j]}
	for k := range cells {
		c := &cells[k]
		p := piece{lo: c.Lo, hi: c.Hi}
		if c.Lo <= -Far && !c.IsPoint() {
			p.lo, n.isOpen = max(min(0, 2*c.Hi)-n.far, c.Lo), true
		}
		if c.Hi >= Far && !c.IsPoint() {
			p.hi, n.isOpen = min(max(0, 2*c.Lo)+n.far, c.Hi), true
		}
		p.slope, p.level = c.Affine(cell.Objective)
		p.slope += n.p.Objective.Linear[j]
		n.pieces = append(n.pieces, p)
	}
	v.end, v.lo, v.hi = len(n.pieces), math.Inf(1), math.Inf(-1)
	for _, p := range n.pieces[v.first:] {
		v.lo, v.hi = min(v.lo, p.lo), max(v.hi, p.hi)
	}

	soft, linear := n.soft.Row(len(n.variables)), n.linear.Row(len(n.variables))
	clear(linear)
	for i, a := range n.p.Rows.Row(j) {
		if t := n.rules[i].tie; t >= 0 {
			linear[t] = a
		}
	}
	n.touch(j, cells)
	for _, i := range n.touched {
		t := n.rules[i].tie
		if t < 0 {
			continue
		}
		first, same := n.entryOf(&cells[0], i), true
		for k := 1; k < len(cells) && same; k++ {
			same = n.entryOf(&cells[k], i) == first
		}
		if same {
			linear[t] += first.slope
			n.offset[n.nSoft+t] += first.level
		} else {
			n.links = append(n.links, link{tie: t})
		}
	}
	for k := range n.bodies {
		b := &n.bodies[k]
		copy(soft[b.first:b.end], b.row(j))
		if q := b.quadratic; q != nil && b.tie >= 0 {
			linear[b.tie] = q.Linear[j]
			if q.Diagonal[j] > 0 {
				n.links = append(n.links, link{b.tie, q.Diagonal[j]})
			}
		}
	}
	v.links = len(n.links) - v.firstLink
	for k := range cells {
		for _, l := range n.links[v.firstLink:] {
			var e entry
			if i := n.ties[l.tie].rule; i >= 0 {
				e = n.entryOf(&cells[k], i)
			}
			n.entries = append(n.entries, e)
		}
	}
	n.variables = append(n.variables, v)
}

// addAuxiliary adds a variable with no entries yet, and returns its place.
func (n *node) addAuxiliary(lo, hi, cost float64) int {
	j := len(n.variables)
	n.variables = append(n.variables, variable{source: -1, first: len(n.pieces), end: len(n.pieces) + 1, lo: lo, hi: hi})
	n.pieces = append(n.pieces, piece{lo: lo, hi: hi, slope: cost})
	clear(n.soft.Row(j))
	clear(n.linear.Row(j))
	return j
}

// addValueAtRisk states a tail as t + Most·Σ max(loss − t, 0), after Rockafellar and
// Uryasev, "Optimization of conditional value-at-risk". The range of t holds every loss.
func (n *node) addValueAtRisk(b *body) {
	largest := kernel.MaxAbs(n.offset[b.first:b.end])
	for j, v := range n.variables {
		if v.source >= 0 {
			largest += kernel.MaxAbs(n.soft.Row(j)[b.first:b.end]) * max(-v.lo, v.hi)
		}
	}
	if largest == 0 {
		largest = 1
	}
	j := n.addAuxiliary(-2*largest, 2*largest, 1)
	b.threshold = j
	if b.tie >= 0 {
		n.pieces[len(n.pieces)-1].slope = 0
		n.linear.Set(j, b.tie, 1)
	}
	for s := b.first; s < b.end; s++ {
		n.soft.Set(j, s, -1)
	}
}
