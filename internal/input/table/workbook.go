package table

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/xlsx"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

func (b *builder) loadWorkbook(r io.Reader) error {
	packed, err := memory.ReadAll(&capped{r: r, limit: MaxWorkbookBytes})
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(strings.NewReader(packed), int64(len(packed)))
	if err != nil {
		return fmt.Errorf("cannot be read as an xlsx workbook (%w); it may be cut short, so fetch or save it again", err)
	}
	if err := checkArchive(archive, int64(len(packed))); err != nil {
		return err
	}
	book, err := xlsx.Open(archive)
	if err != nil {
		return err
	}
	wanted := b.t.format.Sheet
	var names []string
	var sheets []xlsx.Sheet
	for _, s := range book.Sheets {
		names = append(names, s.Name)
		if wanted == "" && !s.Hidden || wanted != "" && strings.EqualFold(s.Name, wanted) {
			sheets = append(sheets, s)
		}
	}
	if len(sheets) > 0 {
		return b.loadFirstTable(book, sheets)
	}
	problem := "every sheet is hidden"
	if wanted != "" {
		problem = fmt.Sprintf("there is no sheet %q", wanted)
	}
	if _, own := SplitSheet(b.t.Name); own != "" {
		return fmt.Errorf("%s; after the # write one of %s", problem, strings.Join(names, ", "))
	}
	return fmt.Errorf("%s; give %s one of %s", problem, setting.Name("sheet"), strings.Join(names, ", "))
}

// checkArchive goes by the sizes that a zip archive declares, which its reader enforces.
func checkArchive(archive *zip.Reader, packed int64) error {
	var unpacked, held int64
	for _, part := range archive.File {
		size := int64(min(part.UncompressedSize64, MaxBytes+1))
		if unpacked += size; unpacked > MaxBytes {
			return tooLarge("bytes when unpacked", MaxBytes)
		}
		if !strings.HasPrefix(part.Name, "xl/worksheets/") { // sheets are streamed
			held += size
		}
	}
	return cmp.Or(memory.Expansion(packed, unpacked), memory.Check(held+packed))
}

// loadFirstTable passes over empty sheets and cover sheets.
func (b *builder) loadFirstTable(book *xlsx.Book, sheets []xlsx.Sheet) error {
	for k, sheet := range sheets {
		*b = *newBuilder(b.t.Name, b.t.format)
		summary, isTable, err := b.loadSheet(book, sheet)
		switch {
		case err != nil:
		case !isTable && k < len(sheets)-1:
			continue
		default:
			err = cmp.Or(b.markUncomputed(summary.Uncomputed), b.spreadMerged(summary.Merged))
		}
		if err != nil {
			return fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		if len(sheets) > 1 {
			b.t.Notef("read sheet %q of %d; choose another with %s", sheet.Name, len(sheets), setting.Name("sheet"))
		}
		break
	}
	return nil
}

// loadSheet reports whether the sheet holds a table: several rows, with several columns or numbers.
func (b *builder) loadSheet(book *xlsx.Book, sheet xlsx.Sheet) (summary xlsx.Summary, isTable bool, err error) {
	summary, err = book.Read(sheet, func(line int, cells []xlsx.Cell) error {
		for _, c := range cells {
			b.addStored(c)
		}
		return b.endRow(line)
	})
	numbers := 0
	for i, r := range b.t.rows {
		if _, ok := parseNumber(b.t.Text(i, 0), pointMark); ok {
			numbers++
		}
		if len(r.cells) > 1 || numbers > 1 {
			return summary, len(b.t.rows) > 1, err
		}
	}
	return summary, false, err
}

// addStored adds a cell of a sheet. No decimal mark can put its numbers in doubt.
func (b *builder) addStored(c xlsx.Cell) {
	switch c.Kind {
	case xlsx.Blank:
		b.cells = append(b.cells, textCell(0))
	case xlsx.Percent:
		if b.t.format.Verbatim { // the sign is the cell's own, and not its column's
			k := b.newText(strconv.FormatFloat(c.Number, 'f', -1, 64), 0)
			x := &b.t.texts[k]
			x.value, x.percent, x.numeric, x.settled = c.Number, true, true, true
			b.cells = append(b.cells, textCell(k))
			return
		}
		b.t.percent[len(b.cells)] = true
		b.cells = append(b.cells, c.Number)
	case xlsx.Number, xlsx.Unknown: // markUncomputed replaces the unknown
		b.cells = append(b.cells, c.Number)
	case xlsx.Boolean, xlsx.Clock:
		key := fmt.Sprint("\x00", c.Text, c.Number) // apart from the same word as text
		b.addText(key, c.Text)
		if b.t.stored == nil {
			b.t.stored = map[int]float64{}
		}
		b.t.stored[b.index[key]] = c.Number
	case xlsx.Text:
		b.addString(c.Text)
	}
}

// addString keeps the spelling of text, which may be a name like 7203.10. Among
// many texts, a number that would be spelt the same is stored as one, to save memory.
func (b *builder) addString(s string) {
	cell := []byte(strings.TrimSpace(s))
	if len(b.t.texts) > patience && b.t.mark != commaMark {
		if v, n := plainDecimal(cell, '.'); n > 0 && strconv.FormatFloat(v, 'f', -1, 64) == s {
			if _, ambiguous := markOf(s); !ambiguous {
				b.cells = append(b.cells, v)
				return
			}
		}
	}
	b.addText(s, b.clean(cell))
}

// AsStored returns a view in which a workbook's TRUE and FALSE are 1 and 0, and its times
// of day are fractions of a day. Otherwise they are words, so that none passes for a price or a limit.
func (t *Table) AsStored() *Table {
	if t.stored == nil {
		return t
	}
	view := *t
	view.texts = slices.Clone(t.texts)
	for k, v := range t.stored {
		view.texts[k].numeric, view.texts[k].value = true, v
	}
	return &view
}
