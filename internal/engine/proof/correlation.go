package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// CorrelationByEntries bounds ½‖X − A‖², for a symmetric A and any correlation
// matrix X, by what remains if each entry is chosen on its own.
func CorrelationByEntries(a kernel.Matrix) Bound {
	sum := diagonalDistance(a)
	for i := range a.Rows {
		if kernel.MaxAbs(a.Row(i)[:i]) <= 1 {
			continue
		}
		for _, v := range a.Row(i)[:i] {
			if math.Abs(v) > 1 {
				excess := Exact(math.Abs(v)).Add(Exact(-1))
				sum = sum.Add(excess.Mul(excess))
			}
		}
	}
	return below(sum)
}

// diagonalDistance returns ½Σ (A[i,i] − 1)².
func diagonalDistance(a kernel.Matrix) (sum Ball) {
	for i := range a.Rows {
		miss := Exact(a.At(i, i)).Add(Exact(-1))
		sum = sum.Add(miss.Mul(miss))
	}
	return sum.Times(0.5)
}

// CorrelationByDuality bounds ½‖X − A‖², for a symmetric A and any correlation
// matrix X whose rank is at most the number r of columns of v. Let U be A with a
// unit diagonal, and y multipliers of diag(X) = 1. If U + diag(y) ⪯ B = tI + vvᵀ, then
//
//	½‖X − U‖² ≥ ½‖U‖² + Σy + ½‖X‖² − ⟨B, X⟩ ≥ ½‖U‖² + Σy − ½(rt² + 2t‖v‖² + ‖vᵀv‖²),
//
// where the bracket holds the squares of the r largest eigenvalues of B. Nothing
// need be orthogonal. [Definite] checks the premise, at n³/6 multiplications.
func CorrelationByDuality(a kernel.Matrix, y []float64, v kernel.Matrix, t float64, team kernel.Team) Bound {
	n, r := a.Rows, v.Cols
	difference, scale := kernel.NewMatrix(n, n), make([]float64, n)
	team.Gram(difference, v)
	sum, squares := diagonalDistance(a).Add(Exact(float64(n)/2)), Ball{}
	for i := range n {
		team.Poll(n, n)
		row, own := difference.Row(i), difference.At(i, i)
		kernel.Axpy(-1, a.Row(i)[:i], row[:i])
		row[i], scale[i] = own+t-1-y[i], own+t+1+math.Abs(y[i])
		sum, squares = sum.Add(sumOfSquares(a.Row(i)[:i])).Add(Exact(y[i])), squares.Add(sumOfSquares(v.Row(i)))
	}
	if !(t >= 0) || !Definite(difference, scale, Gamma(r+4), team) {
		return Bound{}
	}
	columns := v.Transposed()
	gram, accuracy := Gram(r, n, team, func(dst []float64, k, first int) { copy(dst, columns.Row(k)[first:]) })
	var small Ball // ‖vᵀv‖², as computed
	for k := range r {
		small = small.Add(sumOfSquares(gram.Row(k)))
	}
	norm := Exact(math.Sqrt(small.Hi()) * (1 + widen)).Add(squares.Times(2 * accuracy))
	leading := norm.Mul(norm).Add(squares.Times(2 * t)).Add(Exact(t).Times(t).Times(float64(r)))
	return below(sum.Add(leading.Times(-0.5)))
}
