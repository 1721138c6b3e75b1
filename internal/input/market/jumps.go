package market

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// longSteps returns the rows of prices whose return covers several periods,
// and apart from them those that follow a time in which no series has a price,
// for which the market may have been closed. before holds the dates as they
// were before any was dropped.
func (p *Panel) longSteps(before []table.Date) (several, closed []int) {
	f := frequencyOf(usualStep(p.Dates))
	if p.Input != prices || f == (frequency{}) {
		return nil, nil
	}
	at := 0 // in before, of which p.Dates is a subsequence
	for at < len(before) && before[at].Time.Before(p.Dates[0].Time) {
		at++
	}
	for t := 1; t < p.Periods; t++ {
		a, b := p.Dates[t-1].Time, p.Dates[t].Time
		long, dropped := daysBetween(a, b) > longestHoliday, 0
		for at++; at < len(before) && before[at].Time.Before(b); at++ {
			dropped++
		}
		switch {
		case f.slow() && (long || dropped > 0) && f.skips(a, b), f == daily && long && dropped > holidayRows:
			several = append(several, t)
		case f == daily && long:
			closed = append(closed, t)
		}
	}
	return several, closed
}

func (p *Panel) describeSteps(rows []int) string {
	steps := make([]string, len(rows))
	for i, t := range rows {
		steps[i] = p.label(t-1) + " to " + p.label(t)
	}
	return some(steps)
}

func (p *Panel) warnOfClosures(rows []int) {
	if len(rows) > 0 {
		p.warnf("the dates jump from %s, and the return across a jump counts as one period's; add the prices between, or use %s and %s",
			p.describeSteps(rows), setting.Name("from"), setting.Name("to"))
	}
}

// toPeriodReturns is toReturns without the returns that cover several periods.
func (p *Panel) toPeriodReturns(before []table.Date) error {
	several, closed := p.longSteps(before)
	p.warnOfClosures(closed)
	jumps := p.describeSteps(several)
	if err := p.toReturns(); err != nil || len(several) == 0 {
		return err
	}
	p.keep(func(t int) bool { _, found := slices.BinarySearch(several, t+1); return !found }, all)
	if p.Periods < fewestReturns {
		return fmt.Errorf("%s: the dates jump from %s, which leaves too few returns of one period; add the prices between", p.file, jumps)
	}
	p.warnf("the dates jump from %s, and the return across a jump is left out, as it covers several periods; add the prices between to use it", jumps)
	return nil
}
