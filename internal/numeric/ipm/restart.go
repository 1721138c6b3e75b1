package ipm

// Steps are long only from a start that is as large as the solution, whose size
// is not known. A path that shows its start to have been too small starts again.

// A mark is what an iterate was like.
type mark struct {
	primal, dual           float64 // typical sizes
	primalError, dualError float64
	mu                     float64
}

func (s *Solver) mark() mark {
	return mark{max(s.primalUnit, rootMeanSquare(s.at.v)), max(s.dualUnit, rootMeanSquare(s.at.z)), s.primalError, s.dualError, s.mu}
}

// begin takes the iterate as the start of a path.
func (s *Solver) begin() {
	unit := s.shiftUnit()
	s.kkt.shift = [2]float64{firstShift * unit[0], firstShift * unit[1]}
	s.measure()
	s.origin = s.mark()
	s.lowest = s.origin
}

// restart starts again, and reports so, if the variables have grown far while the
// dual residual has not fallen, or the multipliers while the primal one has not.
func (s *Solver) restart() bool {
	if s.restarts == maxRestarts || len(s.bounds) == 0 {
		return false
	}
	now, first, low := s.mark(), s.origin, s.lowest
	if now.mu < low.mu {
		s.lowest = now
	}
	rebounds := now.mu > rebound*low.mu
	switch {
	case now.primal > growth*first.primal && now.dualError > lingering*first.dualError:
	case now.dual > growth*first.dual && now.primalError > lingering*first.primalError:
	// On a rebound of μ the iterate only creeps towards the size that it needs, so it leaps.
	case rebounds && now.dual > rebound*low.dual && now.primalError > max(lingering*low.primalError, s.Tolerance*s.primalSize):
		now.dual *= leap
	case rebounds && now.primal > rebound*low.primal && now.dualError > max(lingering*low.dualError, s.Tolerance*s.dualSize):
		now.primal *= leap
	default:
		return false
	}
	s.restarts++
	s.primalUnit, s.dualUnit = now.primal, now.dual
	for k := range s.at.t {
		s.at.t[k] += s.primalUnit
		s.at.z[k] += s.dualUnit * min(1, distant*s.primalUnit/s.at.t[k])
	}
	s.begin()
	return true
}
