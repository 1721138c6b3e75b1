package brute

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A form holds a problem's objective and rows as plain dense arrays.
type form struct {
	hessian      [][]float64
	linear       []float64
	constant     float64
	constantSize float64
	penalty      *sets.L1
	rows         [][]float64
	weight       []float64 // of each row in the linear systems, so that it is the first pivot
	slack        []float64 // a miss of each row that the verifier would surely refuse
}

func newForm(p *model.Problem) form {
	q, n := p.Objective.(*model.Quadratic), p.Dim
	f := form{hessian: Hessian(q, n), linear: make([]float64, n), penalty: penaltyOf(p), rows: table[float64](len(p.Rows), n)}
	f.constant, _ = q.Eval(make([]float64, n), f.linear) // a Quadratic never fails
	f.constantSize = math.Abs(q.Constant) + dot(q.Target, q.Target)/2
	curvature := 0.0
	for _, row := range f.hessian {
		curvature = max(curvature, largest(row))
	}
	for r := range p.Rows {
		row := &p.Rows[r]
		for i, a := range row.Coef {
			f.rows[r][row.Variable(i)] = a
		}
		size := largest(f.rows[r])
		if row.Abs != nil {
			size += largest(row.Abs.Weights)
		}
		f.weight = append(f.weight, 1e3*cmp.Or(curvature, 1)/cmp.Or(size, 1))
		f.slack = append(f.slack, sureMiss*max(size, largest([]float64{row.Lo, row.Hi})))
	}
	return f
}

func (f *form) size(x []float64) float64 {
	size := f.constantSize
	for i, v := range x {
		size += math.Abs(f.linear[i] * v)
		if f.penalty != nil {
			size += f.penalty.Weights[i] * (math.Abs(v) + math.Abs(entry(f.penalty.Center, i)))
		}
		for j, h := range f.hessian[i] {
			size += math.Abs(v*h*x[j]) / 2
		}
	}
	return size
}

// Hessian returns the second derivative of q in n variables.
func Hessian(q *model.Quadratic, n int) [][]float64 {
	h := table[float64](n, n)
	for i := range n {
		for j := range n {
			if q.Q != nil {
				h[i][j] = q.Q.At(i, j)
			}
			if q.F != nil {
				rows, _ := q.F.Dims()
				for t := range rows {
					h[i][j] += q.F.At(t, i) * q.F.At(t, j)
				}
			}
		}
		h[i][i] += entry(q.Diagonal, i)
	}
	return h
}

func penaltyOf(p *model.Problem) *sets.L1 {
	if p.Penalty == nil {
		return nil
	}
	if g, ok := p.Penalty.(sets.L1); ok {
		return &g
	}
	return p.Penalty.(*sets.L1)
}

type interval struct{ lo, hi float64 }

func (a interval) plus(b interval) interval { return interval{a.lo + b.lo, a.hi + b.hi} }

// A line is the function slope·(x − anchor) + level.
type line struct{ slope, anchor, level float64 }

func (l line) at(x float64) float64 {
	if l.slope == 0 { // x may be infinite
		return l.level
	}
	return l.slope*(x-l.anchor) + l.level
}

// A piece is a point or an open interval of one variable's domain.
type piece struct {
	interval
	objective line       // all but the Hessian's part
	rows      []line     // the variable's term in each row
	reach     []interval // and the values that it takes
	limits    []int      // those towards which the variable counts
}

// piecesOf cuts the domain of variable j at zero, its ends and all centers,
// and that of an integer at every whole number.
func piecesOf(p *model.Problem, f *form, j int) []piece {
	cuts := []float64{math.Inf(-1), 0, math.Inf(1)}
	for _, in := range p.Domain(j) {
		cuts = append(cuts, in.Lo, in.Hi)
	}
	for _, l := range p.Limits {
		cuts = append(cuts, entry(l.Center, j))
	}
	for _, row := range p.Rows {
		if row.Abs != nil {
			cuts = append(cuts, entry(row.Abs.Center, j))
		}
	}
	if f.penalty != nil {
		cuts = append(cuts, entry(f.penalty.Center, j))
	}
	hull := p.Domain(j).Hull()
	if p.IsInteger(j) {
		for v := math.Ceil(hull.Lo); v <= hull.Hi; v++ {
			cuts = append(cuts, v)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	var pieces []piece
	for i, lo := range cuts[:len(cuts)-1] {
		if i > 0 && p.Domain(j).Contains(lo) && (!p.IsInteger(j) || lo == math.Floor(lo)) {
			pieces = append(pieces, newPiece(p, f, j, interval{lo, lo}, lo))
		}
		hi := cuts[i+1]
		if inside := max(lo, -math.MaxFloat64)/2 + min(hi, math.MaxFloat64)/2; p.Domain(j).Contains(inside) && !p.IsInteger(j) {
			pieces = append(pieces, newPiece(p, f, j, interval{lo, hi}, inside))
		}
	}
	return pieces
}

func newPiece(p *model.Problem, f *form, j int, in interval, inside float64) piece {
	term := func(coef float64, abs *sets.L1) line {
		if abs == nil {
			return line{slope: coef}
		}
		center := entry(abs.Center, j)
		return line{coef + math.Copysign(abs.Weights[j], inside-center), center, coef * center}
	}
	c := piece{interval: in, objective: term(f.linear[j], f.penalty)}
	if inside != 0 {
		c.objective.level += entry(p.Costs, j)
	}
	for r, row := range p.Rows {
		l := term(f.rows[r][j], row.Abs)
		a, b := l.at(in.lo), l.at(in.hi)
		c.rows, c.reach = append(c.rows, l), append(c.reach, interval{min(a, b), max(a, b)})
	}
	for i, l := range p.Limits {
		if (l.Index == nil || slices.Contains(l.Index, j)) && inside != entry(l.Center, j) {
			c.limits = append(c.limits, i)
		}
	}
	return c
}
