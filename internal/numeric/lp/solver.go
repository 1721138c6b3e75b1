package lp

import (
	"math"
	"slices"
)

// Solver holds a problem and a basis. It serves one goroutine at a time.
type Solver struct {
	// Stop, if not nil, is polled at each iteration, and while scaling and factoring.
	Stop func() bool
	// MaxWork stops a solve, between iterations, once Work has reached it. Zero means no limit.
	MaxWork int64
	// Cutoff ends a solve once Estimate has reached it. New sets it to +Inf.
	Cutoff float64
	// Work counts rough multiplications, and Pivots iterations, over all solves.
	Work   int64
	Pivots int

	// Variable n+i is the slack of row i, which equals the row's value.
	m, n int
	a    *matrix
	// given holds the costs and bounds in the caller's units.
	given struct{ cost, lo, hi []float64 }

	state    []uint8
	head     []int // the basic variable at each position
	factors  factors
	factored bool
	// edge is the squared norm of each basic variable's row of B⁻¹, as far as it is known.
	edge []float64

	working
	progress
	answer
}

// The states of a variable.
const (
	atLower uint8 = iota
	atUpper
	atZero // not basic, and with no bound to rest at
	basic
)

// Basis is a saved basis, of one byte for each variable and row. It is never
// changed, and may be restored into any clone of its solver.
type Basis []uint8

// New returns a solver at the basis of all slacks, in O(variables + rows) time.
// It reads the rows' Index and Value for as long as it lives, and copies the rest.
func New(p Problem) *Solver {
	m, n := len(p.Rows), len(p.Cost)
	s := newSolver(&matrix{
		rows: slices.Clone(p.Rows), columns: make([]line, n),
		rowScale: make([]float64, m), colScale: make([]float64, n),
	})
	copy(s.given.cost, p.Cost)
	copy(s.given.lo, p.Lower)
	copy(s.given.hi, p.Upper)
	for i, r := range p.Rows {
		s.SetRowBounds(i, r.Lo, r.Hi)
	}
	s.Restore(nil)
	return s
}

func newSolver(a *matrix) *Solver {
	m, n := len(a.rows), len(a.columns)
	s := &Solver{Cutoff: math.Inf(1), m: m, n: n, a: a, state: make([]uint8, n+m), head: make([]int, m)}
	s.factors = newFactors(a.columns, m, &s.Work)
	allocate(n+m, &s.given.cost, &s.given.lo, &s.given.hi, &s.edge,
		&s.cost, &s.lo, &s.hi, &s.x, &s.d, &s.leeway, &s.row, &s.devex)
	allocate(m, &s.rho, &s.column, &s.spare, &s.y, &s.farkas)
	allocate(n, &s.point, &s.reduced, &s.ray, &s.sizes)
	s.reference = make([]bool, n+m)
	s.estimate = math.Inf(-1)
	return s
}

func allocate(length int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = make([]float64, length)
	}
}

// Clone returns a solver with the same bounds, costs, Cutoff and basis, which
// shares only the matrix. It has no Stop or MaxWork, and its counts are zero.
func (s *Solver) Clone() *Solver {
	c := newSolver(s.a)
	c.Cutoff = s.Cutoff
	copy(c.given.cost, s.given.cost)
	copy(c.given.lo, s.given.lo)
	copy(c.given.hi, s.given.hi)
	c.Restore(s.state)
	return c
}

// SetBounds sets the bounds of variable j.
func (s *Solver) SetBounds(j int, lo, hi float64) {
	s.paused = s.paused && lo == s.given.lo[j] && hi == s.given.hi[j]
	s.given.lo[j], s.given.hi[j] = lo, hi
}

// SetRowBounds sets the bounds of row i.
func (s *Solver) SetRowBounds(i int, lo, hi float64) { s.SetBounds(s.n+i, lo, hi) }

// SetCost sets the cost of variable j.
func (s *Solver) SetCost(j int, c float64) {
	s.paused = s.paused && c == s.given.cost[j]
	s.given.cost[j] = c
}

// Save returns the current basis.
func (s *Solver) Save() Basis { return slices.Clone(s.state) }

// Restore returns to a saved basis, or to that of all slacks if b is nil. What
// follows depends only on b, the bounds and the costs.
func (s *Solver) Restore(b Basis) {
	fill(s.state[:s.n], atZero)
	fill(s.state[s.n:], basic)
	copy(s.state, b)
	fill(s.edge, 1)
	clear(s.x)
	clear(s.y)
	s.factored, s.paused = false, false
}

// Prefer starts from a basis that holds as many of the given variables as are independent.
func (s *Solver) Prefer(variables []int) {
	s.Restore(nil)
	fill(s.state[s.n:], atZero)
	for _, j := range variables {
		s.state[j] = basic
	}
}
