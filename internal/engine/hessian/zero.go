package hessian

import (
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// IsZero reports whether f is a Quadratic without curvature: a linear objective.
func IsZero(f model.Objective) bool {
	q, ok := f.(*model.Quadratic)
	return ok && q.Q == nil && q.F == nil && kernel.MaxAbs(q.Diagonal) == 0
}
