package market

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/input/table"
)

func TestAnAssetMayBeInSeveralGroups(t *testing.T) {
	for _, content := range []string{
		"asset,group,current|A,Tech;NA,5%|B,,",
		"asset,Group 1,group_2,current|A,Tech,NA,5%|B,n/a,-,",
		"asset,group,group,current|A,Tech,NA,5%|B,,,",
		"asset,group,current|A,Tech,|B,,|A,NA,0.05",
		"asset,group,current|A,Tech,5%|A,NA,5%|B,,",
	} {
		rows, _, err := ReadAssets([]string{write(t, "a", content)}, table.Format{}, inData)
		if err != nil || len(rows) != 2 || !slices.Equal(rows[0].Groups, []string{"Tech", "NA"}) || *rows[0].Current != 0.05 || rows[1].Groups != nil {
			t.Errorf("%s: got %+v, %v", content, rows, err)
		}
	}
	for content, want := range map[string]string{
		"asset,group,current|A,#N/A,5%":           "a spreadsheet's error",
		"asset,group,current|A,Tech,5%|A,US,6%":   "differs from the current",
		"asset,group,current|A,Tech,5%|A,Tech,5%": "is repeated from line 2",
	} {
		_, _, err := ReadAssets([]string{write(t, "a", content)}, table.Format{}, inData)
		expect(t, content, fmt.Sprint(err), want)
	}
}

func TestGroups(t *testing.T) {
	rows, _, err := ReadGroups([]string{write(t, "g", "Group,Max Weight,max_assets,min_weight,notes|Tech,20%,0,,big|US,,,0.1,")}, table.Format{}, inData)
	if err != nil || len(rows) != 2 {
		t.Fatal(rows, err)
	}
	if a, b := rows[0], rows[1]; a.Name != "Tech" || *a.MaxWeight != 0.2 || *a.MaxAssets != 0 || a.MinWeight != nil || *b.MinWeight != 0.1 || b.MaxAssets != nil {
		t.Errorf("got %+v", rows)
	}
	for content, want := range map[string]string{
		"group,max|Tech,1":               `"max" is not a known column`,
		"group,max_assets|Tech,1.5":      "not a number of assets",
		"group,max_assets|Tech,#REF!":    "a spreadsheet's error",
		"group,max_assets|Tech,-1":       "not a number of assets",
		"group,max_assets|Tech,100%":     "not a number of assets",
		"group,max_assets|Tech,1|Tech,2": "is repeated",
		"min_weight,max_weight|0,1":      "no column group",
	} {
		_, _, err := ReadGroups([]string{write(t, "g", content)}, table.Format{}, inData)
		expect(t, content, fmt.Sprint(err), want)
	}
}

func TestTrack(t *testing.T) {
	const assets = "Date,A,B|2020-01-31,100,50|2020-02-29,110,50|2020-03-31,121,55|2020-04-30,121,66"
	const whole = "[A B] [0.1 0 0.1 0.1 0 0.2] prices 2020-01-31..2020-04-30 12 index [0.1 -0.1 0] "
	file := func(content string) Options {
		return Options{Track: write(t, "spx.csv", "Date,Close|"+content), Missing: dropAssets}
	}
	for _, c := range []struct {
		content string
		o       Options
		want    string
	}{
		{assets, Options{Track: "A"}, "[B] [0 0.1 0.2] prices 2020-01-31..2020-04-30 12 index [0.1 0.1 0]"},
		{assets, Options{Track: "A", Exclude: []string{"A"}}, "index [0.1 0.1 0]"},
		{assets, file("2020-04-30,99|2020-03-31,99|2020-03-02,104|2020-02-29,110|2020-01-31,100|2019-12-31,90"), whole},
		{assets + "|2020-05-31,242,33", file("2020-01-31,100|2020-03-31,110|2020-04-30,99|2020-05-31,99"), "[A B] [0 0.2 1 -0.5]"},
		{assets, file("2020-02-29,100|2020-03-31,110|2020-04-30,99"), "3 of 4 dates on which the index spx.csv"},
		{assets, file("2020-01-31,100|2021-03-31,110|2021-04-30,99"), "1 of the 4 dates"},
		{assets, file("2021-01-31,100|2021-03-31,110|2021-04-30,99"), "no date in common"},
		{assets, Options{Track: write(t, "two.csv", assets)}, "holds 2 series"},
		{assets, Options{Track: write(t, "undated.csv", "I|100|101|102|103")}, "no dates to match"},
		{assets, Options{Track: "b"}, "neither a series in f.csv nor a file"},
		{assets, Options{Track: "A", Exclude: []string{"B"}}, "no asset beside the index"},
	} {
		expect(t, c.o.Track, parse(c.content, c.o), c.want)
	}

	index := write(t, "I.csv", "Date,I|2020-01-31,100|2020-02-29,110|2020-03-31,99|2020-04-30,99")
	if got := describe(Read([]string{index, write(t, "p.csv", assets)}, Options{Track: index})); got != whole {
		t.Errorf("with the index among the files, got %s", got)
	}
	if got := parse("A,B,C|10,20,30|11,21,31|12,22,32", Options{Regularised: true}); strings.Contains(got, "fewer periods") {
		t.Errorf("a shrunk covariance needs no warning: %s", got)
	}
}
