package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A decomposer finds a diagonal decomposition: a large d ≥ 0 with H − diag(d)
// positive definite. It uses Newton's method on the barrier problem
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

	factor, inverse kernel.Matrix
	step, trial     []float64
	barrier         float64 // at d, for which factor is the Cholesky factor
}

// newDecomposer returns nil if H is singular, which leaves no diagonal to spare.
// It owns h.
func newDecomposer(h kernel.Matrix, team kernel.Team) *decomposer {
	n := h.Rows
	dec := &decomposer{h: h, team: team, d: make([]float64, n), step: make([]float64, n), trial: make([]float64, n),
		factor: kernel.NewMatrix(n, n), inverse: kernel.NewMatrix(n, n)}
	for j := range n {
		h.Set(j, j, h.At(j, j)*(1-decompositionMargin*float64(n)))
	}
	if math.IsNaN(dec.evaluate(dec.d)) {
		return nil
	}
	// No dⱼ can exceed 1/H⁻¹[j,j], and 1/n of each always fits.
	team.CholeskyInverse(dec.inverse, dec.factor)
	for share := 0.25; share > leastStartShare/float64(n); share /= 4 {
		for j := range n {
			dec.d[j] = share / dec.inverse.At(j, j)
		}
		if dec.barrier = dec.evaluate(dec.d); !math.IsNaN(dec.barrier) {
			return dec
		}
	}
	return nil
}

// evaluate factorises H − diag(d) and returns the barrier, or NaN outside its domain.
func (dec *decomposer) evaluate(d []float64) float64 {
	n := int64(len(d))
	dec.work += n * n * (n/24 + 40)
	dec.factor.CopyFrom(dec.h)
	for j, v := range d {
		dec.factor.Set(j, j, dec.h.At(j, j)-v)
	}
	if !dec.team.Cholesky(dec.factor) {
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
	dec.work += int64(n * n * (n/8 + 80))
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

// maximise follows the central path until only a small share of wᵀd can be missing.
func (dec *decomposer) maximise(w []float64, stop func() bool) {
	n := float64(len(dec.d))
	for share := firstBarrierGap; ; share = max(share/4, lastBarrierGap) {
		mu := share * kernel.Dot(w, dec.d) / n
		for range 6 {
			if stop() || dec.improve(w, mu) < math.Sqrt(n)/4 {
				break
			}
		}
		if share == lastBarrierGap || stop() {
			return
		}
	}
}
