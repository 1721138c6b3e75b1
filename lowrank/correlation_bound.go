package lowrank

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// entryBound returns the distance that remains if each entry is chosen on its own.
func entryBound(a kernel.Matrix) (bound float64) {
	for i := range a.Rows {
		if kernel.MaxAbs(a.Row(i)[:i]) <= 1 {
			continue
		}
		for _, v := range a.Row(i)[:i] {
			excess := max(math.Abs(v)-1, 0)
			bound += excess * excess
		}
	}
	return bound
}

// dualBound returns, for A with a unit diagonal and any multipliers y of
// diag(X) = 1, a number no greater than the Lagrangian dual
//
//	½‖A‖² + Σ yᵢ − ½ Σ max(λₖ, 0)²,  over the rank largest eigenvalues of A + diag(y).
//
// At a stationary F the columns span an invariant subspace of that matrix. If
// it is the leading one, the dual equals the objective and F is the optimum
// (Zhang and Wu, "Optimal low-rank approximation to a correlation matrix"). It
// costs a Cholesky factor, n³/6 multiplications, so it is kept for a new best point.
func dualBound(a kernel.Matrix, y []float64, rank int, team kernel.Team) float64 {
	shifted := team.Clone(a)
	bound := kernel.Dot(a.Data, a.Data) / 2
	size := bound
	for i, v := range y {
		shifted.Row(i)[i] += v
		bound, size = bound+v, size+math.Abs(v)
	}
	bounds := eigenvalueBounds(shifted, rank, team)
	if bounds == nil {
		return math.Inf(-1)
	}
	taken := kernel.Dot(bounds, bounds) / 2
	return bound - taken - 4*float64(a.Rows)*epsilon*(size+taken)
}

// eigenvalueBounds returns numbers, none negative, that the k largest
// eigenvalues of m are proved not to exceed, or nil.
//
// An iterative solver errs on the low side and may miss an eigenvalue, so its
// pairs (θ, v) are only a guess. With t the least θ, the matrix
// B = tI + Σ (θ − t)vvᵀ has the leading eigenvalues θ, and a Cholesky factor of
// B + δI − M shows, by Weyl's inequality, that those of M are below θ + δ.
func eigenvalueBounds(m kernel.Matrix, k int, team kernel.Team) []float64 {
	values, vectors, err := (&eigen.Tracker{Team: team}).Leading(m, k, math.Inf(-1))
	if err != nil {
		return nil
	}
	return certify(m, values, vectors, team)
}

// certify turns guesses at the leading eigenpairs of m, with orthonormal vectors, into upper bounds.
func certify(m kernel.Matrix, values []float64, vectors kernel.Matrix, team kernel.Team) []float64 {
	n, least := m.Rows, max(values[len(values)-1], 0)
	excess, size := vectors.Clone(), 0.0
	for k, value := range values {
		kernel.Scale(math.Sqrt(max(value-least, 0)), excess.Row(k))
	}
	for i := range n {
		size += kernel.Dot(m.Row(i), m.Row(i))
	}
	size = math.Sqrt(size)
	columns, difference := excess.Transposed(), kernel.NewMatrix(n, n)
	for delta := firstShift * size; delta > 0 && delta <= 100*size; delta *= 30 {
		team.Gram(difference, columns)
		trace := 0.0
		for i := range n {
			kernel.Axpy(-1, m.Row(i), difference.Row(i))
			difference.Row(i)[i] += least + delta
			trace += difference.At(i, i)
		}
		if !team.Cholesky(difference) {
			continue
		}
		// The backward error of the factor, and round-off in B and in the vectors.
		delta += float64(n+1) * epsilon * (trace + 4*size)
		bounds := make([]float64, len(values))
		for k, value := range values {
			bounds[k] = max(value, least) + delta
		}
		return bounds
	}
	return nil
}
