package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// An extraction finds a large d ≥ 0 with H − diag(d) positive definite, by
// Newton's method on the barrier problem
//
//	maximise wᵀd/μ + log det(H − diag d) + Σ log dⱼ.
//
// Each iterate has passed a Cholesky factorisation, so it may be stopped anywhere.
type extraction struct {
	h    kernel.Matrix
	d    []float64
	team kernel.Team
	work int64

	factor, inverse kernel.Matrix
	step, trial     []float64
	barrier         float64 // at d, for which factor is the Cholesky factor
}

// newExtraction returns nil if H is singular, which leaves no diagonal to spare.
// It owns h.
func newExtraction(h kernel.Matrix, team kernel.Team) *extraction {
	n := h.Rows
	e := &extraction{h: h, team: team, d: make([]float64, n), step: make([]float64, n), trial: make([]float64, n),
		factor: kernel.NewMatrix(n, n), inverse: kernel.NewMatrix(n, n)}
	for j := range n {
		// The margin keeps R definite in spite of the factorisation's round-off.
		h.Set(j, j, h.At(j, j)*(1-1e-14*float64(n)))
	}
	if math.IsNaN(e.evaluate(e.d)) {
		return nil
	}
	// No dⱼ can exceed 1/H⁻¹[j,j], and 1/n of each always fits.
	team.CholeskyInverse(e.inverse, e.factor)
	for share := 0.25; share > 0.05/float64(n); share /= 4 {
		for j := range n {
			e.d[j] = share / e.inverse.At(j, j)
		}
		if e.barrier = e.evaluate(e.d); !math.IsNaN(e.barrier) {
			return e
		}
	}
	return nil
}

// evaluate factorises H − diag(d) and returns the barrier, or NaN outside its domain.
func (e *extraction) evaluate(d []float64) float64 {
	n := int64(len(d))
	e.work += n * n * (n/24 + 40)
	e.factor.CopyFrom(e.h)
	for j, v := range d {
		e.factor.Set(j, j, e.h.At(j, j)-v)
	}
	if !e.team.Cholesky(e.factor) {
		return math.NaN()
	}
	sum := 0.0
	for j, v := range d {
		sum += 2*math.Log(e.factor.At(j, j)) + math.Log(v)
	}
	return sum
}

// improve takes one damped Newton step for the weights w/μ and returns the
// Newton decrement before it, or zero if it can go no further.
func (e *extraction) improve(w []float64, mu float64) float64 {
	n := len(e.d)
	e.work += int64(n * n * (n/8 + 80))
	e.team.CholeskyInverse(e.inverse, e.factor)
	for j, d := range e.d {
		row := e.inverse.Row(j)
		e.step[j] = w[j]/mu - row[j] + 1/d
		for i, v := range row[:j+1] {
			row[i] = v * v
		}
		row[j] += 1 / (d * d)
	}
	if !e.team.Cholesky(e.inverse) {
		return 0
	}
	kernel.SolveLower(e.inverse, e.step)
	decrement := kernel.Dot(e.step, e.step)
	kernel.SolveLowerT(e.inverse, e.step)

	length := min(1, 4/math.Sqrt(decrement)*math.Sqrt(float64(n))/2)
	for j, v := range e.step {
		if v < 0 {
			length = min(length, -0.8*e.d[j]/v)
		}
	}
	for ; length > 1e-6; length /= 2 {
		for j, d := range e.d {
			e.trial[j] = d + length*e.step[j]
		}
		barrier := e.evaluate(e.trial)
		if length*kernel.Dot(w, e.step)/mu+barrier-e.barrier >= 0.2*length*decrement {
			e.d, e.trial, e.barrier = e.trial, e.d, barrier
			return math.Sqrt(decrement)
		}
	}
	e.evaluate(e.d)
	return 0
}

// maximise follows the central path until only a small share of wᵀd can be missing.
func (e *extraction) maximise(w []float64, stop func() bool) {
	const from, to = 4.0, 0.02
	n := float64(len(e.d))
	for share := from; ; share = max(share/4, to) {
		mu := share * kernel.Dot(w, e.d) / n
		for range 6 {
			if stop() || e.improve(w, mu) < math.Sqrt(n)/4 {
				break
			}
		}
		if share == to || stop() {
			return
		}
	}
}
