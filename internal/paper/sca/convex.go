package sca

import (
	"math"

	"github.com/ellzero/ellzero/sets"
)

// A convex solver minimises the problem's objective subject to its rows and
// constraints, with no regard to its limit. It is all that the iteration and
// Heuristic 1 know of f and g. Points are in the problem's own variables.
type convex interface {
	// minimise solves a subproblem and reports whether it reached the optimum.
	// If not, the solution is where it stopped, within the bounds.
	minimise(subproblem) (solution, bool)
	// polish returns the best point that keeps each variable in the interval
	// of its domain nearest to x, and zeros at zero, or nil if it finds none.
	polish(x []float64) []float64
}

// A subproblem holds what stands in for the domains and the limit.
type subproblem struct {
	bounds []sets.Interval
	row    *countRow // may be nil
}

// A countRow requires Σ abs[j]·|x[j]| + linear[j]·x[j] ≤ most, with abs[j] ≥ |linear[j]|.
type countRow struct {
	abs, linear []float64
	most        float64
}

func newCountRow(n int, most float64) *countRow {
	return &countRow{make([]float64, n), make([]float64, n), most}
}

func (r *countRow) value(x []float64) float64 {
	sum := 0.0
	for j, v := range x {
		sum += r.abs[j]*math.Abs(v) + r.linear[j]*v
	}
	return sum
}

// A solution is a point with its multipliers.
type solution struct {
	x     []float64
	value float64 // the objective, or −Inf if it fell without limit; set only by the general solver
	// slopes are those of the Lagrangian without the bounds and the count row.
	slopes []slopes
	price  float64 // the multiplier of the count row
}

// slopes are the derivatives of a function on either side of a point.
type slopes struct{ left, right float64 }

// addAbs adds the slopes of weight·|z|.
func (s *slopes) addAbs(weight, z float64) {
	if z > 0 {
		s.left += weight
	} else {
		s.left -= weight
	}
	if z < 0 {
		s.right -= weight
	} else {
		s.right += weight
	}
}

// reducedCost returns the least rate at which the Lagrangian of sub rises when
// variable j moves within its bounds. At a KKT point none is negative.
func (s solution) reducedCost(j int, sub subproblem) float64 {
	at, x, least := s.slopes[j], s.x[j], math.Inf(1)
	if sub.row != nil {
		pull := s.price * sub.row.linear[j]
		at = slopes{at.left + pull, at.right + pull}
		at.addAbs(s.price*sub.row.abs[j], x)
	}
	if x < sub.bounds[j].Hi {
		least = at.right
	}
	if x > sub.bounds[j].Lo {
		least = min(least, -at.left)
	}
	return least
}
