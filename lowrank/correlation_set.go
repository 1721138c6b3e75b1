package lowrank

import (
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/sets"
)

// A factoredSet is sets.PSDRank with a short cut for the verifier. Any FFᵀ is in
// the set, so for a matrix that agrees with it to round-off it is the projection.
// That costs one product in place of an eigendecomposition.
type factoredSet struct {
	sets.PSDRank
	f    kernel.Matrix // may be empty
	team kernel.Team
}

// Project implements sets.Set.
func (s *factoredSet) Project(dst, x []float64) {
	if s.f.Rows != s.Size || s.f.Cols > s.Max || &dst[0] == &x[0] || !s.reproduces(dst, x) {
		s.PSDRank.Project(dst, x)
	}
}

// reproduces sets dst to FFᵀ, and reports whether that is x to round-off.
func (s *factoredSet) reproduces(dst, x []float64) bool {
	product, difference := shaped(dst, s.Size, s.Size), make([]float64, s.Size)
	s.team.Gram(product, s.f)
	for i := range s.Size {
		kernel.Subtract(difference, product.Row(i), x[i*s.Size:][:s.Size])
		if !(kernel.MaxAbs(difference) <= productTol) {
			return false
		}
	}
	return true
}
