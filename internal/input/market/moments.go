package market

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// ReadMoments reads a covariance matrix and, unless meanPath is "", expected
// returns. Assets without names are named 1 to n. Definiteness is not checked.
func ReadMoments(covPath, meanPath string, o Options) (*Data, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	t, err := table.Open(covPath, o.Format)
	if err != nil {
		return nil, err
	}
	m, err := t.Symmetric()
	if err != nil {
		if f, _ := t.Frame(); f != nil && f.Rows() > 1 && f.IsWord(1, 0) && table.IsDate(f.Text(1, 0)) {
			return nil, f.Errorf(1, 0, "is a date, so this is a history and no covariance matrix; give it without %s", setting.Name("cov"))
		}
		return nil, err
	}
	t.Notes = m.Notes
	whole := &Data{Names: m.Names}
	if m.Names == nil {
		whole.Names = numbered(m.N)
	}
	if meanPath != "" {
		whole.excluded = o.Exclude
		if whole.Mean, err = whole.ReadMeans(meanPath, o.Format); err != nil {
			return nil, err
		}
	}
	s := dataFile{Table: t, exclude: newExclusions(o.Exclude)}
	p := momentsPanel(s, whole.Names, whole.Mean, mat.NewSymDense(m.N, m.Values))
	if err := s.exclude.check(); err != nil {
		return nil, err
	}
	p.Warnings = append(p.Warnings, whole.Warnings...)
	return p.Data(o)
}

// momentsPanel holds the moments of the assets that are not excluded.
func momentsPanel(s dataFile, names []string, mean []float64, cov *mat.SymDense) *Panel {
	kept := s.exclude.filter(names)
	if len(kept) > 0 && len(kept) < len(names) {
		whole := cov
		cov = &mat.SymDense{}
		cov.SubsetSym(whole, kept)
	}
	return &Panel{
		Names: order.Gather(names, kept), Input: moments, Warnings: slices.Clone(s.Notes),
		file: s.Name, moments: &Data{Mean: order.Gather(mean, kept), Cov: cov},
	}
}

func (p *Panel) momentsData(o Options) (*Data, error) {
	if len(p.Names) == 0 {
		return nil, errNoAssets
	}
	if o.From != "" || o.To != "" || o.Input != "" || o.LogReturns || o.Track != "" {
		return nil, fmt.Errorf("%s holds moments, not a history; leave out %s, %s, %s, %s and %s",
			p.file, setting.Name("from"), setting.Name("to"), setting.Name("input"), setting.Name("returns"), setting.Name("track"))
	}
	d := p.moments
	d.Names, d.Input, d.Warnings, d.PeriodsPerYear, d.excluded = p.Names, moments, p.Warnings, o.PeriodsPerYear, o.Exclude
	return d, nil
}

// Dropped reports whether name was in the files but left out by Options.Exclude,
// Missing or Track. Side files may still list such an asset.
func (d *Data) Dropped(name string) bool { return newExclusions(d.excluded).drop[name] }

// ReadMeans reads expected returns, as written, in the order of d.Names. The file
// has the columns asset and mean; a bare column of numbers fits assets named 1 to n.
// What it assumes about the file is added to d.Warnings.
func (d *Data) ReadMeans(path string, f table.Format) ([]float64, error) {
	t, err := table.OpenFramed(path, f)
	if err != nil {
		return nil, err
	}
	s := dataFile{Table: t}
	names, top, column, err := s.meanColumns()
	if err != nil {
		return nil, err
	}
	if top > 0 && t.IsWord(0, column) && t.Column(meanHeaders...) < 0 {
		d.Warnings = append(d.Warnings, fmt.Sprintf("%s has no column mean, so the column %q was read as expected returns", t.Name, t.Text(0, column)))
	}
	position, dropped := make(map[string]int, len(d.Names)), newExclusions(d.excluded).drop
	for k, name := range d.Names {
		position[name] = k
	}
	mean := make([]float64, len(d.Names))
	for r, name := range names {
		k, ok := position[name]
		switch {
		case dropped[name]:
			continue
		case !ok && t.Width(0) == 1:
			return nil, t.Errorf(top+r, 0, "belongs to no asset; give the file the columns asset and mean")
		case !ok:
			return nil, t.Errorf(top+r, s.nameColumn(column), "is not an asset; %s", Suggest(name, d.Names))
		}
		if mean[k], err = s.required(top+r, column); err != nil {
			return nil, err
		}
		delete(position, name)
	}
	lacking := slices.DeleteFunc(slices.Clone(d.Names), func(name string) bool {
		_, ok := position[name]
		return !ok || dropped[name]
	})
	if len(lacking) > 0 {
		return nil, fmt.Errorf("%s has no mean for %s; add a row for every asset", t.Name, some(lacking))
	}
	d.Warnings = append(d.Warnings, t.Notes...)
	return mean, nil
}

var meanHeaders = []string{"mean", "expected return", "mu", "return"}

// meanColumns returns the name in each row from top on, and the column of means.
func (s dataFile) meanColumns() (names []string, top, column int, err error) {
	width := s.Width(0)
	column = s.Column(meanHeaders...)
	if column < 0 && width > 2 || width > 2 && s.Column(assetHeaders...) < 0 {
		return nil, 0, 0, fmt.Errorf("%s: line %d: the header is %s; it needs the columns asset and mean", s.Name, s.Line(0), some(s.texts(0)))
	}
	if column < 0 {
		column = width - 1
	}
	if s.IsWord(0, column) || s.Text(0, 0) == "" {
		top = 1
	}
	if width == 1 {
		return numbered(s.Rows() - top), top, column, nil
	}
	at := s.nameColumn(column)
	names, err = s.Names(s.Rows()-top, func(r int) (int, int) { return top + r, at })
	return names, top, column, err
}

// nameColumn is the one headed asset, or else the other of two.
func (s dataFile) nameColumn(means int) int {
	if j := s.Column(assetHeaders...); j >= 0 {
		return j
	}
	return 1 - means
}
