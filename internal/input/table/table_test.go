package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// render frames content and spells it with | between cells and / between rows.
func render(r io.Reader, f Format) (string, error) {
	t, err := Read("f", r, f)
	if err == nil {
		t, err = t.Frame()
	}
	if err != nil {
		return "", err
	}
	var rows []string
	for i := range t.Rows() {
		cells := make([]string, t.Width(i))
		for j := range cells {
			cells[j] = t.Text(i, j)
			if i > 0 && !t.IsWord(i, j) {
				v, err := t.Number(i, j)
				if err != nil {
					return "", err
				}
				cells[j] = fmt.Sprint(v)
			}
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return strings.Join(rows, "/"), nil
}

const (
	clean    = "day,Né,B\na,1.5,2\nb,-3,\nc,0.25,4\nd,7,8\ne,1234.5,0.125\n"
	rendered = "day|Né|B/a|1.5|2/b|-3|NaN/c|0.25|4/d|7|8/e|1234.5|0.125"
)

func encoded(e encoding.Encoding) string {
	s, _ := e.NewEncoder().String(clean)
	return s
}

func zipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(s))
	_ = w.Close()
	return b.String()
}

func respelled(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

var sameTable = map[string]string{
	"clean":            clean,
	"BOM":              "\ufeff" + clean,
	"UTF-16 with BOM":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16LE":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"UTF-16BE":         encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	"Windows-1252":     encoded(charmap.Windows1252),
	"decomposed":       respelled("é", "e\u0301"),
	"gzip":             zipped(clean),
	"CRLF":             respelled("\n", "\r\n"),
	"CR":               respelled("\n", "\r"),
	"blank rows":       respelled("\n", "\n\n,,\n"),
	"tabs":             respelled(",", "\t"),
	"pipes":            respelled(",", " | "),
	"aligned":          respelled(",\n", " NA\n", ",", "   "),
	"aligned commas":   respelled(",\n", " NA\n", ",", " ", ".", ","),
	"decimal commas":   respelled("1234.5", "1.234,5", ",", ";", ".", ","),
	"sep line":         "sep=;\n" + respelled(",", ";"),
	"quotes":           strings.TrimSuffix(`"`+respelled("1234", "1,234", ",", `","`, "\n", "\"\n\""), `"`),
	"empty columns":    "," + respelled("\n", ",,\n,"),
	"title":            "Prices of things\n\n" + clean,
	"padded title":     "Prices,,\n,,\n" + clean,
	"key and value":    "Exported:,2024-01-02\nBy:,me\n" + clean,
	"comments":         "# one, two, three, four\n" + respelled("\nc", "\n# note\nc"),
	"fence":            "```csv\n" + clean + "```\n",
	"units":            respelled("B\n", "B\n,USD,(kg)\n"),
	"footer":           clean + "\nSource: somewhere, 2024\nAll rights reserved\n",
	"repeated header":  respelled("\nc", "\n\ufeffday,Né,B\nc"),
	"no final newline": strings.TrimSpace(clean),
}

func TestSpellingsGiveTheSameTable(t *testing.T) {
	for name, content := range sameTable {
		got, err := render(iotest.OneByteReader(strings.NewReader(content)), Format{})
		if got != rendered {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestShapes(t *testing.T) {
	for _, c := range []struct{ content, decimal, want string }{
		{"x y\nr1 1 2\nr2 3 4\n", "", "|x|y/r1|1|2/r2|3|4"},
		{",A\nr1,1\nr2,2\n", "", "|A/r1|1/r2|2"},
		{"0005,1.10\n1,2\n", "", "0005|1.10/1|2"},
		{"a,b\n\"x,\"\"y\"\"\nz\",1\n", "", `a|b/x,"y" z|1`},
		{"a,b\nx,1.234\n", "", "a|b/x|1.234"},
		{"a;b\nx;1.234\n", "comma", "a|b/x|1234"},
		{"a;b\nx;1,234\n", "comma", "a|b/x|1.234"},
		{"a;b\nx;1,234\n", "point", "a|b/x|1234"},
		{"a;b\nv;1\nw;1\nx;1\ny;1.234\nz;2,5\n", "", "a|b/v|1/w|1/x|1/y|1234/z|2.5"},
	} {
		if got, err := render(strings.NewReader(c.content), Format{Decimal: c.decimal}); got != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.content, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{"", "f is empty"},
		{" \n,,\n", "f is empty"},
		{"a,b,c\n1,2,3\n4,5\n6,7,8\n", `line 3, which starts with "4", has 2 columns but line 1 has 3`},
		{"a,b\n1,2\n4,5,6\n7,8\n", "line 3"},
		{"a,b,c\nx,1,2\nCoca Cola,5\n", "line 3"},
		{"a,b\n1,\"2\n3,4\n", "line 2: the quote"},
		{"a;b\nx;1,234\n", `line 2, column 2 (b): "1,234" may have a decimal mark or a thousands separator; say which with ` + setting.To("decimal", "point")},
		{"a;b\nx;1.234\n", setting.To("decimal", "point")},
		{"a;b\nx;1.5\ny;2.5\nz;3,5\n", "another decimal mark"},
		{"\x89PNG\x00\x00\x00\rIHDR", "not text"},
		{"\xd0\xcf\x11\xe0", "save it as xlsx"},
		{"PK\x03\x04 nonsense", "xlsx"},
		{archiveClaiming(1 << 40), "bytes when unpacked"},
		{archiveClaiming(1 << 30), "times its size"},
		{zipped(strings.Repeat("\x00", 1000)), "not text"},
		{zipped(clean)[:40], "cut short"},
		{strings.Repeat("1,", MaxColumns+1), "columns, which is the limit"},
		{zipped(strings.Repeat("x", MaxLineBytes+1)), "bytes in a line"},
	} {
		if _, err := render(strings.NewReader(c.content), Format{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.content, err, c.want)
		}
	}
}

func TestEndlessInputIsCut(t *testing.T) {
	_, err := io.ReadAll(&capped{r: strings.NewReader(clean), limit: 10})
	if err == nil || !strings.Contains(err.Error(), "more than 10 bytes") {
		t.Errorf("got %v", err)
	}
}

func TestSmallMemory(t *testing.T) {
	defer func(old func() int64) { memory.Available = old }(memory.Available)
	memory.Available = func() int64 { return 3 << 20 }
	for name, content := range map[string]string{
		"rows":     strings.Repeat("1,2\n", 100_000),
		"cells":    strings.Repeat(strings.Repeat("1,", 1000)+"\n", 200),
		"text":     "a," + strings.Repeat("x", 1<<20),
		"workbook": archiveClaiming(2 << 20),
	} {
		if _, err := render(strings.NewReader(content), Format{}); err == nil || !strings.Contains(err.Error(), "the 3 MiB of memory") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if CheckCells(100, 1000) != nil || CheckCells(1000, 1000) == nil {
		t.Error("CheckCells ignores the memory")
	}
}

// archiveClaiming returns a small zip archive that declares a part of the given size.
func archiveClaiming(size uint64) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "xl/styles.xml", Method: zip.Deflate, UncompressedSize64: size})
	_ = w.Close()
	return b.String()
}

func TestWorkbook(t *testing.T) {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	must(book.SetCellValue("Sheet1", "A1", "Cover"))
	_, err := book.NewSheet("Data")
	must(err)
	must(book.SetSheetRow("Data", "B3", &[]any{"when", "A"}))
	want := "when|A"
	for i := range 70 {
		day := time.Date(2020, 1, 1+i, 0, 0, 0, 0, time.UTC)
		must(book.SetSheetRow("Data", fmt.Sprint("B", 4+i), &[]any{day, 45000.125}))
		want += "/" + day.Format(time.DateOnly) + "|45000.125"
	}
	file, err := book.WriteToBuffer()
	must(err)
	if got, err := render(bytes.NewReader(file.Bytes()), Format{}); got != want {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := render(file, Format{Sheet: "Other"}); err == nil || !strings.Contains(err.Error(), "Sheet1, Data") {
		t.Errorf("unknown sheet: got %v", err)
	}
}

func TestSymmetric(t *testing.T) {
	for content, want := range map[string]string{
		"4,1\n1,9":                      "[] [4 1 1 9]",
		"4,\n1,9":                       "[] [4 1 1 9]",
		"4\n1,9":                        "[] [4 1 1 9]",
		"4,1\n9":                        "[] [4 1 1 9]",
		"4,1\n,9":                       "[] [4 1 1 9]",
		"A,B\n4\n1,9":                   "[A B] [4 1 1 9]",
		"A,4\nB,1,9":                    "[A B] [4 1 1 9]",
		"A B\nA 4 1\nB 9":               "[A B] [4 1 1 9]",
		",7,8\n7,4\n8,1,9":              "[7 8] [4 1 1 9]",
		"Risk\n4\n1,9\n2,3,8\nBy me":    "[] [4 1 2 1 9 3 2 3 8]",
		"Risk,,\n4,,\n1,9,\n2,3,8":      "[] [4 1 2 1 9 3 2 3 8]",
		"4,0\n1,0;9\n2,0;3;8":           "[] [4 1 2 1 9 3 2 3 8]",
		",.5,1,2\n.5,1\n1,0,1\n2,0,0,1": "[.5 1 2] [1 0 0 0 1 0 0 0 1]",
		";A;B;C\nA;4,5\nB;1,5;9,5\nC;2,5;3,5;8,5": "[A B C] [4.5 1.5 2.5 1.5 9.5 3.5 2.5 3.5 8.5]",
		"inf,.5,.2\n.5,1,.3\n.2,.3,1":             `"inf" is not a number`,
		",A,B\nA,x\nB,1,9":                        `"x" is not a number`,
		"NaN,1\n1,9":                              `"NaN" is a missing value`,
		",.5,.2\n.5,1,.3\n.2,.3,1":                "the blank cell is a missing value",
		"1,.5\n.5,1\n.5,1":                        "3 rows and 2 columns",
		"1,.5,.2\n.5,1,.3":                        "2 rows and 3 columns",
		"4,1,2\n1,9,3\n2,3":                       "line 3",
		",A,B,C\nA,4,1,2\nB,1,9,3\nC,2,3":         "line 4",
		"4,1,2\n1,9\n2,3,8":                       "line 2",
		"4":                                       "[] [4]",
		"A,B\n4,1\n1,9":                           "[A B] [4 1 1 9]",
		"A,4,1\nB,1,9":                            "[A B] [4 1 1 9]",
		",B,A\nA,1,4\nB,9,1":                      "[A B] [4 1 1 9]",
		",A\nA,4":                                 "[A] [4]",
		",7,8\n7,4,1\n8,1,9":                      "[7 8] [4 1 1 9]",
		"x,A,B\nA,4,\nB,1,9":                      "[A B] [4 1 1 9]",
		",A,B\nA,4,1\nB,1.1,9":                    `line 3, column 2 (A): "1.1" differs from 1`,
		",A,B\nA,4,1\nC,1,9":                      `"C" names a row but no column`,
		",A,A\nA,4,1\nA,1,9":                      `"A" is repeated`,
		",A,B\nA,4,\nB,,9":                        "missing value",
		"1,2,3,4\n1,2,3,4":                        "must be square",
		",A,B\nA,4,1\nB,1,infinite":               "not a number",
	} {
		table, err := Read("f", strings.NewReader(content), Format{})
		if err != nil {
			t.Fatal(err)
		}
		m, err := table.Symmetric()
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(m.Names, m.Values)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, content := range sameTable {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		table, err := Read("f", strings.NewReader(content), Format{})
		if err == nil {
			checkSymmetric(t, table)
			table, err = table.Frame()
		}
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f") {
				t.Errorf("%q does not name the file", err)
			}
			return
		}
		for i := range table.Rows() {
			for j := range table.Width(i) {
				if v, err := table.Number(i, j); table.IsNumber(i, j) != (err == nil && math.Abs(v) <= math.MaxFloat64) {
					t.Errorf("cell %d, %d is %v, %v", i, j, v, err)
				}
			}
		}
	})
}

func checkSymmetric(t *testing.T, table *Table) {
	m, err := table.Symmetric()
	for k := 0; err == nil && k < m.N*m.N; k++ {
		if v := m.Values[k]; v != m.Values[k%m.N*m.N+k/m.N] || math.IsInf(v, 0) {
			t.Errorf("the matrix is %v", m.Values)
		}
	}
}
