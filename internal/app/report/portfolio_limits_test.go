package report

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/portfolio"
)

func TestSharesAddUpToAnyNet(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		want    []string
	}{
		{[]float64{0.8 / 3, 0.8 / 3, 0.8 / 3}, []string{"26.67%", "26.67%", "26.66%", "80.00%"}},
		{[]float64{0.3, -0.1, -0.2}, []string{"30.00%", "-10.00%", "-20.00%", "0.00%"}},
	} {
		if got := shares(c.weights); !slices.Equal(got, c.want) {
			t.Errorf("shares(%v) = %v, want %v", c.weights, got, c.want)
		}
	}
}

func benchmarked() Portfolio {
	r, half, least := holding("A"), 0.5, 8.0
	r.Holdings[0].Weight = 0.9
	r.Mandate = portfolio.Mandate{
		Benchmark: map[string]float64{"A": 0.6, "<B>": 0.4}, MaxActive: &half, Net: portfolio.Range{Min: &half}, MaxCVaR: &half,
		Groups: map[string]portfolio.Group{"Tech": {Active: portfolio.Range{Max: &half}}},
	}
	r.Net, r.Gross, r.CVaR, r.FactorShare, r.SpecificShare = 0.9, 0.9, 0.021, 0.25, 0.75
	r.Active = []portfolio.ActiveWeight{{Name: "<B>", Benchmark: 0.4, Active: -0.4}, {Name: "A", Weight: 0.9, Benchmark: 0.6, Active: 0.3}}
	r.Groups = []portfolio.GroupTotal{{Name: "Tech", Weight: 0.9, Assets: 1, Active: 0.3}}
	r.Exposures = []portfolio.ExposureTotal{{Name: "score", Total: 61.5, Active: 8, ActiveLimit: portfolio.Range{Min: &least}}}
	r.Factors = []portfolio.FactorRisk{{Name: "size", RiskShare: 0.05}, {Name: "value", Exposure: -0.2, RiskShare: 0.2}}
	r.Binding = []portfolio.BindingRule{{Name: "score", Demand: "have an active score of at least 8"}}
	return r
}

func TestMandateFiguresOnThePage(t *testing.T) {
	expectPage(t, benchmarked(), "<B> 0.00% 40.00% −40.00%", "score 61.5 +8 at least 8", "Tech 90.00% +30.00% at most 50%",
		"value −0.2 20.00% size", "Specific risk 75.00%", "Have an active score", "CVaR 2.10% the mean loss in the worst 5% of periods, against the benchmark")
}

func TestMandateFiguresInText(t *testing.T) {
	p := page{spell: keyword}
	benchmarked().text(&p)
	text := strings.Join(strings.Fields(p.String()), " ")
	for _, want := range []string{
		"A 90.00% 60.00% +30.00%", "Total 90.00%", "<B> 40.00%", "score 61.5 +8 8", "10.00% in cash",
		"25.00% from factors (most from value)", "Binding score",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in: %s", want, text)
		}
	}
}

func TestMandateFiguresInJSON(t *testing.T) {
	encoded, err := json.Marshal(benchmarked().object(keyword))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"net":0.9`, `"cvar":0.021`, `"exposures":{"score":61.5}`, `"active_exposures":{"score":8}`, `"binding":["score"]`} {
		if !strings.Contains(string(encoded), want) {
			t.Errorf("no %s in %s", want, encoded)
		}
	}
}

func TestCashHasAShareOfTheTrackingError(t *testing.T) {
	r := holding("A")
	r.Mandate.Track, r.Net, r.CashRiskShare = true, 0.9, 0.7
	r.Holdings[0].Weight, r.Holdings[0].RiskShare = 0.9, 0.3
	expectPage(t, r, "A 90.00% 30.00% Cash 10.00% 70.00% Total 100.00% 100.00%")
	compactJSON(t, r, `"cash_risk_share":0.7`)
}

func TestConflictPageHasActiveLimits(t *testing.T) {
	r := benchmarked()
	r.X, r.Status, r.Conflict, r.Demands = nil, ellzero.Infeasible, []string{"net"}, []string{"invest half"}
	expectPage(t, r, "No long-only portfolio can: invest half", "Active weight Tech at most 50%")
}

// More trades here buy return at the price of risk, so the change in risk would read as a loss.
func TestFrontierComparesByTheObjective(t *testing.T) {
	none, one, two := point(0, nan, false), point(0, 0.15, false, "A"), point(0, 0.2, false, "A", "B")
	none.Status = ellzero.Infeasible
	one.MaxTrades, one.Objective, two.MaxTrades, two.Objective = 1, -0.05, 2, -0.0625
	two.Holdings[1].Weight, two.Gross = -0.8, 1.3
	r := Frontier{
		Frontier: &portfolio.Frontier{Points: []portfolio.Point{none, one, two}}, Sweep: portfolio.Sweep{MaxTrades: []int{0, 1, 2}},
		Mandate: portfolio.Mandate{Current: map[string]float64{"A": 1}, RiskTolerance: 1}, Data: Data{PeriodsPerYear: 12},
	}
	expectText(t, r, "20.00% -0.062500 -0.012500", "130.00%", "lower is better")
	expectPage(t, r, "20.00% −0.062500 −0.012500", "130.00%", "lower is better")
	if got := largest(two.Holdings); !strings.HasPrefix(got, "B") {
		t.Errorf("the largest holdings are %s", got)
	}
}

func TestFrontierOverTrades(t *testing.T) {
	one, two := point(0, 0.2, false, "A"), point(0, 0.15, false, "A", "B")
	one.MaxTrades, two.MaxTrades, two.Trades = 0, 2, make([]portfolio.Trade, 2)
	r := Frontier{
		Frontier: &portfolio.Frontier{Points: []portfolio.Point{one, two}}, Sweep: portfolio.Sweep{MaxTrades: []int{0, 2}},
		Mandate: portfolio.Mandate{Current: map[string]float64{"A": 1}}, Data: Data{PeriodsPerYear: 12},
	}
	expectPage(t, r, "What each further trade buys", "15.00% per year, with 2 trades", "−5.00%")
	rows := r.rows()
	if at := slices.Index(rows[0], "max_trades"); at < 0 || rows[1][at] != "0" || rows[2][at] != "2" {
		t.Errorf("rows = %v", rows)
	}
}
