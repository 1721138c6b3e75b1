package market

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/ellzero/ellzero/internal/input/table"
)

// workbook saves content in which | ends a row, = is a formula without a value, and % formats a number.
func workbook(t *testing.T, content string) []string {
	t.Helper()
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "f.xlsx")
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	style, err := book.NewStyle(&excelize.Style{NumFmt: 10})
	check(err)
	for i, row := range strings.Split(content, "|") {
		for j, text := range strings.Split(row, ",") {
			cell := string(rune('A'+j)) + strconv.Itoa(i+1)
			switch v, err := strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64); {
			case text == "=":
				check(book.SetCellFormula("Sheet1", cell, "1+1"))
			case err != nil:
				check(book.SetCellValue("Sheet1", cell, text))
			case strings.HasSuffix(text, "%"):
				check(book.SetCellValue("Sheet1", cell, v/100))
				check(book.SetCellStyle("Sheet1", cell, cell, style))
			default:
				check(book.SetCellValue("Sheet1", cell, v))
			}
		}
	}
	check(book.SaveAs(path))
	return []string{path}
}

func TestFormulaMattersOnlyIfWanted(t *testing.T) {
	const extra = "Date,A,B,X|2024-01-15,100,50,=|2024-01-16,110,40,=|2024-01-17,99,50,="
	const bars = "Date,Open,Close|2024-01-15,=,100|2024-01-16,=,110|2024-01-17,=,99"
	for _, c := range []example{
		{extra, Options{Exclude: []string{"X"}}, wideReturns},
		{extra, Options{}, "cell D2 holds a formula"},
		{bars, Options{}, "[f] [0.1 -0.1]"},
		{bars, Options{Field: "Open"}, "cell B2 holds a formula"},
		{"=|" + wide + "|Average,=,=|Max,=,=", Options{}, wideReturns},
		{wide + "|2024-01-18,=,7", Options{To: "2024-01-17"}, wideReturns},
		{wide + "|2024-01-12,=,7", Options{From: "2024-01-15"}, wideReturns},
		{wide + "|2024-01-12,=,7", Options{To: "2024-01-17"}, "cell B5 holds a formula"},
		{wide + "|2024-01-18,=,7", Options{}, "cell B5 holds a formula"},
		{wide + "|=,7,7", Options{}, "cell A5 holds a formula"},
		{strings.Replace(wide, "B", "=", 1), Options{}, "cell C1 holds a formula"},
		{"date,ticker,close|2024-01-15,A,1|2024-01-16,A,2|2024-01-17,A,2|2024-01-18,=,3", Options{}, "cell B5 holds a formula"},
	} {
		expect(t, c.content, describe(Read(workbook(t, c.content), c.options)), c.want)
	}
	for content, want := range map[string]string{
		"asset,max_weight,value|A,0.5,=|B,0.25,=": "0.5 0.25 ",
		"asset,max_weight (%)|A,50%|B,0.25":       "0.5 0.0025 ",
		"asset,max_weight|A,0.5|B,=":              "cell B3 holds a formula",
		"asset,group|A,Tech|B,=":                  "cell B3 holds a formula",
		"asset,group|A,Tech|=,US":                 "cell A3 holds a formula",
	} {
		rows, _, err := ReadAssets(workbook(t, content), table.Format{}, inData)
		got := ""
		if err != nil {
			got = err.Error()
		}
		for _, r := range rows {
			got += strconv.FormatFloat(r.numbers["max_weight"], 'g', -1, 64) + " "
		}
		expect(t, content, got, want)
	}
}
