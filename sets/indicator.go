package sets

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Indicator makes a Proximal of a Set: zero on it, and +Inf elsewhere.
type Indicator struct{ Set Set }

// Value implements Proximal. It allows for the round-off of a projection.
func (i Indicator) Value(x []float64) float64 {
	nearest := make([]float64, len(x))
	i.Set.Project(nearest, x)
	floats.Sub(nearest, x)
	if kernel.MaxAbs(nearest)/max(1, kernel.MaxAbs(x)) <= membershipTol {
		return 0
	}
	return math.Inf(1)
}

// Prox implements Proximal.
func (i Indicator) Prox(dst, x []float64, _ float64) { i.Set.Project(dst, x) }

// Check implements Checker.
func (i Indicator) Check(dim int) error { return checkMember(i.Set, dim) }
