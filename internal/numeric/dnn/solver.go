// Package dnn splits the Hessian of a sparse quadratic program over x ≥ 0 as
//
//	H = R + diag(d) + N,  d ≥ 0,  N ≥ 0 entry by entry,  R convex where Ax = B.
//
// Since xᵀNx ≥ 0, dropping N gives a lower bound, and it leaves a large
// diagonal for the perspective relaxation even if H is singular. The best d and
// N are multipliers of the doubly nonnegative relaxation
//
//	minimise ½⟨H, X⟩ + Linearᵀx  over  Y = [1 xᵀ; x X] ⪰ 0,
//	[−B A]·Y = 0,  Y ≥ 0,  Σ xᵢ²/Xᵢᵢ ≤ K.
//
// The solver is ADMM on the face of the semidefinite cone that the rows leave
// (Oliveira, Wolkowicz and Xu, "ADMM for the SDP relaxation of the QAP"). Any
// iterate can be repaired into a valid split, so the steps may be rough.
//
// Use it where the diagonal that H itself can spare leaves a wide gap, as in
// index tracking. A step costs about 10n³ multiplications.
package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Problem is to minimise ½xᵀHx + Linearᵀx over 0 ≤ x ≤ Upper and Ax = B, with
// at most K of the counted variables nonzero. H is symmetric and convex.
type Problem struct {
	H       kernel.Matrix
	Linear  []float64 // may be nil
	A       kernel.Matrix
	B       []float64
	Counted []bool // nil means all
	K       int
	Upper   []float64 // may be nil
}

// A Solver holds an iterate. It serves one goroutine at a time, and reads its
// problem for as long as it lives. The team may abandon any of its methods.
type Solver struct {
	// Work counts multiplications, in units of those of a float64 matrix product.
	Work int64

	problem Problem
	team    kernel.Team
	scaling

	// point is the variable of Douglas and Rachford. Its projection on the
	// entrywise constraints is the primal iterate, and what that projection
	// adds, times penalty, is the multiplier.
	point   kernel.Matrix
	count   count
	penalty float64
	steps   int

	cone     *cone
	estimate float64
}

// New returns a solver that has taken no step. It costs O(n²).
func New(p Problem, team kernel.Team) *Solver {
	return start(p, team, newScaling(p))
}

func start(p Problem, team kernel.Team, sc scaling) *Solver {
	n := p.H.Rows
	s := &Solver{problem: p, team: team, scaling: sc, penalty: firstPenalty, estimate: math.Inf(-1)}
	s.point = kernel.NewMatrix(n+1, n+1)
	s.count = newCount(p, sc)
	s.count.project(s.point)
	return s
}

// Estimate returns about the value of the relaxation, or −Inf before the first
// step. It is no bound.
func (s *Solver) Estimate() float64 { return s.estimate }

// Restrict returns a solver for the listed variables, in that order, with the
// others at zero. It starts from the iterate of s, and its Work from zero.
func (s *Solver) Restrict(kept []int) *Solver {
	p := s.problem
	all := make([]int, p.A.Rows)
	for i := range all {
		all[i] = i
	}
	p.H, p.A = minor(p.H, kept, kept), minor(p.A, all, kept)
	p.Linear, p.Counted, p.Upper = order.Gather(p.Linear, kept), order.Gather(p.Counted, kept), order.Gather(p.Upper, kept)
	r := start(p, s.team, scaling{order.Gather(s.scale, kept), s.unit})
	lifted := []int{0}
	for _, j := range kept {
		lifted = append(lifted, j+1)
	}
	r.point = minor(s.point, lifted, lifted)
	r.penalty, r.steps, r.estimate, r.count.multiplier = s.penalty, s.steps, s.estimate, s.count.multiplier
	r.count.project(r.point)
	return r
}

func minor(m kernel.Matrix, rows, cols []int) kernel.Matrix {
	part := kernel.NewMatrix(len(rows), len(cols))
	for i, row := range rows {
		from, to := m.Row(row), part.Row(i)
		for j, col := range cols {
			to[j] = from[col]
		}
	}
	return part
}
