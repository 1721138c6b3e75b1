package market

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

var resamplings = map[string]frequency{"weekly": weekly, "monthly": monthly}

// resample reduces p to each period's last price or compounded return, dated at
// the period's last row. No value depends on the values of a later period.
func (p *Panel) resample(o Options) error {
	f, ok := resamplings[o.Resample]
	if !ok {
		return nil
	}
	if p.Dates == nil {
		return fmt.Errorf("%s has no dates to find each %s by; leave out %s", p.file, f.noun, setting.Name("resample"))
	}
	p.keep(func(t int) bool { return slices.ContainsFunc(p.row(t), isPresent) }, all)
	steps := p.steps()
	if k := slices.IndexFunc(steps, func(step float64) bool { return step > f.longest }); k >= 0 {
		return fmt.Errorf("%s: %s has a value about every %.0f days, which is too seldom for %s; use a longer period, or leave it out with %s",
			p.file, p.Names[k], steps[k], setting.To("resample", o.Resample), setting.Name("exclude"))
	}
	var dates []table.Date
	var values []float64
	var partial []string
	previous, whole := make([]time.Time, len(p.Names)), usualStep(p.Dates)
	for from, to := 0, 0; from < p.Periods; from = to {
		for to < p.Periods && f.samePeriod(p.Dates[from].Time, p.Dates[to].Time) {
			to++
		}
		row := make([]float64, len(p.Names))
		for k := range row {
			step := steps[k]
			if step == 0 {
				step = whole
			}
			row[k] = p.periodValue(k, from, to, f, step, &previous[k], o.Opening > 0)
		}
		if slices.ContainsFunc(row, isPresent) {
			dates, values = append(dates, p.Dates[to-1].WithoutClock()), append(values, row...)
		} else {
			partial = append(partial, p.label(from)+" to "+p.label(to-1))
		}
	}
	if len(dates) == 0 {
		return fmt.Errorf("%s covers no whole %s; give a longer history, or leave out %s", p.file, f.noun, setting.Name("resample"))
	}
	p.Dates, p.Periods, p.Values = dates, len(dates), values
	if len(partial) > 0 {
		p.warnf("%s: left out what is only part of a %s: %s", p.file, f.noun, some(partial))
	}
	if f == monthly && slices.ContainsFunc(steps, func(step float64) bool { return frequencyOf(step) == weekly }) {
		p.warnf("%s: weeks do not end with months, so each week counts in the month of its date", p.file)
	}
	return nil
}

// periodValue returns the last price or the compounded return of series k in
// the rows from..to-1 of one period, or NaN if they cover only part of it.
// previous is the series' last date so far. If held, a series that stops before
// the history does keeps its last value, since a holder bears that return.
func (p *Panel) periodValue(k, from, to int, f frequency, step float64, previous *time.Time, held bool) float64 {
	start, next := f.start(p.Dates[from].Time), f.next(p.Dates[from].Time)
	longest := float64(longestHoliday)
	if step > longWeekend {
		longest = skipPeriods * step
	}
	value, whole := math.NaN(), true
	for t := from; t < to; t++ {
		v, date := p.row(t)[k], p.Dates[t].Time
		switch {
		case !isPresent(v):
			continue
		case p.Input == prices:
		case previous.IsZero():
			whole = adjoins(start.Add(-day), date, step)
		case daysBetween(*previous, date) > longest:
			whole = whole && !isPresent(value) && adjoins(start.Add(-day), date, step)
		}
		if p.Input != prices && isPresent(value) {
			v += value + value*v
		}
		value, *previous = v, date
	}
	switch {
	case step >= f.shortest:
		return value
	case !isPresent(value) || adjoins(*previous, next, step):
	case to == p.Periods:
		whole = false
	case !held: // a holiday, unless it is long or the series has ended
		whole = whole && daysBetween(*previous, next) <= longest && p.resumes(k, to)
	}
	if !whole {
		return math.NaN()
	}
	return value
}

// resumes reports whether series k has a value from row t on.
func (p *Panel) resumes(k, t int) bool {
	for t < p.Periods && !isPresent(p.row(t)[k]) {
		t++
	}
	return t < p.Periods
}

// adjoins reports whether a series with this step misses no date between a and
// b, but for one weekday that may be a holiday.
func adjoins(a, b time.Time, step float64) bool {
	if step > longWeekend {
		return daysBetween(a, b) <= step
	}
	missed := 0
	for d := a.Truncate(day).Add(day); d.Before(b.Truncate(day)) && missed <= 1; d = d.Add(day) {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			missed++
		}
	}
	return missed <= 1
}
