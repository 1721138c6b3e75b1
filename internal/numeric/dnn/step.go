package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A workspace holds what a step needs beside the iterate.
type workspace struct {
	prepared    bool // whether cost and basis are those of the present scaling
	cost        triangle
	basis, room kernel.Matrix // of the rows, and for deflating by them
	z           triangle      // the iterate that meets the entrywise constraints
	w, y        triangle      // the last argument of the cone, and its projection
	spare       triangle
	positive    float64 // at least the largest eigenvalue of w
	cone        cone
}

// Steps takes n steps.
func (s *Solver) Steps(n int) {
	before := s.Work
	for range n {
		s.team.PollAfter(s.Work - before)
		if s.space == nil {
			s.space = newWorkspace(s.point.n)
		}
		if !s.space.prepared {
			s.prepare()
		}
		s.step()
		s.steps++
		if s.steps%balancePeriod(s.steps) == 0 {
			s.balance()
		}
	}
}

func newWorkspace(n int) *workspace {
	return &workspace{
		cost: newTriangle(n), z: newTriangle(n), w: newTriangle(n), y: newTriangle(n), spare: newTriangle(n),
		cone: newCone(n),
	}
}

// prepare brings the workspace up to date with the scaling.
func (s *Solver) prepare() {
	w := s.space
	s.setCost(w.cost, s.problem)
	rows := s.rows(s.problem)
	w.basis, _ = orthonormal(s.team, rows)
	w.room, w.prepared = w.basis.Clone(), true
	s.Work += basisWork(rows)
}

// step reflects the point in the entrywise constraints, projects that on the
// cone, and moves the point by the difference of the two projections.
func (s *Solver) step() {
	w, n := s.space, int64(s.point.n)
	s.primal(w.z)
	w.spare.combine([]float64{2, -1, -1 / s.penalty}, w.z, s.point, w.cost)
	w.spare.deflate(s.team, w.room, w.basis, 0)

	// By Weyl's inequality, the largest eigenvalue has moved no more than the matrix.
	kernel.Axpy(-1, w.spare.data, w.w.data)
	size := w.spare.norm()
	above := min(size, w.positive+w.w.norm())
	w.w, w.spare = w.spare, w.w
	blur := max(min(blurShare*s.residual/math.Sqrt(float64(n)), mostBlur*size), leastBlur*size)
	w.positive = math.Inf(1) // in case the projection is abandoned
	products := w.cone.project(s.team, w.y, w.w, size*spectrumRoom, above*spectrumRoom, blur)
	w.positive = w.y.norm() + blur

	move := w.spare
	kernel.Subtract(move.data, w.y.data, w.z.data)
	s.residual = min(move.norm(), sharpening*s.residual)
	kernel.Axpy(relaxation, move.data, s.point.data)
	s.Work += n*n*(int64(products)*(n+productWork)/4+passWork) + deflationWork(w.basis)
}

// deflationWork is that of the rows after the first, which passWork allows for.
func deflationWork(basis kernel.Matrix) int64 {
	n := int64(basis.Cols)
	return rowWork * int64(max(basis.Rows-1, 0)) * n * n
}

// basisWork is that of making rows orthonormal.
func basisWork(rows kernel.Matrix) int64 {
	m := int64(rows.Rows)
	return rowWork * m * (m - 1) * int64(rows.Cols)
}
