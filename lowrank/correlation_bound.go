package lowrank

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// dualBound returns, for any multipliers y of diag(X) = 1, a bound near the Lagrangian dual
//
//	½‖A‖² + Σ yᵢ − ½ Σ max(λₖ, 0)²,  over the rank largest eigenvalues of A + diag(y),
//
// where A has been given a unit diagonal at a constant cost. At a stationary F the
// columns span an invariant subspace of that matrix. If
// it is the leading one, the dual equals the objective and F is the optimum
// (Zhang and Wu, "Optimal low-rank approximation to a correlation matrix"). It
// costs a Cholesky factor, n³/6 multiplications, so it is kept for a new best point.
func dualBound(a kernel.Matrix, y []float64, rank int, team kernel.Team) proof.Bound {
	shifted, size := team.Clone(a), 0.0
	for i, v := range y {
		shifted.Set(i, i, 1+v)
		size += kernel.Dot(shifted.Row(i), shifted.Row(i))
	}
	values, vectors, err := (&eigen.Tracker{Team: team}).Leading(shifted, rank, math.Inf(-1))
	if err != nil {
		return proof.Bound{}
	}
	return certify(a, y, values, vectors, 1+math.Sqrt(size), team)
}

// certify turns guesses (θ, v) at the leading eigenpairs of A + diag(y), whose norm
// is about size, into a bound. With t the least θ, tI + Σ (θ − t)vvᵀ is above that
// matrix if the guesses are right, and t is raised until the checker agrees.
func certify(a kernel.Matrix, y, values []float64, vectors kernel.Matrix, size float64, team kernel.Team) proof.Bound {
	least, excess := max(values[len(values)-1], 0), team.Clone(vectors)
	for k, value := range values {
		kernel.Scale(math.Sqrt(max(value-least, 0)), excess.Row(k))
	}
	columns, diagonal := excess.Transposed(), 0.0
	for i, v := range y {
		diagonal = max(diagonal, kernel.Dot(columns.Row(i), columns.Row(i))+least+1+math.Abs(v))
	}
	margin := 2 * diagonal * proof.Margin(a.Rows, proof.Gamma(len(values)+4))
	for delta := firstShift*size + margin; delta <= 100*size; delta *= 30 {
		if bound := proof.CorrelationByDuality(a, y, columns, least+delta, team); !math.IsInf(bound.Value(), -1) {
			return bound
		}
	}
	return proof.Bound{}
}
