package sets

import (
	"errors"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// checkMember checks a set that is part of another.
func checkMember(s Set, dim int) error {
	if check.IsNil(s) {
		return errors.New("the set is nil: give one")
	}
	if c, ok := s.(Checker); ok {
		return c.Check(dim)
	}
	return nil
}

// undefined reports whether x holds a NaN or an infinity, and if so fills dst with NaN.
func undefined(dst, x []float64) bool {
	if check.IsFinite(kernel.MaxAbs(x)) {
		return false
	}
	fillNaN(dst)
	return true
}

func fillNaN(dst []float64) {
	for j := range dst {
		dst[j] = math.NaN()
	}
}
