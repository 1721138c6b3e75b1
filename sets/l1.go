package sets

import (
	"errors"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// L1 is the weighted distance Σ Weights[j]·|x[j] − Center[j]|.
type L1 struct {
	Weights []float64 // one per entry of x, none negative
	Center  []float64 // nil means the origin
}

// Value implements Proximal.
func (l L1) Value(x []float64) float64 {
	sum := 0.0
	for j, w := range l.Weights {
		sum += w * math.Abs(x[j]-l.center(j))
	}
	return sum
}

// Prox implements Proximal by soft thresholding about the center.
func (l L1) Prox(dst, x []float64, step float64) {
	for j, w := range l.Weights {
		dst[j] = min(max(l.center(j), x[j]-step*w), x[j]+step*w)
	}
}

// Check implements Checker.
func (l L1) Check(dim int) error {
	if l.Weights == nil {
		return errors.New("L1 has no Weights: give one per variable")
	}
	return check.First(check.NonNegative("Weights", l.Weights, dim), check.Finite("Center", l.Center, dim))
}

func (l L1) center(j int) float64 {
	if l.Center == nil {
		return 0
	}
	return l.Center[j]
}
