package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/portfolio"
)

// An allowance is a limit that a frontier eases from point to point.
type allowance struct {
	setting     string
	title, buys string // of the page and of its chart
	axis        chartAxis
	at          func(portfolio.Point) float64
	lift        func(*portfolio.Mandate) // removes the mandate's own limit, which the points replace
}

var (
	byHoldings = allowance{
		"max-assets", "number of holdings", "What each further holding buys", chartAxis{Label: "Holdings allowed", Whole: true},
		func(p portfolio.Point) float64 { return float64(p.MaxAssets) }, func(m *portfolio.Mandate) { m.MaxAssets = 0 },
	}
	byTrades = allowance{
		"max-trades", "number of trades", "What each further trade buys", chartAxis{Label: "Trades allowed", Whole: true},
		func(p portfolio.Point) float64 { return float64(p.MaxTrades) }, func(m *portfolio.Mandate) { m.MaxTrades = nil },
	}
	byTurnover = allowance{
		"max-turnover", "turnover", "What more turnover buys", chartAxis{Label: "Turnover allowed", Percent: true},
		func(p portfolio.Point) float64 { return p.MaxTurnover }, func(m *portfolio.Mandate) { m.MaxTurnover = nil },
	}
)

// allowance returns what varies, or nil if that is the required return.
func (r Frontier) allowance() *allowance {
	switch {
	case r.Sweep.MaxAssets != nil:
		return &byHoldings
	case r.Sweep.MaxTrades != nil:
		return &byTrades
	case r.Sweep.MaxTurnover != nil:
		return &byTurnover
	}
	return nil
}

// label writes the limit of a point.
func (a *allowance) label(p portfolio.Point) string {
	if a.axis.Percent {
		return stated(a.at(p))
	}
	return strconv.Itoa(int(a.at(p)))
}

// loosest returns the point whose conflict holds for all.
func (r Frontier) loosest() Portfolio {
	point := r.Points[0]
	if r.allowance() != nil {
		point = r.Points[len(r.Points)-1]
	}
	return Portfolio{Result: point.Result, Mandate: r.Mandate, Data: r.Data}
}

// trading reports whether the points are traded to from current holdings.
func (r Frontier) trading() bool { return r.Mandate.Current != nil }

// A measure is the figure that a frontier's points are compared by.
type measure struct {
	name   string
	axis   chartAxis
	of     func(portfolio.Point) float64
	format func(float64) string
	isRisk bool
}

func (m measure) isObjective() bool { return m.name == "Objective" }

// measure returns what a looser limit improves, which is the risk only if nothing
// else is in the objective. Over returns it is always the risk.
func (r Frontier) measure() measure {
	switch m := r.Mandate; {
	case r.allowance() == nil:
	case m.MaxSharpe:
		return measure{"Sharpe ratio", chartAxis{Label: "Sharpe ratio"}, func(p portfolio.Point) float64 { return p.Sharpe }, fixedAt(3), false}
	case m.MaxReturn || m.RiskTolerance > 0 || m.HoldingCost > 0 || m.TradeCost > 0:
		objective := func(p portfolio.Point) float64 { return p.Objective }
		return measure{"Objective", chartAxis{Label: "Score (lower is better)"}, objective, fixedAt(r.objectiveDecimals()), false}
	}
	return measure{capitalized(riskName(r.Mandate)), r.riskAxis(), func(p portfolio.Point) float64 { return p.Risk }, r.Data.rate, true}
}

func fixedAt(decimals int) func(float64) string {
	return func(v float64) string { return fixed(v, decimals, "") }
}

// objectiveDecimals shows five digits of the largest objective, a little more than the default gap resolves.
func (r Frontier) objectiveDecimals() int {
	largest := 0.0
	for _, p := range r.Points {
		if p.X != nil {
			largest = max(largest, math.Abs(p.Objective))
		}
	}
	if largest == 0 {
		return 0
	}
	return min(max(4-int(math.Floor(math.Log10(largest))), 0), mostDecimals)
}

// shorts reports whether any point has a short position.
func (r Frontier) shorts() bool {
	return slices.ContainsFunc(r.Points, func(p portfolio.Point) bool {
		return slices.ContainsFunc(p.Holdings, func(h portfolio.Holding) bool { return h.Weight < 0 })
	})
}

// notes explain the table of points, in sentences that call the objective by the given name.
func (r Frontier) notes(objective string) (notes []string) {
	if r.measure().isObjective() {
		notes = append(notes, "The "+objective+" counts more than risk, so a looser limit may raise the risk. Change is in the "+objective+", and lower is better.")
	} else if !r.measure().isRisk {
		notes = append(notes, "Change is in the Sharpe ratio.")
	}
	if r.Mandate.Risk == portfolio.RiskCVaR {
		notes = append(notes, "CVaR is per period: "+tail(r.Mandate)+".")
	}
	if r.Data.fitted() {
		notes = append(notes, r.Data.inSampleNote())
	}
	return notes
}
