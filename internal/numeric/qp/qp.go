// Package qp is a warm-started active-set solver for
//
//	minimise   ½xᵀHx + cᵀx + Σ φⱼ(xⱼ)
//	subject to Lo ≤ Ax ≤ Hi,
//
// where H is positive semidefinite and each φⱼ is convex and piecewise
// quadratic on an interval: plain bounds, or the convex envelope of a
// variable's choices. The objective and the rows may also hold absolute values.
//
// Each row has a slack variable. A variable is either held at a point or free
// within one piece, and the solver keeps the inverse of the KKT matrix of the
// free ones, which stays nonsingular: a direction without curvature is followed
// until it is blocked, as in the simplex method. Every pivot costs O(k²) for k
// free variables. Variables never leave their intervals; what the rows lack
// after a change of terms is driven to zero along the way, so there is no
// separate first phase. A degenerate vertex is left by perturbing the rows, and
// a solve that round-off defeats starts again by slower and surer means.
//
// Use it for many solves that differ little and leave few variables free, as at
// the nodes of a tree; pricing costs O(nk). It is an inertia-controlling method
// in the sense of Gill, Murray, Saunders and Wright ("Inertia-controlling methods
// for general quadratic programming").
//
// Tolerances are relative to the sizes of x and of the multipliers, and assume
// that the entries of H and A have been scaled to about 1. An optimal point is
// then refined towards meeting each row relative to that row's own terms.
package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A Hessian gives the rows of H. Only rows of variables that move are asked for.
type Hessian interface{ Row(j int) []float64 }

// A Problem is the part that stays the same from solve to solve. Between
// solves the caller may change Linear, Lo, Hi, and anything that concerns only
// variables that are not free.
type Problem struct {
	H      Hessian // nil means zero
	Linear []float64
	A      kernel.Matrix
	Lo, Hi []float64
	Kinks  []Kink
}

// Objective is the Row of a Kink that belongs to the objective.
const Objective = -1

// A Kink adds Σ Weight[j]·|x[j] − Center[j]| to the objective or to a row that
// has no lower side.
type Kink struct {
	Row            int
	Weight, Center []float64
}

// A Piece of φ has derivative Slope + Curve·x between Lo and Hi.
type Piece struct{ Lo, Hi, Slope, Curve float64 }

func (p Piece) derivative(x float64) float64 { return p.Slope + p.Curve*x }

// Status is the outcome of a solve.
type Status int

// The outcomes. Infeasible has been checked against a Farkas certificate.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Stopped // by Solver.Stop, the pivot limit or round-off
)

// A Solver holds a problem, its terms and the state from which the next solve
// starts. It does not allocate once its free set has stopped growing.
type Solver struct {
	// Stop, if set, is polled about once a pivot, and within large ones, and ends the solve when true.
	Stop func() bool
	// Pivots counts steps and Work multiplications, over all solves.
	Pivots, Work int64

	p    *Problem
	n, m int
	State
	terms [][]Piece // of the variables, then of the slacks

	// Per variable, slacks included.
	position    []int     // in free, or −1
	left, right []float64 // slopes of φ on either side of a held variable; ∓Inf at an end and when free
	smooth      []float64 // Hx + c
	gradient    []float64 // Hx + c + Aᵀy
	rowKinks    []Kink

	// Per row of the KKT matrix: the m rows of A, then the free variables.
	residual, step, column, other, spare []float64

	xScale, gScale     float64   // what the tolerances are relative to
	primalTol, dualTol float64   // the current primal and dual tolerances
	stalls             int       // pivots since the last one that moved
	shift              []float64 // what perturb has added to the rows' sides; empty if nothing
	elastic            bool      // whether the rows may be missed, at a cost of 1 a unit
	evaluated          int64     // Pivots when the scales were computed
	polled             int64     // Work when Stop was last false between two pivots
	sharp              bool      // whether the rows are being refined
	before             []float64 // the point before a step of refinement
	rows               [][]float64
	coefficients       []float64
	moving             []place
	entering           []candidate
	ray, farkas        []float64
}

// New returns a solver that starts at zero with every variable unbounded.
func New(p *Problem) *Solver {
	n, m := len(p.Linear), len(p.Lo)
	s := &Solver{
		p: p, n: n, m: m,
		terms: make([][]Piece, n+m), position: make([]int, n+m),
		left: make([]float64, n+m), right: make([]float64, n+m),
		smooth: make([]float64, n), gradient: make([]float64, n+m), ray: make([]float64, n+m),
	}
	s.x, s.y = make([]float64, n+m), make([]float64, m)
	s.farkas = make([]float64, m)
	const usual = 3 // pieces in a term
	pieces := make([]Piece, usual*(n+m))
	for j := range s.terms {
		s.terms[j] = pieces[usual*j : usual*j : usual*(j+1)]
		s.SetBounds(j, math.Inf(-1), math.Inf(1))
	}
	for _, k := range p.Kinks {
		if k.Row != Objective {
			s.rowKinks = append(s.rowKinks, k)
		}
	}
	s.reset()
	return s
}

// SetBounds makes φⱼ zero on [lo, hi].
func (s *Solver) SetBounds(j int, lo, hi float64) {
	s.terms[j] = append(s.terms[j][:0], Piece{Lo: lo, Hi: hi})
}

// SetTerm makes φⱼ the given pieces, which adjoin and ascend.
func (s *Solver) SetTerm(j int, pieces []Piece) { s.terms[j] = append(s.terms[j][:0], pieces...) }

// Suggest makes the next solve start with x[j] at the point of its interval nearest to v.
func (s *Solver) Suggest(j int, v float64) { s.x[j] = v }

// X returns the current point. Like all results, it is valid until the next solve.
func (s *Solver) X() []float64 { return s.x[:s.n] }

// Y returns the multipliers of the rows, positive where Hi binds.
func (s *Solver) Y() []float64 { return s.y }

// Smooth returns Hx + c.
func (s *Solver) Smooth() []float64 { return s.smooth }

// Gradient returns Hx + c + Aᵀy.
func (s *Solver) Gradient() []float64 { return s.gradient[:s.n] }

// Value returns ½xᵀHx + cᵀx and the objective's kinks, without φ.
func (s *Solver) Value() float64 {
	x := s.X()
	value := (kernel.Dot(x, s.smooth) + kernel.Dot(x, s.p.Linear)) / 2
	for _, k := range s.p.Kinks {
		if k.Row == Objective {
			value += k.value(x)
		}
	}
	return value
}

// Scales returns the sizes of x and of the terms of the gradient.
func (s *Solver) Scales() (x, gradient float64) { return s.xScale, s.gScale }

// Size returns the order of the KKT matrix.
func (s *Solver) Size() int { return s.size() }

// IsFree reports whether variable j is in the free set.
func (s *Solver) IsFree(j int) bool { return s.position[j] >= 0 }

// Ray returns, after Unbounded, a feasible direction along which the objective falls for ever.
func (s *Solver) Ray() []float64 { return s.ray[:s.n] }

// Farkas returns, after Infeasible, multipliers of the rows, signed as Y, under
// which no point of the intervals meets their sum.
func (s *Solver) Farkas() []float64 { return s.farkas }

// Compliance returns how fast x[j] gives way to a force on it while the free
// set stays the same: zero if it is held.
func (s *Solver) Compliance(j int) float64 {
	if !s.IsFree(j) || s.stale {
		return 0
	}
	at := s.m + s.position[j]
	return s.inverse.At(at, at)
}

// Response returns fᵀ(−dx/dt) when t·f is added to c and the free set stays the same.
func (s *Solver) Response(f []float64) float64 {
	if s.stale {
		return 0
	}
	v, u := s.column[:s.size()], s.other[:s.size()]
	clear(v)
	for i, member := range s.free {
		if member.j < s.n {
			v[s.m+i] = f[member.j]
		}
	}
	kernel.MulVec(u, s.active(), v)
	s.Work += int64(len(v) * len(v))
	return kernel.Dot(u, v)
}

func (k *Kink) value(x []float64) float64 {
	sum := 0.0
	for j, w := range k.Weight {
		sum += w * math.Abs(x[j]-k.Center[j])
	}
	return sum
}
