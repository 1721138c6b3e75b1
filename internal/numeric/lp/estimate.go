package lp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// The estimates in this file read the problem as it was given. They decide when
// a solve ends, and prove nothing.

// favoured returns the bound of variable j at which slope times x[j] is least.
func (s *Solver) favoured(j int, slope float64) float64 {
	if slope < 0 {
		return s.given.hi[j]
	}
	return s.given.lo[j]
}

// dualValue returns about the least of costᵀx - yᵀ(A x - r) with x and r within their
// bounds, and the size of its terms. A nil cost is zero. It sets slopes to
// cost - Aᵀy. Towards a far bound, a slope counts as zero if it is below
// tolerance times its own terms or the typical slope of a scaled variable.
func (s *Solver) dualValue(y, cost, slopes []float64, tolerance, typical float64) (value, terms float64) {
	clear(slopes)
	copy(slopes, cost)
	for j, c := range slopes {
		s.sizes[j] = math.Abs(c)
	}
	for i, t := range y {
		if t == 0 {
			continue
		}
		r := &s.a.rows[i]
		s.Work += r.addTo(slopes, -t) + r.addSizes(s.sizes, t)
		term := t * s.favoured(s.n+i, t)
		value, terms = value+term, terms+math.Abs(term)
	}
	horizon := farBound * max(1, kernel.MaxAbs(s.point))
	for j, slope := range slopes {
		size := s.sizes[j]
		if size == 0 {
			continue
		}
		at := s.favoured(j, slope)
		if math.Abs(at) > horizon {
			rounded := typical > 0 && slope != cost[j] // a cost that no row has touched is no round-off, however small
			if math.Abs(slope) <= tolerance*size || rounded && math.Abs(slope)*s.a.colScale[j] <= tolerance*typical {
				at = s.point[j]
			} else if math.IsInf(at, 0) {
				return math.Inf(-1), 0
			}
		}
		value, terms = value+slope*at, terms+size*math.Abs(at)
	}
	return value, terms
}

// seemsInfeasible reports whether rho, the row of B⁻¹ of a variable with the
// given infeasibility, looks like a Farkas vector: multipliers whose dual value
// at zero cost is positive. It leaves them in y.
func (s *Solver) seemsInfeasible(leave int, infeasibility float64) bool {
	y := s.farkas
	copy(y, s.rho)
	s.refineT(y, func(j int) float64 {
		if j == leave {
			return 1
		}
		return 0
	})
	kernel.Scale(math.Copysign(1, infeasibility), y)
	for _, j := range s.head {
		if j >= s.n && j != leave {
			y[j-s.n] = 0
		}
	}
	s.readPoint()
	return holdsOnceCleaned(y, func() bool {
		copy(s.y, y)
		s.unscaleMultipliers(s.y)
		value, terms := s.dualValue(s.y, nil, s.reduced, certificateTolerance, 0)
		return value > certificateMargin*terms
	})
}

// holdsOnceCleaned reports whether a test holds with the small entries of v,
// which may be round-off, set to zero.
func holdsOnceCleaned(v []float64, holds func() bool) bool {
	largest := kernel.MaxAbs(v)
	for attempt, share := range cleaningShares {
		changed := attempt == 0
		for i, t := range v {
			if t != 0 && math.Abs(t) < share*largest {
				v[i], changed = 0, true
			}
		}
		if changed && holds() {
			return true
		}
	}
	return false
}

// activity returns a row's value at x, the sum of its terms' sizes, and its largest coefficient.
func (s *Solver) activity(i int, x []float64) (value, terms, largest float64) {
	r := &s.a.rows[i]
	s.Work += int64(sparseCost * len(r.Value))
	for k, v := range r.Value {
		term := v * x[r.Variable(k)]
		value += term
		terms += math.Abs(term)
	}
	return value, terms, kernel.MaxAbs(r.Value)
}

// meetsRows applies the rule of model.Problem.Verify to x.
func (s *Solver) meetsRows(x []float64) bool {
	unit := min(1, kernel.MaxAbs(x))
	for i := range s.m {
		value, terms, largest := s.activity(i, x)
		if !(max(s.given.lo[s.n+i]-value, value-s.given.hi[s.n+i]) <= rowTolerance*max(terms, largest*unit)) {
			return false
		}
	}
	return true
}

// seemsRay reports whether the edge along which a variable enters looks like a ray.
func (s *Solver) seemsRay(enter int, direction float64) bool {
	edge := s.row
	clear(edge)
	edge[enter] = direction
	s.solveBasics(edge)
	return holdsOnceCleaned(edge[:s.n], func() bool { return s.setRay(edge[:s.n]) })
}

// setRay unscales an edge, less its entries that head for a bound, and reports
// whether the cost falls along it while no row comes nearer to a bound.
func (s *Solver) setRay(edge []float64) bool {
	slope, size := 0.0, 0.0
	for j, t := range edge {
		s.ray[j] = 0
		if math.IsInf(s.favoured(j, -t), 0) {
			s.ray[j] = t * s.unit(j)
		}
		term := s.given.cost[j] * s.ray[j]
		slope, size = slope+term, size+math.Abs(term)
	}
	for i := range s.m {
		value, terms, _ := s.activity(i, s.ray)
		if !math.IsInf(s.favoured(s.n+i, -value), 0) && !(math.Abs(value) <= certificateTolerance*terms) {
			return false
		}
	}
	return slope < -certificateTolerance*size
}
