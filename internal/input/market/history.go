package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// fewestReturns is what a sample covariance needs.
const fewestReturns = 2

// Data closes the gaps as o.Missing says and converts to returns. It works in
// place, to keep a large history in memory once, and so uses up the panel.
func (p *Panel) Data(o Options) (*Data, error) {
	if o.Opening > 0 {
		return p.backtestData(o)
	}
	if p.moments != nil {
		return p.momentsData(o)
	}
	loaded := p.Names
	if err := p.matchFrequencies(o.Missing); err != nil {
		return nil, err
	}
	before := p.datesWithValues()
	if err := p.closeGaps(o.Missing); err != nil {
		return nil, err
	}
	d := &Data{Input: p.Input, Field: p.Field, Closes: p.Closes, PeriodsPerYear: cmp.Or(o.PeriodsPerYear, periodsPerYear(p.Dates))}
	d.excluded = append(without(loaded, p.Names), o.Exclude...)
	d.IndexName = p.Index
	if p.Index != "" {
		d.excluded = append(d.excluded, p.Index)
	}
	if p.Dates != nil {
		d.First, d.Last = p.label(0), p.label(p.Periods-1)
	}
	if o.PeriodsPerYear == 0 {
		p.warnOfCalendar(d.PeriodsPerYear)
	}
	if err := p.toPeriodReturns(before); err != nil {
		return nil, err
	}
	p.warnOfBadData(d.First)
	if o.LogReturns {
		for k, r := range p.Values {
			p.Values[k] = math.Log1p(r)
		}
	}
	d.Index = p.takeIndex()
	if len(p.Names) == 0 {
		return nil, errNoAssets
	}
	if p.Periods < len(p.Names) && !o.Regularised {
		p.warnf("there are fewer periods (%d) than assets (%d), so the sample covariance understates risk; "+
			"use a longer history, or a better estimate with %s", p.Periods, len(p.Names), setting.To("covariance", "auto"))
	}
	d.Dates = slices.Grow(d.Dates, len(p.Dates))
	for _, date := range p.Dates {
		d.Dates = append(d.Dates, date.Time)
	}
	d.Names, d.Returns, d.Warnings = p.Names, mat.NewDense(p.Periods, len(p.Names), p.Values), p.Warnings
	return d, nil
}

// datesWithValues returns the dates on which some series has a value.
func (p *Panel) datesWithValues() []table.Date {
	return p.datesOf(indices(p.Periods, func(t int) bool { return slices.ContainsFunc(p.row(t), isPresent) }))
}

// closeGaps drops the dates or the assets that have a gap. Dates on which no
// series has a value, such as holidays, go in either case.
func (p *Panel) closeGaps(missing string) error {
	p.keep(func(t int) bool { return slices.ContainsFunc(p.row(t), isPresent) }, all)
	needed := fewestReturns
	if p.Input == prices {
		needed++
	}
	if p.Periods < needed {
		return fmt.Errorf("%s has only %s of %s to use; at least %d are needed, so give a longer history", p.file, phrase.Count(p.Periods, "row"), p.Input, needed)
	}
	if err := p.closeIndexGaps(needed); err != nil {
		return err
	}
	gaps, broken := make([]int, len(p.Names)), make([]bool, p.Periods)
	for t := range p.Periods {
		if broken[t] = hasGap(p.row(t)); !broken[t] {
			continue
		}
		for k, v := range p.row(t) {
			if math.IsNaN(v) {
				gaps[k]++
			}
		}
	}
	culprits, periods := p.describeGaps(gaps), p.Periods
	assets := len(p.Names)
	if p.Index != "" {
		assets--
	}
	switch {
	case len(culprits) == 0:
	case missing == dropAssets && len(culprits) == assets:
		return fmt.Errorf("%s: every asset has missing values: %s; use %s, or %s and %s",
			p.file, some(culprits), setting.To("missing", "drop-dates"), setting.Name("from"), setting.Name("to"))
	case missing == dropAssets:
		p.keep(all, func(k int) bool { return gaps[k] == 0 })
		p.warnf("dropped %s with missing values: %s", phrase.Count(len(culprits), "asset"), some(culprits))
	default:
		p.keep(func(t int) bool { return !broken[t] }, all)
		if p.Periods < needed {
			return fmt.Errorf("%s: %d of %d dates have a value for every asset, which is too few, because of %s; use %s, or %s them",
				p.file, p.Periods, periods, some(culprits), setting.To("missing", "drop-assets"), setting.Name("exclude"))
		}
		p.warnf("using the %d of %d dates on which every asset has a value, because of %s; %s keeps the dates instead",
			p.Periods, periods, some(culprits), setting.To("missing", "drop-assets"))
	}
	return nil
}

// describeGaps names the series that have gaps, the worst first.
func (p *Panel) describeGaps(gaps []int) []string {
	worst := indices(len(gaps), func(k int) bool { return gaps[k] > 0 })
	slices.SortStableFunc(worst, func(a, b int) int { return cmp.Compare(gaps[b], gaps[a]) })
	culprits := make([]string, len(worst))
	for rank, k := range worst {
		culprits[rank] = fmt.Sprintf("%s (%d missing)", p.Names[k], gaps[k])
	}
	return culprits
}

// toReturns replaces prices by simple returns, each dated at its period's end.
func (p *Panel) toReturns() error {
	if p.Input != prices {
		return nil
	}
	for t := range p.Periods - 1 {
		row := p.row(t)
		for k, next := range p.row(t + 1) {
			r := next/row[k] - 1
			if r <= -1 || r > largestReturn {
				return fmt.Errorf("%s: %s goes from %g to %g on %s, which cannot be right; correct the price", p.file, p.Names[k], row[k], next, p.label(t+1))
			}
			row[k] = r
		}
	}
	p.Periods--
	p.Values = p.Values[:p.Periods*len(p.Names)]
	if p.Dates != nil {
		p.Dates = p.Dates[1:]
	}
	return nil
}
