package sets

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// Ball is the set ‖x − Center‖₂ ≤ Radius.
type Ball struct {
	Center []float64 // nil means the origin
	Radius float64
}

// Project implements Set.
func (b Ball) Project(dst, x []float64) {
	var distance float64
	if b.Center == nil {
		distance = floats.Norm(x, 2)
	} else {
		distance = floats.Distance(x, b.Center, 2)
	}
	switch shrink := b.Radius / distance; {
	case distance <= b.Radius:
		copy(dst, x)
	case b.Center == nil:
		floats.ScaleTo(dst, shrink, x)
	default:
		for j, c := range b.Center {
			dst[j] = c + shrink*(x[j]-c)
		}
	}
}

// Check implements Checker.
func (b Ball) Check(dim int) error {
	if !(b.Radius >= 0) {
		return fmt.Errorf("the Radius is %v: give 0 or more", b.Radius)
	}
	return check.Finite("Center", b.Center, dim)
}
