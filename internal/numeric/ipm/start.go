package ipm

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// A bound says that sign·(v[variable] − end) ≥ 0.
type bound struct {
	variable  int
	sign, end float64
}

// An iterate is a point, or a step from one.
type iterate struct {
	v, y []float64 // the variables, and the rows' multipliers
	t, z []float64 // each bound's slack and multiplier
}

func (p *iterate) set(q *iterate) {
	p.v, p.y, p.t, p.z = append(p.v[:0], q.v...), append(p.y[:0], q.y...), append(p.t[:0], q.t...), append(p.z[:0], q.z...)
}

// start finds Mehrotra's starting point: the least variables and the least
// multipliers that meet the equations, with the slacks and their multipliers shifted well above zero.
func (s *Solver) start() {
	n, at := s.n, &s.at
	s.listBounds()
	for j := range at.v {
		at.v[j] = s.clamp(j, 0)
	}
	// Curvature competes with the pull towards the bounds, which gets the same size.
	weight := s.curvature()
	if weight == 0 {
		weight = 1
	}
	for j := range s.theta {
		switch {
		case s.fixed(j):
			s.theta[j] = math.Inf(1)
		case j >= n && s.free(j):
			s.theta[j] = 0
		case s.free(j):
			s.theta[j] = weight * freeWeight
		default:
			s.theta[j] = weight
		}
	}
	s.kkt.shift = [2]float64{startShift * weight, startShift / weight}
	s.kkt.factor(s.theta)
	rough := [2]float64{math.Inf(1), math.Inf(1)}

	s.measure()
	clear(s.right[:n])
	for i, r := range s.primal {
		s.right[n+i] = -r
	}
	s.kkt.solve(s.right, rough)
	kernel.Axpy(1, s.right[:n], at.v[:n])
	for j := n; j < len(at.v); j++ {
		if s.theta[j] > 0 {
			at.v[j] += s.right[j] / s.theta[j]
		}
	}

	s.measure()
	clear(s.right)
	for j, c := range s.cost {
		s.right[j] = -c - s.curved[j]
	}
	gradient := rootMeanSquare(s.right[:n])
	s.kkt.solve(s.right, rough)
	copy(at.y, s.right[n:])
	s.measure()

	s.primalUnit, s.dualUnit = rootMeanSquare(at.v), gradient
	if s.primalUnit == 0 {
		s.primalUnit = 1
	}
	if s.dualUnit == 0 {
		s.dualUnit = weight * s.primalUnit
	}
	s.centre()
	s.restarts = 0
	s.begin()
}

func (s *Solver) listBounds() {
	s.bounds = s.bounds[:0]
	for j := range s.lo {
		for _, b := range [2]bound{{j, 1, s.lo[j]}, {j, -1, s.hi[j]}} {
			if !s.fixed(j) && !math.IsInf(b.end, 0) {
				s.bounds = append(s.bounds, b)
			}
		}
	}
	count := len(s.bounds)
	for _, p := range []*iterate{&s.at, &s.step, &s.trial} {
		p.v, p.y, p.t, p.z = reuse.Slice(p.v, s.n+s.m), reuse.Slice(p.y, s.m), reuse.Slice(p.t, count), reuse.Slice(p.z, count)
		clear(p.v)
		clear(p.y)
		clear(p.t)
		clear(p.z)
	}
	s.slack, s.target = reuse.Slice(s.slack, count), reuse.Slice(s.target, count)
}

// centre sets the slacks and their multipliers from the variables and the reduced costs.
// A distant bound has no say in the shifts, and gets the multiplier that centres it.
func (s *Solver) centre() {
	at := &s.at
	liftT, liftZ := leastLift*s.primalUnit, leastLift*s.dualUnit
	for k, b := range s.bounds {
		j := b.variable
		at.t[k], at.z[k] = b.sign*(at.v[j]-b.end), b.sign*s.dual[j]
		if !math.IsInf(s.hi[j]-s.lo[j], 0) {
			at.z[k] = max(at.z[k], 0)
		}
		liftT, liftZ = max(liftT, -1.5*at.t[k]), max(liftZ, -1.5*at.z[k])
	}
	horizon := distant * max(kernel.MaxAbs(at.v), liftT)
	var products, sumT, sumZ, count float64
	for k := range s.bounds {
		at.t[k] += liftT
		at.z[k] += liftZ
		if at.t[k] <= horizon {
			products, sumT, sumZ, count = products+at.t[k]*at.z[k], sumT+at.t[k], sumZ+at.z[k], count+1
		}
	}
	for k := range s.bounds {
		if at.t[k] > horizon {
			at.z[k] = max(products/max(count, 1), s.primalUnit*s.dualUnit) / at.t[k]
			continue
		}
		at.t[k] += products / sumZ / 2
		at.z[k] += products / sumT / 2
	}
}

// curvature returns the mean of Q's diagonal.
func (s *Solver) curvature() float64 {
	a, sum := s.kkt.matrix, 0.0
	for j := range s.n {
		sum += math.Abs(a.Value[a.Start[j+1]-1]) / float64(s.n)
	}
	return sum
}

// shiftUnit returns the natural sizes of ρ and δ.
func (s *Solver) shiftUnit() [2]float64 {
	return [2]float64{s.dualUnit / s.primalUnit, s.primalUnit / s.dualUnit}
}

func rootMeanSquare(v []float64) float64 {
	return kernel.Norm(v) / math.Sqrt(float64(max(len(v), 1)))
}
