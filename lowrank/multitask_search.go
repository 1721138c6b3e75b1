package lowrank

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

const (
	multitaskStarts = 4
	fitMemory       = 30
	// startSteps limits the fit that gives a first start.
	startSteps = 200
)

// search is auto for multitask models. With U and V eliminated the objective
// is loss(W) + η·dist²(W, rank ≤ κ), which is smooth wherever the projection is
// unique. The first start is the ridge fit of each task; the others add noise to it.
// This is variable projection, in the manner of Golub and Pereyra. A step costs
// one pass over the examples and one projection of W.
func (l *logistic) search(run *method.Run) (method.Stop, error) {
	ridge := make([]float64, l.size())
	l.fitStart(run, ridge, l.eta)
	run.Offer(l.join(ridge), nil)

	steps := stepLimit(run.Budget()/multitaskStarts, l.cost(), run)
	return run.EachStart(multitaskStarts, func(start int, rng *rand.Rand, _ *method.Meter) method.Stop {
		w := slices.Clone(ridge)
		for j := 0; start > 0 && j < len(w); j++ {
			w[j] *= 1 + 2*rng.NormFloat64()
		}
		result := l.fit(w, l.eta, sets.Warm(l.set), smooth.Options{MaxIter: steps, Stop: run.Cancelled}, run.Team().Alone())
		evaluations := int64(result.Evaluations)
		run.Count(method.Counts{Iterations: int64(result.Iterations), Projections: evaluations, Work: evaluations * int64(l.cost())})
		run.Offer(l.join(w), &method.Residuals{Stationarity: result.Stationarity})
		if result.Status == smooth.Limit {
			return method.Budget
		}
		return method.Converged
	}), nil
}

// fitStart fits each task on its own, with a ridge of eta.
func (l *logistic) fitStart(run *method.Run, w []float64, eta float64) {
	o := smooth.Options{MaxIter: min(startSteps, stepLimit(0, l.cost(), run)), Stop: run.Cancelled}
	result := l.fit(w, eta, sets.Zero{}, o, run.Team().Alone())
	run.Count(method.Counts{Work: int64(result.Evaluations) * int64(l.cost())})
}

// cost returns the counted work of one evaluation.
func (l *logistic) cost() float64 {
	work := float64(l.size()) * float64(4*fitMemory+20*l.set.Cols)
	for _, examples := range l.examples {
		work += float64(examples.Cols) * float64(2*examples.Rows+80)
	}
	return work
}

// fit minimises loss(W) + eta·dist²(W, near) from w, in place. L-BFGS works on
// z = Lᵀw for each task, so that neither the units of the features nor their
// correlations slow it.
func (l *logistic) fit(w []float64, eta float64, near sets.Set, o smooth.Options, team kernel.Team) smooth.Result {
	n, factors := l.set.Cols, l.preconditioners(eta, team)
	unwhiten := func(z []float64) {
		copy(w, z)
		for t, factor := range factors {
			kernel.SolveLowerT(factor, w[t*n:(t+1)*n])
		}
	}
	own := make([]float64, len(w))
	objective := func(z, grad []float64) (float64, error) {
		unwhiten(z)
		near.Project(own, w)
		floats.SubTo(own, w, own)
		value := l.loss(w, grad) + eta*kernel.Dot(own, own)
		kernel.Axpy(2*eta, own, grad)
		for t, factor := range factors {
			kernel.SolveLower(factor, grad[t*n:(t+1)*n])
		}
		return value, nil
	}
	z := make([]float64, len(w))
	for t, factor := range factors {
		for i := range n {
			kernel.Axpy(w[t*n+i], factor.Row(i)[:i+1], z[t*n:t*n+i+1])
		}
	}
	o.Tol = fitTolerance
	result := smooth.NewLBFGS(len(z), fitMemory).Minimise(model.Func(objective), z, o)
	unwhiten(z)
	return result
}

// preconditioners returns for each task the Cholesky factor L of XᵀX/10 + 2·eta·I,
// which is its Hessian where every example has the variance p(1 − p) = 1/10.
func (l *logistic) preconditioners(eta float64, team kernel.Team) []kernel.Matrix {
	n, factors := l.set.Cols, make([]kernel.Matrix, len(l.examples))
	for t, examples := range l.examples {
		factors[t] = packed(n, n)
		for jitter, done := firstJitter, false; !done; jitter *= 100 { // for features that depend on one another
			team.Poll(len(l.examples)*n, examples.Cols)
			team.Gram(factors[t], examples)
			kernel.Scale(0.1, factors[t].Data)
			for j := range n {
				factors[t].Set(j, j, math.Max(factors[t].At(j, j)*(1+jitter)+2*eta, minDiagonal))
			}
			done = team.Cholesky(factors[t])
		}
	}
	return factors
}
