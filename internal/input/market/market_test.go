package market

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// describe spells all that a result holds, or the error.
func describe(d *Data, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	var values []float64
	if d.Returns != nil {
		values = d.Returns.RawMatrix().Data
	} else {
		values = slices.Concat(d.Mean, mat.DenseCopyOf(d.Cov).RawMatrix().Data)
	}
	return fmt.Sprintf("%v %.6g %s %s..%s %g index %.6g %s", d.Names, values, d.Input, d.First, d.Last, d.PeriodsPerYear, d.Index, strings.Join(d.Warnings, "\n"))
}

// parse reads content in which | ends a line.
func parse(content string, o Options) string {
	return describe(Parse("f.csv", strings.NewReader(strings.ReplaceAll(content, "|", "\n")), o))
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(content, "|", "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func expect(t *testing.T, name, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

const (
	wide        = "Date,A,B|2024-01-15,100,50|2024-01-16,110,40|2024-01-17,99,50"
	wideReturns = "[A B] [0.1 -0.2 -0.1 0.25]"
	wideResult  = wideReturns + " prices 2024-01-15..2024-01-17 252 index [] "
	gappy       = "Date,A,B|2024-01-12,80,|2024-01-14,,|2024-01-15,100,50|2024-01-16,110,40|2024-01-17,99,50"
	port        = "2|.01 .2|.02 .3|1 1 1|1 2 .5|2 2 1"
)

var layouts = map[string]string{
	"wide":          wide,
	"newest first":  "Date,A,B|17/01/2024,99,50|16/01/2024,110,40|15/01/2024,100,50",
	"row numbers":   ",Date,A,B|0,2024-01-15,100,50|1,2024-01-16,110,40|2,2024-01-17,99,50",
	"dates last":    "A,B,when|100,50,2024-01-15 16:00|110,40,2024-01-16 16:00|99,50,2024-01-17 13:00",
	"compact dates": "x;A;B|20240115;100,0 €;50|20240116;110,0 €;40|20240117;99,0 €;50",
	"serials":       "Date,A,B|45306,100,50|45307,110,40|45308,99,50",
	"transposed":    "Name,Sector,2024-01-15,2024-01-16,2024-01-17|A,x,100,110,99|B,y,50,40,50",
	"long": "date,symbol,close,adj_close|2024-01-17,A,1,99|2024-01-15,B,1,50|2024-01-15,A,1,100|" +
		"2024-01-16,B,1,40|2024-01-17,B,1,50|2024-01-16,A,1,110",
	"long, any headers": "x,y,z|A,2024-01-15,100|A,2024-01-16,110|A,2024-01-17,99|B,2024-01-15,50|B,2024-01-16,40|B,2024-01-17,50",
	"fields first": "Price,Close,Close,Adj Close,Adj Close|Ticker,A,B,A,B|Date,,,,|" +
		"2024-01-15,1,1,100,50|2024-01-16,1,1,110,40|2024-01-17,1,1,99,50",
	"tickers first, merged": ",A,,B,|,Open,Close,Open,Close|2024-01-15,1,100,1,50|2024-01-16,1,110,1,40|2024-01-17,1,99,1,50",
	"empty adjusted close":  "Price,Adj Close,Close,Close|Ticker,A,A,B|2024-01-15,,100,50|2024-01-16,,110,40|2024-01-17,,99,50",
}

func TestLayoutsAgree(t *testing.T) {
	for name, content := range layouts {
		if got := parse(content, Options{}); got != wideResult {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

type example struct {
	content string
	options Options
	want    string
}

var readings = []example{
	{"A,B|100,50|110,40|99,50", Options{}, wideReturns + " prices .. 0"},
	{"week,A,B|1,100,50|2,110,40|3,99,50", Options{PeriodsPerYear: 52}, wideReturns + " prices .. 52"},
	{"A,B|1,5|2,5|3,6|4,6", Options{}, "[A B] [1 0 0.5"},
	{"100,50|110,40|99,50", Options{}, "[1 2] [0.1 -0.2 -0.1 0.25]"},
	{"Date,0005,7203|2024-01-15,100,50|2024-01-16,110,40|2024-01-17,99,50", Options{}, "[0005 7203] [0.1"},
	{"Date,LOW,OPEN|2024-01-15,100,50|2024-01-16,110,40|2024-01-17,99,50", Options{}, "[LOW OPEN] [0.1"},
	{"Date,Kurs|2024-01-15,100|2024-01-16,110|2024-01-17,99", Options{}, "[Kurs] [0.1 -0.1]"},
	{"Date,Kurs|2024-01-15,100|2024-01-16,110|2024-01-17,99", Options{Field: "Kurs"}, "[f] [0.1 -0.1]"},
	{"Date,Clôture|2024-01-15,100|2024-01-16,110|2024-01-17,99", Options{}, "[f] [0.1 -0.1]"},
	{"Date,NET,NAV|2024-01-15,100,50|2024-01-16,110,40|2024-01-17,99,50", Options{}, "[NET NAV] [0.1"},
	{"Date,Open,Close|,-,-|2024-01-15,1,100|2024-01-16,1,110|2024-01-17,1,99", Options{}, "[f] [0.1 -0.1]"},
	{wide + "|Average,103,46.7", Options{}, wideResult + "f.csv: ignored the summary"},
	{"Date,A,B,Note|2024-01-15,100,50,ok|2024-01-16,110,40,|2024-01-17,99,50,ok", Options{}, wideResult + "f.csv: ignored 1 column of text: Note"},
	{"Date,A,B|2024-01,0.1,-0.2|2024-02,-0.1,0.25", Options{}, wideReturns + " returns 2024-01..2024-02 12"},
	{"Date,A,B|2024Q1,10,-20|2024Q2,-10,25", Options{}, wideReturns + " percent 2024-Q1..2024-Q2 4"},
	{"Year,A,B|2023,10%,-20%|2024,-10%,25%", Options{}, wideReturns + " percent 2023..2024 1"},
	{"A,B|10%,-20%|-10%,25%", Options{Input: "percent"}, wideReturns},
	{"A,B|10%,-20%|-10%,0.25", Options{}, wideReturns},
	{"A|1|2", Options{Input: "percent"}, "[0.01 0.02]"},
	{wide, Options{LogReturns: true}, "[0.0953102 -0.223144 -0.105361 0.223144]"},
	{gappy, Options{}, wideResult + "using the 3 of 4 dates on which every asset has a value, because of B (1 missing)"},
	{gappy, Options{Missing: "drop-assets"}, "[A] [0.25 0.1 -0.1]"},
	{gappy, Options{Exclude: []string{" B"}}, "[A] [0.25 0.1 -0.1]"},
	{gappy + "|2024-02-01,0,1", Options{From: "2024-01-15", To: "2024-01"}, wideResult},
	{"Date,A,B|2024-01-15,1,5|2024-01-22,3,5|2024-01-29,3,5", Options{}, "52 index [] constant price from 2024-01-15 to 2024-01-29, which looks riskless: B"},
	{"Date,A,B|2024-01-15,1,5|2024-01-22,3,5|2024-01-29,3,6", Options{}, "over 100% in one period: A (+200%, 2024-01-22)"},
	{"A,B,C|10,20,30|11,21,31|12,22,32", Options{}, "fewer periods (2) than assets (3)"},
	{"A,B,C|10,20,30|11,21,31|12,22,32", Options{}, setting.To("covariance", "auto")},
	{"Date,A|2024-01-15 10:00,10|2024-01-15 11:00,11|2024-01-15 12:00,12", Options{}, "12:00:00 0 index [] the dates are not daily"},
	{"This file was created by X.|Missing, as ever, is -99.99.||  Monthly|,A,B|192606, -99.99, 1|192607, 10, -20|192608, -10, 25||  Annual|,A,B|1927,1,2",
		Options{}, wideReturns + " percent 1926-07..1926-08 12"},
	{port, Options{}, "[1 2] [0.01 0.02 0.04 0.03 0.03 0.09] moments"},
	{port, Options{Exclude: []string{"1"}}, "[2] [0.02 0.09]"},
	{"2 2|10 11 11 100|110 99 50 40|50", Options{}, "[1 2] [0.1 -0.2 -0.1 0.25] prices .. 0 index [0.1 0]"},
	{"1 2|10 11 11 100|110 99 50 40|50", Options{}, "holds 2 assets but its header says 1"},
}

var refusals = []example{
	{"", Options{}, "f.csv is empty"},
	{"Date,A,B", Options{}, "only one row"},
	{"Date,A,B|2024-01-15,100,50", Options{}, "only 1 row of prices"},
	{wide + "|2024-01-18,99", Options{}, "line 5"},
	{wide + "|2024-01-18,abc,50", Options{}, `f.csv: line 5, column 2 (A): "abc" is not a number`},
	{wide + "|2024-01-18,99,0", Options{}, `line 5, column 3 (B): "0" is not a positive price (B, 2024-01-18)`},
	{wide + "|2024-01-18,-98,50", Options{}, `"-98" is not a positive price`},
	{"A|0.50|0.51|-0.52|0.51|0.5|0.49|0.5|0.51", Options{}, `"-0.52" is not a positive price`},
	{"A,B|0,5|0,5.1|0,5.2|3,5.3", Options{}, `"0" is not a positive price`},
	{wide + "|2024-01-17,99,50", Options{}, `line 5, column 1 (Date): "2024-01-17" is a repeated date`},
	{wide + "|2024-02-30,99,50", Options{}, `"2024-02-30" is not a date`},
	{layouts["long"] + "|2024-01-16,A,1,110", Options{}, "repeated date for A"},
	{"Date,A, A|2024-01-15,1,2", Options{}, `"A" is repeated`},
	{"Date,A|01/02/2024,10|01/03/2024,11|01/04/2024,12", Options{}, setting.To("date-order", "dmy")},
	{"Year,A|2020.25,10|2020.5,11|2020.75,12", Options{}, "is not a date"},
	{",A,B|A,4,1|B,1,9", Options{}, setting.Name("cov")},
	{"2024-01-15,2024-01-16,2024-01-17|1,2,3|1,2,3", Options{}, "no names"},
	{"A|0.01|0.04|0.002", Options{}, setting.To("input", "prices")},
	{"A|0.1|-1.5", Options{Input: "returns"}, "loss of over 100%"},
	{"A|0.1|-1", Options{Input: "returns", LogReturns: true}, "no log return"},
	{"A|1e-300|1e300|1", Options{Input: "prices"}, "cannot be right"},
	{"Date,A,B|2024-01-15,10,|2024-01-16,11,|2024-01-17,12,5", Options{}, "because of B (2 missing); use " + setting.To("missing", "drop-assets")},
	{"Date,AAPL|2024-01-15,10", Options{Exclude: []string{"APPL"}}, `"APPL" is not an asset; did you mean AAPL?`},
	{wide, Options{Exclude: []string{"A", "B"}}, "leaves no assets"},
	{wide, Options{From: "2025"}, "runs from 2024-01-15 to 2024-01-17"},
	{wide, Options{To: "soon"}, setting.Name("to") + `: "soon" is not a date`},
	{wide, Options{Missing: "zero"}, setting.Name("missing")},
	{wide, Options{Format: table.Format{Decimal: "dot"}}, setting.Name("decimal")},
	{"1000000000|.01 .2|1 1 1", Options{}, "port file, but this has 3"},
	{"1000000000 1000000000|1 2 3", Options{}, "indtrack file, but this has 3"},
	{"2|.01 .2|.02 .3|1 1 1|1 1 1|2 2 1", Options{}, "a new pair"},
	{port, Options{From: "2020"}, "holds moments"},
}

func TestReadings(t *testing.T) {
	for _, c := range readings {
		expect(t, c.content, parse(c.content, c.options), c.want)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		expect(t, c.content, parse(c.content, c.options), "error: ", c.want)
	}
}

func TestFilesJoinOnDates(t *testing.T) {
	a := write(t, "A.csv", "Date,Open,Close,Adj Close,Volume|2024-01-15,1,1,100,3M|2024-01-16,1,1,110,3M|2024-01-17,1,1,99,3M")
	b := write(t, "B.txt", "Date,Price|01/17/2024 16:00,50|01/16/2024 16:00,40|01/15/2024 16:00,50|01/12/2024 16:00,7")
	expect(t, "join", describe(Read([]string{a, b}, Options{})), wideResult+"using the 3 of 4 dates")
	expect(t, "twice", describe(Read([]string{a, a}, Options{})), "is given twice")
	expect(t, "same name", describe(Read([]string{a, write(t, "C", wide)}, Options{})), `asset "A" is in both`)
	expect(t, "undated", describe(Read([]string{a, write(t, "C", "C|5|6|7")}, Options{})), "no dates to join")
	expect(t, "kinds", describe(Read([]string{a, write(t, "C", "Date,C|2024-01-15,1%")}, Options{})), "tables of one kind")
	expect(t, "absent", describe(Read([]string{a + "x"}, Options{})), "A.csvx", "check the path")
	stdin := table.Format{Stdin: strings.NewReader(strings.ReplaceAll(wide, "|", "\n"))}
	expect(t, "stdin", describe(Read([]string{"-"}, Options{Format: stdin})), wideResult)
}

func TestMoments(t *testing.T) {
	const named, both = ",A,B|A,4,1|B,1,9", "[A B] [0.1 0.02 4 1 1 9] moments"
	for _, c := range []struct{ cov, mean, exclude, want string }{
		{named, "asset,mean|B,2%|A,0.1", "", both},
		{named, "Mean,Sector,Asset|0.02,x,B|0.1,y,A", "", both},
		{named, ",0|B,0.02|A,0.1", "", both},
		{named, "B,0.02|A,0.1", "", both},
		{named, "asset,mean|B,0.02|A,0.1", "A", "[B] [0.02 9]"},
		{named, "asset,mean|B,0.02", "A", "[B] [0.02 9]"},
		{"4,1|1,9", "0.1|0.02", "", "[1 2] [0.1 0.02 4 1 1 9]"},
		{named, "0.1|0.02", "", "the columns asset and mean"},
		{named, "asset,mean|A,0.1|ZZZ,0.2", "", `line 3, column 1 (asset): "ZZZ" is not an asset`},
		{named, "asset,mean|A,0.1", "", "no mean for B"},
		{named, "asset,mean|A,0.1|B,", "", "missing value"},
		{named, "asset,mean|A,0.1|A,0.1", "", "repeated"},
	} {
		d, err := ReadMoments(write(t, "cov", c.cov), write(t, "mean", c.mean), Options{Exclude: []string{c.exclude}})
		expect(t, c.mean, describe(d, err), c.want)
	}
}

func TestMeansMayListDroppedAssets(t *testing.T) {
	d, err := Read([]string{write(t, "p", gappy)}, Options{Missing: "drop-assets"})
	if err != nil {
		t.Fatal(err)
	}
	mean, err := d.ReadMeans(write(t, "mean", "asset,mean|B,0.02|A,0.1"), table.Format{})
	if !slices.Equal(mean, []float64{0.1}) || !d.Dropped("B") || d.Dropped("A") {
		t.Errorf("got %v, %v", mean, err)
	}
}

func TestAssets(t *testing.T) {
	rows, _, err := ReadAssets([]string{write(t, "a", "Asset,Max Weight,group,current|A,2%,Tech; US,0.5|B,,,0")}, table.Format{}, inData)
	if err != nil || len(rows) != 2 {
		t.Fatal(rows, err)
	}
	a, b := rows[0], rows[1]
	if a.Name != "A" || *a.MaxWeight != 0.02 || a.MinWeight != nil || *a.Current != 0.5 || !slices.Equal(a.Groups, []string{"Tech", "US"}) ||
		b.Line != 3 || b.MaxWeight != nil || *b.Current != 0 || b.Groups != nil {
		t.Errorf("got %+v", rows)
	}
	for content, want := range map[string]string{
		"asset,max_wieght|A,1":       `"max_wieght" is not a known column`,
		"asset,current|A,1|A,0":      `"A" is repeated`,
		"asset,current|A,all":        `"all" is not a number`,
		"group,current|Tech,1":       "no column asset",
		"asset,cap,max_weight|A,1,1": "repeats the column max_weight",
		"asset,group|A,x|B,y,z|C,":   "line 3",
	} {
		_, _, err := ReadAssets([]string{write(t, "a", content)}, table.Format{}, inData)
		expect(t, content, fmt.Sprint(err), want)
	}
}

func FuzzParse(f *testing.F) {
	for _, content := range layouts {
		f.Add(content)
	}
	for _, c := range slices.Concat(readings, refusals) {
		f.Add(c.content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		d, err := Parse("f", strings.NewReader(strings.ReplaceAll(content, "|", "\n")), Options{})
		if err != nil || d.Returns == nil {
			return
		}
		periods, assets := d.Returns.Dims()
		if assets != len(d.Names) || periods < fewestReturns || d.Dates != nil && len(d.Dates) != periods {
			t.Errorf("%d × %d returns for %d names and %d dates", periods, assets, len(d.Names), len(d.Dates))
		}
		for _, r := range d.Returns.RawMatrix().Data {
			if !(r >= -1 && r <= largestReturn) {
				t.Errorf("a return of %g", r)
			}
		}
	})
}
