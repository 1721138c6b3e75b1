package dpa

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// The most rows that are factored unasked and on request: 200 MB and 3.2 GB.
	mostFactored, mostFactoredOnRequest = 5000, 20000
	// Power steps approach the largest eigenvalue from below, hence the headroom.
	powerSteps, headroom = 20, 1.15
)

// A metric is AAᵀ + P, the matrix of the y-step: either factored, or λI for
// P = λI − AAᵀ.
type metric struct {
	factor      kernel.Matrix
	lambda      float64 // zero if factored
	setUp, cost int64   // the work to make it, and to solve with it
}

// shouldFactor reports whether the fewer iterations of P = 0 are likely to repay
// its factor: the solves must not dwarf the products, nor the set-up the budget.
func shouldFactor(a *matrix, budget float64) bool {
	square := int64(a.m) * int64(a.m)
	return a.m <= mostFactored && square <= 20*a.cost+1e5 && float64(a.factorCost()) <= budget/2
}

func (a *matrix) factorCost() int64 { return factorCost(a.m, int(a.cost/int64(max(a.m, 1)))) }

func newMetric(run *method.Run, a *matrix, set settings) metric {
	if set.p == "zero" || set.p == "auto" && shouldFactor(a, set.budget) {
		if l, ok := factorRows(run, a); ok {
			return metric{factor: l, setUp: a.factorCost(), cost: int64(a.m) * int64(a.m)}
		}
	}
	return metric{lambda: headroom * largestEigenvalue(run, a), setUp: 2 * powerSteps * a.cost, cost: int64(a.m)}
}

// factorRows returns the Cholesky factor of AAᵀ + ridge·I.
func factorRows(run *method.Run, a *matrix) (l kernel.Matrix, ok bool) {
	if a.sparse == nil {
		l = gram(run, a.dense)
	} else {
		l = sparseGram(run, a.sparse, a.n)
	}
	for i := range a.m {
		l.Row(i)[i] += ridge
	}
	for _, i := range a.slackRow {
		l.Row(i)[i]++
	}
	return l, cholesky(run, l)
}

// largestEigenvalue estimates that of AAᵀ, which rows of unit length make at least 1.
func largestEigenvalue(run *method.Run, a *matrix) float64 {
	v, image := make([]float64, a.m), make([]float64, a.n+len(a.slackRow))
	rng := run.Rand(0)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	for step := 0; step < powerSteps && kernel.Norm(v) > 0 && !run.Cancelled(); step++ {
		kernel.Scale(1/kernel.Norm(v), v)
		a.mulT(image, v)
		a.mul(v, image)
	}
	return max(1, kernel.Norm(v))
}

// solve sets v to (AAᵀ + P)⁻¹v.
func (m *metric) solve(v []float64) {
	if m.lambda > 0 {
		kernel.Scale(1/m.lambda, v)
	} else {
		kernel.CholeskySolve(m.factor, v)
	}
}
