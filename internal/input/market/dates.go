package market

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// dateColumn returns the column that holds dates, or -1. Numbers such as 2020 or
// 45000 could be prices, so they count only under a header that says date or nothing.
func (s dataFile) dateColumn() int {
	if j := s.Column(dateHeaders...); j >= 0 && s.mostRows(func(i int) bool { return table.IsDate(s.Text(i, j)) }) {
		return j
	}
	if s.isLettered() {
		if j := s.Column("t"); j >= 0 && s.mostRows(func(i int) bool { return table.IsDate(s.Text(i, j)) }) {
			return j
		}
	}
	for j := range s.Width(0) {
		if s.mostRows(func(i int) bool { return s.IsWord(i, j) && table.IsDate(s.Text(i, j)) }) {
			return j
		}
	}
	for i := 1; i < min(3, s.Rows()); i++ { // a download may name the dates on its third row
		if table.Key(s.Text(i, 0)) == "date" {
			return 0
		}
	}
	unnamed := s.Text(0, 0) == ""
	for i := 1; i < s.Rows(); i++ {
		text := s.Text(i, 0)
		compact := len(text) == 6 || len(text) == 8 || unnamed && len(text) == 4
		if !compact || strings.ContainsAny(text, ".,") || !table.IsDate(text) {
			return -1
		}
	}
	return 0
}

// mostRows reports whether at least half of a sample of rows, from the last
// up to the one below the header, pass a test.
func (s dataFile) mostRows(pass func(i int) bool) bool {
	balance := 0
	for i := s.Rows() - 1; i > 0; i -= max(1, s.Rows()/8) {
		if pass(i) {
			balance++
		} else {
			balance--
		}
	}
	return balance >= 0
}

// dropSummaryRows leaves out totals and statistics below the history, such as those
// of pandas' describe(). In a column of names they could be tickers, unless their rows lack a date.
func (s *dataFile) dropSummaryRows() {
	label := func(i int) int {
		for j := range s.Width(i) {
			if isPercentile := j == 0 && s.IsPercent(i, 0) && table.IsStatistic(s.Text(s.Rows()-1, 0)); isPercentile ||
				s.IsWord(i, j) && (table.IsTotal(s.Text(i, j)) || table.IsStatistic(s.Text(i, j))) {
				return j
			}
		}
		return -1
	}
	end := s.Rows()
	if label(end-1) < 0 {
		return
	}
	date := s.dateColumn()
	for end > 2 && label(end-1) >= 0 && (date < 0 || !table.IsDate(s.Text(end-1, date))) {
		end--
	}
	if end == s.Rows() {
		return
	}
	if j := label(end); end > 2 && j+1 < s.Width(0) && s.Text(end-1, j) == "" && s.IsWord(0, j+1) && s.Text(end-1, j+1) == s.Text(0, j+1) { // its own header
		end--
	} else if date < 0 && s.IsWord(end-1, j) && !table.IsDate(s.Text(end-1, j)) {
		return
	}
	note := fmt.Sprintf("%s: ignored the summary below the table, from line %d", s.Name, s.Line(end))
	s.Table = s.Slice(0, end)
	s.Notes = append(s.Notes, note)
}

// distinctDates reads n dates and refuses repeats. Times of day are dropped
// unless they tell rows apart, so that daily files join whatever their closing time.
func (s dataFile) distinctDates(n int, at func(t int) (i, j int)) ([]table.Date, error) {
	dates, err := s.Dates(n, at)
	if err != nil {
		return nil, err
	}
	if days := withoutClocks(dates); firstRepeat(days) < 0 {
		return days, nil
	}
	if t := firstRepeat(dates); t >= 0 {
		i, j := at(t)
		return nil, s.Errorf(i, j, "is a repeated date; keep one entry for each date, or, if there is one for each asset, "+
			"give it a header such as date,ticker,close")
	}
	return dates, nil
}

func firstRepeat(dates []table.Date) int {
	rising := true
	for t := 1; t < len(dates) && rising; t++ {
		rising = dates[t].Time.After(dates[t-1].Time)
	}
	if rising {
		return -1
	}
	seen := make(map[time.Time]bool, len(dates))
	for t, d := range dates {
		if seen[d.Time] {
			return t
		}
		seen[d.Time] = true
	}
	return -1
}

// calendar returns the distinct dates in order, and the position of each.
func calendar(dates []table.Date) ([]table.Date, map[time.Time]int) {
	sorted := slices.Clone(dates)
	slices.SortStableFunc(sorted, func(a, b table.Date) int {
		return cmp.Or(a.Time.Compare(b.Time), cmp.Compare(b.Ahead, a.Ahead)) // a moved date stays, to be warned of
	})
	sorted = slices.CompactFunc(sorted, func(a, b table.Date) bool { return a.Time.Equal(b.Time) })
	position := make(map[time.Time]int, len(sorted))
	for t, d := range sorted {
		position[d.Time] = t
	}
	return sorted, position
}

// median returns the middle value of x, or the lower of two.
func median(x []float64) float64 { return order.KthLargest(x, len(x)/2+1) }

// window returns the periods from o.From to o.To, both inclusive.
func (p *Panel) window(o Options) (from, to int, err error) {
	if o.From == "" && o.To == "" {
		return 0, p.Periods, nil
	}
	if p.Dates == nil {
		return 0, 0, fmt.Errorf("%s has no dates; leave out %s and %s", p.file, setting.Name("from"), setting.Name("to"))
	}
	firstFrom := func(moment time.Time) int {
		t, _ := slices.BinarySearchFunc(p.Dates, moment, func(d table.Date, m time.Time) int { return d.Time.Compare(m) })
		return t
	}
	to = p.Periods
	if o.From != "" {
		d, err := table.ParseDate(o.From, o.Format)
		if err != nil {
			return 0, 0, fmt.Errorf("%s: %w", setting.Name("from"), err)
		}
		from = firstFrom(d.Time)
	}
	if o.To != "" {
		d, err := table.ParseDate(o.To, o.Format)
		if err != nil {
			return 0, 0, fmt.Errorf("%s: %w", setting.Name("to"), err)
		}
		to = firstFrom(d.End())
	}
	if from >= to {
		return 0, 0, fmt.Errorf("%s runs from %s to %s, and %s and %s select none of it; widen them",
			p.file, p.label(0), p.label(p.Periods-1), setting.Name("from"), setting.Name("to"))
	}
	return from, to, nil
}
