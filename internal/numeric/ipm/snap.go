package ipm

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Snap moves X onto the face that the last solve was approaching: variables are
// exactly at their bounds, and each row holds to round-off in its own terms, if
// the face was guessed right. It costs a few factorisations.
//
// A bound binds if Newton's step takes a larger share off its slack than off its
// multiplier (El-Bakry, Tapia and Zhang, "A study of indicators for identifying
// zero variables in interior-point methods").
func (s *Solver) Snap() {
	s.measure()
	s.predict()
	v, at := slices.Clone(s.at.v), &s.at
	kernel.Axpy(1, s.step.v, v)
	for k, b := range s.bounds {
		if s.step.t[k] < -at.t[k]/2 {
			v[b.variable] = b.end
		}
	}
	s.project(v)
}

// Project is Snap without a guess, for when that fails. It puts at their bounds
// only the variables that are within the given part of the largest, and those that the rows force there.
func (s *Solver) Project(within float64) {
	v := slices.Clone(s.at.v)
	within *= kernel.MaxAbs(v)
	for k, b := range s.bounds {
		if t := s.at.t[k]; t <= within && t/s.primalUnit < s.at.z[k]/s.dualUnit {
			v[b.variable] = b.end
		}
	}
	s.project(v)
}

// project moves v the least way to meet the rows, and publishes it. A variable
// is as hard to move as it is near a bound, and stays at one that it reaches.
func (s *Solver) project(v []float64) {
	defer func(shift [2]float64) { s.kkt.shift = shift }(s.kkt.shift)
	defer s.publish(v)
	for j := range v {
		v[j] = s.clamp(j, v[j])
	}
	size, weight := max(kernel.MaxAbs(v), s.primalUnit*leastSize), max(s.curvature(), s.shiftUnit()[0])
	s.kkt.shift = [2]float64{projectionShift * weight, projectionShift / weight}
	room := func(j int) float64 { return min(v[j]-s.lo[j], s.hi[j]-v[j], size) }
	stale, last, factorisations := true, math.Inf(1), 0
	for !s.stopped() {
		miss := s.misses(v)
		if miss == 0 || !stale && !(miss < last/2) || stale && factorisations == maxProjections {
			return
		}
		if stale {
			for j := range v {
				s.theta[j] = weight * size / math.Abs(room(j))
			}
			s.kkt.factor(s.theta)
			factorisations++
		}
		stale, last = false, miss
		s.kkt.solve(s.right, [2]float64{math.Inf(1), miss * projectionGain})
		if !(kernel.MaxAbs(s.right[:s.n]) <= size) {
			return
		}
		for j, step := range s.right {
			before, old := room(j), v[j]
			if before == 0 {
				continue
			}
			if j >= s.n {
				step /= s.theta[j]
			}
			v[j] += step
			switch {
			case room(j) <= cancelled*before:
				v[j], stale = s.nearerEnd(j, v[j]), true
			case math.Abs(v[j]) <= cancelled*math.Abs(old):
				v[j] = s.clamp(j, 0)
			}
		}
	}
}

func (s *Solver) nearerEnd(j int, v float64) float64 {
	if v-s.lo[j] < s.hi[j]-v {
		return s.lo[j]
	}
	return s.hi[j]
}

// misses sets right to what the rows lack at v, and returns the most that one
// lacks among those that do not hold. A row that is strictly within its range takes its own value.
func (s *Solver) misses(v []float64) (worst float64) {
	a := s.kkt.matrix
	clear(s.right)
	for j := s.n; j < len(v); j++ {
		var sum, size float64
		for k := a.Start[j]; k < a.Start[j+1]-1; k++ {
			term := a.Value[k] * v[a.Index[k]]
			sum, size = sum+term, size+math.Abs(term)
		}
		if inside := func(t float64) bool { return s.lo[j] < t && t < s.hi[j] }; inside(v[j]) && inside(sum) {
			v[j] = sum
		}
		s.right[j] = v[j] - sum
		if miss := math.Abs(s.right[j]); miss > held*size {
			worst = max(worst, miss)
		}
	}
	s.Work += indirect * int64(len(a.Value))
	return worst
}
