package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// Moments describe a market by its expected returns and its covariance, which is
//
//	Cov + diag(Specific)   or   LoadingsᵀLoadings + diag(Specific).
//
// The second form, a factor model, never builds an n×n matrix.
type Moments struct {
	// Cov must be positive semidefinite; it may be singular.
	Cov mat.Symmetric
	// Loadings has a column per asset and a row per factor. The factors are
	// uncorrelated and have unit variance.
	Loadings mat.Matrix
	// Specific is each asset's own variance. Nil means none.
	Specific []float64
	// Mean is each asset's expected return. Nil means unknown.
	Mean []float64
	// Names and PeriodsPerYear are as in [History].
	Names          []string
	PeriodsPerYear float64
}

// FromMoments builds a market from given moments. A covariance that misses
// being semidefinite only by the rounding of printed digits is repaired, and
// results carry a warning; any other is refused.
func FromMoments(in Moments) (_ *Market, err error) {
	defer memory.Recover(&err)
	n, err := in.validate()
	if err != nil {
		return nil, err
	}
	m, err := newMarket(in.Names, n)
	if err != nil {
		return nil, err
	}
	scale := cmp.Or(in.PeriodsPerYear, 1)
	m.mean, m.risk.Diagonal = slices.Clone(in.Mean), slices.Clone(in.Specific)
	floats.Scale(scale, m.mean)
	floats.Scale(scale, m.risk.Diagonal)
	if !check.IsNil(in.Loadings) {
		factor := new(mat.Dense)
		factor.Scale(math.Sqrt(scale), in.Loadings)
		m.risk.F = factor
		return m, nil
	}
	cov := mat.NewSymDense(n, nil)
	cov.ScaleSym(scale, in.Cov)
	if m.warnings, err = repair(cov, m.names, "covariance matrix"); err != nil {
		return nil, err
	}
	m.risk.Q = cov
	return m, nil
}

// validate returns the number of assets.
func (in *Moments) validate() (int, error) {
	if check.IsNil(in.Cov) == check.IsNil(in.Loadings) {
		return 0, errors.New("the moments need one model of risk: give either Cov or Loadings")
	}
	name, risk := "Loadings", in.Loadings
	if check.IsNil(risk) {
		name, risk = "Cov", in.Cov
	}
	_, n := risk.Dims()
	return n, check.First(checkPeriods(in.PeriodsPerYear), check.Matrix(name, risk),
		check.Finite("Mean", in.Mean, n), check.NonNegative("Specific", in.Specific, n))
}

// repair makes cov positive semidefinite if it nearly is, with a warning, and else refuses it.
func repair(cov *mat.SymDense, names []string, what string) (warnings []string, err error) {
	refusal := "the " + what + " is not positive semidefinite"
	n := len(names)
	deviation := make([]float64, n)
	for j := range n {
		if cov.At(j, j) < 0 {
			return nil, fmt.Errorf("%s: the variance of %q is negative; check the diagonal", refusal, names[j])
		}
		deviation[j] = math.Sqrt(cov.At(j, j))
	}
	limit := printedRoundOff * math.Sqrt(float64(n))
	corr := kernel.NewMatrix(n, n)
	for i := range n {
		for j := i + 1; j < n; j++ {
			if v := cov.At(i, j); math.Abs(v) > (1+limit)*deviation[i]*deviation[j] {
				return nil, fmt.Errorf("%s: the correlation of %q and %q is beyond ±1; check their entries", refusal, names[i], names[j])
			} else if v != 0 {
				corr.Set(i, j, v/deviation[i]/deviation[j])
			}
		}
	}
	shift, ok := leastShift(corr, eigenvalueRoundOff*float64(n), limit)
	if !ok {
		return nil, errors.New(refusal + ", so some portfolio would have a negative variance: " +
			"estimate every entry from the same dates and keep more digits, or give the history itself")
	}
	if shift > 0 {
		for j := range n {
			cov.SetSym(j, j, cov.At(j, j)*(1+shift))
		}
		warnings = append(warnings, fmt.Sprintf(
			"the %s misses being semidefinite by the rounding of its digits; each variance was raised by %.1e of itself", what, shift))
	}
	return warnings, nil
}

// leastShift returns, to within a few percent, the least s ≤ limit for which
// C + sI is positive definite, or 0 if s = roundOff will do. C has a unit diagonal
// and lies above the diagonal of corr; the rest of corr is scratch space.
//
// It bisects on log s with a Cholesky factorisation, of n³/3 operations, at each
// step: one for a sound matrix, and about ten for one that needs repair.
func leastShift(corr kernel.Matrix, roundOff, limit float64) (float64, bool) {
	definite := func(shift float64) bool {
		for i := range corr.Rows {
			for j := range i {
				corr.Set(i, j, corr.At(j, i))
			}
			corr.Set(i, i, 1+shift)
		}
		return kernel.Cholesky(corr, 1)
	}
	if definite(roundOff) {
		return 0, true
	}
	if !definite(limit) {
		return 0, false
	}
	for roundOff*1.05 < limit {
		if middle := math.Sqrt(roundOff * limit); definite(middle) {
			limit = middle
		} else {
			roundOff = middle
		}
	}
	return limit, true
}
