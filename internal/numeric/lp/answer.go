package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// answer is what a solve leaves behind, in the caller's units.
type answer struct {
	point, y, reduced, ray []float64
	objective, bound       float64

	farkas, slopes, sizes []float64 // for checking proofs
}

// X returns the last solve's point, which is within the variables' bounds. Like
// Y, Reduced and Ray, it is overwritten by the next solve.
func (s *Solver) X() []float64 { return s.point }

// Objective returns cᵀX.
func (s *Solver) Objective() float64 { return s.objective }

// Y returns the rows' multipliers: positive where Lo binds, negative where Hi
// does. Like Reduced, it means nothing after Infeasible or Unbounded.
func (s *Solver) Y() []float64 { return s.y }

// Reduced returns d = c - AᵀY. Moving x[j] by t from the bound that d[j] favours raises Bound by |d[j] t|.
func (s *Solver) Reduced() []float64 { return s.reduced }

// Ray returns the direction that proved Unbounded.
func (s *Solver) Ray() []float64 { return s.ray }

// Bound returns a lower bound on the optimum, whatever the last solve's status:
// the dual value of Y less a margin for round-off. It may be -Inf, and is +Inf
// after Infeasible.
//
// Towards a bound that is infinite, or beyond 10⁶ times the size of X, a
// reduced cost below 10⁻⁹ of its terms, or of a typical cost, is taken to be
// zero. No solver in floating point can do without this rule, and problems with
// moderate bounds never use it.
func (s *Solver) Bound() float64 { return s.bound }

// readPoint unscales x. A value within round-off of a bound or of zero is put there.
func (s *Solver) readPoint() {
	for j := range s.point {
		lo, hi, v := s.given.lo[j], s.given.hi[j], 0.0
		if s.factored {
			unit := s.a.colScale[j]
			v = s.x[j] * unit
			switch near := snapShare * s.primalTol * unit; {
			case s.state[j] != basic:
			case !(math.Abs(v) > near):
				v = 0
			case v-lo <= near:
				v = lo
			case hi-v <= near:
				v = hi
			}
		}
		s.point[j] = min(max(v, lo), hi)
	}
	s.objective = kernel.Dot(s.given.cost[:s.n], s.point)
}

// readDuals sets y, reduced and bound from the basis and the true costs, and
// returns the size of the bound's terms. Without factors it takes y = 0.
func (s *Solver) readDuals() (terms float64) {
	typical := 0.0
	clear(s.y)
	if s.factored {
		spent := s.factors.spent // a look at the bound must not change the course of the solve
		s.multipliers(s.y, func(j int) float64 { return s.given.cost[j] * s.unit(j) })
		s.factors.spent = spent
		for i, state := range s.state[s.n:] {
			if state == basic {
				s.y[i] = 0
			}
		}
		typical = max(1/s.costScale, typicalCostShare*kernel.MaxAbs(s.y))
		s.unscaleMultipliers(s.y)
		s.readPoint()
	}
	value, terms := s.dualValue(s.y, s.given.cost[:s.n], s.reduced, zeroSlopeTol, typical)
	s.bound = value - summationError*terms
	if math.IsNaN(s.bound) {
		s.bound = math.Inf(-1)
	}
	return terms
}

// unscaleMultipliers brings y to the caller's units, and drops entries that price an open side.
func (s *Solver) unscaleMultipliers(y []float64) {
	for i, scale := range s.a.rowScale {
		y[i] *= scale
		if math.IsInf(s.favoured(s.n+i, y[i]), 0) {
			y[i] = 0
		}
	}
}
