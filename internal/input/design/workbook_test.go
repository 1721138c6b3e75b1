package design

import (
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A workbook's booleans serve a fit that took them for numbers, and one that took them for levels.
func TestWorkbookBooleansMatchEitherFit(t *testing.T) {
	book := excelize.NewFile()
	if err := book.SetSheetCol("Sheet1", "A1", &[]any{"flag", true, false}); err != nil {
		t.Fatal(err)
	}
	file, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	data, err := table.Read("f", file, table.Format{})
	if err != nil {
		t.Fatal(err)
	}
	for _, levels := range [][]string{nil, {"False", "True"}} {
		m, err := MatchColumns(data.AsStored(), []Column{{Name: "flag", Levels: levels}})
		if err != nil {
			t.Fatal(err)
		}
		if x, err := m.Rows(1, 3); err != nil || x.At(0, 0) != 1 || x.At(1, 0) != 0 {
			t.Errorf("levels %v: got %v, %v", levels, x, err)
		}
	}
}
