package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// principalComponents returns a row √λ·v for each of the k leading eigenpairs of
// XᵀX, and what they leave of its diagonal. For an eigenvector u of XXᵀ that row is uᵀX.
//
// This is the statistical factor model. It suits many assets and few periods,
// where the sample covariance is singular, and leaves k rows for the solver in
// place of T. The Gram matrix of n assets takes O(nT·min(n, T)) time.
func principalComponents(returns *mat.Dense, y []float64, k int, team kernel.Team) (structured, error) {
	x := view(returns)
	values, vectors, err := (&eigen.Tracker{Team: team}).Leading(smallerGram(x, team), k, math.Inf(-1))
	if err != nil {
		return structured{}, err
	}
	loadings := mat.NewDense(k, x.Cols, nil)
	f := view(loadings)
	if x.Rows <= x.Cols {
		team.Mul(f, vectors, x)
	} else {
		for i, value := range values {
			kernel.Axpy(math.Sqrt(max(value, 0)), vectors.Row(i), f.Row(i))
		}
	}
	specific := columnSquares(x)
	for j, explained := range columnSquares(f) {
		specific[j] -= explained
		if specific[j] < specificRoundOff*explained {
			specific[j] = 0
		}
	}
	return structured{f: loadings, specific: specific, beside: loadingsOf(y, returns, loadings), rescaled: 1}, nil
}

// loadingsOf returns uᵀy for the returns u = X·row/λ of each component, or nil
// for no y. A component that is only round-off explains nothing.
func loadingsOf(y []float64, x, components *mat.Dense) []float64 {
	if y == nil {
		return nil
	}
	loadings, total := product(components, product(x.T(), y)), floats.Sum(columnSquares(view(components)))
	for i := range loadings {
		row := components.RawRowView(i)
		if value := floats.Dot(row, row); value > specificRoundOff*total {
			loadings[i] /= value
		} else {
			loadings[i] = 0
		}
	}
	return loadings
}

// columnSquares returns the diagonal of AᵀA.
func columnSquares(a kernel.Matrix) []float64 {
	sums := make([]float64, a.Cols)
	for i := range a.Rows {
		kernel.AddSquares(1, a.Row(i), sums)
	}
	return sums
}
