package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// cone projects w on the semidefinite cone by matrix products alone.
type cone struct{ cost, basis, w, x, y kernel.Matrix }

func newCone(s *Solver) *cone {
	n := s.point.Rows
	basis, _ := orthonormal(s.rows(s.problem))
	return &cone{s.cost(s.problem), basis, kernel.NewMatrix(n, n), kernel.NewMatrix(n, n), kernel.NewMatrix(n, n)}
}

// project sets y to the positive part of w, and returns the work.
func (c *cone) project(team kernel.Team) (work int64) {
	n, norm := c.w.Rows, 1e-300
	for i := range n {
		norm += kernel.Dot(c.w.Row(i), c.w.Row(i))
	}
	norm = math.Sqrt(norm)
	half := int64(n) * int64(n) * int64(n+200) / 2
	affine := func(a, b float64) {
		for i := range n {
			kernel.Scale(a, c.x.Row(i))
			c.x.Row(i)[i] += b
		}
	}
	c.x.CopyFrom(c.w)
	affine(.5/norm, .5)
	low, high := .5-1e-5, .5-1e-5
	for max(low, high) > 1e-6 {
		if low >= high {
			affine(2/(2-low), -low/(2-low))
			low, high = math.Pow(low/(2-low), 2), 1-math.Pow(1-2*high/(2-low), 2)
			team.Gram(c.y, c.x)
			c.x, c.y = c.y, c.x
		} else {
			affine(-2/(2-high), 1)
			high, low = math.Pow(high/(2-high), 2), 1-math.Pow(1-2*low/(2-high), 2)
			team.Gram(c.y, c.x)
			c.x, c.y = c.y, c.x
			affine(-1, 1)
		}
		work += half
	}
	team.Mul(c.y, c.x, c.w)
	for i := range n {
		for j := range i {
			c.y.Set(j, i, c.y.At(i, j))
		}
	}
	return work + 2*half
}
