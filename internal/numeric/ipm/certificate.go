package ipm

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// refutes reports whether y is nearly a Farkas vector, and if so keeps it: the
// sum of the rows that it weighs must fail at every point within the bounds that is not vastly larger than this one.
func (s *Solver) refutes(y []float64) bool {
	a, n := s.kkt.matrix, s.n
	slope := s.product
	clear(slope)
	for i, t := range y {
		if t > 0 && math.IsInf(s.hi[n+i], 1) || t < 0 && math.IsInf(s.lo[n+i], -1) {
			continue
		}
		slope[n+i] = -t
		for k := a.Start[n+i]; k < a.Start[n+i+1]-1; k++ {
			slope[a.Index[k]] += t * a.Value[k]
		}
	}
	var least, size, open float64
	for j, g := range slope {
		end := s.lo[j]
		if g < 0 {
			end = s.hi[j]
		}
		if math.IsInf(end, 0) {
			open += math.Abs(g)
		} else {
			least, size = least+g*end, size+math.Abs(g*end)
		}
	}
	if !(least > clash*size && least > vast*open*s.primalSize) {
		return false
	}
	s.certificate = reuse.Slice(s.certificate, s.m)
	for i := range y {
		s.certificate[i] = -slope[n+i] / s.scale[n+i] / least
	}
	return true
}

// descends reports whether d is nearly a ray, and if so keeps it.
func (s *Solver) descends(d []float64) bool {
	n, ray := s.n, s.trial.v
	if !(kernel.Dot(s.cost, d[:n]) < 0) {
		return false
	}
	recede := func(j int, v float64) float64 {
		if v > 0 && !math.IsInf(s.hi[j], 1) || v < 0 && !math.IsInf(s.lo[j], -1) {
			return 0
		}
		return v
	}
	largest := kernel.MaxAbs(d[:n])
	for j := range n {
		ray[j] = recede(j, d[j]/largest)
		if math.Abs(ray[j]) < 1/vast {
			ray[j] = 0
		}
	}
	fall := -kernel.Dot(s.cost, ray[:n])
	if !(fall > clash*kernel.MaxAbs(s.cost)) {
		return false
	}
	curved := s.theta[:n]
	s.multiply(curved, ray, s.at.y)
	wrong := kernel.MaxAbs(curved) * s.primalUnit
	for j := n; j < len(ray); j++ {
		wrong = max(wrong, math.Abs(s.product[j]-recede(j, s.product[j]))*max(s.dualSize, math.Abs(s.at.y[j-n])))
	}
	if !(fall > vast*wrong) {
		return false
	}
	s.certificate = reuse.Slice(s.certificate, n)
	for j := range n {
		s.certificate[j] = ray[j] * s.scale[j]
	}
	return true
}
