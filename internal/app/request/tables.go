package request

import (
	"bytes"
	"encoding/csv"
	"fmt"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A Table is rows of cells, the header included, spelt as in a CSV file.
type Table [][]string

// memoryTables opens a request's own tables by name, and leaves other names to the source behind it.
type memoryTables struct {
	tables map[string]Table
	behind table.Source // nil for the file system
}

func (m memoryTables) Holds(name string) bool {
	_, ok := m.tables[name]
	return ok
}

// Open goes through CSV, so that a table means just what it would in a file.
func (m memoryTables) Open(name string, f table.Format) (*table.Table, error) {
	f.Source = m.behind
	if !m.Holds(name) {
		return table.Open(name, f)
	}
	var content bytes.Buffer
	if err := csv.NewWriter(&content).WriteAll(m.tables[name]); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return table.Read(name, &content, f)
}

const detectedSection = "To override what is detected"

// formatSettings are those of any command that reads a table.
func formatSettings(format *table.Format) []Setting {
	return []Setting{
		{Name: "date-order", Value: choice(&format.DateOrder, "dmy", "mdy", "ymd"),
			Help: "`ORDER` of day, month and year: dmy, mdy or ymd"},
		{Name: "decimal", Value: word(&format.Decimal, "point", "comma"),
			Help: "decimal `MARK`: point or comma"},
		{Name: "sheet", Value: verbatim(&format.Sheet),
			Help: "`NAME` of the sheet in a workbook; for one file, write book.xlsx#NAME"},
	}
}

// undatedFormatSettings are for a table in which no cell is read as a date.
func undatedFormatSettings(format *table.Format) []Setting {
	settings := formatSettings(format)
	find(settings, "date-order").Hidden = true
	return settings
}
