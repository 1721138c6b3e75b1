package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// opening returns the first rows periods of p, from the first that has a value.
func (p *Panel) opening(rows int) *Panel {
	n := len(p.Names)
	from := max(slices.IndexFunc(p.Values, isPresent), 0) / n
	to := from + min(rows, p.Periods-from)
	head := &Panel{Names: p.Names, Periods: to - from, Values: p.Values[from*n : to*n], file: p.file}
	if p.Dates != nil {
		head.Dates = p.Dates[from:to]
	}
	return head
}

// confirmInput refuses a detected kind of numbers that the opening rows alone
// do not show, since later rows would then shape a backtest's earlier choices.
func (p *Panel) confirmInput(o Options) error {
	if head := p.opening(o.Opening); o.Opening > 0 && (head.detectInput(o) != nil || head.Input != p.Input) {
		return fmt.Errorf("%s looks like %s, but its first %d rows alone do not, and a backtest may not look ahead; "+
			"say what it holds with %s, returns or percent", p.file, p.Input, head.Periods, setting.To("input", "prices"))
	}
	return nil
}

// backtestData is Data for a backtest. The returns are simple and keep their
// gaps, and none of them depends on a later row.
func (p *Panel) backtestData(o Options) (*Data, error) {
	if p.moments != nil {
		return nil, fmt.Errorf("%s holds moments, and a backtest needs a history; give prices or returns", p.file)
	}
	if err := p.matchFrequencies(cmp.Or(o.Missing, dropAssets)); err != nil {
		return nil, err
	}
	p.keep(func(t int) bool { return slices.ContainsFunc(p.row(t), isPresent) }, all)
	before := p.Dates
	var err error
	switch index := slices.Index(p.Names, p.Index); {
	case o.Missing == dropDates || p.Periods <= fewestReturns:
		err = p.closeGaps(dropDates)
	case index >= 0 && p.Input != prices && p.pauses(index): // dropping the date would lose the assets' returns
		err = fmt.Errorf("%s: the index %s has gaps among its returns; fill them in, or use %s",
			p.file, p.Index, setting.To("missing", "drop-dates"))
	default:
		err = p.closeIndexGaps(fewestReturns + 1)
	}
	if err != nil {
		return nil, err
	}
	d := &Data{Input: p.Input, Field: p.Field, Closes: p.Closes, PeriodsPerYear: cmp.Or(o.PeriodsPerYear, periodsPerYear(p.opening(o.Opening).Dates))}
	d.IndexName, d.excluded = p.Index, append([]string{p.Index}, o.Exclude...)
	if p.Input == prices {
		d.LongGap = 1
		if frequencyOf(usualStep(p.opening(o.Opening).Dates)) == daily {
			d.LongGap += holidayRows
		}
	}
	if p.Dates != nil {
		d.First, d.Last = p.label(0), p.label(p.Periods-1)
		if p.Input != prices {
			d.Ends = []string{""}
		}
		for t := range p.Periods {
			d.Ends = append(d.Ends, p.label(t))
		}
		for _, date := range p.Dates[p.Periods-len(d.Ends)+1:] {
			d.Times = append(d.Times, date.Time)
		}
	}
	if o.PeriodsPerYear == 0 {
		p.warnOfCalendar(d.PeriodsPerYear)
		if periodsPerYear(p.Dates) != d.PeriodsPerYear {
			p.warnf("the dates change their spacing, and that of the first window is used throughout; check them, or set %s",
				setting.Name("periods-per-year"))
		}
	}
	several, closed := p.longSteps(before)
	if len(several) > 0 { // leaving the return out would lose it from the wealth
		return nil, fmt.Errorf("%s: the dates jump from %s, and a backtest cannot count several periods as one; add the prices between, or use %s and %s",
			p.file, p.describeSteps(several), setting.Name("from"), setting.Name("to"))
	}
	p.warnOfClosures(closed)
	p.warnOfPauses()
	if err := p.toReturnsAcrossGaps(); err != nil {
		return nil, err
	}
	p.warnOfBadData(d.First)
	d.Index = p.takeIndex()
	if len(p.Names) == 0 {
		return nil, errNoAssets
	}
	d.Names, d.Returns, d.Warnings = p.Names, mat.NewDense(p.Periods, len(p.Names), p.Values), p.Warnings
	return d, nil
}

// pauses reports whether series k has a gap between two of its values.
func (p *Panel) pauses(k int) bool {
	rows := p.rowsOf(k)
	return len(rows) > 0 && rows[len(rows)-1]-rows[0] >= len(rows)
}

func (p *Panel) warnOfPauses() {
	if paused := order.Gather(p.Names, indices(len(p.Names), p.pauses)); len(paused) > 0 {
		p.warnf("an asset cannot be chosen while its window has a gap, and there are gaps within %s; "+
			"for holidays, %s uses the dates on which every asset has a value", some(paused), setting.To("missing", "drop-dates"))
	}
}

// toReturnsAcrossGaps is toReturns, where the return after a gap is measured
// from the last price before it.
func (p *Panel) toReturnsAcrossGaps() error {
	if p.Input != prices {
		return nil
	}
	var gaps []int
	for at, n := len(p.Names), len(p.Names); at < len(p.Values); at++ {
		if !isPresent(p.Values[at]) && isPresent(p.Values[at-n]) {
			p.Values[at], gaps = p.Values[at-n], append(gaps, at-n)
		}
	}
	err := p.toReturns()
	for _, at := range gaps {
		p.Values[at] = math.NaN()
	}
	return err
}
