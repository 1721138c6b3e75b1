package experiments

import (
	"fmt"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
	"github.com/ellzero/ellzero/portfolio"
)

type trackingCase struct {
	name, path, index string
	k                 int
}

var trackingCases = []trackingCase{
	{"indtrack3", "orlib/indtrack3.txt", "index", 10},
	{"indtrack4", "orlib/indtrack4.txt", "index", 10},
	{"indtrack6", "orlib/indtrack6.txt", "index", 10},
	{"S&P 500", "prices/sp500_2010_returns_with_index.csv", "SP500", 5},
	{"S&P 500", "prices/sp500_2010_returns_with_index.csv", "SP500", 10},
}

func (c trackingCase) String() string { return fmt.Sprintf("%s-%d", c.name, c.k) }

func (c trackingCase) problem(b *testing.B) *model.Problem {
	b.Helper()
	data, err := market.Read([]string{dataset.Path(b, c.path)}, market.Options{Track: c.index})
	if err != nil {
		b.Fatal(err)
	}
	m, err := portfolio.FromHistory(portfolio.History{Returns: data.Returns, Index: data.Index})
	if err != nil {
		b.Fatal(err)
	}
	p, err := portfolio.Problem(m, portfolio.Mandate{MaxAssets: c.k, Track: true})
	if err != nil {
		b.Fatal(err)
	}
	return p
}

// BenchmarkTracking compares the time to proof, or else the gap at the time limit.
// SCIP's tolerances are absolute, so its objective is scaled to about 1.
func BenchmarkTracking(b *testing.B) {
	cases, scip, limit := chosen(b, trackingCases, trackingCase.String), peers.SCIP(b), seconds(b, "SCIP_SECONDS", 20)
	problems, paths, units := make([]*model.Problem, len(cases)), make([]string, len(cases)), make([]float64, len(cases))
	for i, c := range cases {
		problems[i] = c.problem(b)
		units[i] = mustRun(b, problems[i], ellzero.Options{Method: "search", Effort: 0.01}).Objective
		paths[i] = export(b, problems[i], mps.WriteOptions{Scale: 1 / units[i]})
	}
	for b.Loop() {
		ours, theirs := make([]*ellzero.Result, len(cases)), make([]peers.Result, len(cases))
		parallel.For(2, 2*len(cases), func(run int) {
			if run < len(cases) {
				theirs[run] = scip(limit, provedGap, paths[run])[0]
			} else {
				ours[run-len(cases)] = mustRun(b, problems[run-len(cases)], ellzero.Options{Threads: 1, TimeLimit: limit})
			}
		})
		if b.Failed() {
			return
		}
		fmt.Printf("\nEach solver has one thread and %v a case, and two runs go at once.\n", limit)
		printHeader("Data", "Assets", "K", "ellzero, s", "Its gap, %", "SCIP, s", "Its gap, %", "Its excess, %")
		for i, c := range cases {
			r, t, gap, excess := ours[i], theirs[i], "None", "No point"
			if t.Status == "optimal" || t.Status == "feasible" {
				gap = fmt.Sprintf("%.2f", 100*(1-max(t.Bound, 0)/t.Objective))
				excess = fmt.Sprintf("%.2f", 100*(t.Objective*units[i]/r.Objective-1))
				if t.Objective*units[i] < r.Bound*(1-provedGap) {
					b.Errorf("%v: SCIP has a point at %g, below our bound of %g", c, t.Objective*units[i], r.Bound)
				}
			}
			fmt.Printf("| %s | %d | %d | %.2f | %.2f | %.2f | %s | %s |\n", c.name, problems[i].Dim, c.k, r.Elapsed.Seconds(), 100*r.Gap, t.Seconds, gap, excess)
		}
	}
}
