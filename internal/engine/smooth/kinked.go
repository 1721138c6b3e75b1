package smooth

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/sets"
)

// A KinkedRow is the convex set Coefᵀx + Abs(x) ≤ Hi.
type KinkedRow struct {
	Coef []float64 // one per variable
	Abs  *sets.L1
	Hi   float64
}

// Project implements sets.Set. It allocates only if dst is x.
func (k *KinkedRow) Project(dst, x []float64) {
	if len(x) > 0 && &dst[0] == &x[0] {
		x = slices.Clone(x)
	}
	k.multiplier(dst, x)
}

// multiplier projects x into dst, which must not be x, and returns the row's
// multiplier λ. The answer is the prox of λ·Abs at x − λ·Coef, and the row falls
// piecewise linearly in λ, so Newton's method in a bracket ends on the root.
func (k *KinkedRow) multiplier(dst, x []float64) (lambda float64) {
	const stepLimit = 100
	steepest := kernel.Dot(k.Coef, k.Coef) + kernel.Dot(k.Abs.Weights, k.Abs.Weights)
	below, above := 0.0, math.Inf(1)
	for range stepLimit {
		excess, slope := k.shrink(dst, x, lambda)
		if excess > 0 {
			below = lambda
		} else {
			above = lambda
		}
		next := lambda + excess/slope
		if above == 0 || excess == 0 || steepest == 0 || math.Abs(next-lambda) <= rootTol*lambda {
			break
		}
		if !(below < next && next < above) {
			next = min((below+above)/2, 2*below+math.Abs(excess)/steepest)
		}
		if next == lambda {
			break
		}
		lambda = next
	}
	return lambda
}

// shrink stores the minimiser of the Lagrangian in dst, and returns its excess
// over the bound and the rate at which that falls with λ.
func (k *KinkedRow) shrink(dst, x []float64, lambda float64) (excess, slope float64) {
	copy(dst, x)
	kernel.Axpy(-lambda, k.Coef, dst)
	k.Abs.Prox(dst, dst, lambda)
	for j, w := range k.Abs.Weights {
		d := dst[j]
		if k.Abs.Center != nil {
			d -= k.Abs.Center[j]
		}
		if d != 0 || w == 0 {
			rate := k.Coef[j] + math.Copysign(w, d)
			slope += rate * rate
		}
	}
	return kernel.Dot(k.Coef, dst) + k.Abs.Value(dst) - k.Hi, slope
}
