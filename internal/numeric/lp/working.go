package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// working is the scaled problem that the iterations see, and their vectors.
// Its costs and bounds may be shifted or perturbed; each round reloads them.
type working struct {
	cost, lo, hi []float64
	costScale    float64
	x, d         []float64 // values and reduced costs
	// leeway excuses a variable's infeasibility that has neither a cure nor a Farkas vector.
	leeway []float64

	// A pivot's row of B⁻¹, and its row and column of the tableau.
	rho, row, column []float64
	spare            []float64

	breakpoints []breakpoint
	devex       []float64
	reference   []bool
	cols, rows  []int32
}

// unit returns the size, in the caller's units, of one scaled unit of variable j.
func (s *Solver) unit(j int) float64 {
	if j < s.n {
		return s.a.colScale[j]
	}
	return 1 / s.a.rowScale[j-s.n]
}

func (s *Solver) loadBounds() {
	for j := range s.lo {
		scale := 1 / s.unit(j)
		s.lo[j], s.hi[j] = s.given.lo[j]*scale, s.given.hi[j]*scale
	}
}

// scaleCosts brings the costs' geometric mean near one, but none above 2²⁰.
func (s *Solver) scaleCosts() {
	sum, count, largest := 0, 0, -maxExponent
	for j, scale := range s.a.colScale {
		if c := s.given.cost[j]; c != 0 {
			e := exponent(c * scale)
			sum, count, largest = sum+e, count+1, max(largest, e)
		}
	}
	s.costScale = powerOfTwo(-max(mean(sum, count), largest-20))
}

func (s *Solver) loadCosts() {
	clear(s.cost)
	if s.hasRay {
		return // any feasible point will do
	}
	for j, scale := range s.a.colScale {
		s.cost[j] = s.given.cost[j] * scale * s.costScale
	}
}

// refactor factors the basis, with slacks in place of dependent columns. It returns false if stopped.
func (s *Solver) refactor() bool {
	s.factored = false
	for !s.factored {
		s.cols, s.rows = s.cols[:0], s.rows[:0]
		for j, state := range s.state {
			if j < s.n && state == basic {
				s.cols = append(s.cols, int32(j))
			} else if j >= s.n && state != basic {
				s.rows = append(s.rows, int32(j-s.n))
			}
		}
		if !s.factors.factor(s.cols, s.rows, s.interrupted) {
			return false
		}
		s.factored = s.factors.rank() == max(len(s.cols), len(s.rows))
		for _, j := range s.cols {
			s.state[j] = atZero
		}
		for i, j := range s.factors.owner {
			s.head[i] = int(j)
			if j == none {
				s.head[i] = s.n + i
			}
			s.state[s.head[i]] = basic
		}
	}
	return true
}

// multipliers sets y to B⁻ᵀ times the basic variables' costs.
func (s *Solver) multipliers(y []float64, cost func(j int) float64) {
	for i, j := range s.head {
		y[i] = cost(j)
	}
	s.factors.solveT(y)
	s.refineT(y, cost)
}

// refineT takes one step of iterative refinement on Bᵀy = cost.
func (s *Solver) refineT(y []float64, cost func(j int) float64) {
	for i, j := range s.head {
		if j >= s.n {
			s.spare[i] = cost(j) + y[j-s.n]
			continue
		}
		s.spare[i] = cost(j) - s.a.columns[j].dot(y)
		s.Work += s.a.columns[j].cost()
	}
	s.factors.solveT(s.spare)
	kernel.Axpy(1, s.spare, y)
}

// computeDuals sets d from the costs. No tolerance is kept that round-off alone would break.
func (s *Solver) computeDuals() {
	s.multipliers(s.rho, func(j int) float64 { return s.cost[j] })
	s.Work += s.a.price(s.d, s.rho)
	for j, c := range s.cost {
		s.d[j] = c - s.d[j]
	}
	for _, j := range s.head {
		s.d[j] = 0
	}
	s.dualTol = max(s.dualGoal, dropTol*kernel.MaxAbs(s.rho))
}

// computePrimals puts the nonbasic variables at their bounds, and solves for
// the rest. Where values are large, the tolerance grows with their geometric mean.
func (s *Solver) computePrimals() {
	sum, count := 0, 0
	for j, state := range s.state {
		if state == basic {
			s.x[j] = 0
			continue
		}
		s.makeNonbasic(j, state)
		if s.x[j] != 0 {
			sum, count = sum+exponent(s.x[j]), count+1
		}
	}
	s.primalTol = s.primalGoal * max(1, powerOfTwo(mean(sum, count)-10))
	s.solveBasics(s.x)
}

// solveBasics changes the basic entries of v so that [R A C, -I] v = 0, with one step of refinement.
func (s *Solver) solveBasics(v []float64) {
	for range 2 {
		clear(s.spare)
		for j, t := range v {
			if t != 0 {
				s.Work += s.a.addColumn(s.spare, j, t)
			}
		}
		s.factors.solve(s.spare)
		for i, j := range s.head {
			v[j] -= s.spare[i]
		}
	}
}

// boxed reports whether variable j may be flipped from bound to bound.
func (s *Solver) boxed(j int) bool { return s.hi[j]-s.lo[j] < wideRange }

// makeNonbasic puts variable j on the given side. If that is open, or is
// atZero, it takes the bound nearer to zero, or zero itself if both are wideRange from it.
func (s *Solver) makeNonbasic(j int, side uint8) {
	lo, hi := s.lo[j], s.hi[j]
	switch {
	case side == atLower && !math.IsInf(lo, 0):
		s.state[j], s.x[j] = atLower, lo
	case side == atUpper && !math.IsInf(hi, 0):
		s.state[j], s.x[j] = atUpper, hi
	case lo <= -wideRange && hi >= wideRange:
		s.state[j], s.x[j] = atZero, 0
	case math.Abs(lo) <= math.Abs(hi):
		s.state[j], s.x[j] = atLower, lo
	default:
		s.state[j], s.x[j] = atUpper, hi
	}
}

// refresh factors the basis and recomputes x and d. It returns false if stopped.
func (s *Solver) refresh() bool {
	if !s.refactor() {
		return false
	}
	s.computeDuals()
	s.computePrimals()
	return true
}

// infeasibility returns how far x[j] is above its upper bound or, as a negative
// number, below its lower one. It is zero within the tolerance.
func (s *Solver) infeasibility(j int) float64 {
	if t := s.x[j] - s.hi[j]; t > s.primalTol && t > s.leeway[j] {
		return t
	}
	if t := s.x[j] - s.lo[j]; t < -s.primalTol && t < -s.leeway[j] {
		return t
	}
	return 0
}

// attractive reports whether moving variable j off its bound would lower the cost.
func (s *Solver) attractive(j int) bool {
	d := s.d[j]
	return (d < -s.dualTol && s.state[j] != atUpper || d > s.dualTol && s.state[j] != atLower) && s.lo[j] < s.hi[j]
}

// computeRow sets rho and row for a position.
func (s *Solver) computeRow(at int) {
	clear(s.rho)
	s.rho[at] = 1
	s.factors.solveT(s.rho)
	for i, t := range s.rho {
		if math.Abs(t) < dropTol {
			s.rho[i] = 0
		}
	}
	s.Work += s.a.price(s.row, s.rho)
}

// computeColumn sets column for variable j.
func (s *Solver) computeColumn(j int) {
	clear(s.column)
	s.Work += s.a.addColumn(s.column, j, 1)
	s.factors.solve(s.column)
}

// consistent reports whether the row and the column agree on the pivot. If not, the factors have lost accuracy.
func (s *Solver) consistent(at, enter int) bool {
	return math.Abs(s.row[enter]-s.column[at]) <= pivotAgreement*math.Abs(s.column[at])
}

// move changes the basic variables by -step times v.
func (s *Solver) move(step float64, v []float64) {
	for i, j := range s.head {
		s.x[j] -= step * v[i]
	}
}

// pivot moves the entering variable by step, and gives it the position of one
// that leaves on the given side. It needs row and column.
func (s *Solver) pivot(at, enter int, step float64, side uint8) {
	leave := s.head[at]
	s.move(step, s.column)
	s.x[enter] += step
	s.makeNonbasic(leave, side)
	dualStep := s.d[enter] / s.row[enter]
	kernel.Axpy(-dualStep, s.row, s.d)
	s.head[at], s.state[enter] = enter, basic
	for _, j := range s.head {
		s.d[j] = 0
	}
	s.factors.update(at, s.column)
	s.Pivots++
	s.Work += int64(sparseCost * (3*s.n + 10*s.m + 100))
}

// jitter returns the next number of a fixed sequence spread over [1, 2).
func (s *Solver) jitter() float64 {
	s.random = s.random*6364136223846793005 + 1442695040888963407
	return 1 + float64(s.random>>11)/(1<<53)
}
