package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// proceed is the status of a step after which the solve goes on.
const proceed Status = -1

// maxAge is the number of updates after which the inverse is computed afresh.
const maxAge = 2000

// Solve minimises from the current state. Whatever the status, X lies within
// the intervals, and Smooth and Gradient belong to X and Y.
func (s *Solver) Solve() Status {
	status := s.solveOnce()
	if status == Stopped && !s.stale && !s.stopped() {
		status = s.interruptibly(s.rescue)
		s.settle(status)
	}
	return status
}

// solveOnce is Solve without a rescue.
func (s *Solver) solveOnce() Status {
	status := s.interruptibly(func() Status {
		s.reconcile()
		return s.iterate()
	})
	s.settle(status)
	return status
}

// settle makes the results belong to the point at which a solve has ended.
func (s *Solver) settle(status Status) {
	if status != Optimal {
		s.shift = s.shift[:0]
		s.evaluate()
	}
}

// iterate alternates two moves: to the minimum over the free variables, and
// freeing variables whose reduced gradient says that they should move. Each
// round starts from residuals computed afresh, so errors in the inverse slow
// it down but do not reach the answer.
func (s *Solver) iterate() Status {
	s.primalTol, s.dualTol = minPrimalTol, minDualTol
	s.stalls, s.shift, s.sharp = 0, s.shift[:0], false
	limit := s.Pivots + int64(200+30*(s.n+s.m))
	for misses, rounds := 0, 0; s.Pivots < limit && !s.stopped(); {
		if s.age > maxAge+20*s.size() {
			s.refactor()
		}
		s.evaluate()
		if s.stalls > maxStalls {
			s.perturb()
			misses = 0
		}
		var status Status
		if s.stationary() {
			misses = 0
			status = s.freeSome()
		} else {
			misses++
			if misses%3 == 0 && !s.recover(misses/3) {
				break
			}
			status = s.descend(limit)
		}
		if len(s.shift) > 0 && status == Optimal {
			s.shift, status = s.shift[:0], proceed
		}
		if status == Optimal && rounds < maxSharpenings && !s.elastic && s.missesRow() {
			status = s.sharpen(rounds)
			rounds++
		}
		if status != proceed {
			return status
		}
	}
	return Stopped
}

// recover responds to Newton steps that keep missing: first with a fresh
// inverse, then with wider tolerances. It reports whether there is any left to try.
func (s *Solver) recover(attempt int) bool {
	if attempt > 1 {
		s.dualTol, s.primalTol = min(10*s.dualTol, maxDualTol), min(10*s.primalTol, maxPrimalTol)
	}
	if attempt == 4 {
		s.restart()
	} else if s.age > 0 {
		s.refactor()
	}
	s.evaluate()
	return attempt < 8
}

// evaluate computes the gradient and the residuals of the KKT system of the free set.
func (s *Solver) evaluate() {
	x := s.X()
	s.evaluated = s.Pivots
	copy(s.smooth, s.p.Linear)
	s.xScale, s.gScale = kernel.MaxAbs(s.x), kernel.MaxAbs(s.y)
	if s.p.H != nil {
		s.rows, s.coefficients = s.rows[:0], s.coefficients[:0]
		curved := 0.0 // the largest H[j,j]·x[j]², which bounds the terms of Hx
		for j, v := range x {
			if v != 0 {
				row := s.p.H.Row(j)
				s.rows, s.coefficients = append(s.rows, row), append(s.coefficients, v)
				if term := row[j] * v * v; term > curved {
					curved = term
				}
			}
		}
		kernel.Combine(s.smooth, s.rows, s.coefficients)
		s.gScale += math.Sqrt(curved)
	}
	s.Work += int64(s.n * (len(s.rows) + 2*s.m + 8))

	copy(s.gradient, s.smooth)
	if s.m > 0 {
		kernel.AddMulVecT(s.gradient[:s.n], s.p.A, s.y)
		kernel.MulVec(s.residual[:s.m], s.p.A, x)
	}
	for i := range s.rowKinks {
		s.residual[s.rowKinks[i].Row] += s.rowKinks[i].value(x)
	}
	for r, y := range s.y {
		s.gradient[s.n+r] = -y
		s.residual[r] -= s.x[s.n+r]
		if s.sharp {
			s.residual[r], _ = s.rowResidual(r)
		}
	}
	for r, shift := range s.shift {
		s.residual[r] -= shift
	}
	slopes := 0.0
	for i := range s.free {
		v := &s.free[i]
		slope := v.derivative(s.x[v.j])
		s.residual[s.m+i] = s.gradient[v.j] + slope + s.rowKinkSlope(v.j, v.Lo, s.y)
		slope = math.Abs(v.Slope) + math.Abs(v.Curve*s.x[v.j])
		if v.j < s.n {
			slope += math.Abs(s.p.Linear[v.j])
		}
		if slope > slopes {
			slopes = slope
		}
	}
	s.gScale += slopes
}

// rowKinkSlope returns what the rows' kinks add to the derivative of yᵀAx in
// variable j just to the right of x.
func (s *Solver) rowKinkSlope(j int, x float64, y []float64) float64 {
	slope := 0.0
	if j < s.n {
		for i := range s.rowKinks {
			slope += y[s.rowKinks[i].Row] * s.rowKinks[i].slope(j, x)
		}
	}
	return slope
}

func (s *Solver) rowsMet() bool { return kernel.MaxAbs(s.residual[:s.m]) <= 10*s.primalTol*s.xScale }

func (s *Solver) stationary() bool {
	return s.rowsMet() && kernel.MaxAbs(s.residual[s.m:s.size()]) <= s.dualTol*s.gScale
}

// descend takes Newton steps on the residual until one is not blocked, or they stall.
func (s *Solver) descend(limit int64) Status {
	for s.Pivots < limit && s.stalls <= maxStalls {
		residual, step := s.residual[:s.size()], s.step[:s.size()]
		s.applyInverse(step, residual)
		length, i := s.ratioTest(step, -1, 1)
		s.advance(step, -1, length, i)
		if i < 0 {
			break
		}
		kernel.Scale(1-length, residual)
		dir := math.Copysign(1, -step[s.m+i])
		switch {
		case s.cross(i, dir):
		case s.removable(i):
			s.remove(i)
		default:
			if status := s.dualPivot(i, dir); status != proceed {
				return status
			}
			if s.stopped() {
				return Stopped
			}
		}
	}
	return proceed
}

// ratioTest returns how far, up to limit, the free variables can move along
// sign·p, and the member that blocks them or −1. Of members that block within
// the tolerance of each other it takes the fastest, as Harris proposed, which
// keeps pivots large at degenerate vertices.
func (s *Solver) ratioTest(p []float64, sign direction, limit float64) (length float64, blocker int) {
	p = p[s.m:]
	noise, slack := curvatureTol*kernel.MaxAbs(p), s.primalTol*s.xScale
	if math.IsInf(limit, 1) {
		noise = fineTol * max(1, kernel.MaxAbs(p))
	}
	reach := limit
	for i := range s.free {
		if speed, room := s.speedAndRoom(i, sign*p[i]); speed > noise && room+slack < reach*speed {
			reach = (room + slack) / speed
		}
	}
	length, blocker = limit, -1
	if reach < limit {
		fastest := noise
		for i := range s.free {
			if speed, room := s.speedAndRoom(i, sign*p[i]); speed > fastest && room/speed <= reach {
				length, blocker, fastest = room/speed, i, speed
			}
		}
	}
	return length, blocker
}

func (s *Solver) speedAndRoom(i int, velocity float64) (speed, room float64) {
	v := &s.free[i]
	if velocity > 0 {
		return velocity, v.Hi - s.x[v.j]
	}
	return -velocity, s.x[v.j] - v.Lo
}

// advance moves the multipliers and the free variables by length along sign·p,
// putting the blocker, if any, exactly on the end of its piece.
func (s *Solver) advance(p []float64, sign direction, length float64, blocker int) {
	s.Pivots++
	s.Work += int64(64 * len(p))
	switch {
	case blocker < 0 || length*math.Abs(p[s.m+blocker]) > s.primalTol*s.xScale:
		s.stalls = 0
	case s.free[blocker].Lo < s.free[blocker].Hi: // a fixed variable leaves for good, so it is in no cycle
		s.stalls++
	}
	kernel.Axpy(sign*length, p[:s.m], s.y)
	for i := range s.free {
		v, velocity := &s.free[i], sign*p[s.m+i]
		x := s.x[v.j] + length*velocity
		switch {
		case x > v.Hi || i == blocker && velocity > 0:
			x = v.Hi
		case x < v.Lo || i == blocker:
			x = v.Lo
		}
		s.x[v.j] = x
	}
}
