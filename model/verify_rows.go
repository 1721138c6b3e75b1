package model

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/compensated"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// verifyRows allows each row the round-off of the terms that are present at x.
// A coefficient whose variable is zero allows nothing, however large it is.
func (p *Problem) verifyRows(x []float64) error {
	if len(p.Rows) == 0 {
		return nil
	}
	pinned := make([]bool, len(x))
	for j, v := range x {
		pinned[j] = v == 0 || p.isolates(j, v)
	}
	for i := range p.Rows {
		r := &p.Rows[i]
		a := r.activity(x, pinned)
		for k, side := range [...]float64{r.Hi, r.Lo} {
			sign := float64(1 - 2*k)
			if excess, ok := a.exceeds(side, sign); !ok && !(excess <= math.Abs(side) && r.isDust(side, x)) {
				return &Violation{p.RowName(i), excess}
			}
		}
	}
	return nil
}

// isDust reports whether side is a zero with round-off in it, as programs that
// write models leave behind: it is nothing beside even the row's least coefficient.
func (r *Row) isDust(side float64, x []float64) bool {
	unit := sideDust * min(1, kernel.MaxAbs(x))
	return math.Abs(side) <= unit && !slices.ContainsFunc(r.Coef, func(a float64) bool { return a != 0 && math.Abs(side) > unit*math.Abs(a) })
}

// isolates reports whether variable j can take no value beside v, which so has no round-off.
func (p *Problem) isolates(j int, v float64) bool {
	if p.IsInteger(j) {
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
	least    float64 // the least coefficient of a term that is present
}

func (r *Row) activity(x []float64, pinned []bool) activity {
	a := activity{least: math.Inf(1)}
	for k, coef := range r.Coef {
		if j := r.Variable(k); x[j] != 0 {
			a.add(coef, x[j], pinned[j])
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
		if x[j] != center {
			slope := math.Copysign(weight, x[j]-center)
			a.add(slope, x[j], pinned[j])
			a.add(-slope, center, true)
		}
	}
	return a
}

func (a *activity) add(coef, v float64, pinned bool) {
	if coef == 0 || v == 0 {
		return
	}
	a.sum, a.least = a.sum.Plus(coef, v), min(a.least, math.Abs(coef))
	switch {
	case !pinned:
		a.computed += math.Abs(coef * v)
	case !isWhole(coef) || !isWhole(v):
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
