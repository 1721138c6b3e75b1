package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
)

// firstValue returns the first row from top on that has a value in column j, or s.Rows().
func (s dataFile) firstValue(top, j int) int {
	for top < s.Rows() && s.IsMissing(top, j) {
		top++
	}
	return top
}

// holdsDates reports whether column j, whose header ends above top and whose first
// value is in row first, holds dates. Numbers could be prices, so they need a
// header that says date, or must advance as only dates do.
func (s dataFile) holdsDates(top, j, first int) bool {
	if first == s.Rows() {
		return false
	}
	if !s.IsNumber(first, j) {
		return table.IsDate(s.Text(first, j))
	}
	if v, _ := s.Number(first, j); v < earliestSerial || v != math.Trunc(v) || !table.IsDate(s.Text(first, j)) {
		return false
	}
	for i := range top {
		if _, ok := cutDateHeader(s.Text(i, j)); ok {
			return s.everyValue(first, j, func(i int, _ float64) bool { return table.IsDate(s.Text(i, j)) })
		}
	}
	return s.advancesAsDates(first, j)
}

// everyValue reports whether each number of column j from row top on passes a test.
func (s dataFile) everyValue(top, j int, pass func(i int, v float64) bool) bool {
	for i := top; i < s.Rows(); i++ {
		if !s.IsNumber(i, j) {
			continue
		}
		if v, _ := s.Number(i, j); !pass(i, v) {
			return false
		}
	}
	return true
}

// advancesAsDates reports whether a long column of numbers are days that run one way, at most a month apart.
func (s dataFile) advancesAsDates(first, j int) bool {
	const longestStep = 35 * 24 * time.Hour
	var before time.Time
	var direction time.Duration
	count := 0
	return s.everyValue(first, j, func(i int, _ float64) bool {
		d, err := table.ParseDate(s.Text(i, j), table.Format{})
		step := d.Time.Sub(before)
		if count == 1 {
			direction = step
		}
		before, count = d.Time, count+1
		return err == nil && (count == 1 || step != 0 && step.Abs() <= longestStep && (step > 0) == (direction > 0))
	}) && count > fewPeriods
}

// findDates sets s.date to the column that dates the rows, and s.top. If the date
// comes in parts, the column of years is given the whole of it.
func (s *dataFile) findDates() {
	s.date = s.dateColumn()
	if s.top == 0 && s.hasHeader() {
		s.top = 1
	}
	if s.top == 0 || s.date >= 0 && !isCalendarHeader(s.Text(0, s.date)) && s.holdsDates(s.top, s.date, s.firstValue(s.top, s.date)) {
		return
	}
	for j := range s.Width(0) {
		first := s.firstValue(s.top, j)
		if isCalendarHeader(s.Text(0, j)) || s.IsWord(0, j) && table.IsDate(s.Text(0, j)) || !s.holdsDates(s.top, j, first) {
			continue
		}
		if s.date < 0 || s.datesRepeat() || s.top > 1 && j < s.date {
			s.date = j
			return
		}
	}
	if s.date < 0 && s.top > 1 {
		s.date = 0
	}
	if year := s.partColumn(yearPart); year >= 0 && (s.date < 0 || s.date == year) {
		s.joinDateParts(year)
	}
}

// partColumn returns the column that holds a part of the date, or -1.
func (s dataFile) partColumn(part calendarPart) int {
	for j := range s.Width(0) {
		if s.holdsPart(j, fold(s.Text(0, j)), part) {
			return j
		}
	}
	return -1
}

func (s dataFile) holdsPart(j int, key string, part calendarPart) bool {
	return slices.Contains(part.headers, key) && s.firstValue(s.top, j) < s.Rows() &&
		s.everyValue(s.top, j, func(_ int, v float64) bool { return v == math.Trunc(v) && v >= part.low && v <= part.high })
}

// joinDateParts dates each row by its year and its month and day, its week or its quarter.
func (s *dataFile) joinDateParts(year int) {
	month, day, week, quarter := s.partColumn(monthPart), s.partColumn(dayPart), s.partColumn(weekPart), s.partColumn(quarterPart)
	s.date = year
	if month < 0 && week < 0 && quarter < 0 {
		return
	}
	dates := make([]string, s.Rows()-s.top)
	for r := range dates {
		i := s.top + r
		switch y := s.Text(i, year); {
		case !s.IsNumber(i, year):
			dates[r] = y
		case month >= 0 && day >= 0 && s.IsNumber(i, day):
			dates[r] = y + "-" + s.Text(i, month) + "-" + s.Text(i, day)
		case week >= 0:
			dates[r] = fridayOf(y, s.Text(i, week))
		case month >= 0:
			dates[r] = y + "-" + cmp.Or(s.Text(i, month), "?") // a year alone would pass as a date
		default:
			dates[r] = y + "-Q" + strings.TrimLeft(s.Text(i, quarter), "QqTtKk ")
		}
	}
	s.Table = s.WithTexts(year, s.top, dates)
}

// fridayOf spells the last working day of an ISO week, the first of which holds 4 January.
func fridayOf(year, week string) string {
	var y, w int
	if _, err := fmt.Sscanf(year+" "+strings.TrimLeft(week, "Ww"), "%d %d", &y, &w); err != nil {
		return year + " week " + week
	}
	fourth := time.Date(y, time.January, 4, 0, 0, 0, 0, time.UTC)
	sinceMonday := (int(fourth.Weekday()) + 6) % 7
	return fourth.AddDate(0, 0, 7*(w-1)+4-sinceMonday).Format(time.DateOnly)
}

// dateFunctions are what spreadsheets compute from a date.
var dateFunctions = []func(time.Time) int{
	time.Time.Year, time.Time.Day, time.Time.YearDay,
	func(d time.Time) int { return d.Year() % 100 },
	func(d time.Time) int { return int(d.Month()) },
	func(d time.Time) int { return (int(d.Month()) + 2) / 3 },
	func(d time.Time) int { return 100*d.Year() + int(d.Month()) },
	func(d time.Time) int { _, week := d.ISOWeek(); return week },
	func(d time.Time) int { return int(d.Weekday()) },
	func(d time.Time) int { return int(d.Weekday()) + 1 },
	func(d time.Time) int { return (int(d.Weekday()) + 6) % 7 },
	func(d time.Time) int { return (int(d.Weekday())+6)%7 + 1 },
}

// followsDates reports whether column j is a function of the dates of its rows,
// whatever its header. A constant other than the year may be the price of cash.
func (s dataFile) followsDates(j int, dates func() []table.Date) bool {
	first, _ := s.Number(s.top, j)
	if !s.IsNumber(s.top, j) || first != math.Trunc(first) || s.Rows() <= fewPeriods || dates() == nil {
		return false
	}
	return slices.ContainsFunc(dateFunctions, func(of func(time.Time) int) bool {
		varies := first >= yearPart.low
		return s.everyValue(s.top, j, func(i int, v float64) bool {
			varies = varies || v != first
			return v == float64(of(dates()[i-s.top].Time))
		}) && varies
	})
}

func (s dataFile) datesRepeat() bool {
	return s.date >= 0 && 3*len(s.levels(s.date)) <= 2*(s.Rows()-s.top)
}

// levels returns the rows of each distinct text of a column, in order of appearance.
func (s dataFile) levels(j int) [][]int32 {
	var rows [][]int32
	seen := map[string]int{}
	for i := s.top; i < s.Rows(); i++ {
		text := s.Text(i, j)
		level, ok := seen[text]
		if !ok {
			level = len(rows)
			seen[text], rows = level, append(rows, nil)
		}
		rows[level] = append(rows[level], int32(i))
	}
	return rows
}
