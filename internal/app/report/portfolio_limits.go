package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/portfolio"
)

// The most active weights and factors that a table lists. JSON has them all.
const (
	listedActive  = 20
	listedFactors = 10
)

// A limited is a figure beside its limits, in total and relative to the benchmark.
type limited struct {
	name                    string
	total, active           float64 // active is NaN without a benchmark
	totalLimit, activeLimit portfolio.Range
}

func (r Portfolio) exposures() (rows []limited) {
	for _, e := range r.Exposures {
		rows = append(rows, limited{e.Name, e.Total, e.Active, e.TotalLimit, e.ActiveLimit})
	}
	return rows
}

func (r Portfolio) group(g portfolio.GroupTotal) limited {
	rules := r.Mandate.Groups[g.Name]
	row := limited{g.Name, g.Weight, g.Active, portfolio.Range{Min: rules.MinWeight, Max: rules.MaxWeight}, rules.Active}
	if r.Mandate.Benchmark == nil {
		row.active = nan
	}
	return row
}

// largestFactors returns the factors with the largest parts in the risk, and the part of the others.
func (r Portfolio) largestFactors() (largest []portfolio.FactorRisk, others float64) {
	ranked := slices.Clone(r.Factors)
	slices.SortStableFunc(ranked, func(a, b portfolio.FactorRisk) int { return bySize(a.RiskShare, b.RiskShare) })
	listed := min(len(ranked), listedFactors)
	for _, f := range ranked[listed:] {
		others += f.RiskShare
	}
	return ranked[:listed], others
}

// relative reports whether risk is measured from an index or a benchmark.
func relative(m portfolio.Mandate) bool { return m.Track || m.Benchmark != nil }

// squaredRisk names the variance that a factor model divides.
func squaredRisk(m portfolio.Mandate) string {
	if relative(m) {
		return "squared tracking error"
	}
	return "variance"
}

// tail says which losses a CVaR averages.
func tail(m portfolio.Mandate) string {
	words := "the mean loss in the worst " + stated(1-cmp.Or(m.Confidence, defaults.Confidence)) + " of periods"
	switch {
	case m.Track:
		words += ", against the index"
	case m.Benchmark != nil:
		words += ", against the benchmark"
	}
	return words
}

func usesCVaR(m portfolio.Mandate) bool { return m.Risk == portfolio.RiskCVaR || m.MaxCVaR != nil }

// noPortfolioCan opens a conflict, with the rules that are always in force.
func noPortfolioCan(m portfolio.Mandate) string { return "No " + describe(m, "").Subject + " can" }

// cashHasRisk reports whether the holdings' shares of risk need that of cash to sum to 1.
func (r Portfolio) cashHasRisk() bool { return math.Abs(r.CashRiskShare) >= sumRoundOff }

// tradeCost is what the trades cost, as a share of the portfolio's value. Turnover counts half of them.
func (r Portfolio) tradeCost() float64 { return 2 * r.Turnover * r.Mandate.TradeCost }

// limitsTotals reports whether the mandate has a say in the net or the gross total.
func limitsTotals(m portfolio.Mandate) bool {
	return m.Net != portfolio.Range{} || m.Gross != portfolio.Range{}
}
