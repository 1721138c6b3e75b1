package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// dualPivot deals with member i, which the rows force past the end of its piece
// in direction dir. Its row of the inverse gives multipliers v under which the
// rows say just that. Some held variable, or i's next piece, must relieve it:
// the cheapest takes its place, as in the dual simplex method. If none can, v
// is a Farkas certificate.
func (s *Solver) dualPivot(i int, dir direction) Status {
	s.evaluate()
	v := s.farkas
	copy(v, s.inverse.Row(s.m+i))
	kernel.Scale(-dir/kernel.MaxAbs(v), v)
	clear(s.ray)
	kernel.AddMulVecT(s.ray[:s.n], s.p.A, v)
	for r, entry := range v {
		s.ray[s.n+r] = -entry
	}

	c, found := s.dualRatioTest(v, s.free[i].j, dir)
	if !found && len(s.shift) > 0 {
		s.shift = s.shift[:0]
		s.evaluate()
		return proceed
	}
	if !found {
		return s.checkFarkas(v)
	}
	entering := s.memberAt(c.j, c.dir)
	w, d := s.eliminate(&entering)
	if !(math.Abs(w[s.m+i]) > curvatureTol) {
		return s.retry()
	}
	s.exchange(i, entering, w, d)
	s.residual[s.m+i] = s.derivativeOf(&entering)
	return proceed
}

// rateUnder returns the rate at which vᵀ(Ax − slack) changes as j moves in direction dir.
func (s *Solver) rateUnder(v []float64, j int, dir direction) float64 {
	if dir > 0 || len(s.rowKinks) == 0 {
		return dir * (s.ray[j] + s.rowKinkSlope(j, s.x[j], v))
	}
	return -s.ray[j] - s.rowKinkSlope(j, below(s.x[j]), v)
}

// dualRatioTest returns the move that lowers vᵀ(Ax − slack) at the least cost
// per unit or, if that is a poor pivot, the one that lowers it fastest.
func (s *Solver) dualRatioTest(v []float64, blocked int, onward direction) (best candidate, found bool) {
	best.gain = math.Inf(-1)
	var fastest candidate
	pivot := 0.0
	for j, g := range s.gradient {
		for _, dir := range [...]direction{1, -1} {
			slope := s.right[j]
			if dir < 0 {
				slope = s.left[j]
			}
			if j == blocked && dir == onward {
				if next, room := s.segment(j, dir); room {
					slope = next.derivative(s.x[j])
				}
			}
			if math.IsInf(slope, 0) {
				continue
			}
			rate := -s.rateUnder(v, j, dir)
			if rate <= pivotTol {
				continue
			}
			// The floor on the cost favours large pivots among moves that cost nothing.
			cost := max(dir*(g+slope+s.rowKinkSlope(j, s.x[j], s.y)), 0) + suspectTol*s.gScale + math.SmallestNonzeroFloat64
			if rate < suspectTol {
				cost += s.gScale
			}
			if rate > fastest.gain {
				fastest = candidate{j, dir, rate}
			}
			if gain := -cost / rate; gain > best.gain {
				best, pivot = candidate{j, dir, gain}, rate
			}
		}
	}
	if pivot < pivotShare*fastest.gain {
		best = fastest
	}
	return best, fastest.gain > 0
}

// checkFarkas checks the certificate v: the least of vᵀ(Ax − slack) over the
// intervals must be clearly positive. Rows missed by round-off only are let pass.
func (s *Solver) checkFarkas(v []float64) Status {
	least, noise := kernel.Dot(v, s.residual[:s.m]), fineTol
	if s.sharp { // a smaller miss counts, so a smaller rate could mend it
		noise = sideTol
	}
	for j, pieces := range s.terms {
		for dir, room := range [...]float64{s.x[j] - pieces[0].Lo, pieces[len(pieces)-1].Hi - s.x[j]} {
			rate := s.rateUnder(v, j, direction(2*dir-1))
			if rate < 0 && (rate < -noise || !math.IsInf(room, 1)) {
				least += rate * room
			}
		}
	}
	margin := maxPrimalTol * s.xScale
	if s.sharp {
		own := 0.0 // what the rows' own terms allow
		for r, weight := range v {
			_, size := s.rowResidual(r)
			own += math.Abs(weight) * s.allowance(r, size)
		}
		margin = min(margin, 10*own+sideTol*s.xScale)
	}
	if least > margin {
		return Infeasible
	}
	return s.retry()
}

// retry answers a pivot that round-off has spoilt with a fresh inverse, or else a wider tolerance.
func (s *Solver) retry() Status {
	switch {
	case s.sharp:
		return Stopped
	case s.age > 0:
		s.refactor()
	case s.primalTol < maxPrimalTol:
		s.primalTol = min(10*s.primalTol, maxPrimalTol)
	default:
		return Stopped
	}
	s.evaluate()
	return proceed
}
