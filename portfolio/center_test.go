package portfolio

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestConstantColumnHasNoVariance(t *testing.T) {
	const periods, rate = 37, 0.0001
	a := mat.NewDense(periods, 1, slices.Repeat([]float64{rate}, periods))
	if mean := center(a, 3); mean[0] != rate || mat.Norm(a, 1) != 0 {
		t.Errorf("the mean is %v, and the deviations add up to %v", mean[0], mat.Norm(a, 1))
	}
}
