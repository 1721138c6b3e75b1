package market

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

const day = 24 * time.Hour

// withoutClocks returns the local day of each stamp. That is the day written,
// unless the stamp is a midnight east of Greenwich written in UTC.
func withoutClocks(stamps []table.Date) []table.Date {
	if !slices.ContainsFunc(stamps, hasClock) {
		return stamps
	}
	midnights := midnightClocks(stamps)
	days := make([]table.Date, len(stamps))
	for t, d := range stamps {
		days[t] = d.WithoutClock()
		if mayBeMidnight(d) && midnights[d.Clock()] {
			days[t].Time, days[t].Ahead = days[t].Time.Add(day), day-d.Clock()
		}
	}
	return days
}

func hasClock(d table.Date) bool { return d.Unit == table.Instant }

// mayBeMidnight reports whether d, taken as UTC, is midnight in a zone from UTC+1 to UTC+13.
func mayBeMidnight(d table.Date) bool {
	const india = 18*time.Hour + 30*time.Minute
	clock := d.Clock()
	return d.Zone != table.OtherZone && (clock >= 11*time.Hour && clock%time.Hour == 0 || clock == india)
}

// A clockTally counts the stamps that have one time of day.
type clockTally struct {
	all, monthEnds, utc int
	weekdays            weekdayCounts
}

// midnightClocks returns the times of day whose stamps fall on the eve of the
// days on which bars begin: Sunday to Thursday, or the last of each month. A
// closing time falls on the days themselves.
func midnightClocks(stamps []table.Date) map[time.Duration]bool {
	tallies := map[time.Duration]clockTally{}
	for _, d := range stamps {
		if !mayBeMidnight(d) {
			continue
		}
		c := tallies[d.Clock()]
		c.all++
		c.weekdays[d.Time.Weekday()]++
		if d.Time.Add(day).Day() == 1 {
			c.monthEnds++
		}
		if d.Zone == table.UTC {
			c.utc++
		}
		tallies[d.Clock()] = c
	}
	midnights := map[time.Duration]bool{}
	for clock, c := range tallies {
		for _, other := range []time.Duration{clock - time.Hour, clock + time.Hour} { // daylight saving
			o := tallies[other]
			weeks := c.weekdays[time.Sunday]+o.weekdays[time.Sunday] > 0 && c.onEves() && (o.onEves() || c.weekdays[time.Sunday] > 0)
			months := c.monthEnds == c.all && o.monthEnds == o.all && c.weekends()+o.weekends() > 0 && (c.utc == c.all || clock >= 22*time.Hour)
			midnights[clock] = midnights[clock] || months || weeks && c.monthEnds+o.monthEnds < c.all+o.all
		}
	}
	if len(tallies) > 0 && followEuropeanMidnight(stamps) {
		midnights[22*time.Hour], midnights[23*time.Hour] = true, true
	}
	return midnights
}

// onEves reports whether every stamp is on the eve of a weekday.
func (c clockTally) onEves() bool { return c.weekdays[time.Friday]+c.weekdays[time.Saturday] == 0 }

func (c clockTally) weekends() int { return c.weekdays[time.Saturday] + c.weekdays[time.Sunday] }

// followEuropeanMidnight reports whether stamps at 22:00, 23:00 or 00:00 move by an
// hour from one day to the next. That shows summer time in a market with no weekend.
func followEuropeanMidnight(stamps []table.Date) bool {
	moves := false
	for t := 1; t < len(stamps); t++ {
		step := stamps[t].Time.Sub(stamps[t-1].Time).Abs()
		if clock := stamps[t].Clock(); step < day-time.Hour || clock != 0 && (clock < 22*time.Hour || !mayBeMidnight(stamps[t])) {
			return false
		}
		moves = moves || (step-day).Abs() == time.Hour
	}
	return moves
}

// toLocalDays gives daily bars one row a day, whatever their time stamps. If
// any series has two values in a day, the history is intraday and stays so.
func (p *Panel) toLocalDays() {
	if !slices.ContainsFunc(p.Dates, hasClock) {
		return
	}
	var union []table.Date
	seen := map[table.Date]bool{}
	for k := range p.Names {
		days := withoutClocks(p.datesOf(p.rowsOf(k)))
		if firstRepeat(days) >= 0 {
			return
		}
		for _, d := range days {
			if !seen[d] {
				seen[d], union = true, append(union, d)
			}
		}
	}
	if len(union) == 0 {
		return
	}
	dates, position := calendar(union)
	p.rearrange(dates, func(k int, move func(from, to int)) {
		rows := p.rowsOf(k)
		for i, d := range withoutClocks(p.datesOf(rows)) {
			move(rows[i], position[d.Time])
		}
	})
}

// warnOfZones names the time zones in which dates were moved to the next day.
func (p *Panel) warnOfZones() {
	var zones []string
	for _, d := range p.Dates {
		if d.Ahead != 0 {
			zones = append(zones, fmt.Sprintf("UTC+%02d:%02d", d.Ahead/time.Hour, d.Ahead%time.Hour/time.Minute))
		}
	}
	if zones != nil {
		slices.Sort(zones)
		p.warnf("time stamps that look like midnight in the time zone %s, written in UTC, were moved to the next day; "+
			"if that is wrong, write the dates without times", strings.Join(slices.Compact(zones), " or "))
	}
}

// weekdayCounts holds how many dates fall on each day of the week.
type weekdayCounts [7]int

func countWeekdays(dates []table.Date) (c weekdayCounts) {
	for _, d := range dates {
		c[d.Time.Weekday()]++
	}
	return c
}

// earlierThan reports whether c runs from Sunday to Thursday, and other from Monday to Friday.
func (c weekdayCounts) earlierThan(other weekdayCounts) bool {
	return min(c[time.Sunday], c[time.Monday], other[time.Monday], other[time.Friday]) > 1 && c[time.Friday] == 0
}

// warnOfSundays names the series whose weeks run a day ahead of the others'.
func (p *Panel) warnOfSundays() {
	whole := countWeekdays(p.Dates)
	if whole[time.Sunday] == 0 {
		return
	}
	counts := make([]weekdayCounts, len(p.Names))
	for t, d := range p.Dates {
		weekday := d.Time.Weekday()
		for k, v := range p.row(t) {
			if isPresent(v) {
				counts[k][weekday]++
			}
		}
	}
	if early := indices(len(counts), func(k int) bool { return counts[k].earlierThan(whole) }); len(early) > 0 {
		p.warnOfEarly(some(order.Gather(p.Names, early)))
	}
}

func (p *Panel) warnOfEarly(who string) {
	p.warnf("there are values on Sundays and none on Fridays for %s; unless the market trades so, "+
		"the dates are in another time zone and a day early, so write the local dates", who)
}
