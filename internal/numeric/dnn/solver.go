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
// index tracking. A step costs about 20 symmetric products in single
// precision, or as much as 5n³ multiplications in float64, and the solver holds
// about 40n² bytes.
package dnn

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Problem is to minimise ½xᵀHx + Linearᵀx over 0 ≤ x ≤ Upper and Ax = B, with
// at most K of the counted variables nonzero. H is symmetric and convex.
//
// A split is valid whatever the rules. Upper only fits it to the perspective
// relaxation that has those bounds.
type Problem struct {
	H       kernel.Matrix
	Linear  []float64 // may be nil
	A       kernel.Matrix
	B       []float64
	Counted []bool // nil means all
	K       int
	Upper   []float64 // may be nil, or hold +Inf
}

// A Solver holds an iterate. It serves one goroutine at a time, and reads its
// problem for as long as it lives. If the team abandons one of its methods, it
// stays at the last whole step.
type Solver struct {
	// Work counts multiplications, in units of those of a float64 matrix product.
	Work int64

	problem Problem
	team    kernel.Team
	scaling

	// point is the variable of Douglas and Rachford. Its projection on the
	// entrywise constraints is the primal iterate, and what that projection
	// adds, times penalty, is the multiplier.
	point triangle
	progress
	space *workspace // nil before the first step
}

// progress is the part of the iterate that has no size.
type progress struct {
	penalty  float64
	price    float64 // of the count in the last projection, and the start of the next
	residual float64 // about the distance between the last two projections; it only falls
	steps    int
}

// New returns a solver that has taken no step. It starts with no N, and with a
// share of the diagonal of H as d.
func New(p Problem, team kernel.Team) *Solver {
	n := p.H.Rows
	held := float64(max(1, min(p.K, n)))
	// The multipliers are dense and X is nearly diagonal, so their ratio grows with n/K.
	penalty := firstPenalty * float64(n+1) / held
	point := newTriangle(n + 1)
	for i := 1; i <= n; i++ { // the first column makes it pay to hold about 1/√K
		point.row(i)[0] = 2 * firstDiagonal * corner / (penalty * math.Sqrt(held))
		point.row(i)[i] = -firstDiagonal / penalty
	}
	return &Solver{
		problem: p, team: team, scaling: newScaling(p), point: point,
		progress: progress{penalty: penalty, price: 1, residual: 1},
	}
}

// Restrict returns a solver for the listed variables, in that order, with the
// others at zero. It starts from the iterate of s, and its Work from zero.
func (s *Solver) Restrict(kept []int) *Solver {
	p := s.problem
	all := order.UpTo(p.A.Rows)
	p.H, p.A = minor(p.H, kept, kept), minor(p.A, all, kept)
	p.Counted, p.Linear, p.Upper = order.Gather(p.Counted, kept), order.Gather(p.Linear, kept), order.Gather(p.Upper, kept)
	lifted := []int{0}
	for _, j := range kept {
		lifted = append(lifted, j+1)
	}
	r := &Solver{problem: p, team: s.team, point: newTriangle(len(lifted)), progress: s.progress}
	r.scaling = scaling{order.Gather(s.scale, lifted), order.Gather(s.natural, lifted), s.unit}
	r.steps, r.residual = min(s.steps, settling), min(restartBlur*s.residual, 1)
	for i, from := range lifted {
		for j := range i + 1 {
			r.point.row(i)[j] = s.point.at(from, lifted[j])
		}
	}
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
