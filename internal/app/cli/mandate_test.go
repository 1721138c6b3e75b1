package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// inFund moves to a folder with ten uncorrelated assets, A to J, and a history of two.
func inFund(t *testing.T) {
	t.Chdir(t.TempDir())
	loadings, specific, mean, sectors := "asset,beta\n", "asset,variance\n", "asset,mean\n", "asset,group\nA,\n"
	for j, name := range strings.Split("ABCDEFGHIJ", "") {
		loadings += fmt.Sprintf("%s,%g\n", name, float64(j+1)/10)
		specific += name + ",1\n"
		mean += fmt.Sprintf("%s,%d%%\n", name, j+1)
		if j > 0 {
			sectors += fmt.Sprintf("%s,G%d\n", name, j%2)
		}
	}
	for name, text := range map[string]string{
		"loadings.csv": loadings, "specific.csv": specific, "mean.csv": mean, "gap.csv": sectors,
		"full.csv":      strings.Replace(sectors, "A,\n", "A,G0\n", 1),
		"few.csv":       "asset,group\nA,G0\nB,G1\n",
		"groups.csv":    "group,max_weight\nG0,60%\nG1,60%\n",
		"benchmark.csv": "asset,weight\nA,0.5\nC,0.5\n",
		"held.csv":      "asset,current\nA,0.5\nC,0.5\n",
		"clash.csv":     "exposure,min,max_active\nbeta,0.8,0.1\n",
		"tight.csv":     "exposure,min,min_active\nbeta,0.5,0.3\n",
		"fund.toml":     "loadings = 'loadings.csv'\nspecific = 'specific.csv'\nmean = 'mean.csv'\n",
		"returns.csv":   "A,B\n.01,.02\n-.01,.01\n.02,-.02\n-.04,.01\n.01,-.01\n-.02,.03\n.03,.01\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func runInFund(t *testing.T, command string) (stdout, stderr string) {
	var out, messages bytes.Buffer
	Main(t.Context(), strings.Fields(command), strings.NewReader(""), &out, &messages)
	return out.String(), messages.String()
}

func decodeInFund[T any](t *testing.T, command string) (result T) {
	t.Helper()
	out, messages := runInFund(t, command+" --json")
	if err := json.Unmarshal([]byte(out), &result); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, messages)
	}
	return result
}

func TestLikelyMistakesInAMandateAreNamed(t *testing.T) {
	inFund(t)
	const fund, history = "portfolio --config fund.toml ", " returns.csv --input returns "
	for command, want := range map[string]string{
		fund + "--net 0":                                                               "add --allow-short",
		fund + "--net 0 --allow-short":                                                 "cash has the least risk",
		fund + "--net 0 --allow-short --risk-tolerance 1":                              "",
		fund + "--net 100":                                                             "--net 100 was read as 10000%",
		fund + "--allow-short --gross 0:160":                                           "--gross 160 was read as 16000%",
		fund + "--allow-short --gross 0:1.6":                                           "",
		fund + "--groups groups.csv --assets gap.csv":                                  "is in no group (A),",
		fund + "--groups groups.csv --assets full.csv":                                 "",
		fund + "--groups groups.csv --assets few.csv":                                  "",
		fund + "--assets held.csv --trade-cost 90%":                                    "raise --risk-aversion from 1",
		"frontier --config fund.toml --k-range 2:3 --assets held.csv --trade-cost 90%": "raise --risk-aversion from 1",
		"portfolio" + history + "--confidence 99%":                                     "--confidence has no effect",
		"portfolio" + history + "--confidence 50% --risk cvar":                         "",
		"backtest" + history + "--window 3 --net 0:1 --every 2":                        "cash has the least risk",
		"backtest --config fund.toml":                                                  "a factor model without dates",
	} {
		if _, got := runInFund(t, command); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: said %q, want %q", command, got, want)
		}
	}
}

func TestAnExposureIsNamedOnce(t *testing.T) {
	inFund(t)
	const command = "portfolio --config fund.toml --benchmark benchmark.csv --exposures "
	type names struct{ Conflict, Binding []string }
	if got := decodeInFund[names](t, command+"clash.csv").Conflict; !slices.Equal(got, []string{"beta"}) {
		t.Errorf("conflict %q", got)
	}
	if got := decodeInFund[names](t, command+"tight.csv").Binding; !slices.Equal(got, []string{"beta"}) {
		t.Errorf("binding %q", got)
	}
	if text, _ := runInFund(t, command+"clash.csv"); !strings.Contains(text, "of at least 0.8 and an active exposure to beta of at most 0.1 (beta)") {
		t.Errorf("a demand is missing from\n%s", text)
	}
}

func TestReturnIsComparedWithTheBenchmark(t *testing.T) {
	inFund(t)
	const command = "portfolio --config fund.toml --benchmark benchmark.csv --max-return"
	got := decodeInFund[struct {
		Excess float64 `json:"excess_return"`
	}](t, command)
	if math.Abs(got.Excess-0.08) > 1e-9 {
		t.Errorf("excess return %v, want 10%% less 2%%", got.Excess)
	}
	if text, _ := runInFund(t, command); !strings.Contains(text, "10.00% per period, against 2.00% for the benchmark") {
		t.Errorf("no comparison in\n%s", text)
	}
}

// With A alone to hold, the worse half of the four periods tested lose 4% and 2%.
// Against B as the index, each of those two loses 5%.
func TestBacktestReportsTheCVaRThatCameAbout(t *testing.T) {
	inFund(t)
	for flags, want := range map[string]float64{"--exclude B": 0.03, "--index B": 0.03, "--track B": 0.05} {
		command := "backtest returns.csv --input returns --window 3 --risk cvar --confidence 50% " + flags
		if got := decodeInFund[struct{ Portfolio struct{ CVaR float64 } }](t, command).Portfolio.CVaR; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: CVaR %v, want %v", flags, got, want)
		}
		text, _ := runInFund(t, command)
		if row := fmt.Sprintf("CVaR per period %.2f%%", 100*want); !strings.Contains(strings.Join(strings.Fields(text), " "), row) {
			t.Errorf("%s: no %q in\n%s", flags, row, text)
		}
	}
}

func TestAPointWithoutAPortfolioHasNoTrades(t *testing.T) {
	inFund(t)
	runInFund(t, "frontier --config fund.toml --assets held.csv -k 1 --trades-range 0,2 -o points.csv")
	text, err := os.ReadFile("points.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	trades := slices.Index(rows[0], "trades")
	if !slices.Equal(rows[1][trades:trades+2], []string{"", ""}) || rows[2][trades] != "2" {
		t.Errorf("trades and turnover are wrong in\n%s", text)
	}
}

// Halves in A and C have a specific variance of ½, and an exposure of 0.2 to a factor of unit variance.
func TestBeforeStandsBesideAfter(t *testing.T) {
	inFund(t)
	const command = "portfolio --config fund.toml --assets held.csv"
	type figures struct {
		Before struct {
			Variance, Return float64
			Holdings         int
		}
	}
	if b := decodeInFund[figures](t, command).Before; math.Abs(b.Variance-0.54) > 1e-12 || math.Abs(b.Return-0.02) > 1e-12 || b.Holdings != 2 {
		t.Errorf("before: %+v", b)
	}
	text, _ := runInFund(t, command+" -o page.html")
	page, err := os.ReadFile("page.html")
	for _, shown := range []string{text, string(page)} {
		if err != nil || !strings.Contains(shown, "Before") || !strings.Contains(shown, "73.48") {
			t.Errorf("%v: no volatility before in\n%s", err, shown)
		}
	}
}
