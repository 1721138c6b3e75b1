package market

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/table"
)

// readFactors spells out a model, or the error. An empty content stands for a sound file.
func readFactors(t *testing.T, loadings, cov, specific string, o Options) string {
	t.Helper()
	d, err := ReadFactors(FactorFiles{
		write(t, "B", cmp.Or(loadings, "asset,market,value|A,1,0.5|B,1.2,0")),
		write(t, "F", cmp.Or(cov, ",value,market|value,0.0025,0.001|market,0.001,0.04")),
		write(t, "D", cmp.Or(specific, "asset,variance|B,0.0625|A,0.04")),
	}, o)
	if err != nil {
		return err.Error()
	}
	m := d.Factors
	return fmt.Sprintf("%v %v %.6g %.6g <%s>", d.Names, m.Loadings.RawMatrix().Data, mat.DenseCopyOf(m.Covariance).RawMatrix().Data, m.Specific, strings.Join(d.Warnings, "; "))
}

func TestFactorModelsAsVendorsWriteThem(t *testing.T) {
	const model = "[A B] [1 0.5 1.2 0] [0.04 0.001 0.001 0.0025] [0.04 0.0625] <"
	for _, c := range [][4]string{
		{"", "", "", model + ">"},
		{",Market,VALUE|A,1,0.5|B,1.2,0", "", "Ticker,Specific Risk (%)|A,20|B,25", model + ">"},
		{"Date,Name,Ticker,Sector,market,value (%)|20240131,Acorn,A,Oil,1,50|20240131,Birch,B,Gas,1.2,0", "", "", model},
		{"asset;market;value|A;1;0,5|B;1,2;0|Average;1,1;0,25", "", "asset,idio_vol|A,20%|B,25%", model},
		{"asset,factor,exposure|A,market,1|B,market,1.2|A,value,0.5", "", "", model + ">"},
		{"", "%²,market,value|market,400|value,10,25", "asset,variance (%^2)|A,400|B,625", model + ">"},
		{"", "", "asset,volatility,variance|A,0.2,0.04|B,0.25,", model + ">"},
		{"", ",market,size,value|market,0.04,0,0.001|size,0,1,0|value,0.001,0,0.0025", "", "has no loadings on size"},

		{"asset,market,value|A,1,|B,1.2,0", "", "", `line 2, column 3 (value): the blank cell leaves "A" without a loading`},
		{"asset,market,value|A,1,x|B,1.2,0", "", "", `line 2, column 3 (value): "x" is not a number`},
		{"asset,market,valeu|A,1,0.5|B,1.2,0", "", "", "did you mean value?"},
		{"asset,market,Market|A,1,0.5|B,1.2,0", "", "", `repeats the factor "market"`},
		{"asset,market,value|A,1,0.5|A,1.2,0", "", "", "is repeated from line 2"},
		{"asset,factor,exposure|A,market,1|A,market,1.2", "", "", "is given a second time"},
		{"factor,A,B|market,1,1.2|value,0.5,0", "", "", "transpose the table"},
		{"asset,market,value|A,1e200,0.5|B,1.2,0", "", "", `give "A" a variance of +Inf`},
		{"id,asset,market,value|x,7203.10,1,0.5|y,B,1.2,0", "", "", "make this the first column"},
		{"A,1,0.5|B,1.2,0", "", "", "add a header"},
		{"market,value|1.1,0.5|1.2,0", "", "", "add a first column"},
		{"", "0.04,0.001|0.001,0.0025", "", "never matched by position"},
		{"", ",value,market|value,0.0025,0.002|market,0.001,0.04", "", "must be symmetric"},
		{"", ",value,market|value,1,0.1|market,0.1,1", "", "if it holds correlations"},
		{"", ",value,market|value,25,10|market,10,4000", "", "write %² in its corner"},
		{"", "", "asset,variance|A,0.04", "has no row for B"},
		{"", "", "asset,variance|A,0.04|B,", `line 3: "B" has a blank`},
		{"", "", "asset,variance|A,0.04|B,-0.01", "negative"},
		{"", "", "asset,variance|A,0.04|b,0.01", "did you mean B?"},
		{"", "", "asset,risk|A,0.2|B,0.25", "head it with one of variance, volatility"},
		{"", "", "asset,variance (%)|A,4|B,6", "write %² for returns in percent"},
		{"", "", "asset,volatility|A,20|B,25", "if the column is in percent"},
		{"", "", "asset,volatility|A,0.04|B,0.0625", "if it holds the variance, head it so"},
		{"", "", "asset,variance|A,0.4|B,0.45", "if it holds the volatility, head it so"},
		{"", "", "asset,variance,volatility|A,0.2,0.04|B,0.25,0.0625", "is not the square"},
	} {
		expect(t, strings.Join(c[:3], " & "), readFactors(t, c[0], c[1], c[2], Options{}), c[3])
	}
	expect(t, "exclude", readFactors(t, "", "", "", Options{Exclude: []string{"A"}}), "[B] [1.2 0] [0.04 0.001 0.001 0.0025] [0.0625] <>")
	expect(t, "from", readFactors(t, "", "", "", Options{From: "2020"}), "holds a factor model, not a history")
}

func TestBenchmarks(t *testing.T) {
	const index = "map[A:0.7 B:0.3] "
	for content, want := range map[string]string{
		"asset,weight|A,0.7|B,0.3":                                      index + "[] <nil>",
		"Name,Ticker,Index Weight (%)|Acorn,A,70|Birch,B,30|Total,,100": index,
		"A,70%|B,30%":                                   index,
		"asset,weight|A,0.7|B,0.3|X,0":                  index,
		"asset,weight|A,1|B,":                           "map[A:1 B:0]",
		"asset,weight|A,0.7|B,0.29|Cash,0.01":           "taken as cash",
		"asset,weight|A,0.7|B,0.25|Cash,0.05":           "sum to 0.95, not 1, without the cash",
		"asset,weight|A,0.7|B,0.295":                    "used as they are",
		"asset,weight|A,0.7|B,n/a":                      `such as that of "B" on line 3`,
		"asset,weight,benchmark|A,1,0.7|B,0,.3":         "may both be",
		"Benchmark,asset,weight|Top 2,A,0.7|Top 2,B,.3": index,
		"asset,weight|A,70|B,30":                        "they are in percent",
		"asset,weight|A,0.7|B,0.2":                      "sum to 0.9, not 1",
		"asset,weight|A,0.7|b,0.3":                      `line 3: "b" is in the benchmark but missing from the data`,
		"Date,SPX|2024-01-02,4742|2024-01-03,4704":      "to follow the history of an index",
		"asset,weight|A,0.7|X,0.3":                      "took it out of the assets",
		"asset,weight|A,0.7|A,0.3":                      "is repeated",
		"asset,weight,Benchmark Weight|A,1,0.7|B,0,.3":  "may both be",
	} {
		weights, notes, err := ReadBenchmark(write(t, "b", content), table.Format{}, []string{"A", "B"}, func(name string) bool { return name == "X" })
		expect(t, content, fmt.Sprint(weights, notes, err), want)
	}
}

func TestExposures(t *testing.T) {
	for content, want := range map[string]string{
		"exposure,min,max_active|beta,0.9,|mean,,-2%":         "beta map[min:0.9] mean map[max_active:-0.02]",
		"Factor,Lower Bound,Active Max (bps)|beta,0.9,50":     "beta map[max_active:0.005 min:0.9]",
		"exposure,min,max|beta,1,0.9":                         `line 2: "beta" has a min of 1, above its max of 0.9`,
		"exposure,min,max_activ|beta,1,0.9":                   "is not a known column",
		"exposure,min,max|beta,#N/A,1|size,0,1|duration,0,10": "a spreadsheet's error",
	} {
		rows, _, err := ReadExposures([]string{write(t, "e", content)}, table.Format{}, inData)
		got := fmt.Sprint(err)
		for _, r := range rows {
			got += fmt.Sprint(" ", r.Name, " ", r.numbers)
		}
		expect(t, content, got, want)
	}
}

func TestSidesTradesAndFacts(t *testing.T) {
	for content, want := range map[string]string{
		"asset,side,trade,ESG Score|A,Long Only,NONE,7|B,,sell,": "A long none 7 true; B  sell <nil> true",
		"asset,size,grade,side|A,1,AA,both":                      "A both  <nil> false",
		"asset,side|A,lung":                                      `line 2, column 2 (side): "lung" is not known; give one of long, short, both`,
		"asset,current,trade|A,1,0.1":                            "give one of buy, sell, none",
		"asset,weight,current,trade|A,0.7,1,buy":                 "may both be the current weights",
		"asset,current,sied|A,1,long":                            "is not a known column",
		"asset,group,side|A,US,long|A,Tech,short":                "differs from the side",
		"asset,esg_score|A,high":                                 "is not a number",
	} {
		rows, _, err := ReadAssets([]string{write(t, "a", content)}, table.Format{}, inData, Record{Name: "esg_score"})
		got := fmt.Sprint(err)
		for _, r := range rows {
			value, listed := r.Fact("esg_score")
			var shown any
			if value != nil {
				shown = *value
			}
			got += fmt.Sprintf("; %s %s %s %v %v", r.Name, r.Side, r.Trade, shown, listed)
		}
		expect(t, content, got, want)
	}
	_, _, err := ReadAssets([]string{write(t, "a", "asset,cap|A,1")}, table.Format{}, inData, Record{Name: "cap"})
	expect(t, "a fact named as a rule", fmt.Sprint(err), "would be read as the column max_weight")
}

func BenchmarkReadFactors(b *testing.B) {
	const assets, factors = 30_000, 60
	random, dir := rand.New(rand.NewPCG(1, 2)), b.TempDir()
	loadings, specific := []byte("asset"), []byte("asset,volatility")
	for f := range factors {
		loadings = fmt.Appendf(loadings, ",factor%d", f)
	}
	for j := range assets {
		loadings, specific = fmt.Appendf(loadings, "\nS%d", j), fmt.Appendf(specific, "\nS%d,0.25", j)
		for range factors {
			loadings = fmt.Appendf(loadings, ",%.4f", random.NormFloat64()/40)
		}
	}
	files := FactorFiles{Loadings: filepath.Join(dir, "B.csv"), Specific: filepath.Join(dir, "D.csv")}
	if err := cmp.Or(os.WriteFile(files.Loadings, loadings, 0o600), os.WriteFile(files.Specific, specific, 0o600)); err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := ReadFactors(files, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestFactorModelsInWorkbooks(t *testing.T) {
	files := FactorFiles{
		workbook(t, "Risk model|Ticker,market,value|A,1,50%|B,1.2,0")[0],
		workbook(t, "factor,value,market|value,0.0025,|market,0.001,0.04")[0],
		workbook(t, "Ticker,Specific Risk|B,25%|A,50%")[0],
	}
	d, err := ReadFactors(files, Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := d.Factors
	expect(t, "values", fmt.Sprint(m.Loadings.RawMatrix().Data, m.Covariance.At(0, 0), m.Covariance.At(0, 1), m.Specific), "[1 0.5 1.2 0] 0.04 0.001 [0.25 0.0625]")
	files.Loadings = workbook(t, "asset,market,value|A,1,=|B,1.2,0")[0]
	_, err = ReadFactors(files, Options{})
	expect(t, "formula", fmt.Sprint(err), "cell C2 holds a formula")
}
