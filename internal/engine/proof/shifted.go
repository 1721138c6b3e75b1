package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// A shifted proves that a sparse matrix A stays definite when its diagonal is shifted.
//
// If the LDLᵀ factorisation of B has positive pivots, it is exact for B + E, where
// E has the pattern of L + Lᵀ and |E[i,j]| ≤ Gamma(r+2)·√(B[i,i]·B[j,j]), with r the
// entries of row i of L or of row j, whichever is less (Rump, "Verification of
// positive definiteness"). Since 2|xy| ≤ x² + y², E is below the diagonal matrix of
// B[i,i]·Gamma(r+2) times the entries of row i of E. That margin comes off first.
type shifted struct {
	*sparse.LDL
	a sparse.Symmetric
	// b is A with row and column j multiplied by 2^scale[j], which brings the
	// diagonal near 1. All that underflows is then far below the margin.
	b      sparse.Symmetric
	scale  []int
	margin []float64 // as a part of each diagonal entry
}

// newShifted returns nil if an entry of the diagonal is not positive.
func newShifted(a sparse.Symmetric, team kernel.Team) *shifted {
	n := a.Size()
	c := &shifted{a: a, b: a, scale: make([]int, n), margin: make([]float64, n)}
	c.b.Value = memory.Floats(len(a.Value))
	for j := range n {
		if !(c.diagonal(j) > 0) {
			return nil
		}
		_, e := math.Frexp(c.diagonal(j))
		c.scale[j] = -(e >> 1)
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			c.b.Value[k] = math.Ldexp(a.Value[k], c.scale[a.Index[k]]+c.scale[j])
		}
	}
	c.LDL = sparse.Analyse(a, team)
	c.Least = faint
	row, column := c.Counts()
	for j, r := range row {
		c.margin[j] = float64(r+column[j]-1)*Gamma(int(r)+2) + widen
	}
	return c
}

func (c *shifted) diagonal(j int) float64 { return c.a.Value[c.a.Start[j+1]-1] }

// spares returns the given part of each diagonal entry if A is definite without it, and otherwise nil.
func (c *shifted) spares(share func(j int) float64) []float64 {
	spare := make([]float64, len(c.scale))
	for j, scale := range c.scale {
		spare[j] = share(j) * c.diagonal(j)
		c.b.Value[c.a.Start[j+1]-1] = (math.Ldexp(c.diagonal(j), 2*scale) - math.Ldexp(spare[j], 2*scale)) * (1 - c.margin[j])
	}
	if !c.Positive(c.b.Value) {
		return nil
	}
	return spare
}

// surplus returns a positive diagonal that A spares, or nil. As a part of A's own,
// it is seldom below a tenth of the most that could be.
func (c *shifted) surplus() []float64 {
	least := c.spares(func(j int) float64 { return c.margin[j] })
	if least == nil {
		return nil
	}
	enough := kernel.MaxAbs(c.margin)
	for share := c.leastEigenvalue() / 4; share > enough; share /= lackingStride {
		if spare := c.spares(func(int) float64 { return share }); spare != nil {
			return spare
		}
	}
	return least
}

// leastEigenvalue estimates from above, by inverse iteration, the least λ with
// Bx = λ·diag(B)·x for the matrix that was last factored.
func (c *shifted) leastEigenvalue() (estimate float64) {
	const steps = 4
	x, weighted := make([]float64, len(c.scale)), make([]float64, len(c.scale))
	for j := range x {
		x[j] = math.Mod(float64(j+1)*math.Phi, 1) - 0.4 // unlike any pattern of a model
	}
	for range steps {
		for j, v := range x {
			weighted[j] = v * c.b.Value[c.a.Start[j+1]-1]
		}
		norm := kernel.Dot(x, weighted)
		copy(x, weighted)
		c.Solve(x)
		estimate = norm / kernel.Dot(x, weighted)
		kernel.Scale(estimate, x)
	}
	return min(estimate, 1)
}

// deficit returns a negative diagonal that A spares, or nil if A lacks more than
// round-off explains: that of the factorisation, or that of forming a dense matrix.
func (c *shifted) deficit() []float64 {
	if spare := c.spares(func(j int) float64 { return -2 * c.margin[j] }); spare != nil {
		return spare
	}
	formed := min(4*Margin(len(c.scale), 2*unit), mostLacking)
	return c.spares(func(j int) float64 { return -2*c.margin[j] - formed })
}
