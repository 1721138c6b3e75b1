package market

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A FactorModel is the covariance B·F·Bᵀ + D of the assets of a [Data].
type FactorModel struct {
	Names      []string      // of the factors
	Loadings   *mat.Dense    // B: assets × factors
	Covariance *mat.SymDense // F
	Specific   []float64     // the diagonal of D

	common []float64 // the diagonal of B·F·Bᵀ
}

// FactorFiles are the paths of a factor model. Without Covariance F is the identity, and without Specific D is 0.
type FactorFiles struct{ Loadings, Covariance, Specific string }

// ReadFactors reads a factor model, whose assets are those of the loadings.
// Definiteness is not checked.
func ReadFactors(files FactorFiles, o Options) (*Data, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	l, err := readLoadings(files.Loadings, o.Format)
	if err != nil {
		return nil, err
	}
	if err := o.refuseHistory(l.Name, "a factor model"); err != nil {
		return nil, err
	}
	exclude := newExclusions(o.Exclude)
	kept := exclude.filter(l.assets)
	if err := exclude.check(); err != nil {
		return nil, err
	}
	if len(kept) == 0 {
		return nil, errNoAssets
	}
	for to, from := range kept {
		copy(l.values.RawRowView(to), l.values.RawRowView(from))
	}
	k := len(l.factors)
	if err := table.CheckCells(k, k); err != nil {
		return nil, fmt.Errorf("%s: %w", l.Name, err)
	}
	m := &FactorModel{Names: l.factors, Loadings: mat.NewDense(len(kept), k, l.values.RawMatrix().Data[:len(kept)*k]), Covariance: mat.NewSymDense(k, nil)}
	d := &Data{Names: order.Gather(l.assets, kept), Factors: m, Input: factors, PeriodsPerYear: o.PeriodsPerYear, Warnings: l.Notes, excluded: o.Exclude}
	for f := range k {
		m.Covariance.SetSym(f, f, 1)
	}
	if files.Covariance != "" {
		if err := d.readFactorCovariance(files.Covariance, o.Format, l); err != nil {
			return nil, err
		}
	}
	m.common, m.Specific = m.commonVariances(), make([]float64, len(kept))
	if j := slices.IndexFunc(m.common, func(v float64) bool { return !(v <= largestReturn) }); j >= 0 {
		return nil, fmt.Errorf("%s: the factors give %q a variance of %g; check its loadings", l.Name, d.Names[j], m.common[j])
	}
	if files.Specific == "" {
		d.warnf("without %s no asset has a risk of its own, so the risk of a few holdings is understated", setting.Name("specific"))
		return d, nil
	}
	if err := d.readSpecific(files, o.Format); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *Data) warnf(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// readFactorCovariance matches the matrix to the factors of l by name, as headers are matched.
func (d *Data) readFactorCovariance(path string, f table.Format, l *loadingsFile) error {
	t, err := table.Open(path, f)
	if err != nil {
		return err
	}
	given, err := t.Symmetric()
	if err != nil {
		return err
	}
	if given.Names == nil {
		return fmt.Errorf("%s has no names, and factors are never matched by position; write those of %s on both edges", t.Name, l.Name)
	}
	if err := applyCornerUnit(t, given); err != nil {
		return err
	}
	d.Warnings = append(d.Warnings, given.Notes...)
	at := make([]int, len(l.factors))
	for k, name := range l.factors {
		at[k] = findHeader(given.Names, name)
		switch i, j := l.factorCell(k); {
		case at[k] < 0 && slices.Contains(given.Names, l.assets[0]):
			return l.Errorf(l.rows[0], l.key, "is a factor of %s; transpose the table, so that it has a row for each asset", t.Name)
		case at[k] < 0:
			return l.Errorf(i, j, "is not a factor of %s; use the same names in both tables: %s", t.Name, Suggest(name, given.Names))
		case slices.Contains(at[:k], at[k]):
			return l.Errorf(i, j, "repeats the factor %q; remove one of them", given.Names[at[k]])
		}
	}
	if unused := indices(given.N, func(k int) bool { return !slices.Contains(at, k) }); len(unused) > 0 {
		d.warnf("%s has no loadings on %s of %s, so they were taken as 0", l.Name, some(order.Gather(given.Names, unused)), t.Name)
	}
	cov := d.Factors.Covariance
	cov.SubsetSym(mat.NewSymDense(given.N, given.Values), at)
	ones := indices(len(at), func(k int) bool { return cov.At(k, k) == 1 })
	if len(ones) == len(at) && mat.Norm(cov, 1) > 1 {
		d.warnf("%s has 1 all along its diagonal; if it holds correlations, multiply each by the volatilities of its two factors", t.Name)
	}
	return nil
}

// Find returns the column of the loadings that name heads, or -1. A nil model has none.
func (m *FactorModel) Find(name string) int {
	if m == nil {
		return -1
	}
	return findHeader(m.Names, name)
}

// findHeader returns the position of name, or of the only name that differs from it in case, spacing, punctuation or unit; or -1.
func findHeader(names []string, name string) int {
	if k := slices.Index(names, name); k >= 0 {
		return k
	}
	key := func(header string) string { words, _ := table.SplitUnit(header); return table.Key(words) }
	want := key(name)
	if alike := indices(len(names), func(k int) bool { return key(names[k]) == want }); len(alike) == 1 {
		return alike[0]
	}
	return -1
}

// commonVariances returns bᵀFb for each row b of the loadings. It skips the zeros, of which industries leave many.
func (m *FactorModel) commonVariances() []float64 {
	n, _ := m.Loadings.Dims()
	cov, variances := mat.DenseCopyOf(m.Covariance), make([]float64, n)
	for j := range n {
		b := m.Loadings.RawRowView(j)
		for f, loading := range b {
			if loading != 0 {
				variances[j] += loading * floats.Dot(cov.RawRowView(f), b)
			}
		}
		variances[j] = math.Max(variances[j], 0)
	}
	return variances
}
