// Package ipm solves convex linear and quadratic programs
//
//	minimize cᵀx + ½xᵀQx  subject to  Lo ≤ A x ≤ Hi,  Lower ≤ x ≤ Upper
//
// by a primal-dual interior-point method: the predictor and corrector of
// Mehrotra, "On the Implementation of a Primal-Dual Interior Point Method", with
// the further correctors of Gondzio, "Multiple centrality corrections in a
// primal-dual method for linear programming".
//
// Use it for a large sparse problem that is solved once or a few times. A solve
// costs 10 to 60 sparse factorisations of the KKT matrix, and has no warm start.
//
// A status holds within tolerances and is no claim. Package proof makes claims
// from the multipliers, the Farkas vector or the ray that a solve leaves.
package ipm

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// Problem is a linear program with ½xᵀQx + ½Σ Diagonal[j]·x[j]² + Constant added to its cost.
type Problem struct {
	lp.Problem
	Q        []lp.Row  // whole rows of a symmetric matrix; may be nil
	Diagonal []float64 // may be nil
	Constant float64   // it matters only to what a relative gap is
}

// Solver holds a scaled problem and the analysis of its KKT matrix. It serves one goroutine at a time.
//
// Each row has a variable of its own, its value. So vectors over all variables
// have n + m entries, and an equation is a row whose variable is fixed.
type Solver struct {
	// Stop, if not nil, is polled at each iteration.
	Stop func() bool
	// Tolerance is the relative gap and the relative residuals at which a solve ends. New sets it to 1e-8.
	Tolerance float64
	// Work counts rough multiplications, and Iterations factorisations, over all solves.
	Work       int64
	Iterations int

	n, m     int
	scale    []float64 // a variable as stated is this times the scaled one
	cost     []float64
	constant float64
	lo, hi   []float64
	kkt      *system

	bounds                []bound
	at, best              iterate
	step, trial           iterate
	primalUnit, dualUnit  float64 // typical sizes of a variable and of a multiplier
	residuals                     // of at
	theta, right, product []float64

	origin, lowest mark // at the start of the path, and at its least μ
	restarts       int

	x, y, certificate []float64
}

// New scales the problem and orders its KKT matrix. It keeps nothing of p.
func New(p Problem, team kernel.Team) *Solver {
	n, m := len(p.Cost), len(p.Rows)
	s := &Solver{Tolerance: defaultTolerance, n: n, m: m, constant: p.Constant}
	matrix := assemble(p)
	s.scale = equilibrate(matrix, n)
	s.kkt = newSystem(matrix, n, team, &s.Work)
	for _, v := range []*[]float64{&s.lo, &s.hi, &s.theta, &s.right, &s.product, &s.dual} {
		*v = make([]float64, n+m)
	}
	s.cost, s.x, s.curved = make([]float64, n), make([]float64, n), make([]float64, n)
	s.y, s.primal = make([]float64, m), make([]float64, m)
	for j, c := range p.Cost {
		s.SetCost(j, c)
		s.SetBounds(j, p.Lower[j], p.Upper[j])
	}
	for i := range p.Rows {
		s.scale[n+i] = 1 / s.scale[n+i]
		s.SetRowBounds(i, p.Rows[i].Lo, p.Rows[i].Hi)
	}
	return s
}

// FactorWork returns the work of one factorisation, which is known before any is made.
func (s *Solver) FactorWork() int64 { return s.kkt.factorWork }

// SetCost sets the cost of variable j.
func (s *Solver) SetCost(j int, c float64) { s.cost[j] = c * s.scale[j] }

// SetBounds sets the bounds of variable j.
func (s *Solver) SetBounds(j int, lo, hi float64) { s.lo[j], s.hi[j] = lo/s.scale[j], hi/s.scale[j] }

// SetRowBounds sets the bounds of row i.
func (s *Solver) SetRowBounds(i int, lo, hi float64) { s.SetBounds(s.n+i, lo, hi) }

// X returns the last solve's point, which is within the variables' bounds. Like
// Y, Farkas and Ray, it is overwritten by the next solve.
func (s *Solver) X() []float64 { return s.x }

// Objective returns the objective at the last solve's iterate.
func (s *Solver) Objective() float64 { return s.objective }

// NearlyFeasible reports whether the last solve's iterate is near enough to the rows to be moved onto them.
func (s *Solver) NearlyFeasible() bool { return s.primalError <= nearly*s.primalSize }

// Y returns the rows' multipliers: positive where Hi binds, negative where Lo does.
func (s *Solver) Y() []float64 { return s.y }

// Farkas returns, after Infeasible, weights signed as Y is for a sum of the rows that cannot be met within the bounds.
func (s *Solver) Farkas() []float64 { return s.certificate }

// Ray returns, after Unbounded, a direction in which the cost falls without end. X need not be feasible.
func (s *Solver) Ray() []float64 { return s.certificate }

// Solve starts afresh. It returns Optimal, Infeasible, Unbounded, Stopped or
// Failed. After the last two, X and Y are the best that it met.
func (s *Solver) Solve() lp.Status {
	for j, lo := range s.lo {
		if lo > s.hi[j] {
			s.certificate = make([]float64, s.m)
			return lp.Infeasible
		}
	}
	s.start()
	return s.Resume()
}

// Resume goes on from where the last solve ended, as is of use with a smaller
// Tolerance. Costs may have changed a little since, but no bound.
func (s *Solver) Resume() lp.Status {
	status := s.iterate()
	s.publish(s.at.v)
	for i, t := range s.at.y {
		s.y[i] = t / s.scale[s.n+i]
	}
	return status
}

// publish sets X from a scaled point.
func (s *Solver) publish(v []float64) {
	for j := range s.x {
		s.x[j] = s.clamp(j, v[j]) * s.scale[j]
	}
}

func (s *Solver) clamp(j int, v float64) float64 { return min(max(v, s.lo[j]), s.hi[j]) }

func (s *Solver) fixed(j int) bool { return s.lo[j] == s.hi[j] }

func (s *Solver) free(j int) bool { return math.IsInf(s.lo[j], -1) && math.IsInf(s.hi[j], 1) }

func (s *Solver) stopped() bool { return s.Stop != nil && s.Stop() }
