// Package cell is the one description of all that is discrete or kinked about a
// problem's variables. Choosing a cell for each leaves a convex problem, but for steps.
package cell

import (
	"math"

	"github.com/ellzero/ellzero/model"
)

// A Cell is a point or an interval of one variable, in which its cost and its
// share of every count are constant, and each of its terms is affine.
// Cells share their slices, so never change those in place.
type Cell struct {
	Lo, Hi  float64
	Cost    float64
	Counts  []int      // the limits that count the variable here, ascending
	Entries []Entry    // ascending by Row; a row may have several. Row.Coef is not among them
	Step    model.Step // Lo and Hi lie on it, unless infinite. Describe gives a point none
}

// An Entry adds Slope·(x − Center) + Offset to a row or to the objective.
// Entries are never summed, so nothing in them is rounded.
type Entry struct {
	Row                   int
	Slope, Center, Offset float64
}

// Objective is the Row of an entry in the objective.
const Objective = -1

// A Limit requires that between Min and Max of its Size variables lie in cells that it counts.
type Limit struct{ Min, Max, Size int }

// Value returns the entry at x.
func (e Entry) Value(x float64) float64 { return math.FMA(e.Slope, x-e.Center, e.Offset) }

// IsPoint reports whether the cell holds one value.
func (c *Cell) IsPoint() bool { return c.Lo == c.Hi }

// IsZero reports whether the cell holds only zero.
func (c *Cell) IsZero() bool { return c.Lo == 0 && c.Hi == 0 }

// Clamp returns the value from Lo to Hi that is nearest to x, on the step or not.
func (c *Cell) Clamp(x float64) float64 { return min(max(x, c.Lo), c.Hi) }

// Contains reports whether x is in the cell and on its step.
func (c *Cell) Contains(x float64) bool { return c.Nearest(x) == x }

// Floor returns the cell's greatest value that is at most x, or Lo if it has none.
func (c *Cell) Floor(x float64) float64 { return c.Clamp(floor(c.Step, c.Clamp(x))) }

// Ceil returns the cell's least value that is at least x, or Hi if it has none.
func (c *Cell) Ceil(x float64) float64 { return c.Clamp(ceil(c.Step, c.Clamp(x))) }

// Nearest returns the cell's value that is nearest to x.
func (c *Cell) Nearest(x float64) float64 { return c.Clamp(c.Step.Nearest(c.Clamp(x))) }

// Value returns what the cell adds at x to a row, beside Row.Coef. For the
// Objective that includes Cost.
func (c *Cell) Value(row int, x float64) float64 {
	sum := 0.0
	if row == Objective {
		sum = c.Cost
	}
	for _, e := range c.Entries {
		if e.Row == row {
			sum += e.Value(x)
		}
	}
	return sum
}

// Affine returns Value as slope·x + offset, rounded.
func (c *Cell) Affine(row int) (slope, offset float64) {
	for _, e := range c.Entries {
		if e.Row == row {
			slope += e.Slope
		}
	}
	return slope, c.Value(row, 0)
}

// Hull returns the least and the greatest value of some cells. Those need not
// be in the first and the last, since a point may lie within an interval.
func Hull(cells []Cell) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for k := range cells {
		lo, hi = min(lo, cells[k].Lo), max(hi, cells[k].Hi)
	}
	return lo, hi
}

// floor returns the greatest value on the step that is at most x.
func floor(s model.Step, x float64) float64 {
	k := math.Floor((x - s.Origin) / s.Size)
	if !(math.Abs(k) < maxSteps) { // as it is without a step
		return x
	}
	for math.FMA(k+1, s.Size, s.Origin) <= x {
		k++
	}
	for math.FMA(k, s.Size, s.Origin) > x {
		k--
	}
	return math.FMA(k, s.Size, s.Origin)
}

// ceil returns the least value on the step that is at least x.
func ceil(s model.Step, x float64) float64 {
	return 0 - floor(model.Step{Origin: -s.Origin, Size: s.Size}, -x) // from 0, so that no zero is negative
}
