package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// answer is what a solve leaves behind, in the caller's units.
type answer struct {
	point, y, reduced, ray []float64
	objective, estimate    float64

	farkas, sizes []float64 // scratch
}

// X returns the last solve's point, which is within the variables' bounds. Like
// Y, Reduced and Ray, it is overwritten by the next solve.
func (s *Solver) X() []float64 { return s.point }

// Objective returns cᵀX.
func (s *Solver) Objective() float64 { return s.objective }

// Y returns the rows' multipliers: positive where Lo binds, negative where Hi
// does. After Infeasible they are a Farkas vector, and after Unbounded they mean nothing.
func (s *Solver) Y() []float64 { return s.y }

// Reduced returns c - AᵀY, or -AᵀY after Infeasible.
func (s *Solver) Reduced() []float64 { return s.reduced }

// Ray returns the direction in which the cost falls after Unbounded.
func (s *Solver) Ray() []float64 { return s.ray }

// Estimate returns about the dual value of Y, whatever the last solve's status.
// It may be -Inf, and is +Inf after Infeasible. It is no bound, for it
// overlooks small slopes towards far ends: package proof makes one from Y.
func (s *Solver) Estimate() float64 { return s.estimate }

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

// readDuals sets y, reduced and estimate from the basis and the true costs, and
// returns the size of the estimate's terms. Without factors it takes y = 0.
func (s *Solver) readDuals() (terms float64) {
	typical := 0.0
	clear(s.y)
	if s.factored {
		spent := s.factors.spent // a look at the estimate must not change the course of the solve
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
	s.estimate = value - summationError*terms
	if math.IsNaN(s.estimate) {
		s.estimate = math.Inf(-1)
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
