package dpa

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/order"
)

// dual returns a number that is at most θ(y) for the costs weight·c, in spite of
// the round-off in aty = Aᵀy, in the sums and in the scaling. Its margin is
// relative to the terms, so it is exact where they all vanish.
func (f *form) dual(y, aty []float64, weight float64) float64 {
	relative, yLength := roundOff(len(y)), norm(y)
	gain := func(j int) float64 { // the most that z[j]·x[j] can be
		c, box := weight*f.c[j], f.box[j]
		z, doubt := aty[j]-c, relative*(math.Abs(c)+f.length[j]*yLength)
		return max(z*box.Lo+doubt*math.Abs(box.Lo), z*box.Hi+doubt*math.Abs(box.Hi))
	}
	var value, size float64
	for i, b := range f.b {
		value, size = value+b*y[i], size+math.Abs(b*y[i])
	}
	for _, j := range f.uncounted {
		g := gain(j)
		value, size = value-g, size+math.Abs(g)
	}
	var gains []float64
	for _, j := range f.given.counted {
		if g := gain(j); g != 0 {
			gains = append(gains, g)
		}
	}
	if floats.HasNaN(gains) {
		return math.Inf(-1)
	}
	if r := f.given.r; len(gains) > r {
		order.KthLargest(gains, r)
		gains = gains[:r]
	}
	kyFan := floats.Sum(gains)
	return value - kyFan - roundOff(len(y)+len(f.uncounted)+len(gains))*(size+kyFan)
}

// bound returns the lower bound that y proves, in the problem's units.
func (f *form) bound(y, aty []float64) float64 {
	bound := f.costUnit*f.dual(y, aty, 1) + f.given.constant
	if bound -= epsilon * math.Abs(bound); !(bound < math.Inf(1)) {
		return math.Inf(-1)
	}
	return bound
}

// refutes reports whether the rows, weighted by y, show that no point meets
// them even to the verifier's tolerance.
func (f *form) refutes(y, aty []float64) bool {
	leeway := 0.0
	for i, v := range y {
		leeway += math.Abs(v) * f.leeway[i]
	}
	value := f.dual(y, aty, 0)
	return value > leeway && value < math.Inf(1) && isFinite(aty)
}
