package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Steps takes n steps.
func (s *Solver) Steps(n int) {
	if s.cone == nil {
		s.cone = newCone(s)
	}
	for range n {
		s.step()
	}
}

// primal sets z to row i of the projection of the point.
func (s *Solver) primal(z []float64, i int) {
	if i == 0 {
		copy(z, s.count.x)
		return
	}
	for j, t := range s.point.Row(i) {
		z[j] = max(t, 0)
	}
	z[0], z[i] = s.count.x[i], s.count.s[i]
}

func (s *Solver) step() {
	c, n := s.cone, s.point.Rows
	z := make([]float64, n)
	for i := range n {
		s.primal(z, i)
		w, cost := c.w.Row(i), c.cost.Row(i)
		for j, t := range s.point.Row(i) {
			w[j] = 2*z[j] - t - cost[j]/s.penalty
		}
	}
	deflate(c.w, c.basis, 0)
	s.Work += c.project(s.team)
	before := kernel.NewMatrix(n, n)
	value := 0.0
	for i := range n {
		s.primal(before.Row(i), i)
		kernel.Axpy(relaxation, c.y.Row(i), s.point.Row(i))
		kernel.Axpy(-relaxation, before.Row(i), s.point.Row(i))
		value += kernel.Dot(c.y.Row(i), c.cost.Row(i))
	}
	s.estimate = value * s.unit / 2
	s.count.project(s.point)
	s.steps++
	if s.steps%25 != 0 || s.steps > 200 {
		return
	}
	var primal, size, change, dual float64
	for i := range n {
		s.primal(z, i)
		for j, v := range z {
			primal += (c.y.At(i, j) - v) * (c.y.At(i, j) - v)
			size += v * v
			change += (before.At(i, j) - v) * (before.At(i, j) - v)
			if i > 0 && j > 0 {
				dual += (s.point.At(i, j) - v) * (s.point.At(i, j) - v)
			}
		}
	}
	factor := min(max(math.Pow(primal/size*dual/change, .25), .33), 3)
	if math.IsNaN(factor) {
		return
	}
	for i := range n {
		s.primal(z, i)
		for j, v := range z {
			s.point.Set(i, j, v+(s.point.At(i, j)-v)/factor)
		}
	}
	s.penalty *= factor
	s.count.project(s.point)
}
