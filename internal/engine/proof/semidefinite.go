package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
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
// block by block, in O(k³) time for a block of k. It returns nil if the matrix is
// not semidefinite to round-off.
func NewSemidefinite(rows []lp.Row, team kernel.Team) *Semidefinite {
	q := &Semidefinite{rows: rows, spare: make([]float64, len(rows))}
	position := make([]int, len(rows))
	for _, block := range blocks(rows) {
		a := kernel.NewMatrix(len(block), len(block))
		for at, j := range block {
			position[j] = at
		}
		for at, j := range block {
			for k, v := range rows[j].Value {
				if v != 0 {
					a.Set(at, position[variable(&rows[j], k)], v)
				}
			}
		}
		share, proved := spareShare(a, team)
		if !proved {
			return nil
		}
		for at, j := range block {
			q.spare[j] = share * a.At(at, at)
		}
	}
	return q
}

// spareShare returns the part of its diagonal that a is proved to spare: zero, or a power of two of either sign.
func spareShare(a kernel.Matrix, team kernel.Team) (share float64, proved bool) {
	if a.Rows == 1 {
		return 1, a.At(0, 0) >= 0
	}
	_, e := math.Frexp(2 * Margin(a.Rows, 2*unit))
	least := math.Ldexp(1, e)
	spares := func(share float64) bool {
		shifted, scale := team.Clone(a), make([]float64, a.Rows)
		for j := range scale {
			shifted.Set(j, j, (1-share)*a.At(j, j))
			scale[j] = shifted.At(j, j)
		}
		return Definite(shifted, scale, 2*unit, team)
	}
	switch {
	case spares(least):
		return least, true
	case a.Rows <= maxExact && exactlySemidefinite(a):
		return 0, true
	}
	return -least, spares(-least)
}

// blocks returns the sets of variables that the nonzeros connect.
func blocks(rows []lp.Row) [][]int {
	var all [][]int
	seen := make([]bool, len(rows))
	for first := range rows {
		if seen[first] {
			continue
		}
		block := []int{first}
		seen[first] = true
		for at := 0; at < len(block); at++ {
			row := &rows[block[at]]
			for k, v := range row.Value {
				if j := variable(row, k); v != 0 && !seen[j] {
					block, seen[j] = append(block, j), true
				}
			}
		}
		all = append(all, block)
	}
	return all
}
