package ipm

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// A system solves equations in K = [Q+Θ Aᵀ; A −Θ⁻¹], where Θ holds a weight for
// each variable and row. What it factors is K + diag(ρI, −δI), which is
// quasi-definite and so has an LDLᵀ in any order (Vanderbei, "Symmetric
// quasidefinite matrices"). A step from that matrix is a proximal step, and refinement takes it towards Newton's.
type system struct {
	n          int
	matrix     sparse.Symmetric // without Θ
	values     []float64        // as factored
	ldl        *sparse.LDL
	out        []bool     // the unknowns that are held at zero
	shift      [2]float64 // ρ and δ
	work       *int64
	factorWork int64
	solveWork  int64

	// Of the last solve before refinement, in units of the error allowed: what
	// round-off left, and what ρ and δ did.
	noise float64
	bias  [2]float64

	residual      []float64
	steps, images [refinements][]float64
}

func newSystem(a sparse.Symmetric, n int, team kernel.Team, work *int64) *system {
	size := len(a.Start) - 1
	k := &system{n: n, matrix: a, values: make([]float64, len(a.Value)), ldl: sparse.Analyse(a, team), out: make([]bool, size), work: work, residual: make([]float64, size)}
	k.factorWork = k.ldl.Work() + indirect*k.ldl.Entries()
	k.solveWork = indirect * (k.ldl.Entries() + int64(len(a.Value)+size))
	return k
}

// factor takes the weights. An infinite one holds a variable where it is, or
// makes a row an equation. A row without weight is left out.
func (k *system) factor(theta []float64) {
	a := k.matrix
	copy(k.values, a.Value)
	some := false
	for j, t := range theta {
		first, last := a.Start[j], a.Start[j+1]-1
		if j < k.n {
			k.out[j] = math.IsInf(t, 1)
			k.values[last] += t + k.shift[0]
		} else {
			k.out[j] = t == 0
			k.values[last] = -1/t - k.shift[1]
		}
		if k.out[j] {
			clear(k.values[first:last])
			k.values[last], some = math.Copysign(1, k.values[last]), true
		} else if some {
			for e := first; e < last; e++ {
				if k.out[a.Index[e]] {
					k.values[e] = 0
				}
			}
		}
	}
	// Only round-off makes a pivot smaller than its shift. A huge one in its place leaves that unknown to refinement.
	k.ldl.Least, k.ldl.Replacement = min(k.shift[0], k.shift[1])/2, hugePivot
	k.ldl.Factor(k.values, k.n)
	*k.work += k.factorWork
}

// apply sets x to the factored matrix's inverse times b, and image to K·x.
func (k *system) apply(x, image, b []float64) {
	copy(x, b)
	k.ldl.Solve(x)
	for j, v := range x[:k.n] {
		image[j] = -k.shift[0] * v
	}
	for i, v := range x[k.n:] {
		image[k.n+i] = k.shift[1] * v
	}
	addProduct(image, k.matrix, k.values, x, 0, len(x))
	*k.work += k.solveWork
}

// solve overwrites b with K⁻¹b. It refines by conjugate residuals until the
// errors in the variables' and the rows' equations are within what is allowed, or cease to fall.
func (k *system) solve(b []float64, allowed [2]float64) {
	r, n := k.residual, k.n
	for j, out := range k.out {
		if out {
			b[j] = 0
		}
	}
	copy(r, b)
	k.images[0] = reuse.Slice(k.images[0], len(b))
	k.apply(b, k.images[0], r)
	kernel.Axpy(-1, k.images[0], r)
	k.diagnose(b, allowed)
	dot := func(u, v []float64) float64 {
		return kernel.Dot(u[:n], v[:n])/(allowed[0]*allowed[0]) + kernel.Dot(u[n:], v[n:])/(allowed[1]*allowed[1])
	}
	var norms [refinements]float64
	for round := range refinements {
		if !(kernel.MaxAbs(r[:n]) > allowed[0] || kernel.MaxAbs(r[n:]) > allowed[1]) {
			return
		}
		k.steps[round], k.images[round] = reuse.Slice(k.steps[round], len(b)), reuse.Slice(k.images[round], len(b))
		step, image := k.steps[round], k.images[round]
		k.apply(step, image, r)
		for before := range round {
			t := -dot(image, k.images[before]) / norms[before]
			kernel.Axpy(t, k.steps[before], step)
			kernel.Axpy(t, k.images[before], image)
		}
		norms[round] = dot(image, image)
		along := dot(r, image)
		t := along / norms[round]
		if !(t*along > leastGain*dot(r, r)) {
			return
		}
		kernel.Axpy(t, step, b)
		kernel.Axpy(-t, image, r)
	}
}

// diagnose splits the residual of x into bias and noise.
func (k *system) diagnose(x []float64, allowed [2]float64) {
	k.noise = 0
	for block, part := range [2][2]int{{0, k.n}, {k.n, len(x)}} {
		shift, noise := k.shift[block]*float64(1-2*block), 0.0
		for j := part[0]; j < part[1]; j++ {
			if e := math.Abs(k.residual[j] - shift*x[j]); !(e <= noise) {
				noise = e
			}
		}
		k.noise = max(k.noise, noise/allowed[block])
		k.bias[block] = k.shift[block] * kernel.MaxAbs(x[part[0]:part[1]]) / allowed[block]
	}
}

// retune moves ρ and δ so that neither they nor round-off spoil a solve, and
// reports whether round-off spoilt the last one so much that it should be done again.
func (k *system) retune(unit [2]float64) (again bool) {
	noisy := !(k.noise <= max(1, min(k.bias[0], k.bias[1])))
	for block, shift := range k.shift {
		switch {
		case k.bias[block] > max(1, shiftStride*k.noise):
			k.shift[block] = max(shift/shiftStride, leastShift*unit[block])
		case noisy && !(k.bias[block]*shiftStride >= k.noise):
			k.shift[block] = min(shift*shiftStride, mostShift*unit[block])
			again = again || k.shift[block] > shift && !(k.noise <= spoilt*max(1, k.bias[0], k.bias[1]))
		}
	}
	return again
}
