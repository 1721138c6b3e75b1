package table

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/ellzero/ellzero/internal/numeric/memory"
)

const (
	// verbatimRows is how many leading rows keep their spelling, as the first
	// column does, because names and dates there may look like numbers.
	verbatimRows = 4
	// patience is how many cells like 1.234 are kept as text in the hope that
	// another will show the decimal mark.
	patience = 4096
)

// builder collects cells into a Table. A number costs eight bytes; any other
// cell is stored once or twice, however often it occurs.
type builder struct {
	t         *Table
	cells     []float64 // the row being read
	index     map[string]int
	latest    string // the last of the rising dates in the first column
	total     int    // cells so far
	held      int64  // bytes so far
	undecided int
	codePage  bool
}

func newBuilder(name string, f Format) *builder {
	t := &Table{Name: name, format: f, mark: f.mark(), percent: map[int]bool{}, texts: []text{{missing: true}}}
	return &builder{t: t, index: map[string]int{"": 0}}
}

// convertsHere reports whether the next cell may be stored as a bare number.
func (b *builder) convertsHere() bool {
	return len(b.cells) > 0 && len(b.t.rows) >= verbatimRows && !b.t.format.Verbatim
}

func (b *builder) add(cell []byte) {
	if cell = bytes.TrimSpace(cell); len(cell) == 0 {
		b.cells = append(b.cells, textCell(0))
		return
	}
	if b.convertsHere() {
		if v, n := plainDecimal(cell, b.t.mark.char()); n > 0 && n == len(cell) {
			b.cells = append(b.cells, v)
			return
		}
	}
	if len(b.cells) == 0 && len(b.t.rows) >= verbatimRows && isISODate(cell) && string(cell) > b.latest {
		b.latest = string(cell) // a history's dates do not repeat, so they skip the index
		b.cells = append(b.cells, textCell(b.newText(b.latest, 0)))
		return
	}
	if k, ok := b.index[string(cell)]; ok {
		b.cells = append(b.cells, textCell(k))
		return
	}
	s := b.clean(cell)
	if b.convertsHere() && !hasLeadingZero(s) {
		if n, ok := b.number(s); ok {
			if column := len(b.cells); n.percent && !b.t.percent[column] {
				b.t.percent[column] = true
				b.addText(string(cell), s) // a column's first % keeps its spelling, for messages
				return
			}
			b.cells = append(b.cells, n.value)
			return
		}
	}
	b.addText(string(cell), s)
}

func (b *builder) addText(raw, cleaned string) {
	k, ok := b.index[raw]
	if !ok && cleaned != "" {
		k = b.newText(cleaned, len(raw))
		b.index[raw] = k
	}
	b.cells = append(b.cells, textCell(k))
}

// newText stores s, whose key in the index takes keyBytes, and returns its place.
func (b *builder) newText(s string, keyBytes int) int {
	b.held += textBytes + int64(keyBytes+len(s))
	b.t.texts = appendDoubling(b.t.texts, text{s: s})
	return len(b.t.texts) - 1
}

// appendDoubling is append for long lists, which append would copy five times as much.
func appendDoubling[T any](list []T, x T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, x)
}

// number converts s if its value is certain. The first cell that can be read
// with only one decimal mark settles the mark for the table.
func (b *builder) number(s string) (number, bool) {
	if b.t.mark == eitherMark {
		var ambiguous bool
		if b.t.mark, ambiguous = markOf(s); ambiguous {
			if b.undecided++; b.undecided > patience {
				b.t.mark = b.customaryMark(s)
			}
		}
	}
	return parseNumber(s, b.t.mark)
}

// customaryMark reads 1.234 as a fraction, except between semicolons, which
// come from the countries where it is a thousand. 1,234 is always in doubt.
func (b *builder) customaryMark(ambiguous string) mark {
	if b.t.sep != ';' && strings.Contains(ambiguous, ".") {
		return pointMark
	}
	return eitherMark
}

// clean decodes a trimmed cell and removes what else cannot be seen around it.
func (b *builder) clean(cell []byte) string {
	if !slices.ContainsFunc(cell, func(c byte) bool { return c < ' ' || c > '~' }) {
		return string(cell)
	}
	if !utf8.Valid(cell) {
		cell, _ = charmap.Windows1252.NewDecoder().Bytes(cell) // every byte decodes
		b.codePage = b.codePage || bytes.ContainsFunc(cell, func(r rune) bool { return r >= utf8.RuneSelf && unicode.IsLetter(r) })
	}
	s := strings.TrimFunc(string(cell), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Cf, r)
	})
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s))
}

// endRow stores the cells added since the last call, unless all are blank.
func (b *builder) endRow(line int) error {
	cells := slices.Clone(b.cells)
	b.cells = b.cells[:0]
	return b.keepRow(cells, line)
}

// keepRow is endRow for cells that are the row's own.
func (b *builder) keepRow(cells []float64, line int) error {
	switch {
	case len(cells) > MaxColumns:
		return tooLarge("columns", MaxColumns)
	case line > MaxRows:
		return tooLarge("rows", MaxRows)
	case b.total+len(cells) > MaxCells:
		return tooLarge("cells", MaxCells)
	case len(b.t.texts) > maxTexts:
		return tooLarge("different texts", maxTexts)
	}
	b.total += len(cells)
	if !slices.ContainsFunc(cells, isFilled) {
		return nil
	}
	b.held += rowBytes + cellBytes*int64(len(cells))
	if err := memory.Check(b.held); err != nil {
		return err
	}
	b.t.rows = appendDoubling(b.t.rows, row{cells: cells, line: line})
	return nil
}

// finish settles the decimal mark and converts the cells that were kept as text.
func (b *builder) finish() *Table {
	t := b.t
	if t.mark == eitherMark {
		t.mark = b.markOfTexts()
	}
	for k := range t.texts {
		x := &t.texts[k]
		if x.settled {
			continue
		}
		x.missing = isMissing(x.s)
		if x.number, x.numeric = parseNumber(x.s, t.mark); !x.numeric {
			x.value = math.NaN()
		}
	}
	if b.codePage {
		t.Notef("the text is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return t
}

func (b *builder) markOfTexts() mark {
	var votes [3]int
	customary := pointMark
	for _, x := range b.t.texts {
		if x.settled {
			continue
		}
		m, ambiguous := markOf(x.s)
		votes[m]++
		if ambiguous && b.customaryMark(x.s) == eitherMark {
			customary = eitherMark
		}
	}
	switch {
	case votes[pointMark] > votes[commaMark]:
		return pointMark
	case votes[commaMark] > votes[pointMark]:
		return commaMark
	}
	return customary
}
