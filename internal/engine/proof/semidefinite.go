package proof

import (
	"iter"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// A Semidefinite is a symmetric matrix Q with a diagonal that it is proved to
// spare: Q − diag(spare) is positive semidefinite. Where Q is semidefinite only
// to round-off, spare is a little below zero, and a bound pays for that.
type Semidefinite struct {
	rows  []lp.Row
	spare []float64
}

// Definite reports whether every matrix A with |A[i,j] − a[i,j]| ≤ accuracy·√(scale[i]·scale[j])
// is positive definite. scale must be at least the diagonal of a, which is overwritten.
//
// A Cholesky factorisation that succeeds is exact for a matrix within
// Gamma(n)·√(a[i,i]·a[j,j]) of a, so n times both errors comes off the diagonal
// first (Rump, "Verification of positive definiteness").
func Definite(a kernel.Matrix, scale []float64, accuracy float64, team kernel.Team) bool {
	for j, s := range scale {
		a.Set(j, j, a.At(j, j)-Margin(a.Rows, accuracy)*s)
	}
	return team.Cholesky(a)
}

// Margin returns the part of its scale that [Definite] takes off the diagonal of a matrix of order n.
func Margin(n int, accuracy float64) float64 { return float64(n) * (Gamma(n+2) + accuracy) }

// NewSemidefinite proves what it can of the symmetric matrix with the given rows,
// block by block. It returns nil if the matrix is not semidefinite to round-off.
// A block costs one pass if its diagonal dominates, and otherwise a few sparse
// factorisations.
func NewSemidefinite(rows []lp.Row, team kernel.Team) *Semidefinite {
	return newSemidefinite(rows, func(int) bool { return true }, team)
}

// newSemidefinite spends exact arithmetic on a large singular block only if one of
// its variables is open. A finite range pays for a little lacking curvature.
func newSemidefinite(rows []lp.Row, open func(j int) bool, team kernel.Team) *Semidefinite {
	q := &Semidefinite{rows: rows, spare: make([]float64, len(rows))}
	position := make([]int32, len(rows))
	var work int64
	for block := range blocks(rows) {
		least := q.spareByDominance(block)
		if least >= ampleShare {
			continue
		}
		a := upperTriangle(rows, block, position)
		work += setUpCost * int64(len(a.Value))
		team.PollAfter(work)
		c := newShifted(a, team)
		if c == nil {
			return nil
		}
		spare := c.surplus()
		if spare == nil && least >= 0 {
			continue
		}
		if spare == nil {
			spare = c.deficit()
			if spare == nil {
				return nil
			}
			if len(block) <= maxExact && exactlySemidefinite(a) ||
				len(block) > maxExact && slices.ContainsFunc(block, open) && eliminatesExactly(a, c.Order(), team) {
				clear(spare)
			}
		}
		for at, j := range block {
			q.spare[j] = spare[at]
		}
	}
	return q
}

// spareByDominance gives each variable of a block what its diagonal entry has above
// the sizes of the rest of its row (Gershgorin), summed exactly. It returns the least
// part of a diagonal entry that this is, which is negative if any falls short.
func (q *Semidefinite) spareByDominance(block []int) (least float64) {
	least = 1
	var room [8]float64
	for _, j := range block {
		row, diagonal, sum := &q.rows[j], 0.0, expansion(room[:0])
		for k, v := range row.Value {
			if row.Variable(k) == j {
				diagonal, sum = v, sum.add(v)
			} else {
				sum = sum.add(-math.Abs(v))
			}
		}
		var spare Ball
		for _, part := range sum.compress() {
			spare = spare.Add(Exact(part))
		}
		q.spare[j] = spare.Lo()
		if q.spare[j] < 0 {
			return -1
		}
		if diagonal > 0 {
			least = min(least, q.spare[j]/diagonal)
		}
	}
	return least
}

// upperTriangle returns a block of the matrix, and overwrites its variables' positions.
func upperTriangle(rows []lp.Row, block []int, position []int32) sparse.Symmetric {
	entries := len(block)
	for at, j := range block {
		position[j] = int32(at)
		entries += len(rows[j].Value) / 2
	}
	a := sparse.Symmetric{Start: make([]int32, 1, len(block)+1), Index: make([]int32, 0, entries), Value: memory.Floats(entries)[:0]}
	for _, j := range block {
		diagonal := 0.0
		for k, v := range rows[j].Value {
			if i := rows[j].Variable(k); i == j {
				diagonal = v
			} else if v != 0 && position[i] < position[j] {
				a.Index, a.Value = append(a.Index, position[i]), append(a.Value, v)
			}
		}
		a.Index, a.Value = append(a.Index, position[j]), append(a.Value, diagonal)
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	return a
}

// blocks yields the sets of variables that the nonzeros connect, in a slice that it reuses.
func blocks(rows []lp.Row) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var block []int
		seen := make([]bool, len(rows))
		for first := range rows {
			if seen[first] {
				continue
			}
			block, seen[first] = append(block[:0], first), true
			for at := 0; at < len(block); at++ {
				row := &rows[block[at]]
				for k, v := range row.Value {
					if j := row.Variable(k); v != 0 && !seen[j] {
						block, seen[j] = append(block, j), true
					}
				}
			}
			if !yield(block) {
				return
			}
		}
	}
}
