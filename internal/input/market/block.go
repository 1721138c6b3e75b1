package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// longestPreamble is the most rows that may stand above the values.
const longestPreamble = 50

// A block is the rows above the values of a file that is not yet framed.
type block struct {
	dataFile
	first         int   // the first row of values
	dates, values []int // columns
	paired        bool  // values stand between columns of dates
}

// frame finds the table and its header. Row 0 of the result names the columns,
// unless there is no header; row 1 holds their fields if s.top is 2.
func (s *dataFile) frame() error {
	b, found := s.findBlock()
	if found {
		if names, fields := b.namesAndFields(); names >= 0 {
			return s.frameUnder(b, names, fields)
		}
	}
	plain, err := s.Frame()
	if found {
		if names := b.nameRow(-1); names >= 0 && (err != nil || b.paired || !b.isHeadedBy(plain, names)) {
			return s.frameUnder(b, names)
		}
	}
	s.Table = plain
	return err
}

func (s *dataFile) frameUnder(b block, header ...int) (err error) {
	first := b.firstBelow(slices.Max(header))
	for i := range first {
		if !slices.Contains(header, i) && s.filledWidth(i) > 1 {
			note := fmt.Sprintf("%s: took the names from line %d and ignored the other text above line %d", s.Name, s.Line(header[0]), s.Line(first))
			s.Table = s.Slice(0, s.Rows())
			s.Notes = append(s.Notes, note)
			break
		}
	}
	s.top = len(header)
	s.Table, err = s.FrameUnder(header, first, b.paired)
	return err
}

// findBlock looks for the first dated row, and reports whether rows stand above it.
func (s dataFile) findBlock() (block, bool) {
	b := block{dataFile: s}
	for b.first < min(s.Rows(), longestPreamble) && !s.isDatedRow(b.first) {
		b.first++
	}
	if b.first == 0 || b.first == min(s.Rows(), longestPreamble) {
		return b, false
	}
	for j := range s.Width(b.first) {
		headed := false
		for i := range b.first {
			headed = headed || s.Text(i, j) != ""
		}
		switch i := s.firstValue(b.first, j); {
		case s.holdsDates(b.first, j, i):
			b.dates = append(b.dates, j)
		case i < s.Rows() || headed:
			b.values = append(b.values, j)
		}
	}
	if len(b.dates) == 0 && s.mostRows(func(i int) bool { return i < b.first || table.IsDate(s.Text(i, 0)) }) {
		b.dates, b.values = []int{0}, slices.DeleteFunc(b.values, func(j int) bool { return j == 0 })
	}
	b.paired = len(b.dates) > 1 && slices.ContainsFunc(b.values, func(j int) bool { return j > b.dates[0] && j < b.dates[len(b.dates)-1] })
	return b, len(b.dates) > 0 && len(b.values) > 0
}

// isDatedRow reports whether row i starts with a date, or holds one beside a number.
func (s dataFile) isDatedRow(i int) bool {
	date, number := false, false
	for j := range s.Width(i) {
		date = date || s.IsWord(i, j) && table.IsDate(s.Text(i, j))
		number = number || s.IsNumber(i, j)
	}
	return date && number || table.IsDate(s.Text(i, 0)) && s.Width(i) > 1
}

// firstBelow returns the first row under the header that holds values, so that
// one with a bad date is reported and not skipped.
func (b block) firstBelow(header int) int {
	i := header + 1
	for i < b.first && !slices.ContainsFunc(b.values, func(j int) bool { return b.IsNumber(i, j) }) {
		i++
	}
	return i
}

// isHeadedBy reports whether the table that Frame found has one row of header
// that tells its columns apart, so that row names is no better.
func (b block) isHeadedBy(plain *table.Table, names int) bool {
	if plain.Rows() < 2 {
		return true
	}
	last := plain.Width(0) - 1
	repeats := last > 1 && plain.Text(0, last) == plain.Text(0, last-1) && plain.Line(0) > b.Line(names)
	return plain.Line(1) >= b.Line(b.firstBelow(names)) && !repeats
}

// namesAndFields returns a row of names and a row of their fields, or -1.
func (b block) namesAndFields() (names, fields int) {
	if b.first < 2 {
		return -1, -1
	}
	fields, most := -1, 0
	for i := range b.first {
		if n := b.countFields(i); 2*n >= len(b.values) && n > most {
			fields, most = i, n
		}
	}
	if fields >= 0 {
		return b.nameRow(fields), fields
	}
	// Fields of unknown meaning show by repeating under, or over, each name.
	for _, rows := range [][2]int{{b.first - 2, b.first - 1}, {b.first - 1, b.first - 2}} {
		if len(b.values) > 1 && b.nameRow(-1) < 0 && b.nameRow(rows[1]) == rows[0] {
			return rows[0], rows[1]
		}
	}
	return -1, -1
}

// countFields counts the known fields in row i; 0 if none of them makes a history.
func (b block) countFields(i int) int {
	n, useful := 0, false
	for _, text := range b.labels(i, true) {
		if f := fieldOf(text); b.known(f) {
			n, useful = n+1, useful || f.makesHistory() || b.asked(f)
		}
	}
	if !useful {
		return 0
	}
	return n
}

// labels returns the text of row i over each column of values.
func (b block) labels(i int, merged bool) []string {
	labels := make([]string, len(b.values))
	for k, j := range b.values {
		labels[k] = b.Text(i, j)
	}
	if merged || b.paired {
		for k, j := range b.covering(i, b.values, b.dates) {
			labels[k] = b.Text(i, j)
		}
	}
	return labels
}

// covering returns, for each of the columns, the one whose text in row i covers
// it. A spreadsheet writes a merged cell once, on the left, which is over the
// dates if each asset has its own.
func (s dataFile) covering(i int, columns, dates []int) []int {
	cover := slices.Clone(columns)
	for k, j := range columns {
		if s.Text(i, j) != "" {
			continue
		}
		if _, ownDates := slices.BinarySearch(dates, j-1); ownDates && len(dates) > 1 {
			cover[k] = j - 1
		} else if k > 0 {
			cover[k] = cover[k-1]
		}
	}
	return cover
}

// nameRow returns the row that best tells the columns apart, together with the
// row of fields if that is not -1. It returns -1 if none does.
func (b block) nameRow(fields int) int {
	best, bestRank := -1, math.MaxInt
	for i := range b.first {
		if i == fields || !b.holdsNames(i, fields) {
			continue
		}
		key := table.Key(b.Text(i, b.dates[0]))
		rank := slices.Index(tickerHeaders, key)
		switch {
		case slices.Contains(counterHeaders, key) && b.IsNumber(i, b.values[0]): // a database's keys
			rank = len(tickerHeaders) + 1
		case rank >= 0:
		case key == "" || slices.Contains(dateHeaders, key):
			rank = len(tickerHeaders)
		default:
			rank = len(tickerHeaders) + 1
		}
		if rank < bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

func (b block) holdsNames(i, fields int) bool {
	caption := b.Text(i, b.dates[0])
	isValue := func(j int) bool {
		if !b.IsNumber(i, j) {
			return b.IsWord(i, j) && table.IsDate(b.Text(i, j))
		}
		v, _ := b.Number(i, j)
		return v != math.Trunc(v) || !b.paired && strings.ContainsAny(caption, "0123456789")
	}
	if b.first > 1 && slices.ContainsFunc(b.values, isValue) || i > max(fields, 0) && b.HoldsUnits(i) {
		return false
	}
	names, of := b.labels(i, fields >= 0), make([]string, len(b.values))
	if fields >= 0 {
		of = b.labels(fields, true)
		// Over one asset's fields, a line that does not name each of them is a title.
		adjacent := b.Line(i) == b.Line(fields)-1 || b.Line(i) == b.Line(fields)+1
		if distinct(of) && (!adjacent || slices.Contains(b.labels(i, false), "")) {
			return false
		}
		if b.countFields(i) == len(names) {
			return false
		}
	}
	for k, name := range names {
		if name == "" {
			return false
		}
		names[k] = name + "\x00" + of[k]
	}
	return distinct(names)
}
