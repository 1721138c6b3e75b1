package mps

import (
	"math"

	"github.com/ellzero/ellzero/sets"
)

const boundPasses = 20

// impliedBounds returns an interval for each column that holds it at every
// feasible point. Each row bounds each of its columns by the least that the
// others can add. Rounding is outward, so no point is cut off.
func (g *program) impliedBounds() []sets.Interval {
	box := make([]sets.Interval, len(g.columns))
	for j, c := range g.columns {
		box[j] = sets.Interval{Lo: c.lo, Hi: c.hi}
	}
	for pass, gained := 0, true; gained && pass < boundPasses; pass++ {
		gained = false
		for _, r := range g.rows {
			if r.sense != 'G' {
				gained = tightenBox(box, r, 1) || gained
			}
			if r.sense != 'L' {
				gained = tightenBox(box, r, -1) || gained
			}
		}
	}
	return box
}

// reach returns an interval that holds Σ terms + constant within the columns' own bounds.
func (g *program) reach(terms []summand, constant float64) sets.Interval {
	above, below := constant, -constant
	for _, t := range terms {
		if t.coef != 0 {
			c := g.columns[t.column]
			above = sumUp(above, max(productUp(t.coef, c.lo), productUp(t.coef, c.hi)))
			below = sumUp(below, max(productUp(-t.coef, c.lo), productUp(-t.coef, c.hi)))
		}
	}
	return sets.Interval{Lo: -below, Hi: above}
}

// tightenBox narrows box by sign·Σ terms ≤ sign·rhs, and reports whether it did.
func tightenBox(box []sets.Interval, r programRow, sign float64) (gained bool) {
	// relief is the most by which a term can lower the left side.
	relief := func(t summand) float64 {
		a := -sign * t.coef
		return max(productUp(a, box[t.column].Lo), productUp(a, box[t.column].Hi))
	}
	// Sums from both ends leave a term out without cancellation.
	after := make([]float64, len(r.terms)+1)
	for k := len(r.terms) - 1; k >= 0; k-- {
		after[k] = sumUp(after[k+1], relief(r.terms[k]))
	}
	before := sign * r.rhs
	for k, t := range r.terms {
		reach := quotientUp(sumUp(before, after[k+1]), math.Abs(t.coef))
		before = sumUp(before, relief(t))
		in, margin := &box[t.column], leastGain*math.Abs(reach)
		if sign*t.coef > 0 {
			if reach+margin < in.Hi && in.Lo < in.Hi {
				in.Hi, gained = max(reach, in.Lo), true
			}
		} else if -reach-margin > in.Lo && in.Lo < in.Hi {
			in.Lo, gained = min(-reach, in.Hi), true
		}
	}
	return gained
}

// roundedUp returns v, or the next number if v is short of the truth by a positive amount.
func roundedUp(v, shortfall float64) float64 {
	if shortfall > 0 {
		return math.Nextafter(v, math.Inf(1))
	}
	return v
}

func sumUp(a, b float64) float64 {
	sum := a + b
	part := sum - a
	return roundedUp(sum, (a-(sum-part))+(b-part))
}

func productUp(a, b float64) float64 {
	v := float64(a * b) // the conversion forbids fusing
	return roundedUp(v, math.FMA(a, b, -v))
}

// quotientUp needs b > 0.
func quotientUp(a, b float64) float64 {
	v := a / b
	return roundedUp(v, math.FMA(-v, b, a))
}
