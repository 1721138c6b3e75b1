package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// mostAxes is more factors than a wide history of returns can tell from noise.
	mostAxes = 64
	// axisPasses is the number of times that a span is multiplied by XᵀX.
	axisPasses = 2
)

// An axisFinder returns orthonormal rows v and each ‖Xv‖², largest first.
type axisFinder func(x kernel.Matrix, team kernel.Team) ([]float64, kernel.Matrix, error)

// axesFor suits a history of this size. With more periods than assets the calmest
// axes are real, as is the one along which an index's members make up the index,
// so all are found. Otherwise they are lost among those that no period spans.
func axesFor(periods, assets int) axisFinder {
	if periods > assets {
		return exactAxes
	}
	return leadingAxes
}

// leadingAxes returns at most mostAxes orthonormal rows v along which X varies
// most, and each ‖Xv‖², largest first. The Xv are orthogonal too.
//
// They are eigenvectors of XᵀX if X is no larger than that on one side. Otherwise
// they come from subspace iteration, at O(nT) for each axis, as in
// Halko, Martinsson and Tropp, "Finding structure with randomness". A strong factor
// has then converged, and the rest need not: validation measures the axes that were
// found. The start is sums of periods, so the order of the assets does not matter.
func leadingAxes(x kernel.Matrix, team kernel.Team) ([]float64, kernel.Matrix, error) {
	if min(x.Rows, x.Cols) <= mostAxes {
		return exactAxes(x, team)
	}
	span := kernel.NewMatrix(mostAxes, x.Cols)
	for t := range x.Rows {
		floats.Add(span.Row(t%mostAxes), x.Row(t))
	}
	for pass := 0; ; pass++ {
		_, basis, err := exactAxes(span, team)
		if err != nil || basis.Rows == 0 {
			return nil, basis, err
		}
		scores := kernel.NewMatrix(basis.Rows, x.Rows)
		team.MulT(scores, basis, x)
		if pass < axisPasses {
			span = combinations(scores, x, team)
			continue
		}
		values, rotation, err := exactAxes(scores.Transposed(), team)
		if err != nil {
			return nil, basis, err
		}
		return values, combinations(rotation, basis, team), nil
	}
}

// exactAxes returns the eigenvalues of XᵀX that are more than round-off,
// largest first, and their unit eigenvectors as rows, in O(nTm) time for m = min(n, T).
func exactAxes(x kernel.Matrix, team kernel.Team) ([]float64, kernel.Matrix, error) {
	gram := smallerGram(x, team)
	values, vectors, err := (&eigen.Tracker{Team: team}).Leading(gram, gram.Rows, specificRoundOff*floats.Sum(columnSquares(x)))
	if err != nil || x.Rows > x.Cols || len(values) == 0 {
		return values, vectors, err
	}
	axes := combinations(vectors, x, team)
	for i, value := range values {
		kernel.Scale(1/math.Sqrt(value), axes.Row(i))
	}
	return values, axes, nil
}

// combinations returns the rows of x combined by each row of weights.
func combinations(weights, x kernel.Matrix, team kernel.Team) kernel.Matrix {
	rows := kernel.NewMatrix(weights.Rows, x.Cols)
	team.Mul(rows, weights, x)
	return rows
}
