package market

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

// A dataFile is one file on its way to a panel.
type dataFile struct {
	*table.Table
	exclude      *exclusions
	field, input string // as in Options
	isIndex      bool   // it holds the index, which need not have the assets' field

	// These are set once the table is framed.
	top      int                            // the first row of values
	date     int                            // the column that dates the rows, or -1
	decoders []func(i int) (float64, error) // for each series that is more than its cells; may be nil
	plain    []int                          // the column of each series, if every period is one row of plain numbers
}

// publishedFormats are read from every line of a file. Each returns nil, nil for any other.
var publishedFormats = []func(dataFile) (*Panel, error){readPort, readIndtrack, readKenFrench}

func readLayout(s dataFile) (*Panel, error) {
	for _, read := range publishedFormats {
		if p, err := read(s); p != nil || err != nil {
			return p, err
		}
	}
	s.splitLabels()
	if err := s.frame(); err != nil {
		return nil, err
	}
	if s.Rows() < 2 {
		return nil, fmt.Errorf("%s has only one row; it needs a header and a row for each date", s.Name)
	}
	s.dropSummaryRows()
	s.findDates()
	if p, err := readTransposed(s); p != nil || err != nil {
		return p, err
	}
	return readColumns(s)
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
	byDate := order.UpTo(periods)
	earlier := func(a, b int) int { return dates[a].Time.Compare(dates[b].Time) }
	if dates != nil && !slices.IsSortedFunc(byDate, earlier) {
		slices.SortFunc(byDate, earlier)
		dates = order.Gather(dates, byDate)
	}
	p := &Panel{
		Names: order.Gather(names, series), Dates: dates, Periods: periods,
		Values: make([]float64, periods*len(series)), Warnings: slices.Clone(s.Notes),
		file: s.Name, labelled: s.Labelled(), origin: &origin{Table: s.Table, at: func(t, k int) (int, int) { return at(byDate[t], series[k]) }},
	}
	memory.PreferHugePages(p.Values)
	fill := s.filler(series, at)
	var unread [2][]unreadRow
	var errs [2]error // of the earlier and the later half, which are filled side by side
	parallel.For(len(errs), len(errs), func(half int) {
		for t := half * periods / 2; t < (half+1)*periods/2 && errs[half] == nil; t++ {
			errs[half] = fill(p.row(t), byDate[t])
			if dates != nil && errors.Is(errs[half], table.ErrUncomputed) {
				unread[half], errs[half] = append(unread[half], unreadRow{dates[t], errs[half]}), nil
				for k := range series {
					p.row(t)[k] = math.NaN()
				}
			}
		}
	})
	p.origin.unread = slices.Concat(unread[:]...)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	return p, nil
}

// filler returns a function that reads the values of the series in period t into row.
func (s *dataFile) filler(series []int, at locator) func(row []float64, t int) error {
	if len(s.plain) == 0 || len(series) == 0 {
		return func(row []float64, t int) error { return s.fillByCell(row, t, series, at) }
	}
	numbers := s.NumbersOf(order.Gather(s.plain, series))
	return func(row []float64, t int) error {
		i, _ := at(t, series[0])
		return numbers(row, i)
	}
}

func (s *dataFile) fillByCell(row []float64, t int, series []int, at locator) (err error) {
	for column, k := range series {
		switch i, j := at(t, k); {
		case i < 0:
			row[column] = math.NaN()
		case s.decoders != nil && s.decoders[k] != nil:
			row[column], err = s.decoders[k](i)
		default:
			row[column], err = s.Number(i, j)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkSize refuses a panel, which sparse input can make far larger than its file.
func checkSize(name string, periods, assets int) error {
	if err := table.CheckCells(periods, assets); err != nil {
		return fmt.Errorf("%s has %d dates of %d assets: %w", name, periods, assets, err)
	}
	return nil
}
