package table

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// formattedRows is how many rows are also read as displayed, to learn which
// columns hold dates and percentages: a sheet stores both as bare numbers.
const formattedRows = 64

// display is what a cell's format makes of its number.
type display uint8

const (
	asNumber display = iota
	asDate
	asPercent
)

func (b *builder) loadWorkbook(r io.Reader) (err error) {
	defer func() {
		if recover() != nil { // excelize trusts indices inside the file
			err = errors.New("the workbook is damaged; save it again, or as CSV")
		}
	}()
	packed, err := memory.ReadAll(&capped{r: r, limit: MaxWorkbookBytes})
	if err == nil {
		err = checkArchive(packed)
	}
	if err != nil {
		return err
	}
	book, err := excelize.OpenReader(strings.NewReader(packed), excelize.Options{UnzipSizeLimit: MaxBytes})
	if err != nil {
		return fmt.Errorf("cannot be read as an xlsx workbook (%w); if it is a zip archive, unpack it first", err)
	}
	defer book.Close()
	all := book.GetSheetList()
	wanted := b.t.format.Sheet
	sheets := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		if wanted != "" {
			return !strings.EqualFold(name, wanted)
		}
		visible, _ := book.GetSheetVisible(name)
		return !visible
	})
	switch {
	case len(all) == 0:
		return errors.New("this zip archive is no xlsx workbook; unpack it first")
	case len(sheets) == 0:
		return fmt.Errorf("there is no sheet %q; give %s one of %s", wanted, setting.Name("sheet"), strings.Join(all, ", "))
	}
	return b.loadFirstTable(book, sheets)
}

// checkArchive goes by the sizes that a zip archive declares, which its reader enforces.
func checkArchive(packed string) error {
	archive, err := zip.NewReader(strings.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil //nolint:nilerr // opening the workbook tells of the damage
	}
	var unpacked, held int64
	for _, part := range archive.File {
		size := int64(min(part.UncompressedSize64, MaxBytes+1))
		if unpacked += size; unpacked > MaxBytes {
			return tooLarge("bytes when unpacked", MaxBytes)
		}
		if size <= excelize.StreamChunkSize || !strings.HasPrefix(part.Name, "xl/worksheets/sheet") { // large sheets are streamed
			held += size
		}
	}
	return cmp.Or(memory.Expansion(int64(len(packed)), unpacked), memory.Check(held+int64(len(packed))))
}

// loadFirstTable passes over empty sheets and cover sheets.
func (b *builder) loadFirstTable(book *excelize.File, sheets []string) error {
	for k, sheet := range sheets {
		*b = *newBuilder(b.t.Name, b.t.format)
		numbers, err := b.loadSheet(book, sheet)
		if err != nil {
			return fmt.Errorf("sheet %q: %w", sheet, err)
		}
		wide := slices.ContainsFunc(b.t.rows, func(r row) bool { return len(r.cells) > 1 })
		if len(b.t.rows) > 1 && (wide || numbers > 1) || k == len(sheets)-1 {
			if len(sheets) > 1 {
				b.t.notef("read sheet %q of %d; choose another with %s", sheet, len(sheets), setting.Name("sheet"))
			}
			break
		}
	}
	return nil
}

// loadSheet returns how many of the sheet's cells are numbers.
func (b *builder) loadSheet(book *excelize.File, sheet string) (numbers int, err error) {
	var shown [][]string
	err = eachRow(book, sheet, false, func(_ int, cells []string) (bool, error) {
		if len(cells) > 0 || len(shown) > 0 {
			shown = append(shown, cells)
		}
		return len(shown) < formattedRows, nil
	})
	if err != nil {
		return 0, err
	}
	epoch := excelEpoch
	if props, err := book.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	displays := map[int]display{} // of the last number seen in each column
	err = eachRow(book, sheet, true, func(line int, cells []string) (bool, error) {
		var formatted []string
		if len(shown) > 0 && (len(cells) > 0 || len(b.t.rows) > 0) {
			formatted, shown = shown[0], shown[1:]
		}
		for j, cell := range cells {
			if cell == "" {
				b.add(nil)
				continue
			}
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || hasLeadingZero(cell) {
				b.add([]byte(cell))
				continue
			}
			if j < len(formatted) {
				displays[j] = displayOf(v, formatted[j])
			}
			b.addStored(v, displays[j], epoch)
			numbers++
		}
		return true, b.endRow(line)
	})
	return numbers, err
}

// eachRow streams a sheet until visit returns false or an error.
func eachRow(book *excelize.File, sheet string, raw bool, visit func(line int, cells []string) (bool, error)) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return err
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		if line > excelize.TotalRows {
			return tooLarge("rows", excelize.TotalRows)
		}
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil {
			return err
		}
		if more, err := visit(line, cells); err != nil || !more {
			return err
		}
	}
	return rows.Error()
}

func displayOf(v float64, formatted string) display {
	const lastSerial = 110_000 // in the year 2201
	n, numeric := parseNumber(formatted, pointMark)
	switch {
	case numeric && n.percent:
		return asPercent
	case v >= 1 && v < lastSerial && (!numeric || math.Abs(n.value-v) > 1) && IsDate(formatted):
		return asDate
	}
	return asNumber
}

// addStored adds a number from a sheet, which no decimal mark can put in doubt.
func (b *builder) addStored(v float64, d display, epoch time.Time) {
	if d == asDate {
		s := time.Unix(epoch.Unix()+int64(math.Round(v*86400)), 0).UTC().Format(time.DateTime)
		s = strings.TrimSuffix(s, " 00:00:00")
		b.addText(s, s)
		return
	}
	if d == asPercent {
		b.t.percent[len(b.cells)] = true
	}
	b.cells = append(b.cells, v)
}
