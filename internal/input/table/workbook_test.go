package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"maps"
	"strconv"
	"strings"
	"testing"
)

const sheetPart, stringsPart, stylesPart, bookPart = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml"

type parts map[string]string

// book packs a sheet with the given content, and any parts that replace the usual ones.
func book(sheet string, other parts) string {
	all := parts{
		bookPart: bookWith(""),
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="worksheets/sheet1.xml"/>` +
			`<Relationship Id="b" Type="x/worksheet" Target="/xl/worksheets/sheet2.xml"/></Relationships>`,
		sheetPart:   "<worksheet>" + sheet + "</worksheet>",
		stringsPart: `<sst><si><t>007</t></si><si><r><rPr/><t>To</t></r><r><t>yota</t></r><rPh><t>トヨタ</t></rPh></si></sst>`,
	}
	maps.Copy(all, other)
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, content := range all {
		part, _ := w.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = part.Write([]byte(content))
	}
	_ = w.Close()
	return b.String()
}

func bookWith(settings string) string {
	return `<workbook xmlns:r="r">` + settings + `<sheets><sheet name="Data" r:id="a"/></sheets></workbook>`
}

// grid writes rows parted by / and cells by |, without addresses. A cell is a number, XML or text.
func grid(rows string, merged ...string) string {
	var b strings.Builder
	b.WriteString("<sheetData>")
	for row := range strings.SplitSeq(rows, " / ") {
		b.WriteString("<row>")
		for cell := range strings.SplitSeq(row, "|") {
			if _, err := strconv.ParseFloat(cell, 64); err == nil {
				cell = "<c><v>" + cell + "</v></c>"
			} else if !strings.HasPrefix(cell, "<") {
				cell = `<c t="inlineStr"><is><t>` + strings.TrimPrefix(cell, "'") + "</t></is></c>"
			}
			b.WriteString(cell)
		}
		b.WriteString("</row>")
	}
	b.WriteString("</sheetData><mergeCells>")
	for _, ref := range merged {
		b.WriteString(`<mergeCell ref="` + ref + `"/>`)
	}
	return b.String() + "</mergeCells>"
}

// spelt returns the text of every cell as grid takes it, or the error.
func spelt(content string, f Format) string {
	t, err := Read("book.xlsx", strings.NewReader(content), f)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for i := range t.Rows() {
		var cells []string
		for j := range t.Width(i) {
			cells = append(cells, t.Text(i, j))
			if t.IsPercent(i, j) {
				cells[j] += " (%)"
			}
		}
		rows = append(rows, strings.TrimRight(strings.Join(cells, "|"), "|"))
	}
	return strings.Join(rows, " / ")
}

func TestNumberFormats(t *testing.T) {
	for _, c := range [][3]string{ // a code, or # and a built-in format's number
		{"m/d", "45322", "2024-01-31"},
		{"mmm", "45322", "2024-01-31"},
		{`[$-411]ggge"年"m"月"d"日";@`, "45322", "2024-01-31"},
		{`[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, "45322", "2024-01-31"},
		{"YYYY-MM-DD HH:MM:SS.000", "45322.6666666666", "2024-01-31 16:00:00"},
		{"h:mm AM/PM", "45322.5", "2024-01-31 12:00:00"},
		{"h:mm", "0.395833333333", "09:30:00"},
		{"[h]:mm", "1.5", "1.5"},
		{"#14", "59", "1900-02-28"},
		{"#14", "61", "1900-03-01"},
		{"#14", "20240131", "20240131"},
		{"#31", "45322", "2024-01-31"},
		{"#55", "45322", "2024-01-31"},
		{"#10", "0.5", "0.5 (%)"},
		{"#4", "45322", "45322"},
		{"0.0%;[Red](0.0%)", "-0.5", "-0.5 (%)"},
		{`0.0"%"`, "0.7", "0.007 (%)"},
		{`0.0\%`, "0.5", "0.005 (%)"},
		{`General" % p.a."`, "5", "0.05 (%)"},
		{`0.0,"%"`, "5000", "0.05 (%)"},
		{`0.0_%`, "0.5", "0.5"},
		{`#,##0.0,,"m"`, "45322", "45322"},
		{`0 "days"`, "45322", "45322"},
		{`[Red]General`, "45322", "45322"},
		{`[$USD-409] 0.00`, "45322", "45322"},
		{"0.00E+00", "45322", "45322"},
		{"000000", "5930", "005930"},
	} {
		styles := `<numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(c[0]) + `"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs>`
		if id, err := strconv.Atoi(c[0][1:]); err == nil && c[0][0] == '#' {
			styles = fmt.Sprintf(`<cellXfs><xf/><xf numFmtId="%d"/></cellXfs>`, id)
		}
		content := book(grid(`<c s="1"><v>`+c[1]+`</v></c>`), parts{stylesPart: "<styleSheet>" + styles + "</styleSheet>"})
		if got := spelt(content, Format{}); got != c[2] {
			t.Errorf("%s as %s: got %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

func TestSheets(t *testing.T) {
	const tall = "a|b / a|b / a|b / a|b / "
	for _, c := range []struct {
		sheet string
		other parts
		want  string
	}{
		{grid(`<c t="s"><v>0</v></c>|<c t="s"><v>1</v></c>|A_x000D_B_x005F_x0041_`), nil, "007|Toyota|A B_x0041_"},
		{grid(tall + "x|'7203.10|'1E5|'007"), nil, tall + "x|7203.10|1E5|007"},
		{grid(`<c t="b"><v>1</v></c>|<c t="b"><v>0</v></c>|<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`), nil, "TRUE|FALSE|#DIV/0!"},
		{grid(`<c t="d"><v>2024-01-31T00:00:00Z</v></c>|<c t="d"><v>2024-01-31T23:30:00-05:00</v></c>`), nil, "2024-01-31|2024-01-31 23:30:00"},
		{grid(`<c><f>1+1</f><v>2</v></c>|<c t="str"><f>""</f><v/></c>|<c><f>1-1</f><v>0</v></c>`), parts{bookPart: bookWith(`<calcPr fullCalcOnLoad="1"/>`)}, "2||0"},
		{grid(`<c><f>1-1</f><v>0</v></c>`), nil, "0"},
		{grid(`<c r="C1"><v>1</v></c>|2 / 3`), nil, "||1|2 / 3"},
		{grid(`<c><v>43860</v></c>`), parts{
			bookPart:   bookWith(`<workbookPr date1904="true"/>`),
			stylesPart: `<styleSheet><cellXfs><xf numFmtId="16"/></cellXfs></styleSheet>`,
		}, "2024-01-31"},
		{grid("a|g / A|Tech / B / C|Oil", "B2:B3"), nil, "a|g / A|Tech / B|Tech / C|Oil"},
		{grid("a|lo|hi / A|0.2 / B|0|1", "B2:C2"), nil, "a|lo|hi / A|0.2|0.2 / B|0|1"},
		{grid("Prices / Date|X||Y / |O|C|O|C / d|1|2|3|4", "A1:E1", "A2:A3", "B2:C2", "D2:E2"), nil, "Prices / Date|X|X|Y|Y / Date|O|C|O|C / d|1|2|3|4"},
		{grid("Report||Draft / d|A|B|C / d|1|2|3", "A1:B1", "C1:D1"), nil, "Report||Draft / d|A|B|C / d|1|2|3"},
		{grid("a||w /  / A||1", "A1:B2", "A3:B3", "C3:XFD9"), nil, "a||w / A||1"},
	} {
		if got := spelt(book(c.sheet, c.other), Format{}); got != c.want {
			t.Errorf("%s: got %q, want %q", c.sheet, got, c.want)
		}
	}
}

func TestNumbersStoredAsText(t *testing.T) {
	rows, want := "a|b", "a|b"
	for k := range patience + 100 {
		rows += fmt.Sprintf(" / x|'%d.5|'%d.250", k, k)
		want += fmt.Sprintf("/x|%d.5|%d.25", k, k)
	}
	got, err := render(strings.NewReader(book(grid(strings.Replace(rows, "b", "b|c", 1)), nil)), Format{})
	if got != strings.Replace(want, "b", "b|c", 1) {
		t.Errorf("got %.80q, %v", got, err)
	}
}

func TestBooleansCountOnlyOnRequest(t *testing.T) {
	words, err := Read("f", strings.NewReader(book(grid(`<c t="b"><v>0</v></c>|<c t="b"><v>1</v></c>|TRUE`), nil)), Format{})
	if err != nil {
		t.Fatal(err)
	}
	numbers := words.AsStored()
	for j := range 2 {
		if v, err := numbers.Number(0, j); v != float64(j) || err != nil || !words.IsWord(0, j) {
			t.Errorf("column %d: got %v, %v", j, v, err)
		}
	}
	if !numbers.IsWord(0, 2) {
		t.Error("the text TRUE became a number")
	}
}

func TestHiddenSheet(t *testing.T) {
	content := book(grid("old|1 / x|2"), parts{
		bookPart:                   `<workbook><sheets><sheet name="Old" state="veryHidden" id="a"/><sheet name="New" id="b"/></sheets></workbook>`,
		"xl/worksheets/sheet2.xml": "<worksheet>" + grid("new|1 / x|2") + "</worksheet>",
	})
	for sheet, want := range map[string]string{"": "new|1 / x|2", "old": "old|1 / x|2"} {
		if got := spelt(content, Format{Sheet: sheet}); got != want {
			t.Errorf("sheet %q: got %q", sheet, got)
		}
	}
}

func TestWorkbookTotalsNeedNoValue(t *testing.T) {
	for _, formula := range []string{"<c><f>SUM(B2:B3)</f></c>", "<c><f>SUM(B2:B3)</f><v>0</v></c>"} {
		content := book(grid("a|b / A|1 / B|2 / Total|"+formula), parts{bookPart: bookWith(`<calcPr fullCalcOnLoad="1"/>`)})
		if got := spelt(content, Format{}); got != "a|b / A|1 / B|2" {
			t.Errorf("%s: got %q", formula, got)
		}
	}
}

func TestWorkbookTimesAreStoredAsFractions(t *testing.T) {
	b := newBuilder("book.xlsx", Format{})
	content := book(grid(`a|b / A|<c s="1"><v>0.375</v></c>`), parts{stylesPart: `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="20"/></cellXfs></styleSheet>`})
	if err := b.loadWorkbook(strings.NewReader(content)); err != nil {
		t.Fatal(err)
	}
	if v, err := b.t.AsStored().Number(1, 1); v != 0.375 || err != nil || b.t.Text(1, 1) != "09:00:00" {
		t.Errorf("%q is %v, %v", b.t.Text(1, 1), v, err)
	}
}

func TestWorkbookRefusals(t *testing.T) {
	whole := grid("a|b / 12345|2")
	for k, c := range [][2]string{
		{book(grid("a|b / A|<c><f>1+1</f></c>"), nil), "cell B2 holds a formula"},
		{book(grid(`<c r="AB1"><f t="shared" si="0"/><v/></c>`), nil), "cell AB1 holds a formula"},
		{book(grid("a|b / A|1 / Total|<c><f>1+1</f></c> / B|<c><f>1+1</f></c>"), nil), "cell B3 holds a formula"},
		{book(grid(`<c t="str"><f>B1</f></c>`), nil), "cell A1 holds a formula"},
		{book(grid("<c><f>1+1</f><v>0</v></c>"), parts{bookPart: bookWith(`<calcPr fullCalcOnLoad="1"/>`)}), "cell A1 holds a formula"},
		{book("", parts{sheetPart: "<worksheet>" + whole[:strings.LastIndex(whole, "<row>")]}), "damaged"},
		{book("", parts{sheetPart: ""}), "damaged"},
		{book(whole, parts{stringsPart: "<sst><si><t>a</t></si>"}), "damaged"},
		{book(whole, parts{stylesPart: "<styleSheet><cellXfs>"}), "damaged"},
		{strings.Replace(book(whole, nil), "12345", "12346", 1), "checksum"},
		{book(grid(`<c t="s"><v>2</v></c>`), nil), "cell A1"},
		{book(grid(`<c s="7"><v>2</v></c>`), nil), "cell A1"},
		{book(grid(`1|<c r="A1"><v>2</v></c>`), nil), "out of place"},
		{book(`<sheetData><row r="2"/><row r="2"/></sheetData>`, nil), "out of place"},
		{book(grid(`<c r="ZZZZZZZZZZZZZZZ1"/>`), nil), "address"},
		{book(grid("1|2 / 3|4", "A1:B2", "A1:B2"), nil), "overlap"},
	} {
		if got := firstFault(c[0]); !strings.HasPrefix(got, "book.xlsx: ") || !strings.Contains(got, c[1]) {
			t.Errorf("case %d: got %q, want %q", k, got, c[1])
		}
	}
}

// firstFault reads every cell that is no word, and returns the first error.
func firstFault(content string) string {
	t, err := Read("book.xlsx", strings.NewReader(content), Format{})
	for i := 0; err == nil && i < t.Rows(); i++ {
		for j := 0; err == nil && j < t.Width(i); j++ {
			if !t.IsWord(i, j) {
				_, err = t.Number(i, j)
			}
		}
	}
	return fmt.Sprint(err)
}

func TestNamesPercent(t *testing.T) {
	for header, want := range map[string]bool{
		"Bills (%)": true, "% return": true, "ret_pct": true, "Bond 10 [percent]": true, "Bills in %": true,
		"Gilt 4.5%": false, "Gilt 4.5 %": false, "PCT": false, "PCT US Equity": false, "Tencent": false, "Spread (bps)": false,
	} {
		if NamesPercent(header) != want {
			t.Errorf("%q: want %v", header, want)
		}
	}
}
