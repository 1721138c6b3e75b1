package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// shrink turns S = XᵀX into Ledoit and Wolf's (1−δ)S + δμI. With T rows x of X,
// n columns and Frobenius norms,
//
//	μ = tr(S)/n,   d² = ‖S − μI‖² = ‖S‖² − nμ²,
//	b² = Σ‖xxᵀ − S/T‖² = Σ‖x‖⁴ − ‖S‖²/T,   δ = min(b², d²)/d².
//
// ‖S‖ is also ‖XXᵀ‖, so this takes O(nT·min(n, T)) time. It suits a history
// that is short for its number of assets, and has no parameter to choose. See
// "A well-conditioned estimator for large-dimensional covariance matrices".
//
// The covariances with y shrink by the same δ, and its variance is kept.
func shrink(returns *mat.Dense, y []float64, team kernel.Team) (structured, error) {
	x := view(returns)
	var trace, fourth, norm2 float64
	for t := range x.Rows {
		square := kernel.Dot(x.Row(t), x.Row(t))
		trace += square
		fourth += square * square
	}
	gram := smallerGram(x, team)
	for i := range gram.Rows {
		norm2 += kernel.Dot(gram.Row(i), gram.Row(i))
	}
	mu := trace / float64(x.Cols)
	d2, b2 := norm2-trace*mu, max(fourth-norm2/float64(x.Rows), 0)
	delta := 1.0
	if b2 < d2 {
		delta = b2 / d2
	}
	kept := math.Sqrt(1 - delta)
	s := structured{f: returns, specific: slices.Repeat([]float64{delta * mu}, x.Cols), beside: scaled(kept, y), rescaled: kept}
	if kept == 0 { // that would wipe out the returns
		s.f, s.rescaled = mat.NewDense(x.Rows, x.Cols, nil), 1
	}
	s.f.Scale(kept, returns)
	return s, nil
}
