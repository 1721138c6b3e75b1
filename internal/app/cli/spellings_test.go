package cli

import (
	"bytes"
	"compress/gzip"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const (
	withPrices = "portfolio prices -k 2 --track index --assets assets --groups groups --mean mean"
	withCov    = "portfolio --cov cov --mean mean -k 2"
)

// cleanFiles holds each kind of table that a command reads. Its first row has
// the given number of headers that are no names, and so may come in any case.
var cleanFiles = map[string]struct {
	command  string
	keywords int
	content  string
}{
	"prices": {withPrices, 1, "Date,Né,B,C\n2024-01-15,10.5,20.25,30\n2024-01-16,10.75,20,30.5\n2024-01-17,10.25,20.5,31\n" +
		"2024-01-18,10.5,20.75,30.25\n2024-01-19,11,20.5,30.75\n"},
	"index":  {withPrices, 2, "Date,Close\n2024-01-15,100.5\n2024-01-16,101.25\n2024-01-17,100.75\n2024-01-18,101\n2024-01-19,102.5\n"},
	"assets": {withPrices, 3, "asset,max_weight,group\nNé,0.25,Tech\nB,0.9,Tech\nC,0.85,Oil\n"},
	"groups": {withPrices, 3, "group,min_weight,max_weight\nTech,0.1,0.2\nOil,0.05,0.95\n"},
	"mean":   {withCov, 2, "asset,mean\nNé,0.01\nB,0.02\nC,0.03\n"},
	"cov":    {withCov, 1, "asset,Né,B,C\nNé,0.04,0.01,-0.02\nB,0.01,0.09,0.03\nC,-0.02,0.03,0.16\n"},
	"corr":   {"nearest-corr corr --rank 2", 0, "1,0.9,-0.2\n0.9,1,0.3\n-0.2,0.3,1\n"},
	"train": {"regress train --target y -k 2", 0,
		"y,x,z,town\n1.5,1,0.5,Né\n4.25,2,0.1,B\n3.5,3,-0.7,Né\n6.75,4,0.2,B\n5.5,5.5,0.9,Né\n8.5,6,0.3,B\n"},
	"new": {"predict fit.json new", 3, "x,z,town\n1.5,0.5,Né\n2.25,-0.1,B\n"},
}

func replaced(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func rewritten(pattern, with string) func(string) string {
	return func(s string) string { return regexp.MustCompile(pattern).ReplaceAllString(s, with) }
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string {
		s, _ = e.NewEncoder().String(s)
		return s
	}
}

const isoDate = `(\d{4})-01-(\d\d)`

var savings = map[string]func(string) string{
	"BOM":            encoded(unicode.UTF8BOM),
	"UTF-16":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"Windows-1252":   encoded(charmap.Windows1252),
	"decomposed":     replaced("é", "e\u0301"),
	"CRLF":           replaced("\n", "\r\n"),
	"CR":             replaced("\n", "\r"),
	"tabs":           replaced(",", "\t"),
	"pipes":          replaced(",", "|"),
	"aligned":        replaced(",", "   "),
	"padded":         replaced(",", " , "),
	"decimal commas": replaced(",", ";", ".", ","),
	"quoted":         rewritten(`[^,\n]+`, `"$0"`),
	"blank rows":     replaced("\n", "\n\n,,\n"),
	"empty columns":  rewritten(`.+`, ",$0,,"),
	"title":          rewritten(`^`, "Figures for the board\n\n"),
	"padded title":   rewritten(`^`, "Figures,,\n"),
	"footer":         rewritten(`$`, "\nSource: our own\n"),
	"day first":      rewritten(isoDate, "$2.01.$1"),
	"month first":    rewritten(isoDate, "1/$2/$1"),
	"month names":    rewritten(isoDate, "$2-Jan-24"),
	"clock times":    rewritten(isoDate, "$0 16:00:00-05:00"),
	"gzip":           gzipped,
	"xlsx":           workbook,
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(s))
	_ = w.Close()
	return b.String()
}

// workbook stores numbers and dates as a spreadsheet does. A failure shows as another result.
func workbook(s string) string {
	book := excelize.NewFile()
	for i, line := range strings.Fields(s) {
		var row []any
		for cell := range strings.SplitSeq(line, ",") {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				row = append(row, v)
			} else if day, err := time.Parse(time.DateOnly, cell); err == nil {
				row = append(row, day)
			} else {
				row = append(row, cell)
			}
		}
		_ = book.SetSheetRow("Sheet1", "B"+strconv.Itoa(i+2), &row)
	}
	var b bytes.Buffer
	_ = book.Write(&b)
	return b.String()
}

// incidentals are what two runs on the same data may differ in.
var incidentals = regexp.MustCompile(`(?s)"\w*(seconds|elapsed|time|found_at|line)\w*": [^,\n]+|,?\s*"warnings": (\[\]|\[.*?\n\s*\])`)

func TestEveryFileInEverySpelling(t *testing.T) {
	t.Chdir(t.TempDir())
	save := func(name, content string) {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := func(command string) (string, bool) {
		var stdout, stderr bytes.Buffer
		code := Main(t.Context(), strings.Fields(command+" --json -q"), nil, &stdout, &stderr)
		return incidentals.ReplaceAllString(stdout.String(), "") + stderr.String(), code == exitSolved
	}
	for name, file := range cleanFiles {
		save(name, file.content)
	}
	run(cleanFiles["train"].command + " -o fit.json")
	for name, file := range cleanFiles {
		want, solved := run(file.command)
		if !solved {
			t.Fatalf("%s: %s", name, want)
		}
		check := func(way, content string) {
			save(name, content)
			if got, _ := run(file.command); got != want {
				t.Errorf("%s, %s: got\n%s\nwant\n%s", name, way, got, want)
			}
		}
		for way, respell := range savings {
			check(way, respell(file.content))
		}
		keywords := regexp.MustCompile(`^([^,\n]*[,\n]){` + strconv.Itoa(file.keywords) + `}`)
		check("upper case", keywords.ReplaceAllStringFunc(file.content, strings.ToUpper))
		save(name, file.content)
	}
}
