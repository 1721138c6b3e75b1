package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// A FactorModel describes a market whose covariance is
//
//	Loadings·Covariance·Loadingsᵀ + diag(Specific).
type FactorModel struct {
	// Names has a distinct name per asset, and Factors per factor. Nil means "1", "2", ….
	Names, Factors []string
	// Loadings has a row per asset and a column per factor.
	Loadings mat.Matrix
	// Covariance is that of the factors. It must be positive semidefinite, and
	// may be singular. Nil means the identity.
	Covariance mat.Symmetric
	// Specific is each asset's own variance, and Mean its expected return. Nil
	// means none and unknown.
	Specific, Mean []float64
	// PeriodsPerYear is as in [History].
	PeriodsPerYear float64
}

// A factorModel is what a market keeps of a FactorModel for exposures and shares of risk.
type factorModel struct {
	names      []string
	loadings   *mat.Dense    // a row per factor
	covariance *mat.SymDense // in the market's units
}

// FromFactors builds a market from a factor model. For n assets and k factors
// it takes O(nk²) time and O(nk) memory. A covariance that is not semidefinite
// is treated as by [FromMoments].
func FromFactors(in FactorModel) (_ *Market, err error) {
	defer memory.Recover(&err)
	if err := in.validate(); err != nil {
		return nil, err
	}
	n, k := in.Loadings.Dims()
	m, err := newMarket(in.Names, n)
	if err != nil {
		return nil, err
	}
	scale := cmp.Or(in.PeriodsPerYear, 1)
	f := &factorModel{names: slices.Clone(in.Factors), loadings: mat.DenseCopyOf(in.Loadings.T()), covariance: mat.NewSymDense(k, nil)}
	for i := range k {
		f.covariance.SetSym(i, i, scale)
		if in.Factors == nil {
			f.names = append(f.names, strconv.Itoa(i+1))
		}
	}
	if !check.IsNil(in.Covariance) {
		f.covariance.ScaleSym(scale, in.Covariance)
	}
	if m.warnings, err = repair(f.covariance, f.names, "factor covariance"); err != nil {
		return nil, err
	}
	m.factors, m.mean, m.risk.Diagonal = f, slices.Clone(in.Mean), slices.Clone(in.Specific)
	floats.Scale(scale, m.mean)
	floats.Scale(scale, m.risk.Diagonal)
	if root := squareRoot(f.covariance); root != nil {
		independent := new(mat.Dense)
		independent.Mul(root, f.loadings)
		m.risk.F = independent
	}
	return m, nil
}

func (in *FactorModel) validate() error {
	if check.IsNil(in.Loadings) {
		return errors.New("the factor model has no Loadings: give a row per asset and a column per factor")
	}
	n, k := in.Loadings.Dims()
	if n == 0 || k == 0 {
		return fmt.Errorf("the Loadings have %d assets and %d factors: give at least one of each", n, k)
	}
	for i, name := range in.Factors {
		if slices.Contains(in.Factors[:i], name) {
			return fmt.Errorf("two factors are named %q: give each its own name", name)
		}
	}
	if !check.IsNil(in.Covariance) {
		if size := in.Covariance.SymmetricDim(); size != k {
			return fmt.Errorf("the Covariance is %d×%d: give a row and a column for each of the %d columns of Loadings", size, size, k)
		}
		if err := check.Matrix("Covariance", in.Covariance); err != nil {
			return err
		}
	}
	return check.First(checkPeriods(in.PeriodsPerYear), check.Length("Factors", in.Factors, k), check.Matrix("Loadings", in.Loadings),
		check.Finite("Mean", in.Mean, n), check.NonNegative("Specific", in.Specific, n))
}

// squareRoot returns an R with RᵀR = C and as many rows as the rank of the
// semidefinite C, or nil if that is 0. It is Cholesky's method with the pivot
// that has the largest share of its variance left, so units do not matter.
func squareRoot(c *mat.SymDense) *mat.Dense {
	k := c.SymmetricDim()
	rest := mat.DenseCopyOf(c)
	var rows []float64
	for range k {
		pivot, share := -1, eigenvalueRoundOff*float64(k)
		for i := range k {
			if rest.At(i, i) > share*c.At(i, i) {
				pivot, share = i, rest.At(i, i)/c.At(i, i)
			}
		}
		if pivot < 0 {
			break
		}
		row := floats.ScaleTo(make([]float64, k), 1/math.Sqrt(rest.At(pivot, pivot)), rest.RawRowView(pivot))
		for i, r := range row {
			floats.AddScaled(rest.RawRowView(i), -r, row)
		}
		for i := range k {
			rest.Set(i, pivot, 0)
			rest.Set(pivot, i, 0)
		}
		rows = append(rows, row...)
	}
	if rows == nil {
		return nil
	}
	return mat.NewDense(len(rows)/k, k, rows)
}

// loadingsOn returns each asset's loading on the named factor, or nil if there is none.
func (m *Market) loadingsOn(factor string) []float64 {
	if m.factors == nil || !slices.Contains(m.factors.names, factor) {
		return nil
	}
	return m.factors.loadings.RawRowView(slices.Index(m.factors.names, factor))
}
