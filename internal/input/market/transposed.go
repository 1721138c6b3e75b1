package market

import "github.com/ellzero/ellzero/internal/input/table"

// readTransposed reads assets down and dates across. Columns that describe the
// assets may stand between their names and the dates.
func readTransposed(s dataFile) (*Panel, error) {
	const mostLabelColumns = 8
	width, left := s.Width(0), 1
	for left < width && !table.IsDate(s.Text(0, left)) {
		left++
	}
	if s.date >= 0 || left >= min(width, mostLabelColumns) || s.IsNumber(0, 0) || s.hasCodesAcross() {
		return nil, nil
	}
	if dated := indices(width, func(j int) bool { return table.IsDate(s.Text(0, j)) }); 2*len(dated) <= width-left {
		return nil, nil
	}
	if s.IsWord(0, 0) && table.IsDate(s.Text(0, 0)) {
		return nil, s.Errorf(0, 0, "starts a row of dates with no names beside it; add a first column of asset names")
	}
	dates, err := s.distinctDates(width-left, func(t int) (int, int) { return 0, left + t })
	if err != nil {
		return nil, err
	}
	column := s.Column(tickerHeaders...)
	if column < 0 || column >= left {
		column = 0
	}
	if last := s.Rows() - 1; last > 2 && table.IsTotal(s.Text(last, column)) && s.sumsRowsAbove(last, left) {
		s.exclude.met = append(s.exclude.met, s.Text(last, column))
		s.Table = s.Slice(0, last)
		s.Notef("ignored the last row, which holds totals")
	}
	names, err := s.Names(s.Rows()-1, func(k int) (int, int) { return 1 + k, column })
	if err != nil {
		return nil, err
	}
	return s.panel(names, len(dates), dates, func(t, k int) (int, int) { return 1 + k, left + t })
}

// sumsRowsAbove reports whether each number of row i, from column left on, is the sum of those above it.
func (s dataFile) sumsRowsAbove(i, left int) bool {
	for j := left; j < s.Width(i); j++ {
		if total, _ := s.Number(i, j); s.IsNumber(i, j) && !s.isSum(total, i-1, func(k int) (int, int) { return 1 + k, j }) {
			return false
		}
	}
	return true
}
