package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// The size of a sheet.
const maxRows, maxColumns = 1 << 20, 1 << 14

// Kind tells what a Cell holds.
type Kind uint8

// The kinds of cells.
const (
	Blank   Kind = iota
	Number       // in Cell.Number
	Percent      // a Number that shows a % sign; 2% is 0.02
	Text         // in Cell.Text; also an error such as #N/A, and a date in ISO spelling
	Boolean      // TRUE or FALSE in Cell.Text, and 1 or 0 in Cell.Number
	Clock        // a time of day in Cell.Text, and as a fraction of a day in Cell.Number
	Unknown      // a formula without a stored value
)

// Cell is the content of a cell.
type Cell struct {
	Kind   Kind
	Number float64
	Text   string
}

// Place is a cell's address. Rows count from 1, and columns from 0.
type Place struct{ Row, Column int }

// String spells p like B7.
func (p Place) String() string {
	s := strconv.Itoa(p.Row)
	for c := p.Column + 1; c > 0; c = (c - 1) / 26 {
		s = string(rune('A'+(c-1)%26)) + s
	}
	return s
}

func parsePlace(s string) (Place, error) {
	column, rest := 0, strings.ToUpper(strings.ReplaceAll(s, "$", ""))
	for ; rest != "" && rest[0]-'A' < 26 && column <= maxColumns; rest = rest[1:] {
		column = 26*column + int(rest[0]-'A') + 1
	}
	row, err := strconv.Atoi(rest)
	if err != nil || row < 1 || row > maxRows || column < 1 || column > maxColumns {
		return Place{}, damaged(fmt.Errorf("%.20q is no cell's address", s))
	}
	return Place{row, column - 1}, nil
}

// Range is a rectangle of cells, given by its top left and bottom right.
type Range struct{ First, Last Place }

// Summary is what is known of a sheet only at its end.
type Summary struct {
	Merged []Range
	// Uncomputed are the formulas whose values the file does not hold.
	Uncomputed []Place
}

// sheetReader streams the rows of a sheet.
type sheetReader struct {
	Summary
	book     *Book
	at       Place // of the last cell
	cells    []Cell
	zeros    []Place // the formulas that store 0
	computed bool    // some formula stores another value
}

// Read calls visit for each row that holds anything, from the top. The cells
// start at column A and are valid during the call.
func (b *Book) Read(sheet Sheet, visit func(row int, cells []Cell) error) (Summary, error) {
	r := sheetReader{book: b}
	err := b.walk(sheet.part, func(d *xml.Decoder, e xml.StartElement) error {
		switch e.Name.Local {
		case "worksheet", "sheetData", "mergeCells":
			return nil
		case "mergeCell":
			return r.readMerge(attribute(e, "ref"))
		case "c":
			return damaged(fmt.Errorf("a cell after %v is in no row", r.at))
		case "row":
			if err := r.readRow(d, e); err != nil || len(r.cells) == 0 {
				return err
			}
			return visit(r.at.Row, r.cells)
		}
		return skip(d)
	})
	// XlsxWriter and its like store 0 for every formula and leave the work to the next reader.
	if b.stale && !r.computed {
		r.Uncomputed = append(r.Uncomputed, r.zeros...)
	}
	return r.Summary, err
}

func (r *sheetReader) readMerge(ref string) error {
	from, to, _ := strings.Cut(ref, ":")
	a, errFrom := parsePlace(from)
	z, errTo := parsePlace(cmp.Or(to, from))
	r.Merged = append(r.Merged, Range{
		Place{min(a.Row, z.Row), min(a.Column, z.Column)},
		Place{max(a.Row, z.Row), max(a.Column, z.Column)},
	})
	return cmp.Or(errFrom, errTo)
}

// readRow fills r.cells. A row or a cell without an address follows the one before.
func (r *sheetReader) readRow(d *xml.Decoder, row xml.StartElement) error {
	above, number := r.at.Row, attribute(row, "r")
	r.at, r.cells = Place{above + 1, -1}, r.cells[:0]
	if number != "" {
		r.at.Row, _ = strconv.Atoi(number) // 0 is refused below
	}
	_, err := children(d, func(e xml.StartElement) error {
		if e.Name.Local != "c" {
			return skip(d)
		}
		next := Place{r.at.Row, r.at.Column + 1}
		if address := attribute(e, "r"); address != "" {
			var err error
			if next, err = parsePlace(address); err != nil {
				return err
			}
		}
		rowKnown := number != "" || r.at.Column >= 0
		taken := next.Column < len(r.cells) && r.cells[next.Column].Kind != Blank
		if rowKnown && next.Row != r.at.Row || taken || next.Column >= maxColumns {
			return damaged(fmt.Errorf("cell %v is out of place", next))
		}
		r.at = next
		c, err := r.readCell(d, e)
		if c.Kind != Blank {
			r.cells = append(r.cells, make([]Cell, max(0, next.Column+1-len(r.cells)))...)
			r.cells[next.Column] = c
		}
		return err
	})
	if err == nil && (r.at.Row <= above || r.at.Row > maxRows) {
		return damaged(fmt.Errorf("the row after row %d is out of place", above))
	}
	return err
}

func (r *sheetReader) readCell(d *xml.Decoder, c xml.StartElement) (Cell, error) {
	var value string
	var stored, formula bool
	kind := attribute(c, "t")
	_, err := children(d, func(e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "v":
			if kind == "inlineStr" && stored {
				return skip(d)
			}
			value, err = plainText(d)
			stored = kind == "str" || strings.TrimSpace(value) != "" // only text can be empty
		case "is":
			value, err = richText(d)
			stored, kind = true, "inlineStr"
		default:
			formula = formula || e.Name.Local == "f"
			err = skip(d)
		}
		return err
	})
	switch {
	case err != nil:
		return Cell{}, err
	case formula && !stored:
		r.Uncomputed = append(r.Uncomputed, r.at)
		return Cell{Kind: Unknown}, nil
	case formula && value == "0":
		r.zeros = append(r.zeros, r.at)
	case formula:
		r.computed = true
	}
	if value = strings.TrimSpace(value); value == "" {
		return Cell{}, nil
	}
	cell, ok := r.book.interpret(kind, attribute(c, "s"), value)
	if !ok {
		return Cell{}, damaged(fmt.Errorf("cell %v holds %.40q, which its type or style does not allow", r.at, value))
	}
	return cell, nil
}

// interpret reads a stored value by its cell's type (section 18.18.11) and style.
func (b *Book) interpret(kind, style, value string) (Cell, bool) {
	switch kind {
	case "", "n":
		v, err := strconv.ParseFloat(value, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return Cell{Kind: Text, Text: value}, true // as some programs write NaN; any other is refused where a number is needed
		}
		f, ok := entry(b.formats, cmp.Or(style, "0"))
		return f.cell(v, b.from1904), ok || style == "" || style == "0"
	case "s":
		s, ok := entry(b.strings, value)
		return Cell{Kind: Text, Text: s}, ok
	case "str":
		return Cell{Kind: Text, Text: unescape(value)}, true
	case "inlineStr", "e":
		return Cell{Kind: Text, Text: value}, true
	case "b":
		truth, err := strconv.ParseBool(value)
		if truth {
			return Cell{Kind: Boolean, Number: 1, Text: "TRUE"}, true
		}
		return Cell{Kind: Boolean, Text: "FALSE"}, err == nil
	case "d":
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05"} {
			if t, err := time.Parse(layout, value); err == nil {
				return dateCell(t.Round(time.Second)), true
			}
		}
		return Cell{Kind: Text, Text: value}, true // a date or a time alone
	}
	return Cell{}, false
}

// entry returns the element of list whose index is spelt out.
func entry[T any](list []T, index string) (element T, ok bool) {
	k, err := strconv.Atoi(index)
	if err != nil || k < 0 || k >= len(list) {
		return element, false
	}
	return list[k], true
}
