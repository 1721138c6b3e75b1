package table

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// Unit is the span of time that a date's spelling stands for.
type Unit uint8

// The units, from shortest to longest.
const (
	Instant Unit = iota
	Day
	Month
	Quarter
	Year
)

// Date is the start of a span of time. Clock times are as written: a zone never
// moves a date to another day.
type Date struct {
	Time time.Time // in UTC
	Unit Unit
	Zone Zone // of an Instant
	// Ahead is set by a reader that took a time in UTC for midnight of this day, so far ahead of UTC.
	Ahead time.Duration
}

// Zone is what a time of day says of its time zone.
type Zone uint8

// The kinds of zone.
const (
	NoZone Zone = iota
	UTC
	OtherZone
)

// Clock returns the time of day.
func (d Date) Clock() time.Duration {
	const day = 24 * 60 * 60
	seconds := (d.Time.Unix()%day + day) % day // negative before 1970
	return time.Duration(seconds)*time.Second + time.Duration(d.Time.Nanosecond())
}

// String spells d in the ISO way.
func (d Date) String() string {
	if d.Unit == Quarter {
		return fmt.Sprintf("%d-Q%d", d.Time.Year(), (d.Time.Month()+2)/3)
	}
	return d.Time.Format([...]string{Instant: time.DateTime, Day: time.DateOnly, Month: "2006-01", Year: "2006"}[d.Unit])
}

// End returns the first moment after d.
func (d Date) End() time.Time {
	switch d.Unit {
	case Instant:
		return d.Time.Add(time.Second)
	case Day:
		return d.Time.AddDate(0, 0, 1)
	}
	return d.Time.AddDate(0, [...]int{Month: 1, Quarter: 3, Year: 12}[d.Unit], 0)
}

// WithoutClock returns d without its time of day.
func (d Date) WithoutClock() Date {
	return Date{Time: d.Time.Add(-d.Clock()), Unit: max(d.Unit, Day), Ahead: d.Ahead}
}

var dateOrders = []string{"dmy", "mdy", "ymd"}

// IsDate reports whether s is a date in some order of day and month. Numbers
// such as 2020 and 202001 are.
func IsDate(s string) bool {
	p, ok := splitDate(s)
	return ok && slices.ContainsFunc(dateOrders, func(order string) bool {
		_, ok := p.date(order)
		return ok
	})
}

// ParseDate reads one date, such as a flag's value.
func ParseDate(s string, f Format) (Date, error) {
	dates, _, problem := parseDates([]string{strings.TrimSpace(s)}, f.DateOrder)
	if problem != "" {
		return Date{}, fmt.Errorf("%s %s", quote(s), problem)
	}
	return dates[0], nil
}

// Dates reads the n cells that at locates. The order of day and month is
// decided from all of them together.
func (t *Table) Dates(n int, at func(k int) (i, j int)) ([]Date, error) {
	texts := make([]string, n)
	for k := range texts {
		texts[k] = t.Text(at(k))
	}
	dates, bad, problem := parseDates(texts, t.format.DateOrder)
	if problem != "" {
		i, j := at(bad)
		return nil, t.Errorf(i, j, "%s", problem)
	}
	return dates, nil
}

// parseDates returns the dates, or the index of a text and what is wrong with it.
func parseDates(texts []string, order string) (dates []Date, bad int, problem string) {
	const notDate = "is not a date; write dates like 2024-01-31"
	parts := make([]dateParts, len(texts))
	for k, s := range texts {
		var ok bool
		if parts[k], ok = splitDate(s); !ok {
			return nil, k, notDate
		}
	}
	var readings [][]Date
	for _, o := range plausibleOrders(parts, order) {
		reading := readDates(parts, o)
		switch {
		case len(reading) < len(parts):
			bad = max(bad, len(reading))
		case o != "ymd" || len(readings) == 0 || span(reading) < span(readings[0]):
			// Most dates like 15/01/20 also pass as year first, but scattered over decades.
			readings = append(readings, reading)
		}
	}
	switch {
	case len(readings) == 0 && IsDate(texts[bad]):
		return nil, bad, "does not have day, month and year in the order in use; write all dates one way, or check " + setting.Name("date-order")
	case len(readings) == 0:
		return nil, bad, notDate
	}
	for _, other := range readings[1:] {
		for k, d := range readings[0] {
			if d != other[k] {
				return nil, k, fmt.Sprintf("could be %s or %s; say which with %s, mdy or ymd", d, other[k], setting.To("date-order", "dmy"))
			}
		}
	}
	return readings[0], 0, ""
}

func plausibleOrders(parts []dateParts, given string) []string {
	switch {
	case given != "":
		return []string{given}
	case !slices.ContainsFunc(parts, func(p dateParts) bool { return p.unordered }):
		return dateOrders[:1]
	}
	return dateOrders
}

// readDates stops at the first date that is not valid in the given order.
func readDates(parts []dateParts, order string) []Date {
	dates := make([]Date, 0, len(parts))
	for _, p := range parts {
		d, ok := p.date(order)
		if !ok {
			break
		}
		dates = append(dates, d)
	}
	return dates
}

func span(dates []Date) time.Duration {
	byTime := func(a, b Date) int { return a.Time.Compare(b.Time) }
	return slices.MaxFunc(dates, byTime).Time.Sub(slices.MinFunc(dates, byTime).Time)
}
