package market

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A dataFile is one file on its way to a panel.
type dataFile struct {
	*table.Table
	exclude *exclusions
	date    int // the column of dates, or -1; set once the table is framed
}

// A layout reads one arrangement of data. It returns nil, nil for any other.
type layout func(dataFile) (*Panel, error)

// The layouts, in the order they are tried. Those in freeLayouts see every line
// of the file; those in framedLayouts see the rectangular table in it.
var (
	freeLayouts   = []layout{readPort, readIndtrack, readKenFrench}
	framedLayouts = []layout{readMultiHeader, readTransposed, readLong, readOHLC, readWide}
)

func readLayout(t *table.Table, exclude *exclusions) (*Panel, error) {
	s := dataFile{Table: t, exclude: exclude}
	p, err := s.try(freeLayouts)
	if p != nil || err != nil {
		return p, err
	}
	if s.Table, err = t.Frame(); err != nil {
		return nil, err
	}
	if s.Rows() < 2 {
		return nil, fmt.Errorf("%s has only one row; it needs a header and a row for each date", s.Name)
	}
	s.date = s.dateColumn()
	s.dropSummaryRows()
	return s.try(framedLayouts)
}

func (s dataFile) try(layouts []layout) (*Panel, error) {
	for _, read := range layouts {
		if p, err := read(s); p != nil || err != nil {
			return p, err
		}
	}
	return nil, nil
}

// locator gives the row and column of the table that hold a period of a series.
// The row is negative if there is none.
type locator func(period, series int) (i, j int)

// panel builds the panel that a layout has located, oldest period first and
// without the excluded series. dates may be nil.
func (s dataFile) panel(names []string, periods int, dates []table.Date, at locator) (*Panel, error) {
	if err := checkSize(s.Name, periods, len(names)); err != nil {
		return nil, err
	}
	series := s.exclude.filter(names)
	byDate := indices(periods, all)
	if dates != nil {
		slices.SortFunc(byDate, func(a, b int) int { return dates[a].Time.Compare(dates[b].Time) })
	}
	p := &Panel{
		Names: order.Gather(names, series), Dates: order.Gather(dates, byDate), Periods: periods,
		Values: make([]float64, 0, periods*len(series)), Warnings: slices.Clone(s.Notes),
		file: s.Name, origin: &origin{s.Table, func(t, k int) (int, int) { return at(byDate[t], series[k]) }},
	}
	for _, t := range byDate {
		for _, k := range series {
			v, err := math.NaN(), error(nil)
			if i, j := at(t, k); i >= 0 {
				if v, err = s.Number(i, j); err != nil {
					return nil, err
				}
			}
			p.Values = append(p.Values, v)
		}
	}
	return p, nil
}

// panelOfColumns is panel for series that run down the given columns from row top.
func (s dataFile) panelOfColumns(names []string, columns []int, top int) (*Panel, error) {
	var dates []table.Date
	periods := s.Rows() - top
	if s.date >= 0 && periods > 0 {
		var err error
		if dates, err = s.distinctDates(periods, func(t int) (int, int) { return top + t, s.date }); err != nil {
			return nil, err
		}
	}
	return s.panel(names, periods, dates, func(t, k int) (int, int) { return top + t, columns[k] })
}

// checkSize refuses a panel, which sparse input can make far larger than its file.
func checkSize(name string, periods, assets int) error {
	if err := table.CheckCells(periods, assets); err != nil {
		return fmt.Errorf("%s has %d dates of %d assets: %w", name, periods, assets, err)
	}
	return nil
}
