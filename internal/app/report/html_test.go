package report

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/portfolio"
)

var (
	pageElements = strings.Fields(`html head meta title style body header main section footer aside h1 h2 h3 p b strong span div
		dl dt dd ul li table thead tbody tr th td svg g path line rect circle text`)
	faults = regexp.MustCompile(`NaN|Inf\b|ZgotmplZ|%!|url\(|@import|href=|src=`)
)

// expectPage reads a page as a browser would. It must hold only our own
// elements, refer to nothing outside and say each phrase; its text is returned.
func expectPage(t *testing.T, r Report, phrases ...string) string {
	t.Helper()
	content, err := HTML(r, Style{Spelling: keyword})
	if err != nil {
		t.Fatal(err)
	}
	if fault := faults.Find(content); fault != nil {
		t.Errorf("the page holds %s", fault)
	}
	root, err := html.Parse(strings.NewReader(string(content)))
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for node := range root.Descendants() {
		if node.Type == html.ElementNode && !slices.Contains(pageElements, node.Data) {
			t.Errorf("the page has an element %s", node.Data)
		} else if node.Type == html.TextNode && node.Parent.Data != "style" {
			words = append(words, strings.Fields(node.Data)...)
		}
	}
	text := strings.Join(words, " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in: %s", phrase, text)
		}
	}
	return text
}

func point(k int, risk float64, dominated bool, names ...string) portfolio.Point {
	return portfolio.Point{Result: holding(names...).Result, MaxAssets: k, MinReturn: 0.1, Risk: risk, Dominated: dominated}
}

func walk(name string) Backtest {
	return Backtest{
		Schedule: portfolio.Schedule{Window: 1, Every: 1}, Dates: []string{"2020-01", "2020-02", "2020-03", "2020-04"},
		Data: Data{PeriodsPerYear: 12},
		Simulation: &portfolio.Simulation{
			Measure: portfolio.MeasureVolatility, Promised: 0.1, Realised: 0.3,
			Portfolio:    portfolio.Performance{Value: []float64{1, 2, 1.2}, MaxDrawdown: 0.4, TrackingError: math.NaN()},
			EqualWeights: portfolio.Performance{Value: []float64{1, 1, 0.9}, MaxDrawdown: 0.1, TrackingError: math.NaN()},
			Rebalancings: []portfolio.Rebalancing{
				{Period: 1, Status: ellzero.Optimal, Holdings: holding(name).Holdings},
				{Period: 2, Status: ellzero.Infeasible, Kept: true, Eligible: 7},
			},
			Delistings: []portfolio.Delisting{{Name: name, Period: 2, Weight: 1}},
		},
	}
}

func TestNamesStayTextInHTML(t *testing.T) {
	for _, name := range []string{"<script>", "=1+1", `</title></svg><img alt="x">`, "&lt;{{.}}"} {
		r := holding(name)
		r.Data.Source, r.Warnings = name, []string{name}
		r.Mandate.Current, r.Trades = map[string]float64{}, []portfolio.Trade{{Name: name, To: 1}}
		r.Groups = []portfolio.GroupTotal{{Name: name}}
		frontier := Frontier{Frontier: &portfolio.Frontier{Points: []portfolio.Point{point(1, 0.1, false, name)}}, Sweep: portfolio.Sweep{MaxAssets: []int{1}}}
		for page, want := range map[*Report]int{new(Report(r)): 5, new(Report(frontier)): 2, new(Report(walk(name))): 2} {
			if got := strings.Count(expectPage(t, *page), name); got != want {
				t.Errorf("%T shows %s %d times, want %d", *page, name, got, want)
			}
		}
	}
}

func TestPageClaimsOnlyWhatWasProved(t *testing.T) {
	for _, c := range []struct {
		status ellzero.Status
		gap    float64
		want   string
	}{
		{ellzero.Optimal, 3e-5, "Proved optimal."},
		{ellzero.Optimal, 1e-16, "is better, beyond rounding"},
		{ellzero.Feasible, 0.01231, "none is more than 1.24% better"},
		{ellzero.Feasible, 0.97, "It is not known how much better"},
		{ellzero.Feasible, 1, "It is not known how much better"},
		{ellzero.Feasible, math.Inf(1), "It is not known how much better"},
		{ellzero.Infeasible, math.Inf(1), "No portfolio meets every rule. This is proved"},
		{ellzero.Unknown, math.Inf(1), "No portfolio was found. One may still exist."},
	} {
		r := holding()
		if c.status == ellzero.Optimal || c.status == ellzero.Feasible {
			r = holding("A")
		}
		r.Status, r.Gap = c.status, c.gap
		if text := expectPage(t, r, c.want); strings.Contains(text, "Proved optimal") != (c.status == ellzero.Optimal) {
			t.Errorf("%s: %s", c.status, text)
		}
	}
}

func TestPortfolioPage(t *testing.T) {
	r := holding("A", "B")
	r.Holdings = []portfolio.Holding{{Name: "A", Weight: 1.25, RiskShare: 1.1}, {Name: "B", Weight: -0.25, RiskShare: -0.1}}
	r.Groups = []portfolio.GroupTotal{{Name: "Banks", Weight: 1.25, Assets: 1}}
	r.Trades, r.Turnover = []portfolio.Trade{{Name: "A", From: 1, To: 1.25}, {Name: "B", To: -0.25}}, 0.25
	r.Mandate = portfolio.Mandate{
		MinAssets: 2, MaxAssets: 2, MinWeight: 0.025, AllowShort: true, MaxShort: new(0.3), Current: map[string]float64{"A": 1}, TradeCost: 0.001,
		Groups: map[string]portfolio.Group{"Banks": {MinWeight: new(0.1), MaxWeight: new(1.3), MaxAssets: new(3)}},
	}
	text := expectPage(t, r, "A 125.00% 110.00% B −25.00% −10.00% Total 100.00% 100.00%", "Banks 125.00% 10% to 130% 1 (max 3)",
		"A 100.00% 125.00% +25.00%", "cost 0.05%", "exactly 2", "at least 2.5%, if held", "shorts of at most 30%", "not per year")
	if strings.Contains(text, "Expected return") || strings.Contains(text, "Mean return") {
		t.Errorf("an unknown return is shown: %s", text)
	}
}

func TestSmallPositionsDoNotVanishFromAPage(t *testing.T) {
	r := holding("A", "B")
	r.Holdings[1].Weight = -2e-5
	expectPage(t, r, "B −0.002000%")
}

func TestInfeasiblePageExplainsTheConflict(t *testing.T) {
	r := holding()
	r.Status, r.Conflict = ellzero.Infeasible, []string{"max-assets", "max-weight"}
	r.Demands, r.Advice = []string{"hold at most 3 assets", "keep to 10% each"}, []string{"It takes 10 assets."}
	frontier := Frontier{Frontier: &portfolio.Frontier{Points: []portfolio.Point{{Result: r.Result, MinReturn: math.NaN()}}}}
	for _, page := range []Report{r, frontier} {
		expectPage(t, page, "at once: hold at most 3 assets keep to 10% each", "hold at most 3 assets (max-assets) keep to 10% each (max-weight)", "It takes 10 assets.")
	}
}

func TestFrontierPage(t *testing.T) {
	r := Frontier{Sweep: portfolio.Sweep{MaxAssets: []int{1}}, Data: Data{PeriodsPerYear: 12}, Frontier: &portfolio.Frontier{
		Points: []portfolio.Point{point(1, 0.2, false, "A"), point(2, 0.15, false, "A", "B"), point(3, 0.15, true, "A", "B")},
		Stop:   ellzero.StopInterrupted,
	}}
	expectPage(t, r, "Not proved optimal.", "interrupted", "1 dominated", "2 15.00% −5.00%", "not proved, dominated A (50%), B (50%)")
	content, _ := HTML(r, Style{Spelling: keyword})
	if want := `class="hollow" cx="100%" cy="100%"`; !strings.Contains(string(content), want) {
		t.Errorf("no ring at the dominated point in %s", content)
	}
}

func TestALeadIsDoubtedOnlyIfEqualWeightsShareIt(t *testing.T) {
	for _, c := range []struct {
		own, equal float64
		doubted    bool
	}{{1.5, 1.8, true}, {1.5, 1.1, false}, {1.105, 1.8, false}} {
		r := Backtest{Simulation: &portfolio.Simulation{Index: &portfolio.Performance{Value: []float64{1, 1.1}}}}
		r.Portfolio.Value, r.EqualWeights.Value = []float64{1, c.own}, []float64{1, c.equal}
		if got := r.doubtOfLead(); (got != "") != c.doubted {
			t.Errorf("%+v: got %q", c, got)
		}
		r.Index = nil
		if r.doubtOfLead() != "" {
			t.Errorf("%+v: a doubt without an index", c)
		}
	}
}

func TestBacktestPage(t *testing.T) {
	r := walk("A")
	text := expectPage(t, r, "Proved optimal at 1 of 2 rebalancings.", "from 2020-02 to 2020-04", "Total return 20.00% −10.00%",
		"Worst drawdown −40.00% −10.00%", "2020-03 7 no portfolio can meet the rules", "after trading at 2020-02")
	if strings.Contains(text, "Tracking error") {
		t.Errorf("there is no index, yet: %s", text)
	}
	expectPage(t, r, "2020-02 to 2020-04", "in under a year", "promised a volatility of 10.00% per year. While they were held it was 30.00%.")
	if strings.Contains(text, "ompound") {
		t.Errorf("two months are made a yearly return: %s", text)
	}
	indexed := walk("A")
	indexed.Index = &portfolio.Performance{Value: []float64{1, 1.6, 1.5}}
	expectPage(t, indexed, "index 50.00%", "Relative to the index −20.00% −40.00%", "Against the index")
	content, _ := HTML(r, Style{Spelling: keyword})
	if want := `d="M0 0h0L50 0L100 100"`; !strings.Contains(string(content), want) {
		t.Errorf("no drawdown of 0, 0 and 40%% in %s", content)
	}
	r.Dates = nil
	expectPage(t, r, "from period 1 to period 3")
	r.Simulation = &portfolio.Simulation{Stop: ellzero.StopInterrupted}
	expectPage(t, r, "interrupted")
}

func TestACommandWithoutAPageRefusesHTMLAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.HTML")
	if _, err := NewFile(path, struct{ Report }{}); !errors.Is(err, errNoHTML) || !strings.HasSuffix(fmt.Sprint(err), ".csv or .json") {
		t.Errorf("got %v", err)
	}
	if _, err := NewFile(path, Portfolio{}); err != nil {
		t.Error(err)
	}
}
