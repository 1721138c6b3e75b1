package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// headedPercent returns the series whose name, or the header of whose column, gives percent as the unit.
func (p *Panel) headedPercent() []string {
	return order.Gather(p.Names, indices(len(p.Names), func(k int) bool {
		if table.NamesPercent(p.Names[k]) {
			return true
		}
		for t := range p.Periods {
			if isPresent(p.row(t)[k]) {
				_, j := p.origin.at(t, k)
				header := p.origin.Text(0, j)
				return header != p.Names[k] && table.NamesPercent(header)
			}
		}
		return false
	}))
}

// assumedPerYear is the frequency by which the size of returns is judged.
func (p *Panel) assumedPerYear(o Options) float64 {
	const weekly = 52 // the middle of the usual range
	return cmp.Or(o.PeriodsPerYear, periodsPerYear(p.Dates), weekly)
}

// warnOfCalmPercent finds percentages that are small enough to pass for
// fractions, such as those of bond funds, by what they would earn: too much in
// most series, both in a year and in all, or in any series more steadily than luck allows.
func (p *Panel) warnOfCalmPercent(o Options) {
	if p.Periods <= fewPeriods {
		return
	}
	type sums struct{ count, sum, squares float64 }
	series := make([]sums, len(p.Names))
	for t := range p.Periods {
		for k, r := range p.row(t) {
			if isPresent(r) {
				s := &series[k]
				s.count, s.sum, s.squares = s.count+1, s.sum+r, s.squares+r*r
			}
		}
	}
	perYear := p.assumedPerYear(o)
	yearly := func(k int) float64 { return series[k].sum / series[k].count * perYear }
	isAbsurd := func(k int) bool { return series[k].count > fewPeriods && math.Abs(yearly(k)) > absurdMean }
	odd := indices(len(series), func(k int) bool { return isAbsurd(k) && math.Abs(series[k].sum) > absurdMean })
	if 2*len(odd) <= len(series) {
		odd = indices(len(series), func(k int) bool {
			s := series[k]
			return isAbsurd(k) && s.sum*s.sum > luckyScore*luckyScore*(s.squares-s.sum*s.sum/s.count)
		})
	}
	if len(odd) > 0 {
		p.warnf("%s was read as returns (0.15 is 15%%), so that %s returns %.0f%% a year from %s to %s; if they are in percent, use %s",
			p.file, p.Names[odd[0]], 100*yearly(odd[0]), p.label(0), p.label(p.Periods-1), setting.To("input", "percent"))
	}
}

// warnOfPercentMeans compares expected returns with the volatilities in d, which
// is right whatever unit the two share.
func (d *Data) warnOfPercentMeans(file string, mean []float64) {
	volatility := func(k int) float64 {
		if d.Cov != nil {
			return math.Sqrt(d.Cov.At(k, k))
		}
		if d.Factors != nil {
			return math.Sqrt(d.Factors.common[k] + d.Factors.Specific[k])
		}
		column := make([]float64, d.Returns.RawMatrix().Rows)
		for t := range column {
			column[t] = d.Returns.At(t, k)
		}
		return stat.StdDev(column, nil) * math.Sqrt(cmp.Or(d.PeriodsPerYear, 1))
	}
	if d.Cov == nil && d.Returns == nil && d.Factors == nil {
		return
	}
	odd := indices(len(mean), func(k int) bool { return math.Abs(mean[k]) > absurdSharpe*volatility(k) })
	if len(odd) == 0 {
		return
	}
	worst := slices.MaxFunc(odd, func(a, b int) int { return cmp.Compare(math.Abs(mean[a]), math.Abs(mean[b])) })
	if 2*len(odd) > len(mean) || math.Abs(mean[worst]) > absurdMean {
		d.Warnings = append(d.Warnings, fmt.Sprintf("%s: the mean of %s was read as %.4g%%, beside a volatility of %.3g%%; "+
			"if the means are in percent, write them with a %% sign or divide them by 100, and check the period that they are for",
			file, d.Names[worst], 100*mean[worst], 100*volatility(worst)))
	}
}
