package model

import (
	"cmp"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/compensated"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// verifyRows allows each row the round-off of the terms that are present at x.
// A coefficient whose variable is zero allows nothing, however large it is.
func (p *Problem) verifyRows(x []float64) error {
	if len(p.Rows) == 0 {
		return nil
	}
	at := point{p, x, make([]bool, len(x))}
	for j, v := range x {
		at.pinned[j] = v == 0 || p.isolates(j, v)
	}
	for i := range p.Rows {
		r := &p.Rows[i]
		a := at.activity(r)
		for k, side := range [...]float64{r.Hi, r.Lo} {
			sign := float64(1 - 2*k)
			if excess, ok := a.exceeds(side, sign); !ok && !(excess <= math.Abs(side) && at.isDust(r, side)) {
				return &Violation{p.RowName(i), excess}
			}
		}
	}
	return nil
}

// A point is the values of a problem's variables.
type point struct {
	*Problem
	x      []float64
	pinned []bool // the value holds no solver's round-off
}

// unit returns the least move of variable j that matters: its step, or else 1.
func (p *point) unit(j int) float64 { return cmp.Or(p.Step(j).Size, 1) }

// isDust reports whether side is a zero with round-off in it, as programs that
// write models leave behind: it is nothing beside even the row's least coefficient.
func (p *point) isDust(r *Row, side float64) bool {
	dust := sideDust * min(1, kernel.MaxAbs(p.x))
	for k, coef := range r.Coef {
		if coef != 0 && math.Abs(side) > dust*math.Abs(coef)*p.unit(r.Variable(k)) {
			return false
		}
	}
	return math.Abs(side) <= dust && len(r.Terms) == 0
}

// isolates reports whether variable j can take no value beside v, which so has no round-off.
func (p *Problem) isolates(j int, v float64) bool {
	if p.IsInteger(j) || p.Step(j).Size != 0 {
		return true
	}
	for _, in := range p.Domain(j) {
		if in.Lo < in.Hi && in.Lo <= v && v <= in.Hi {
			return false
		}
	}
	return len(p.Domain(j)) > 0
}

// An activity is the value of a row, with the sizes of its terms by the error that they may hold.
type activity struct {
	sum      compensated.Sum
	computed float64 // the terms of continuous variables, which a solver has rounded
	stated   float64 // the others, but for whole numbers: only their decimals were rounded
	least    float64 // the least that one unit of a variable that is present adds
}

func (p *point) activity(r *Row) activity {
	a := activity{least: math.Inf(1)}
	for k, coef := range r.Coef {
		if j := r.Variable(k); p.x[j] != 0 {
			a.add(p, j, coef)
		}
	}
	for i := range r.Terms {
		j := r.Terms[i].Variable
		piece := r.Terms[i].At(p.x[j])
		a.add(p, j, piece.Slope)
		a.addStated(piece.Offset, 1)
		if piece.Slope == 0 && piece.Offset != 0 { // a fixed charge is its own unit
			a.least = min(a.least, math.Abs(piece.Offset))
		}
	}
	if r.Abs == nil {
		return a
	}
	for j, weight := range r.Abs.Weights {
		center := 0.0
		if r.Abs.Center != nil {
			center = r.Abs.Center[j]
		}
		if p.x[j] != center {
			slope := math.Copysign(weight, p.x[j]-center)
			a.add(p, j, slope)
			a.addStated(-slope, center)
		}
	}
	return a
}

// add adds coef times variable j.
func (a *activity) add(p *point, j int, coef float64) {
	if coef == 0 {
		return
	}
	v, step := p.x[j], p.Step(j)
	a.least = min(a.least, math.Abs(coef)*p.unit(j))
	switch {
	case !p.pinned[j]:
		a.sum, a.computed = a.sum.Plus(coef, v), a.computed+math.Abs(coef*v)
	case v != 0 && step.Size != 0 && !(isWhole(step.Origin) && isWhole(step.Size)):
		// The value has the round-off of the origin and of the steps, which may cancel.
		a.sum, a.stated = a.sum.Plus(coef, v), a.stated+math.Abs(coef)*(math.Abs(step.Origin)+math.Abs(v-step.Origin))
	default:
		a.addStated(coef, v)
	}
}

func (a *activity) addStated(coef, v float64) {
	a.sum = a.sum.Plus(coef, v)
	if !isWhole(coef) || !isWhole(v) {
		a.stated += math.Abs(coef * v)
	}
}

// exceeds returns sign·(activity − side), and whether that is within the tolerance.
//
// Stated terms must excuse something, for 0.1 + 0.2 is above 0.3. But they may be
// large and cancel, so they count for no more than one unit of any variable that
// is present. Only where no continuous variable could slip through do they also
// excuse their own last digits.
func (a *activity) exceeds(side, sign float64) (excess float64, ok bool) {
	if math.IsInf(side, 0) {
		return 0, true
	}
	stated := a.stated
	if !isWhole(side) {
		stated += math.Abs(side)
	}
	allowed := Tolerance * (a.computed + min(stated, a.least))
	if a.computed == 0 {
		allowed += decimalRoundOff * stated
	}
	excess = sign * a.sum.Plus(-1, side).Value()
	return excess, excess <= allowed
}

func isWhole(v float64) bool { return v == math.Trunc(v) }
