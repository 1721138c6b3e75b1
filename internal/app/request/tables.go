package request

import "github.com/ellzero/ellzero/internal/input/table"

// memoryTables opens a request's own tables by name, and leaves other names to the source behind it.
type memoryTables struct {
	tables map[string]table.Grid
	behind table.Source // nil for the file system
}

func (m memoryTables) Holds(name string) bool {
	_, ok := m.tables[name]
	return ok
}

func (m memoryTables) Open(name string, f table.Format) (*table.Table, error) {
	f.Source = m.behind
	if grid, ok := m.tables[name]; ok {
		return grid.Read(name, f)
	}
	return table.Open(name, f)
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
