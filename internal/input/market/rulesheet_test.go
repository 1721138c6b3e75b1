package market

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/input/table"
)

func inData(name string) bool {
	return slices.Contains([]string{"A", "B", "C", "D", "E", "=F", "SUM", "Tech", "US"}, name)
}

// readAssets spells out the rows and notes of the files, or the error.
func readAssets(t *testing.T, contents ...string) string {
	t.Helper()
	var paths []string
	for k, content := range contents {
		paths = append(paths, write(t, fmt.Sprint("file", k), content))
	}
	rows, notes, err := ReadAssets(paths, table.Format{}, inData)
	if err != nil {
		return err.Error()
	}
	text := "<"
	for _, r := range rows {
		text += fmt.Sprintf("%s%v%v ", r.Name, r.numbers, r.Groups)
	}
	return strings.NewReplacer("map", "", "[]", "", "_weight", "", "current", "now").Replace(text) + "> " + strings.Join(notes, "; ")
}

func TestSheetsAsPeopleWriteThem(t *testing.T) {
	const capped, held = "<A[max:0.011] B[max:0.005] >", "<A[now:0.7] B[now:0.3] >"
	for content, want := range map[string]string{
		"asset,Max Weight (%)|A,1.1|B,0.5":                    capped,
		"asset,max weight in %|A,1.1%|B,0.5":                  capped,
		"Symbol,MaxWeightPct|A,1.1|B,0.5":                     capped,
		"ticker,cap [bps]|A,110|B,0.5%":                       capped,
		"asset,max_weight|,(%)|A,1.1|B,0.5":                   capped,
		"asset,cap %|A,1|B,1|C,1|D,2%|E,3":                    "D[max:0.02] E[max:0.03]",
		"Name,Symbol,Weight (%)|Acorn,A,70|Birch,B,30":        held,
		"Ticker,Name,current|x,A,0.7|y,B,0.3":                 held,
		"asset,Market Cap,Currency,current|A,9,USD,1":         `did not use "Market Cap", "Currency"`,
		"asset,% of Portfolio|A,70|B,30|Grand Total,100":      held,
		"asset,name,weight|A,a,0.7|B,b,0.3|,Total,1":          held,
		"asset,Holding Weight %|A,70|B,30|Total (2 rows),100": held,
		"asset,weight|A,0.7|B,0.3|,1":                         held,
		"asset,weight|A,0.7|TOTAL,0.3":                        "TOTAL[now:0.3]",
		"asset,weight|A,0.3|SUM,0.7":                          "SUM[now:0.7]",
		",0|A,0.7|B,0.3":                                      held,
		"Holding,0|A,0.7|B,0.3":                               held,
		"A,0.7|B,0.3":                                         held,
		"A,0|B,1":                                             "<A[now:0] B[now:1] >",
		"A,0.1|B,0.2":                                         "may be holdings or limits",
		",0|A,Oil|B,Gas":                                      "<A[Oil] B[Gas] >",
		"asset,Sector,Industry|A,Tech,Chips":                  "<A[Tech Chips] >",
		"asset,weight,current,trade|A,0.7,1,-0.3|B,.3,0,1":    held,
		"asset,weight|'=F,1":                                  "<=F[now:1] >",
		"asset,weight,current|A,0.7,1":                        "may both be the current weights",
		"asset,weight (%)|A,0.7|B,0.3":                        "sums to only 0.01",
		"ticker,name,current|A,B,0.5|B,A,0.5":                 "both hold names from the data",
		"asset,shares|A,5":                                    "nothing to read",
	} {
		expect(t, content, readAssets(t, content), want)
	}
	for _, header := range []string{"max_wieght", "maximum", "min wt", "mxa_weight", "Limit (%)", "currnet", "gruop", "secotr", "wieght", "banned", "UB", "Max Count", "max small cap", "current wt"} {
		expect(t, header, readAssets(t, "asset,group,"+header+"|A,Tech,1"), "is not a known column")
	}
}

func TestSheetsAreMerged(t *testing.T) {
	expect(t, "merged", readAssets(t, "asset,cap,group|A,0,US", "asset,sector,cap|B,Tech,|A,Tech,0"), "<A[max:0][US Tech] B[Tech] >")
	expect(t, "clash", readAssets(t, "asset,cap|A,0", "asset,cap|A,1"), "file0", "file1", "differs from the max_weight")

	paths := []string{write(t, "g", "Sector,Cap (%),Benchmark|Tech,20,25|Total,100,100"), write(t, "h", "group,max_holdings|Tech,3")}
	rows, notes, err := ReadGroups(paths, table.Format{}, inData)
	if err != nil || len(rows) != 1 || *rows[0].MaxWeight != 0.2 || *rows[0].MaxAssets != 3 || len(notes) != 2 {
		t.Errorf("got %+v, %q, %v", rows, notes, err)
	}
}

func TestMomentsAsPeopleWriteThem(t *testing.T) {
	const cov, mean, both = ",A,B|A,4,1|B,1,9", "A,0.1|B,0.02", "[A B] [0.1 0.02 4 1 1 9] moments"
	for _, c := range [][3]string{
		{cov, "Ticker,0|B,0.02|A,0.1", both},
		{cov, "Name,Symbol,Expected Return (%),Vol|Birch,B,2,1|Acorn,A,10,1|Total,,12,", both},
		{cov, "asset,name,Expected Return (% p.a.)|B,b,2|A,a,10", both},
		{cov, "asset,alpha_bps|B,200|A,1000", both},
		{"Name,Symbol,A,B,Mean|Acorn,A,4,1,0|Birch,B,1,9,0", mean, both},
		{",A,B,Total|A,4,1,5|B,1,9,10|Total,5,10,15", mean, both},
		{",A,Total|A,4,1|Total,1,9", "A,0.1|Total,0.02", "[A Total] [0.1 0.02 4 1 1 9]"},
		{"%²,A,B|A,40000,10000|B,10000,90000", mean, both},
		{"in %,A,B|A,4,1|B,1,9", mean, "may be the unit"},
	} {
		expect(t, c[0]+c[1], describe(ReadMoments(write(t, "cov", c[0]), write(t, "mean", c[1]), Options{})), c[2])
	}
}
