package sets

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/eigen"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// PSDRank is the set of symmetric positive semidefinite Size×Size matrices,
// stored row by row, of rank at most Max. With Max = Size it is the whole
// semidefinite cone.
//
// A projection keeps the largest positive eigenvalues of the symmetric part of
// x. It computes only their vectors, and a warm PSDRank starts from the last ones.
// It costs O(Max·Size²) a step if Max is small, and O(Size³) at worst. For the
// whole cone see Higham, "Computing a nearest symmetric positive semidefinite matrix".
type PSDRank struct{ Size, Max int }

// Project implements Set. The result is exactly symmetric.
func (r PSDRank) Project(dst, x []float64) { r.Warm().Project(dst, x) }

// Warm implements Warmer.
func (r PSDRank) Warm() Set { return &psdProjector{set: r} }

// Check implements Checker.
func (r PSDRank) Check(dim int) error { return Rank{r.Size, r.Size, r.Max}.Check(dim) }

type psdProjector struct {
	set     PSDRank
	tracker eigen.Tracker
}

// Employ lets a cancelled run abandon a projection.
func (p *psdProjector) Employ(team kernel.Team) { p.tracker.Team = team }

func (p *psdProjector) Project(dst, x []float64) {
	n := p.set.Size
	values, vectors, err := p.tracker.Leading(asMatrix(x, n, n), p.set.Max, 0)
	if err != nil {
		fillNaN(dst)
		return
	}
	factor := kernel.NewMatrix(n, len(values))
	for i, value := range values {
		root := math.Sqrt(value)
		for j, v := range vectors.Row(i) {
			factor.Set(j, i, root*v)
		}
	}
	kernel.Gram(asMatrix(dst, n, n), factor, 1)
}
