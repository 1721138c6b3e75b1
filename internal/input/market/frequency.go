package market

import (
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A frequency divides the calendar into periods. The zero value is none that is known.
type frequency struct {
	noun              string
	perYear           float64
	shortest, longest float64 // usual step between dates, in days
	months            int     // in a period; 0 for days and weeks
}

var (
	daily       = frequency{"day", 252, 0.9, 1.1, 0}
	weekly      = frequency{"week", 52, 6, 8, 0}
	monthly     = frequency{"month", 12, 26, 35, 1}
	frequencies = []frequency{daily, weekly, monthly, {"quarter", 4, 85, 97, 3}, {"year", 1, 355, 375, 12}}
)

// frequencyOf returns the frequency whose dates are step days apart.
func frequencyOf(step float64) frequency {
	for _, f := range frequencies {
		if step >= f.shortest && step <= f.longest {
			return f
		}
	}
	return frequency{}
}

// periodsPerYear tells the frequency from the median step between sorted dates; 0 if it cannot.
func periodsPerYear(dates []table.Date) float64 { return frequencyOf(usualStep(dates)).perYear }

// usualStep returns the median step between sorted dates, in days; 0 if there is none.
func usualStep(dates []table.Date) float64 {
	if len(dates) < 2 {
		return 0
	}
	steps := make([]float64, len(dates)-1)
	for t := range steps {
		steps[t] = daysBetween(dates[t].Time, dates[t+1].Time)
	}
	return median(steps)
}

// daysBetween avoids Time.Sub, whose check for overflow costs more than the rest.
func daysBetween(a, b time.Time) float64 {
	return (float64(b.Unix()-a.Unix()) + float64(b.Nanosecond()-a.Nanosecond())/1e9) / day.Seconds()
}

// slow reports whether a period is a week or more. Only then are start and next defined.
func (f frequency) slow() bool { return f.shortest >= weekly.shortest }

// start returns the first day of the period that holds t. Weeks begin on Monday.
func (f frequency) start(t time.Time) time.Time {
	if f.months == 0 {
		return t.Truncate(7 * day) // the zero time is a Monday
	}
	return time.Date(t.Year(), t.Month()-(t.Month()-1)%time.Month(f.months), 1, 0, 0, 0, 0, time.UTC)
}

// next returns the first day after the period that holds t.
func (f frequency) next(t time.Time) time.Time {
	if f.months == 0 {
		return f.start(t).Add(7 * day)
	}
	return f.start(t).AddDate(0, f.months, 0)
}

func (f frequency) samePeriod(a, b time.Time) bool { return f.start(a).Equal(f.start(b)) }

// skips reports whether a whole period lies between a and b. A date that slips
// past a holiday into the next period skips none.
func (f frequency) skips(a, b time.Time) bool {
	return f.start(b).After(f.next(a)) && daysBetween(a, b) > skipPeriods*365/f.perYear
}

// rowsOf returns the periods in which series k has a value.
func (p *Panel) rowsOf(k int) []int {
	return indices(p.Periods, func(t int) bool { return isPresent(p.row(t)[k]) })
}

// datesOf returns the dates of rising rows. They must not be changed.
func (p *Panel) datesOf(rows []int) []table.Date {
	if len(rows) == len(p.Dates) {
		return p.Dates
	}
	return order.Gather(p.Dates, rows)
}

// steps returns the usual step of each series, in days; 0 for one with too few values to tell.
// Those that seldom miss a row have the panel's, which spares a pass down their columns.
func (p *Panel) steps() []float64 {
	n := len(p.Names)
	values, runs := make([]int, n), make([]int, n)
	for t := range p.Periods {
		for k, v := range p.row(t) {
			if isPresent(v) {
				values[k]++
				if t == 0 || !isPresent(p.Values[(t-1)*n+k]) {
					runs[k]++
				}
			}
		}
	}
	steps, common := make([]float64, n), usualStep(p.Dates)
	for k := range steps {
		switch {
		case values[k] <= fewestReturns:
		case 2*values[k] > p.Periods && 8*runs[k] <= values[k]:
			steps[k] = common
		default:
			steps[k] = usualStep(p.datesOf(p.rowsOf(k)))
		}
	}
	return steps
}
