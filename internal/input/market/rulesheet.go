package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/decimal"
)

// A namedSheet is a file with a row for each asset, group or other named thing.
type namedSheet struct {
	*table.Table
	kind    *sheetKind
	known   func(name string) bool
	key     int          // the column of names
	headers []sheetTitle // one for each column
	rows    []int        // without the header and the totals
}

// openSheet finds the names, the columns of the kind and the rows to read.
func openSheet(path string, f table.Format, kind *sheetKind, known func(string) bool) (*namedSheet, error) {
	f.Verbatim = true
	whole, err := table.Open(path, f)
	if err != nil {
		return nil, err
	}
	t, err := whole.Frame()
	if err != nil {
		return nil, err
	}
	s := &namedSheet{Table: t, kind: kind, known: known, headers: make([]sheetTitle, t.Width(0))}
	top := 0
	if s.hasHeader() {
		top = 1
		for j := range s.headers {
			s.headers[j] = kind.title(t.Text(0, j), t.UnitBelow(whole, j))
		}
	}
	for i := top; i < t.Rows(); i++ {
		s.rows = append(s.rows, i)
	}
	if err := s.findKey(); err != nil {
		return nil, err
	}
	if err := s.settleColumns(); err != nil {
		return nil, err
	}
	s.skipTotals()
	return s, s.checkCells()
}

func (s *namedSheet) origin(i int) Origin { return Origin{s.Name, s.Line(i)} }

func (s *namedSheet) name(i int) string { return s.nameIn(i, s.key) }

// nameIn numbers the rows of a sheet without names, for which j is -1.
func (s *namedSheet) nameIn(i, j int) string {
	if j < 0 {
		return fmt.Sprint(i - s.rows[0] + 1)
	}
	if text := s.Text(i, j); s.known(text) || !s.known(unguarded(text)) {
		return text
	}
	return unguarded(s.Text(i, j))
}

// unguarded removes the apostrophe that keeps a spreadsheet from running a cell as a formula.
func unguarded(text string) string {
	if len(text) > 1 && text[0] == '\'' && strings.ContainsAny(text[1:2], "=+-@") {
		return text[1:]
	}
	return text
}

// number returns a cell in the unit of its header, unless it has a % of its own. A blank is NaN.
func (s *namedSheet) number(i, j int) (float64, error) {
	v, err := s.Number(i, j)
	if s.IsPercent(i, j) {
		return v, err
	}
	return decimal.MovePoint(v, s.headers[j].places), err
}

// sum adds the numbers of column j in some rows.
func (s *namedSheet) sum(rows []int, j int) (total float64) {
	for _, i := range rows {
		if v, err := s.number(i, j); err == nil && !math.IsNaN(v) {
			total += v
		}
	}
	return total
}

// headed returns the first column with one of the headers, as table.Key spells them, or -1.
func (s *namedSheet) headed(keys ...string) int {
	return slices.IndexFunc(s.headers, func(h sheetTitle) bool { return slices.Contains(keys, h.key) })
}

// columnsOf returns where the columns of some types stand.
func (s *namedSheet) columnsOf(types ...cellType) []int {
	return indices(len(s.headers), func(j int) bool { c := s.headers[j].column; return c != nil && slices.Contains(types, c.cells) })
}

// skipTotals leaves out the rows that add up or average others. A name in the data is never
// one, nor is a holding smaller than those that it would add up.
func (s *namedSheet) skipTotals() {
	if s.key < 0 || s.kind.unsummed {
		return
	}
	var kept []int
	since, holdings := 0, s.columnsOf(holdingCells)
	for _, i := range s.rows {
		name := s.name(i)
		if s.known(name) {
			kept = append(kept, i)
			continue
		}
		if isTicker := len(name) <= longestTicker && name == strings.ToUpper(name); table.IsAverage(name) && !isTicker {
			s.Notef("skipped line %d, which holds averages", s.Line(i))
			continue
		}
		total := table.IsTotal(name)
		for j := 0; name == "" && j < len(s.headers); j++ {
			total = total || table.IsTotal(s.Text(i, j))
		}
		for _, j := range holdings {
			if (total || name == "" && i == s.Rows()-1) && s.IsNumber(i, j) {
				v, all := s.sum([]int{i}, j), s.sum(kept, j)
				unlabelled := name == "" && i == s.Rows()-1 && len(kept) > 1 && math.Abs(v-all) <= totalSlack
				total = unlabelled || total && v >= min(all, s.sum(kept[since:], j))-totalSlack
			}
		}
		if total {
			s.Notef("skipped line %d, which holds totals", s.Line(i))
			since = len(kept)
		} else {
			kept = append(kept, i)
		}
	}
	s.rows = kept
}

// checkCells refuses the likes of #N/A and #REF!, which would pass for no limit or
// no group, and doubts a unit that the holdings belie.
func (s *namedSheet) checkCells() error {
	for j, h := range s.headers {
		if h.column == nil && j != s.key {
			continue
		}
		for _, i := range s.rows {
			if s.IsMissing(i, j) && strings.HasPrefix(s.Text(i, j), "#") || s.CheckComputed(i, j) != nil {
				return s.Errorf(i, j, "is a spreadsheet's error; correct the formula, or leave the cell blank")
			}
		}
	}
	for _, j := range s.columnsOf(holdingCells) {
		sum, places := s.sum(s.rows, j), s.headers[j].places
		if places > 0 && math.Abs(sum*math.Pow10(places)-1) <= totalSlack {
			s.Notef("in its unit the column %q sums to only %.4g; if it holds fractions, take the unit out of the header", s.Text(0, j), sum)
		}
		if s.headers[j].guessed && math.Abs(sum-1) > totalSlack {
			return fmt.Errorf("%s: the numbers have no header and sum to %.6g, so they may be holdings or limits; head them with one of %s", s.Name, sum, s.kind.names())
		}
	}
	return nil
}
