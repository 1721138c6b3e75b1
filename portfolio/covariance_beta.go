package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A marketFactor is the average of the columns, and what each owes to it.
type marketFactor struct {
	moves    []float64 // in each period, scaled to unit length; zero if the average never moves
	loadings []float64 // of each column on moves, shrunk
	doubt    []float64 // the variance of each loading's error
}

// takeOutMarket replaces each column of the centered x by its residual on the
// average column, in O(nT) time.
//
// Loadings lie closer together than their estimates do, and an optimiser that
// believed the estimates would hedge the market with noise. So each is drawn to the
// mean in proportion to its error, as in Vasicek, "A note on using cross-sectional
// information in Bayesian estimation of security betas". The errors are sized by
// how far the two halves of the history disagree, which counts drift too.
func takeOutMarket(x kernel.Matrix) marketFactor {
	m := marketFactor{make([]float64, x.Rows), make([]float64, x.Cols), make([]float64, x.Cols)}
	for t := range m.moves {
		m.moves[t] = floats.Sum(x.Row(t))
	}
	total, length := columnSquares(x), floats.Norm(m.moves, 2)
	if length*length <= specificRoundOff*floats.Sum(total) {
		clear(m.moves)
		return m
	}
	floats.Scale(1/length, m.moves)
	half := x.Rows / 2
	early, late := weightedRows(m.moves[:half], x.View(0, 0, half, x.Cols)), weightedRows(m.moves[half:], x.View(half, 0, x.Rows-half, x.Cols))
	floats.AddTo(m.loadings, early, late)
	for t, move := range m.moves {
		kernel.Axpy(-move, m.loadings, x.Row(t))
	}
	// If a loading's error has the variance c·own, that of the halves' difference is c·own/(before·after).
	own, before, after := columnSquares(x), floats.Dot(m.moves[:half], m.moves[:half]), floats.Dot(m.moves[half:], m.moves[half:])
	var loadings, owns, disagreements []float64
	for j := range own {
		if own[j] > specificRoundOff*total[j] && min(before, after) > specificRoundOff {
			d := early[j]/before - late[j]/after
			loadings, owns, disagreements = append(loadings, m.loadings[j]), append(owns, own[j]), append(disagreements, d*d*before*after/own[j])
		}
	}
	if len(loadings) < leastPooled {
		return m
	}
	c := max(stat.Mean(disagreements, nil), 1/float64(x.Rows-2))
	mean, seen := stat.MeanVariance(loadings, nil)
	spread := max(seen-c*stat.Mean(owns, nil), 0)
	for j := range own {
		if noise := c * own[j]; noise > 0 {
			share, most := noise/(noise+spread), mostPull*math.Sqrt(noise)
			m.loadings[j] += min(max(share*(mean-m.loadings[j]), -most), most)
			m.doubt[j] = share * spread
		}
	}
	return m
}

// weightedRows returns Xᵀw, which is zero for a nil w.
func weightedRows(w []float64, x kernel.Matrix) []float64 {
	sum := make([]float64, x.Cols)
	for t, weight := range w {
		kernel.Axpy(weight, x.Row(t), sum)
	}
	return sum
}
