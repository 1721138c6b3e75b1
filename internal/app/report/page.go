package report

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// A page collects plain text. All that is put on it is spelt and made Printable.
type page struct {
	bytes.Buffer
	spell setting.Spelling
}

func (p *page) line(s string) {
	p.WriteString(Printable(strings.TrimRight(setting.Spell(s, p.spell), " ")))
	p.WriteByte('\n')
}

// fact writes a labelled line; an empty label continues the one before.
func (p *page) fact(label, format string, args ...any) {
	p.line(fmt.Sprintf("%-12s", label) + fmt.Sprintf(format, args...))
}

// paragraphWidth is the most columns that a line of a paragraph takes.
const paragraphWidth = 80

// paragraph writes sentences, broken into lines between words.
func (p *page) paragraph(sentences ...string) {
	line := ""
	for word := range strings.FieldsSeq(setting.Spell(strings.Join(sentences, " "), p.spell)) {
		if line != "" && columns(line+word) > paragraphWidth {
			p.line(line)
			line = ""
		}
		line += word + " "
	}
	p.line(line)
}

// table aligns the first column to the left and the others to the right. A
// nil row is a ruled line.
func (p *page) table(rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], columns(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(widths))
		for i, w := range widths {
			switch {
			case row == nil:
				cells[i] = strings.Repeat("-", w)
			case i == 0:
				cells[i] = row[i] + strings.Repeat(" ", w-columns(row[i]))
			default:
				cells[i] = strings.Repeat(" ", w-columns(row[i])) + row[i]
			}
		}
		p.line(strings.Join(cells, "  "))
	}
}

// columns returns how wide a terminal draws s.
func columns(s string) int {
	n := 0
	for _, r := range Printable(s) {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Printable spells out, as in \x1b, the characters of s that a terminal would
// act on instead of drawing.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// headedTable rules off the first row, and leaves a blank line after the last.
func (p *page) headedTable(rows [][]string) {
	p.table(slices.Insert(rows, 1, nil))
	p.line("")
}

// filledTable writes a header and rows without the columns that are blank, and nothing if there are no rows.
func (p *page) filledTable(rows [][]string) { p.totalledTable(rows, nil) }

// totalledTable is a filledTable that ends in a total, unless that is nil.
func (p *page) totalledTable(rows [][]string, total []string) {
	if len(rows) == 1 {
		return
	}
	filled := len(rows)
	if total != nil {
		rows = append(rows, total)
	}
	rows = withoutBlankColumns(rows, filled)
	if total != nil {
		rows = slices.Insert(rows, filled, nil)
	}
	p.headedTable(rows)
}

// withoutBlankColumns removes, in place, each column but the first that is blank in rows[1:filled].
func withoutBlankColumns(rows [][]string, filled int) [][]string {
	for j := len(rows[0]) - 1; j > 0; j-- {
		if !slices.ContainsFunc(rows[1:filled], func(row []string) bool { return row[j] != "" }) {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], j, j+1)
			}
		}
	}
	return rows
}
