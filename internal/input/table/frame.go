package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Frame finds the table among the rows of a file. It leaves out titles, footers,
// units, repeated headers and empty columns, and refuses ragged rows. Row 0 of
// the result is the header, if the table has one.
func (t *Table) Frame() (*Table, error) {
	top := t.firstRow()
	f := t.Slice(top, t.Rows())
	if top > 0 && t.filled(top-1) > 1 {
		f.Notef("took line %d as the header and ignored the lines above it", t.Line(top))
	}
	f.dropFooter()
	f.dropRepeatedHeaders()
	f.dropUnits()
	f.labelRowNames()
	if err := f.checkLengths(false); err != nil {
		return nil, err
	}
	f.columns = f.usedColumns()
	return f, f.checkHeader(1)
}

// FrameUnder is Frame for a table whose header is known: the given rows, in that
// order, above the rows from first on. If ragged, rows may stop short.
func (t *Table) FrameUnder(header []int, first int, ragged bool) (*Table, error) {
	f := t.Slice(first, t.Rows())
	width := 0
	for _, i := range header {
		width = max(width, t.Width(i))
	}
	if ragged {
		width = max(width, t.Width(first))
	}
	rows := make([]row, 0, len(header)+f.Rows())
	for _, i := range header {
		rows = append(rows, t.rows[i].padded(width))
	}
	f.rows = append(rows, f.rows...)
	f.dropFooter()
	f.dropRepeatedHeaders()
	if err := f.checkLengths(ragged); err != nil {
		return nil, err
	}
	f.columns = f.usedColumns()
	return f, f.checkHeader(len(header))
}

// padded returns r with blanks added up to width.
func (r row) padded(width int) row {
	if short := width - len(r.cells); short > 0 {
		r.cells = slices.Concat(r.cells, slices.Repeat([]float64{textCell(0)}, short))
	}
	return r
}

// WithTexts returns a copy of t in which column j holds the given words from row top on.
func (t *Table) WithTexts(j, top int, words []string) *Table {
	view := t.Slice(0, t.Rows())
	view.rows, view.texts = slices.Clone(t.rows), slices.Clip(t.texts)
	j = t.fileColumn(j)
	for k, s := range words {
		r := &view.rows[top+k]
		r.cells = slices.Clone(r.padded(j + 1).cells)
		r.cells[j] = textCell(len(view.texts))
		view.texts = append(view.texts, text{s: s})
	}
	return view
}

func (t *Table) dropFooter() {
	if end := t.footer(); end < t.Rows() {
		t.noteFooter(t, end)
		t.rows = t.rows[:end]
	}
}

// noteFooter tells that the rows of whole from i on are left out.
func (t *Table) noteFooter(whole *Table, i int) {
	t.Notef("ignored the text below the table, from line %d: %s", whole.Line(i), quote(whole.Text(i, whole.left(i))))
}

// filled counts the cells of row i that are not blank.
func (t *Table) filled(i int) int {
	n := 0
	for _, c := range t.rows[i].cells {
		if isFilled(c) {
			n++
		}
	}
	return n
}

// left is the first filled column of row i, and right is one past the last.
func (t *Table) left(i int) int { return slices.IndexFunc(t.rows[i].cells, isFilled) }

func (t *Table) right(i int) int {
	n := len(t.rows[i].cells)
	for !isFilled(t.rows[i].cells[n-1]) {
		n--
	}
	return n
}

func (t *Table) followsBlank(i int) bool { return i > 0 && t.Line(i) > t.Line(i-1)+1 }

// wordy reports whether row i holds nothing but words and blanks.
func (t *Table) wordy(i int) bool {
	for j := range t.Width(i) {
		if !t.IsWord(i, j) && t.Text(i, j) != "" {
			return false
		}
	}
	return true
}

// firstRow skips titles: lines of one cell, then lines of a few ("Exported:,
// 2024-01-02") that stand above a header.
func (t *Table) firstRow() int {
	const mostTitles, mostTitleCells = 50, 3
	top := 0
	for !t.labelled && top < t.Rows() && (t.filled(top) == 1 || t.isComment(top)) {
		top++
	}
	switch {
	case t.labelled, top == t.Rows():
		return 0
	case top > 0 && t.filled(top) == 2 && t.left(top-1) > t.left(top):
		return top - 1 // the header of one column beside unnamed row labels
	}
	widest := 0
	for i := top; i < min(top+mostTitles, t.Rows()-1); i++ {
		n := t.filled(i)
		setApart := i == top+1 && t.followsBlank(i) && !t.followsBlank(i+1)
		fuller := n > widest && t.left(top) <= min(t.left(i), t.left(i+1)) || n == widest && setApart
		if i > top && fuller && t.wordy(i) && (setApart || !t.wordy(i+1) && !t.isHeaderOf(top, i)) {
			return i
		}
		if widest = max(widest, n); widest > mostTitleCells {
			break
		}
	}
	return top
}

// isHeaderOf reports whether row top could head row i, which then is a ragged row and no header.
func (t *Table) isHeaderOf(top, i int) bool {
	return t.wordy(top) && t.right(top) >= t.right(i+1)
}

// isComment reports whether row i starts with "# " and is no header to the next.
func (t *Table) isComment(i int) bool {
	return strings.HasPrefix(t.Text(i, 0), "# ") && i+1 < t.Rows() && (t.wordy(i+1) || t.Width(i) != t.Width(i+1))
}

// footer returns the first of the closing rows that are remarks, not data.
func (t *Table) footer() int {
	width := t.right(0)
	end := t.Rows()
	for end > 1 && width > 1 {
		i := end - 1
		j := t.left(i)
		apart := strings.Contains(t.Text(i, j), ":") || t.followsBlank(i) && !t.followsBlank(i-1)
		alone := t.filled(i) == 1 && (apart || strings.Contains(t.Text(i, j), " "))
		misshapen := t.sep != 0 && t.Width(i) != t.Width(0) && t.Width(i) != t.Width(1)
		if remark := alone || apart && misshapen; !remark || !t.IsWord(i, j) || IsDate(t.Text(i, j)) {
			break
		}
		end--
	}
	return end
}

// dropRepeatedHeaders undoes the concatenation of files.
func (t *Table) dropRepeatedHeaders() {
	header := t.rows[0]
	repeats := func(r row) bool {
		return r.line != header.line && slices.EqualFunc(r.cells, header.cells, func(a, b float64) bool {
			return math.Float64bits(a) == math.Float64bits(b)
		})
	}
	if t.wordy(0) && t.filled(0) > 1 && slices.ContainsFunc(t.rows, repeats) {
		t.rows = slices.DeleteFunc(slices.Clone(t.rows), repeats)
	}
}

// dropUnits leaves out a row of units under the header.
func (t *Table) dropUnits() {
	if t.Rows() > 2 && !t.wordy(2) && t.HoldsUnits(1) {
		t.Notef("ignored line %d, which holds units", t.Line(1))
		t.rows = slices.Concat(t.rows[:1], t.rows[2:])
	}
}

// HoldsUnits reports whether row i holds only the likes of "USD" and "(kg)".
func (t *Table) HoldsUnits(i int) bool {
	units := 0
	for j := range t.Width(i) {
		s := t.Text(i, j)
		switch {
		case s == "":
		case s == "-", t.IsWord(i, j) && (s == "%" || s[0] == '(' || s[0] == '[' || j > 0 && isCurrency(s)):
			units++
		default:
			return false
		}
	}
	return units > 0
}

// labelRowNames gives a blank header to a first column that has none, as R and
// aligned text write it. Between commas, some row must show that the extra cell
// is not a piece of another.
func (t *Table) labelRowNames() {
	if t.sep == 0 || t.Rows() < 2 || !t.wordy(0) || t.left(0) > 0 {
		return
	}
	whole := t.sep != ','
	for i := 1; i < t.Rows(); i++ {
		if t.Width(i) != t.Width(0)+1 {
			return
		}
		whole = whole || t.right(i) > t.Width(0) && !t.mayBeCut(i)
	}
	if whole && slices.ContainsFunc(t.rows[1:], func(r row) bool { return isFilled(r.cells[len(r.cells)-1]) }) {
		t.rows = slices.Clone(t.rows)
		t.rows[0].cells = append([]float64{textCell(0)}, t.rows[0].cells...)
	}
}

// mayBeCut reports whether two cells of row i could be one that holds a comma:
// 1,5 or 1,234.5, or a name such as Smith, J.
func (t *Table) mayBeCut(i int) bool {
	for j := 1; j < t.Width(i); j++ {
		if t.IsWord(i, j-1) && t.IsWord(i, j) && !IsDate(t.Text(i, j-1)) && !IsDate(t.Text(i, j)) {
			return true
		}
		if !t.IsNumber(i, j-1) || !t.IsNumber(i, j) {
			continue
		}
		left, _ := t.Number(i, j-1)
		right, _ := t.Number(i, j)
		thousands := math.Abs(left) < 1000 && strings.IndexByte(t.Text(i, j), '.') == len("234")
		if left == math.Trunc(left) && right >= 0 && (right == math.Trunc(right) || thousands || t.IsPercent(i, j)) {
			return true
		}
	}
	return false
}

// checkLengths allows rows to differ only in trailing blanks, unless they may be ragged.
// A workbook's cells have addresses, so its rows are never out of line.
func (t *Table) checkLengths(ragged bool) error {
	named := t.right(0)
	for i := 1; i < t.Rows() && t.sep != 0; i++ {
		if t.Width(i) < named && !ragged || t.right(i) > t.Width(0) {
			return fmt.Errorf("%s: line %d, which starts with %s, has %d columns but line %d has %d; "+
				"give every row the same columns, and quote cells that hold the separator %q",
				t.Name, t.Line(i), quote(t.Text(i, 0)), t.Width(i), t.Line(0), named, t.sep)
		}
	}
	return nil
}

func (t *Table) usedColumns() []int {
	var used []bool
	var unused []int // few after the first rows, so the cells of the others are not read
	for _, r := range t.rows {
		for len(used) < len(r.cells) {
			unused, used = append(unused, len(used)), append(used, false)
		}
		within, _ := slices.BinarySearch(unused, len(r.cells))
		left := slices.DeleteFunc(unused[:within], func(j int) bool {
			used[j] = isFilled(r.cells[j])
			return used[j]
		})
		if len(left) < within {
			unused = append(left, unused[within:]...)
		}
	}
	var columns []int
	for j, u := range used {
		if u {
			columns = append(columns, j)
		}
	}
	return columns
}
