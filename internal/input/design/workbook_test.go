package design

import (
	"fmt"
	"strings"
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

func TestFormulaMattersOnlyInAColumnThatIsUsed(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{{"y", "x", "kind"}, {1, 2, "a"}, {2, 5, "b"}, {4, 3, "a"}, {3, 1, "b"}, {7, 1}} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.SetCellFormula("Sheet1", "C6", "C5"); err != nil {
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
	if d, err := Build(data, Spec{Target: "y", Exclude: []string{"kind"}}); err != nil || len(d.Y) != 5 {
		t.Errorf("got %+v, %v", d, err)
	}
	for _, categorical := range [][]string{nil, {"kind"}} {
		if _, err := Build(data, Spec{Target: "y", Categorical: categorical}); !strings.Contains(fmt.Sprint(err), "cell C6 holds a formula") {
			t.Errorf("categorical %v: got %v", categorical, err)
		}
	}
}
