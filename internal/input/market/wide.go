package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// readWide reads periods down and assets across. The dates and the header are
// both optional. It takes any table, so it is tried last.
func readWide(s dataFile) (*Panel, error) {
	top := 0
	if s.hasHeader() {
		top = 1
	}
	columns := s.valueColumns(top)
	if err := s.checkUndated(top); err != nil {
		return nil, err
	}
	columns = s.withoutRemarks(columns, top)
	if len(columns) == 0 {
		return nil, fmt.Errorf("%s has no column of values; it needs one for each asset, beside the dates", s.Name)
	}
	if top == 0 {
		p, err := s.panelOfColumns(numbered(len(columns)), columns, top)
		if err == nil {
			p.warnf("%s has no header, so its assets are named 1 to %d", s.Name, len(columns))
		}
		return p, err
	}
	names, err := s.Names(len(columns), func(k int) (int, int) { return 0, columns[k] })
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(names, func(name string) bool {
		key := table.Key(name)
		return key == "date" || s.date < 0 && name == s.Text(0, 0) && slices.Contains(dateHeaders, key)
	}); k >= 0 && s.IsNumber(1, columns[k]) {
		return nil, s.Errorf(1, columns[k], "is not a date; write dates like 2024-01-31, and check that the header lines up with the rows")
	}
	return s.panelOfColumns(names, columns, top)
}

// withoutRemarks leaves out, with a note, the columns that hold words and not one digit.
func (s *dataFile) withoutRemarks(columns []int, top int) []int {
	var remarks []string
	columns = slices.DeleteFunc(columns, func(j int) bool {
		words := false
		for i := top; i < s.Rows(); i++ {
			if s.IsNumber(i, j) || strings.ContainsAny(s.Text(i, j), "0123456789") {
				return false
			}
			words = words || s.IsWord(i, j)
		}
		if words {
			remarks = append(remarks, s.Text(0, j))
		}
		return words
	})
	if len(remarks) > 0 {
		s.exclude.filter(remarks)
		s.Notes = append(s.Notes, fmt.Sprintf("%s: ignored %s of text: %s", s.Name, phrase.Count(len(remarks), "column"), some(remarks)))
	}
	return columns
}

// hasHeader reports whether row 0 holds names. They may all be numbers: 0, 1, 2
// from a data frame, or exchange codes beside the header of the dates.
func (s dataFile) hasHeader() bool {
	if s.date >= 0 {
		return !table.IsDate(s.Text(0, s.date))
	}
	first, _ := s.Number(0, 0)
	counting := first == 0 || first == 1
	for j := range s.Width(0) {
		v, _ := s.Number(0, j)
		if s.IsWord(0, j) || j == 0 && math.IsNaN(v) && s.Text(1, 0) != "" {
			return true
		}
		counting = counting && v == first+float64(j)
	}
	return counting && s.Width(0) > 1
}

// checkUndated refuses labels that are not dates, because the order of their rows is unknown.
func (s dataFile) checkUndated(top int) error {
	if s.date >= 0 || !s.mostRows(func(i int) bool { return s.IsWord(i, 0) }) {
		return nil
	}
	i := top
	for i < s.Rows()-1 && !s.IsWord(i, 0) {
		i++
	}
	return s.Errorf(i, 0, "is neither a date nor a number; a history needs dates like 2024-01-31 down the first column or "+
		"along the first row (a covariance matrix goes with %s)", setting.Name("cov"))
}
