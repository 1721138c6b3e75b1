package market

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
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
	if err := applyCornerUnit(t, m); err != nil {
		return nil, err
	}
	t.Notes = m.Notes
	whole := &Data{Names: m.Names}
	if m.Names == nil {
		whole.Names = numbered(m.N)
	}
	if meanPath != "" {
		whole.excluded, whole.Cov = o.Exclude, mat.NewSymDense(m.N, m.Values)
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

var squared = regexp.MustCompile(`²|\^ ?2|\*\*2|squared`)

// applyCornerUnit converts a covariance matrix whose corner gives a unit such as %².
func applyCornerUnit(t *table.Table, m *table.Matrix) error {
	rest, places := table.SplitUnit(m.Corner)
	percentCell := false
	for j := 1; places > 0 && j < t.Width(t.Rows()-1); j++ {
		percentCell = percentCell || t.IsPercent(t.Rows()-1, j)
	}
	switch {
	case places == 0, percentCell:
		return nil
	case !squared.MatchString(rest):
		return fmt.Errorf("%s: %q may be the unit of the covariances or of the returns behind them; "+
			"write %%² in the corner for returns in percent, or else give plain fractions", t.Name, m.Corner)
	}
	for k, v := range m.Values {
		m.Values[k] = decimal.MovePoint(v, 2*places)
	}
	return nil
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
	if err := o.refuseHistory(p.file, moments); err != nil {
		return nil, err
	}
	d := p.moments
	d.Names, d.Input, d.Warnings, d.PeriodsPerYear, d.excluded = p.Names, moments, p.Warnings, o.PeriodsPerYear, o.Exclude
	return d, nil
}

// refuseHistory refuses the options that only a history can meet, for a file that holds something else.
func (o Options) refuseHistory(file, content string) error {
	if o.From == "" && o.To == "" && o.Input == "" && !o.LogReturns && o.Track == "" {
		return nil
	}
	return fmt.Errorf("%s holds %s, not a history; leave out %s, %s, %s, %s and %s",
		file, content, setting.Name("from"), setting.Name("to"), setting.Name("input"), setting.Name("returns"), setting.Name("track"))
}

// Dropped reports whether name was in the files but left out by Options.Exclude,
// Missing or Track. Side files may still list such an asset.
func (d *Data) Dropped(name string) bool { return newExclusions(d.excluded).drop[name] }

// ReadMeans reads expected returns, per period as written, in the order of d.Names. The file
// has the columns asset and mean; a bare column of numbers fits assets named 1 to n.
// What it assumes about the file is added to d.Warnings.
func (d *Data) ReadMeans(path string, f table.Format) ([]float64, error) {
	position, dropped := positions(d.Names), newExclusions(d.excluded).drop
	s, err := openSheet(path, f, &meanSheets, func(name string) bool { _, ok := position[name]; return ok || dropped[name] })
	if err != nil {
		return nil, err
	}
	if s.key >= 0 {
		if _, err := s.Names(len(s.rows), func(r int) (int, int) { return s.rows[r], s.key }); err != nil {
			return nil, err
		}
	}
	mean, column := make([]float64, len(d.Names)), s.columnsOf(numberCells)[0]
	for _, i := range s.rows {
		name := s.name(i)
		k, ok := position[name]
		switch {
		case dropped[name]:
			continue
		case !ok && s.key < 0:
			return nil, s.Errorf(i, 0, "belongs to no asset; give the table the columns asset and mean")
		case !ok:
			return nil, s.Errorf(i, s.key, "is not an asset; %s", Suggest(name, d.Names))
		}
		if mean[k], err = s.number(i, column); err != nil {
			return nil, err
		}
		if math.IsNaN(mean[k]) {
			return nil, s.Errorf(i, column, "is a missing value; a number is needed there")
		}
		delete(position, name)
	}
	lacking := slices.DeleteFunc(slices.Clone(d.Names), func(name string) bool {
		_, ok := position[name]
		return !ok || dropped[name]
	})
	if len(lacking) > 0 {
		return nil, fmt.Errorf("%s has no mean for %s; add a row for every asset", s.Name, some(lacking))
	}
	d.Warnings = append(d.Warnings, s.Notes...)
	d.warnOfPercentMeans(s.Name, mean)
	return mean, nil
}

var meanSheets = sheetKind{keys: assetHeaders, meaning: "expected returns", columns: []sheetColumn{{name: "mean", series: true,
	synonyms: strings.Fields("expectedreturn mu return expectedreturns expreturn meanreturn means returns averagereturn forecast " +
		"expectedreturnpa expectedreturnannual expectedannualreturn annualreturn returnpa")}}}
