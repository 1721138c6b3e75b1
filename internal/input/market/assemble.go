package market

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// readColumns reads a framed table whose periods run down: it gives each column
// a role, lists the assets with their fields, and assembles one field of each.
func readColumns(s dataFile) (*Panel, error) {
	if err := s.checkUndated(); err != nil {
		return nil, err
	}
	assets, err := s.findAssets(s.assignRoles())
	if err != nil {
		return nil, err
	}
	names := make([]string, len(assets))
	for k, a := range assets {
		names[k] = a.name
	}
	kept := s.exclude.filter(names)
	names = order.Gather(names, kept)
	readings := make([]reading, len(kept))
	for k, a := range order.Gather(assets, kept) {
		if readings[k], err = s.choose(a); err != nil {
			return nil, err
		}
	}
	return s.assemble(names, readings)
}

// assemble puts the readings side by side on their dates.
func (s dataFile) assemble(names []string, readings []reading) (*Panel, error) {
	input, err := s.declaredInput(names, readings)
	if err != nil {
		return nil, err
	}
	periods, dates, rowOf, err := s.locate(names, readings)
	if err != nil {
		return nil, err
	}
	columns, fields := make([]int, len(readings)), make([]string, len(readings))
	for k, r := range readings {
		columns[k], fields[k] = r.column, s.describe(r)
		if decode := s.decoder(r); decode != nil {
			if s.decoders == nil {
				s.decoders = make([]func(int) (float64, error), len(readings))
			}
			s.decoders[k] = decode
		}
	}
	at := func(t, k int) (int, int) { return rowOf(t, k), columns[k] }
	if rowOf == nil {
		top := s.top
		at = func(t, k int) (int, int) { return top + t, columns[k] }
		if s.decoders == nil {
			s.plain = columns
		}
	}
	p, err := s.panel(names, periods, dates, at)
	if err != nil {
		return nil, err
	}
	p.Input = input
	if input != "" || !slices.Contains(fields, "") {
		p.Field = some(unique(fields))
	}
	p.origin.traded = func(k int) int { return readings[k].traded }
	return p, nil
}

// locate returns the dates of the readings, and the row that holds each period
// of each, or -1. rowOf is nil if period t is row t for all of them.
func (s dataFile) locate(names []string, readings []reading) (periods int, dates []table.Date, rowOf func(t, k int) int, err error) {
	if slices.ContainsFunc(readings, func(r reading) bool { return r.rows != nil || r.date != readings[0].date }) {
		dates, rows, err := s.pivot(names, readings)
		return len(dates), dates, func(t, k int) int { return int(rows[t*len(readings)+k]) }, err
	}
	periods = s.Rows() - s.top
	if s.date >= 0 && periods > 0 && len(readings) > 0 {
		dates, err = s.distinctDates(periods, func(t int) (int, int) { return s.top + t, readings[0].date })
		if err != nil && strings.Contains(s.Text(s.top, readings[0].date), ":") && len(s.levels(readings[0].date)) == periods { // rows may differ by their time zones alone
			if dates, rowOf, err := s.locateValues(names, readings); err == nil {
				return len(dates), dates, rowOf, nil
			}
		}
	}
	return periods, dates, nil, err
}

// locateValues is locate for a table in which each reading owns only the rows that it fills.
func (s dataFile) locateValues(names []string, readings []reading) ([]table.Date, func(t, k int) int, error) {
	own := slices.Clone(readings)
	for k, r := range readings {
		own[k].rows = []int32{}
		for i := s.top; i < s.Rows(); i++ {
			if !s.IsMissing(i, r.column) {
				own[k].rows = append(own[k].rows, int32(i))
			}
		}
	}
	_, dates, rowOf, err := s.locate(names, own)
	return dates, rowOf, err
}

// pivot returns the distinct dates and, for each date and reading, its row or -1.
func (s dataFile) pivot(names []string, readings []reading) (periods []table.Date, rows []int32, err error) {
	type entry struct{ row, stamp int32 }
	var cells [][2]int // where each spelling of a date first occurs
	stamps, entries := map[string]int32{}, make([][]entry, len(readings))
	for k, r := range readings {
		for _, i := range s.rowsOf(r.series) {
			if r.rows == nil && s.IsMissing(int(i), r.date) && s.IsMissing(int(i), r.column) {
				continue // a shorter history
			}
			text := s.Text(int(i), r.date)
			stamp, ok := stamps[text]
			if !ok {
				stamp = int32(len(cells))
				stamps[text], cells = stamp, append(cells, [2]int{int(i), r.date})
			}
			entries[k] = append(entries[k], entry{i, stamp})
		}
	}
	dates, err := s.Dates(len(cells), func(t int) (int, int) { return cells[t][0], cells[t][1] })
	if err != nil {
		return nil, nil, err
	}
	if err := checkSize(s.Name, len(dates), len(names)); err != nil {
		return nil, nil, err
	}
	place := func(dates []table.Date) ([]table.Date, []int32, error) {
		periods, position := calendar(dates)
		rows := slices.Repeat([]int32{-1}, len(periods)*len(names))
		for k, r := range readings {
			for _, e := range entries[k] {
				at := &rows[position[dates[e.stamp].Time]*len(names)+k]
				if *at >= 0 {
					return nil, nil, s.Errorf(int(e.row), r.date, "is a repeated date for %s; keep one row for each date and ticker", names[k])
				}
				*at = e.row
			}
		}
		return periods, rows, nil
	}
	// Times of day count only if they tell an asset's rows apart.
	if periods, rows, err = place(withoutClocks(dates)); err != nil {
		return place(dates)
	}
	return periods, rows, nil
}
