package exact

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A decomposer finds a diagonal decomposition: a large d ≥ 0 with H − diag(d)
// positive definite. The largest multiple of a given shape costs about two
// factorisations. For the best shape it uses Newton's method on the barrier problem
//
//	maximise wᵀd/μ + log det(H − diag d) + Σ log dⱼ.
//
// Each iterate has passed a Cholesky factorisation, so it may be stopped anywhere.
//
// With equal weights this is the semidefinite program of Frangioni and Gentile
// ("SDP diagonalizations and perspective cuts for a class of nonseparable MIQP").
// A step costs O(n³), so it is for a definite H whose tree has proved hard.
type decomposer struct {
	h    kernel.Matrix
	d    []float64
	team kernel.Team
	work int64

	whole           kernel.Matrix // the Cholesky factor of H, until start
	factor, inverse kernel.Matrix
	step, trial     []float64
	barrier         float64 // at d, for which factor is the Cholesky factor
}

// newDecomposer factorises h, which it does not change.
func newDecomposer(h kernel.Matrix, team kernel.Team) *decomposer {
	n := h.Rows
	dec := &decomposer{h: h, team: team, d: make([]float64, n), step: make([]float64, n), trial: make([]float64, n),
		factor: kernel.NewMatrix(n, n)}
	if dec.fits(dec.d) {
		dec.whole, dec.factor = dec.factor, kernel.NewMatrix(n, n)
	}
	return dec
}

// definite reports whether H has any diagonal to spare. If not, the decomposer is of no use.
func (dec *decomposer) definite() bool { return dec.whole.Rows > 0 }

// The work of a factorisation, and of the rest of a Newton step.
func factorWork(n int) int64 { return int64(n) * int64(n) * int64(n/24+40) }
func newtonWork(n int) int64 { return int64(n) * int64(n) * int64(n/8+80) }

// fits factorises H − diag(d) and reports whether it is definite.
func (dec *decomposer) fits(d []float64) bool {
	dec.work += factorWork(len(d))
	dec.factor.CopyFrom(dec.h)
	for j, v := range d {
		dec.factor.Set(j, j, dec.h.At(j, j)*(1-decompositionMargin*float64(len(d)))-v)
	}
	return dec.team.Cholesky(dec.factor)
}

// largestMultiple returns nearly the largest multiple of shape that fits, or nil if
// that would nowhere be above known. It must come before start.
func (dec *decomposer) largestMultiple(shape, known []float64) []float64 {
	multiple, doubt := dec.leastEigenvalue(shape)
	d := make([]float64, len(shape))
	for margin := max(doubt, leastEigenMargin); margin < 1; margin *= 4 {
		gains := false
		for j, v := range shape {
			d[j] = (1 - margin) * multiple * v
			gains = gains || (1-leastEigenMargin)*d[j] > known[j]
		}
		if !gains {
			break
		}
		if dec.fits(d) {
			return d
		}
	}
	return nil
}

// leastEigenvalue estimates from above the least λ with Hv = λ·diag(shape)·v, by
// Lanczos's method on the inverse. A step costs n². The doubt is the part by which
// the last third of the steps moved the estimate.
func (dec *decomposer) leastEigenvalue(shape []float64) (least, doubt float64) {
	const steps = 30
	n := len(shape)
	roots, v, previous, next := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	rng := rand.New(rand.NewPCG(0, 0))
	for j := range v {
		roots[j], v[j] = math.Sqrt(shape[j]), rng.NormFloat64()
	}
	var diagonal, beside []float64
	largest := func(k int) float64 { // eigenvalue of the tridiagonal matrix of k steps
		values := slices.Clone(diagonal[:k])
		gonum.Implementation{}.Dsterf(k, values, slices.Clone(beside))
		return values[k-1]
	}
	for norm := kernel.Norm(v); len(diagonal) < steps; {
		dec.team.Poll(n, n)
		dec.work += int64(2 * n * (n + 100))
		kernel.Scale(1/norm, v)
		for j, root := range roots {
			next[j] = root * v[j]
		}
		kernel.SolveLower(dec.whole, next)
		alpha := kernel.Dot(next, next)
		kernel.SolveLowerT(dec.whole, next)
		for j, root := range roots {
			next[j] = root*next[j] - alpha*v[j] - norm*previous[j]
		}
		previous, v, next = v, next, previous
		norm = kernel.Norm(v)
		diagonal, beside = append(diagonal, alpha), append(beside, norm)
		if !(norm > leastEigenMargin*alpha) { // the steps span an invariant subspace
			return 1 / largest(len(diagonal)), 0
		}
	}
	return 1 / largest(steps), 1 - largest(steps*2/3)/largest(steps)
}

// start puts d halfway between known, which H can spare, and a point well inside. It
// reports false if there is none, for H is singular to round-off.
func (dec *decomposer) start(known []float64) bool {
	// No dⱼ can exceed 1/H⁻¹[j,j], and 1/n of each always fits.
	dec.inverse = dec.whole
	dec.team.CholeskyInverse(dec.inverse, dec.whole)
	dec.work += 2 * factorWork(len(known))
	for share := 0.25; share > leastStartShare/float64(len(known)); share /= 4 {
		for j, v := range known {
			dec.d[j] = (v + share/dec.inverse.At(j, j)) / 2
		}
		if dec.barrier = dec.evaluate(dec.d); !math.IsNaN(dec.barrier) {
			return true
		}
	}
	return false
}

// evaluate factorises H − diag(d) and returns the barrier, or NaN outside its domain.
func (dec *decomposer) evaluate(d []float64) float64 {
	if !dec.fits(d) {
		return math.NaN()
	}
	sum := 0.0
	for j, v := range d {
		sum += 2*math.Log(dec.factor.At(j, j)) + math.Log(v)
	}
	return sum
}

// improve takes one damped Newton step for the weights w/μ and returns the
// Newton decrement before it, or zero if it can go no further.
func (dec *decomposer) improve(w []float64, mu float64) float64 {
	n := len(dec.d)
	dec.work += newtonWork(n)
	dec.team.CholeskyInverse(dec.inverse, dec.factor)
	for j, d := range dec.d {
		row := dec.inverse.Row(j)
		dec.step[j] = w[j]/mu - row[j] + 1/d
		for i, v := range row[:j+1] {
			row[i] = v * v
		}
		row[j] += 1 / (d * d)
	}
	if !dec.team.Cholesky(dec.inverse) {
		return 0
	}
	kernel.SolveLower(dec.inverse, dec.step)
	decrement := kernel.Dot(dec.step, dec.step)
	kernel.SolveLowerT(dec.inverse, dec.step)

	length := min(1, 4/math.Sqrt(decrement)*math.Sqrt(float64(n))/2)
	for j, v := range dec.step {
		if v < 0 {
			length = min(length, -toBoundary*dec.d[j]/v)
		}
	}
	for ; length > leastBarrierStep; length /= 2 {
		for j, d := range dec.d {
			dec.trial[j] = d + length*dec.step[j]
		}
		barrier := dec.evaluate(dec.trial)
		if length*kernel.Dot(w, dec.step)/mu+barrier-dec.barrier >= sufficientIncrease*length*decrement {
			dec.d, dec.trial, dec.barrier = dec.trial, dec.d, barrier
			return math.Sqrt(decrement)
		}
	}
	dec.evaluate(dec.d)
	return 0
}

// maximise follows the central path until only the share last of wᵀd can be missing.
func (dec *decomposer) maximise(w []float64, last float64, stop func() bool) {
	n := float64(len(dec.d))
	for share := firstBarrierGap; ; share = max(share/4, last) {
		mu := share * kernel.Dot(w, dec.d) / n
		for range 6 {
			if stop() || dec.improve(w, mu) < math.Sqrt(n)/4 {
				break
			}
		}
		if share == last || stop() {
			return
		}
	}
}
