package market

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// closes returns the day for which each date of frequency f stands: itself, or
// the end of its period if the dates only name their periods by the first day.
func closes(dates []table.Date, f frequency) []table.Date {
	if f.months == 0 || slices.ContainsFunc(dates, func(d table.Date) bool { return d.Time.Day() != 1 }) {
		return dates
	}
	ends := make([]table.Date, len(dates))
	for t, d := range dates {
		ends[t] = table.Date{Time: d.Time.AddDate(0, 1, -1), Unit: table.Day}
		if f.start(d.Time).Equal(d.Time) {
			ends[t].Time = f.next(d.Time).Add(-day)
		}
	}
	return ends
}

// asOf returns the position among dates, of frequency f, of the value in force at
// a close: the nearest in the same period, or a daily one from just before; -1 if none.
func asOf(dates []table.Date, f frequency, closing time.Time) int {
	after := sort.Search(len(dates), func(t int) bool { return dates[t].Time.After(closing) })
	nearest, least := -1, math.Inf(1)
	for t := max(after-1, 0); t < min(after+1, len(dates)); t++ {
		age, oldest := daysBetween(dates[t].Time, closing), float64(longWeekend)
		if after == len(dates) { // the series may have ended, so only a weekend is passed over
			oldest = map[time.Weekday]float64{time.Saturday: 1, time.Sunday: 2}[closing.Weekday()]
		}
		inForce := age == 0 || f.slow() && f.samePeriod(dates[t].Time, closing) || f == daily && age > 0 && age <= oldest
		if inForce && math.Abs(age) < least {
			nearest, least = t, math.Abs(age)
		}
	}
	return nearest
}

// matchFrequencies deals with series that have a value less often than others,
// before dates are dropped for their sake. Prices are sampled as often as the
// slowest series. Returns are refused, since a day's return is no month's.
func (p *Panel) matchFrequencies(missing string) error {
	if p.Dates == nil || !p.hasGaps() {
		return nil
	}
	p.warnOfSundays()
	steps := p.steps()
	slowest, fastest := -1, -1
	for k, step := range steps {
		if step > 0 && (missing != dropAssets || p.Names[k] == p.Index) && (slowest < 0 || step > steps[slowest]) {
			slowest = k
		}
		if step > 0 && (fastest < 0 || step < steps[fastest]) {
			fastest = k
		}
	}
	if slowest < 0 {
		return nil
	}
	slow, fast := frequencyOf(steps[slowest]), frequencyOf(steps[fastest])
	mixed := steps[slowest] > longWeekend && steps[slowest] > skipPeriods*steps[fastest]
	switch {
	case mixed && (p.Input != prices || slow.slow() && fast == weekly):
		cure := "give them one frequency"
		if slow == weekly {
			cure = "use " + setting.To("resample", "weekly")
		} else if steps[slowest] <= monthly.longest {
			cure = "use " + setting.To("resample", "monthly")
		}
		return fmt.Errorf("%s: %s has a value about every %.0f days but %s has one more often, so their returns do not cover the same periods; %s, or leave one out with %s",
			p.file, p.Names[slowest], steps[slowest], p.Names[fastest], cure, setting.Name("exclude"))
	case mixed && slow.slow() && fast != frequency{}:
		p.sampleLike(slowest, steps)
	case missing != dropAssets && fast == daily:
		return p.checkLoneValues()
	}
	return nil
}

// sampleLike keeps the prices in force on the dates of the slowest series.
func (p *Panel) sampleLike(slowest int, steps []float64) {
	f := frequencyOf(steps[slowest])
	var dates []table.Date
	for k, step := range steps {
		if frequencyOf(step) == f {
			dates, _ = calendar(slices.Concat(dates, closes(p.datesOf(p.rowsOf(k)), f)))
		}
	}
	own, latest := closes(p.datesOf(p.rowsOf(slowest)), f), dates[:0]
	for t, d := range dates { // the latest date of each period, and all that the slowest has in one
		if t+1 == len(dates) || !f.samePeriod(d.Time, dates[t+1].Time) || asOf(own, f, d.Time) != asOf(own, f, dates[t+1].Time) {
			latest = append(latest, d)
		}
	}
	p.rearrange(latest, func(k int, move func(from, to int)) {
		rows := p.rowsOf(k)
		has := p.datesOf(rows)
		for t, d := range latest {
			if i := asOf(has, frequencyOf(steps[k]), d.Time); i >= 0 {
				move(rows[i], t)
			}
		}
	})
	p.warnf("using one price a %s, because %s has no more", f.noun, p.Names[slowest])
}

// checkLoneValues looks for a series that reports seldom for a part of a daily
// history. It refuses such returns, and warns of such prices.
func (p *Panel) checkLoneValues() error {
	last, runs := slices.Repeat([]int{-1}, len(p.Names)), make([]int, len(p.Names))
	for t := range p.Periods {
		for k, v := range p.row(t) {
			if !isPresent(v) {
				continue
			}
			runs[k]++
			if last[k] < 0 || t-last[k] < loneRows {
				runs[k] = 0
			}
			last[k] = t
			if runs[k] < loneSteps {
				continue
			}
			problem := fmt.Sprintf("%s: %s has only a value now and then around %s, so a return may cover many days; use %s, %s or %s",
				p.file, p.Names[k], p.label(t), setting.To("resample", "monthly"), setting.Name("from"), setting.Name("exclude"))
			if p.Input != prices {
				return errors.New(problem)
			}
			p.Warnings = append(p.Warnings, problem)
			return nil
		}
	}
	return nil
}

// checkFrequencies refuses files of returns over different periods, unless they will be compounded.
func checkFrequencies(panels []*Panel, o Options) error {
	for _, p := range panels {
		first := panels[0]
		if o.Resample != "" || p.Input == prices || first.Input == prices || len(p.Names) == 0 || len(first.Names) == 0 {
			continue
		}
		if a, b := periodsPerYear(first.Dates), periodsPerYear(p.Dates); a != b && a*b != 0 {
			return fmt.Errorf("%s has %g returns a year but %s has %g; give returns of one frequency, or prices, or use %s",
				first.file, a, p.file, b, setting.Name("resample"))
		}
	}
	return nil
}
