package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// Table is a grid of cells. Rows and columns count from 0, the header included;
// messages give the file's own lines and columns.
type Table struct {
	Name  string
	Notes []string // what was assumed or left out, for the user

	rows    []row
	columns []int // the file's column for each of ours; nil before Frame
	texts   []text
	percent map[int]bool    // the file's columns in which a bare number had a % sign
	stored  map[int]float64 // the number behind each text that is a workbook's boolean or time of day
	format  Format
	mark    mark
	sep     byte // 0 in a workbook and a Grid

	labelled bool  // row 0 is a Grid's Header
	levels   []row // its Levels
}

// row holds each cell as a number, or as a NaN whose payload indexes Table.texts.
type row struct {
	cells []float64
	line  int
}

// text is a cell whose spelling is kept.
type text struct {
	s string
	number
	numeric, missing bool
	settled          bool // by a workbook, so that s is not parsed
	label            bool // a Grid's name for a row or a column
	uncomputed       bool // a formula without a value; s is = and its address
}

// blank is the cell of texts[0], the empty string.
const blank = 0x7ff8 << 48

func textCell(k int) float64     { return math.Float64frombits(blank | uint64(k)) }
func isFilled(cell float64) bool { return math.Float64bits(cell) != blank }

// Rows returns the number of rows.
func (t *Table) Rows() int { return len(t.rows) }

// Width returns the number of cells in row i. After Frame it is the same for all rows.
func (t *Table) Width(i int) int {
	if t.columns != nil {
		return len(t.columns)
	}
	return len(t.rows[i].cells)
}

// Line returns the line of the file on which row i starts.
func (t *Table) Line(i int) int { return t.rows[i].line }

// Bytes returns about how much memory the table takes.
func (t *Table) Bytes() int {
	const rowBytes, cellBytes, textBytes = 32, 8, 48
	n := rowBytes*cap(t.rows) + textBytes*cap(t.texts)
	for _, r := range t.rows {
		n += cellBytes * cap(r.cells)
	}
	for _, x := range t.texts {
		n += len(x.s)
	}
	return n
}

// Slice returns a view of rows from to to-1.
func (t *Table) Slice(from, to int) *Table {
	view := *t
	view.rows = t.rows[from:to]
	view.Notes = t.Notes[:len(t.Notes):len(t.Notes)]
	return &view
}

func (t *Table) fileColumn(j int) int {
	if j < len(t.columns) {
		return t.columns[j]
	}
	return j
}

// cell returns a bare number, or else the cell's text. Cells past a row's end are blank.
func (t *Table) cell(i, j int) (float64, *text) {
	cells := t.rows[i].cells
	if j = t.fileColumn(j); j >= len(cells) {
		return 0, &t.texts[0]
	}
	if v := cells[j]; !math.IsNaN(v) {
		return v, nil
	}
	return 0, &t.texts[uint32(math.Float64bits(cells[j]))]
}

// Text returns a cell, trimmed. Numbers outside the first column and the first
// few rows come in their shortest spelling.
func (t *Table) Text(i, j int) string {
	v, x := t.cell(i, j)
	if x == nil {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return x.s
}

// IsNumber reports whether a cell holds a number.
func (t *Table) IsNumber(i, j int) bool {
	_, x := t.cell(i, j)
	return x == nil || x.numeric
}

// IsMissing reports whether a cell is blank or spells a missing value, such as NA.
func (t *Table) IsMissing(i, j int) bool {
	_, x := t.cell(i, j)
	return x != nil && x.missing
}

// IsWord reports whether a cell holds text that is neither a missing value nor,
// with either decimal mark, a number.
func (t *Table) IsWord(i, j int) bool {
	_, x := t.cell(i, j)
	if x == nil || x.numeric || x.missing || x.uncomputed {
		return false
	}
	m, ambiguous := markOf(x.s)
	return x.label || m == eitherMark && !ambiguous
}

// IsPercent reports whether a number was written with a % sign, as far as its column tells.
func (t *Table) IsPercent(i, j int) bool {
	if _, x := t.cell(i, j); x != nil {
		return x.percent
	}
	return t.percent[t.fileColumn(j)]
}

// HasPercent reports whether any cell of the file is spelt with a % sign. The
// first such cell of each column keeps the sign in its Text.
func (t *Table) HasPercent() bool {
	return slices.ContainsFunc(t.texts, func(x text) bool { return x.percent })
}

// Number returns a cell's value, which is finite, or NaN if it is missing. 2% is 0.02.
func (t *Table) Number(i, j int) (float64, error) {
	v, x := t.cell(i, j)
	switch {
	case x == nil:
		return v, nil
	case x.numeric || x.missing:
		return x.value, nil
	}
	switch m, ambiguous := markOf(x.s); {
	case ambiguous:
		return 0, t.Errorf(i, j, "may have a decimal mark or a thousands separator; say which with %s or %s",
			setting.To("decimal", "point"), setting.To("decimal", "comma"))
	case m != eitherMark:
		return 0, t.Errorf(i, j, "has another decimal mark than the one in use; write all numbers one way, or set %s or %s",
			setting.To("decimal", "point"), setting.To("decimal", "comma"))
	}
	return 0, t.Errorf(i, j, "is not a number; correct it, or leave the cell blank if the value is missing")
}

// NumbersOf returns a function that stores in dst the Number of row i in each of the
// columns. Where those are adjacent in the file, a row of bare numbers is one copy.
func (t *Table) NumbersOf(columns []int) func(dst []float64, i int) error {
	places, adjacent := make([]int, len(columns)), len(columns) > 0
	for k, j := range columns {
		places[k] = t.fileColumn(j)
		adjacent = adjacent && places[k] == places[0]+k
	}
	return func(dst []float64, i int) (err error) {
		cells := t.rows[i].cells
		if adjacent && places[0]+len(places) <= len(cells) {
			if run := cells[places[0]:][:len(places)]; !math.IsNaN(kernel.MaxAbs(run)) {
				copy(dst, run)
				return nil
			}
		}
		for k, at := range places {
			if at < len(cells) && !math.IsNaN(cells[at]) {
				dst[k] = cells[at]
			} else if dst[k], err = t.Number(i, columns[k]); err != nil {
				return err
			}
		}
		return nil
	}
}

// Errorf returns an error that names a cell's file, line, column and text. The
// message continues a sentence whose subject is the text. Whatever is wrong with
// a formula that has no value, the lack of it is reported instead.
func (t *Table) Errorf(i, j int, format string, args ...any) error {
	if err := t.CheckComputed(i, j); err != nil {
		return err
	}
	column := strconv.Itoa(t.fileColumn(j) + 1)
	if t.columns != nil && i > 0 && t.IsWord(0, j) {
		column += " (" + shorten(t.Text(0, j)) + ")"
	}
	line := strconv.Itoa(t.Line(i))
	if t.labelled && i > 0 && j > 0 && t.IsWord(i, 0) { // a data frame shows no lines
		line += " (" + shorten(t.Text(i, 0)) + ")"
	}
	subject := "the blank cell"
	if s := t.Text(i, j); s != "" {
		subject = quote(s)
	}
	return fmt.Errorf("%s: line %s, column %s: %s %s", t.Name, line, column, subject, fmt.Sprintf(format, args...))
}

// Notef adds a note about the file.
func (t *Table) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, t.Name+": "+fmt.Sprintf(format, args...))
}

func quote(s string) string { return strconv.Quote(shorten(s)) }

func shorten(s string) string {
	const longest = 40
	if r := []rune(s[:min(len(s), utf8.UTFMax*(longest+1))]); len(r) > longest {
		return string(r[:longest]) + "…"
	}
	return s
}

// Key reduces a header to its letters and digits in lower case, so that
// "Adj Close", "adj_close" and "Adj. Close*" match.
func Key(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// Folded is the same for names that differ only in case, letter width or a closing full stop.
func Folded(name string) string {
	return strings.ToLower(strings.TrimSuffix(norm.NFKC.String(name), "."))
}

// Column returns the column headed by the first of names that heads any, or -1.
func (t *Table) Column(names ...string) int {
	keys := make([]string, t.Width(0))
	for j := range keys {
		keys[j] = Key(t.Text(0, j))
	}
	for _, name := range names {
		want := Key(name)
		for j, key := range keys {
			if key == want {
				return j
			}
		}
	}
	return -1
}
