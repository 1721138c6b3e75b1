package cli

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestOneWorkbookHoldsSeveralInputs(t *testing.T) {
	t.Chdir(t.TempDir())
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	for name, rows := range map[string][][]any{
		"Loadings": {{"asset", "market"}, {"A", 1}, {"B", 1}},
		"Factors":  {{"factor", "market"}, {"market", 0.04}},
		"Own#1":    {{"asset", "variance"}, {"A", 0.03}, {"B", 0.09}},
		"X":        {{"date", "close"}, {"2024-01-15", 10}, {"2024-01-16", 11}, {"2024-01-17", 10.5}},
		"Y":        {{"date", "close"}, {"2024-01-15", 20}, {"2024-01-16", 19}, {"2024-01-17", 20.5}},
	} {
		_, err := book.NewSheet(name)
		check(err)
		for i := range rows {
			check(book.SetSheetRow(name, "A"+string(rune('1'+i)), &rows[i]))
		}
	}
	const model = "portfolio --loadings b.xlsx#Loadings --factor-cov b.xlsx#factors --specific b.xlsx#Own#1"
	check(book.SaveAs("b.xlsx"))
	check(os.WriteFile("jobs", []byte(`{"id": "one", "args": ["`+strings.ReplaceAll(model, " ", `", "`)+`"]}`), 0o600))
	check(os.WriteFile("plain.xlsx#X", []byte("asset,Z\nZ,0.04\n"), 0o600))
	expect := func(command, want string) {
		t.Helper()
		var out bytes.Buffer
		Main(t.Context(), strings.Fields(command), nil, &out, &out)
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) {
			t.Errorf("%s: got\n%s\nwant %q", command, &out, want)
		}
	}
	expect(model+" --sheet X", "A 75.00% B 25.00%")
	expect("portfolio b.xlsx#X b.xlsx#Y -k 1", "Y 100.00%")
	expect("portfolio b.xlsx#X --track b.xlsx#Y", "Tracking")
	expect("portfolio b.xlsx#Z", `b.xlsx#Z: there is no sheet "Z"; after the # write one of`)
	expect("portfolio --cov plain.xlsx#X", "Z 100.00%")

	expect("batch jobs --out done", "done 1")
	check(book.SetCellValue("Own#1", "B2", 0.02))
	check(book.SaveAs("b.xlsx"))
	expect("batch jobs --out done --status", "done 0")
}
