package market

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/input/table"
)

// readLong reads one row for each date and ticker, in any order.
func readLong(s dataFile) (*Panel, error) {
	if s.date < 0 {
		return nil, nil
	}
	top := 0
	if s.hasHeader() {
		top = 1
	}
	ticker, value := s.longColumns(top)
	if ticker < 0 {
		return nil, nil
	}
	if value < 0 {
		return nil, fmt.Errorf("%s: line %d: there is a column of tickers but none of prices; name it close, adj_close, price or return",
			s.Name, s.Line(0))
	}
	tickers, stamps := s.levels(top, ticker), s.levels(top, s.date)
	names, err := s.Names(len(tickers.first), func(k int) (int, int) { return tickers.first[k], ticker })
	if err != nil {
		return nil, err
	}
	dates, err := s.Dates(len(stamps.first), func(t int) (int, int) { return stamps.first[t], s.date })
	if err != nil {
		return nil, err
	}
	if err := checkSize(s.Name, len(dates), len(names)); err != nil {
		return nil, err
	}
	periods, rows, repeat := pivot(withoutClocks(dates), stamps, tickers)
	if repeat >= 0 {
		periods, rows, repeat = pivot(dates, stamps, tickers)
	}
	if repeat >= 0 {
		return nil, s.Errorf(top+repeat, s.date, "is a repeated date for %s; keep one row for each date and ticker", s.Text(top+repeat, ticker))
	}
	p, err := s.panel(names, len(periods), periods, func(t, k int) (int, int) {
		if r := rows[t*len(names)+k]; r >= 0 {
			return top + int(r), value
		}
		return -1, value
	})
	if err == nil {
		p.declare(s.Text(0, value))
	}
	return p, err
}

// longColumns finds the tickers and the values, by header or else by content; -1 if absent.
func (s dataFile) longColumns(top int) (ticker, value int) {
	columns := s.valueColumns(top)
	isText := func(j int) bool { return s.mostRows(func(i int) bool { return s.IsWord(i, j) }) }
	ticker, value = s.Column(tickerHeaders...), s.Column(valueFields...)
	if !slices.Contains(columns, ticker) || !isText(ticker) && !s.datesRepeat(top) {
		ticker = -1
		if k := slices.IndexFunc(columns, isText); k >= 0 && (value >= 0 || len(columns) == 2) && s.datesRepeat(top) {
			ticker = columns[k]
		}
	}
	if value < 0 && ticker >= 0 {
		if numeric := slices.DeleteFunc(columns, func(j int) bool { return j == ticker || isText(j) }); len(numeric) == 1 {
			value = numeric[0]
		}
	}
	return ticker, value
}

func (s dataFile) datesRepeat(top int) bool {
	return 3*len(s.levels(top, s.date).first) <= 2*(s.Rows()-top)
}

// levels numbers the distinct texts of a column in order of appearance.
type levels struct {
	of    []int32 // for each row from the top one
	first []int   // the first row of each level
}

func (s dataFile) levels(top, column int) levels {
	l := levels{of: make([]int32, s.Rows()-top)}
	seen := map[string]int32{}
	for r := range l.of {
		text := s.Text(top+r, column)
		level, ok := seen[text]
		if !ok {
			level = int32(len(l.first))
			seen[text], l.first = level, append(l.first, top+r)
		}
		l.of[r] = level
	}
	return l
}

// pivot returns the distinct dates and, for each date and ticker, its row or -1.
// repeat is the first row whose place is taken, or -1.
func pivot(dates []table.Date, stamps, tickers levels) (periods []table.Date, rows []int32, repeat int) {
	periods, position := calendar(dates)
	n := len(tickers.first)
	rows = slices.Repeat([]int32{-1}, len(periods)*n)
	for r, stamp := range stamps.of {
		place := &rows[position[dates[stamp].Time]*n+int(tickers.of[r])]
		if *place >= 0 {
			return nil, nil, r
		}
		*place = int32(r)
	}
	return periods, rows, -1
}
