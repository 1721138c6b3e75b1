package report

import (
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
