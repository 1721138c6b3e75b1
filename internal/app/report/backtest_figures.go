package report

import (
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

// tested counts the periods out of sample.
func (r Backtest) tested() int { return max(len(r.Portfolio.Value)-1, 0) }

// span gives the backtest's own dates, which leave out the first window.
func (r Backtest) span() string {
	return r.moment(r.Schedule.Window) + " to " + r.moment(r.Schedule.Window+r.tested())
}

func (r Backtest) frequency() string {
	if r.Schedule.Calendar != "" {
		return string(r.Schedule.Calendar) + " by the calendar"
	}
	return "every " + phrase.Count(r.Schedule.Every, "period")
}

// underAYear reports whether a yearly rate of return would be an extrapolation.
func (r Backtest) underAYear() bool { return float64(r.tested()) < r.Data.PeriodsPerYear }

func totalReturn(p *portfolio.Performance) float64 {
	if len(p.Value) == 0 {
		return nan
	}
	return p.Value[len(p.Value)-1] - 1
}

// compoundReturn is NaN for a test of under a year.
func (r Backtest) compoundReturn(p *portfolio.Performance) float64 {
	if r.underAYear() {
		return nan
	}
	return p.Return
}

// relativeReturn is how far p ends ahead of the index, or NaN if there is none or p is it.
func (r Backtest) relativeReturn(p *portfolio.Performance) float64 {
	if r.Index == nil || p == r.Index {
		return nan
	}
	return (1+totalReturn(p))/(1+totalReturn(r.Index)) - 1
}

// doubtOfLead is "" unless the portfolio leads the index where holding every asset does too.
func (r Backtest) doubtOfLead() string {
	blind := r.relativeReturn(&r.EqualWeights)
	if !(min(blind, r.relativeReturn(&r.Portfolio)) > clearLead) {
		return ""
	}
	return "Equal weights also end ahead of the index, by " + share(blind) + ", so the lead may come from the list of assets and not from the rules. " +
		"A list of today's survivors has that effect, as do dividends that the index leaves out."
}

// flow restates a rate of turnover or of cost in flowUnits.
func (r Backtest) flow(rate float64) float64 {
	if r.underAYear() {
		return rate * float64(r.tested()) / r.Data.PeriodsPerYear
	}
	return rate
}

func (r Backtest) flowUnits() string {
	if r.underAYear() {
		return "in all"
	}
	return r.Data.units()
}

// riskUnits are those of the promised and the realised risk.
func (r Backtest) riskUnits() string {
	if r.Measure == portfolio.MeasureCVaR {
		return "per period"
	}
	return r.Data.units()
}

// turnoverOf names a first purchase, which has trades and yet is no turnover.
func turnoverOf(b portfolio.Rebalancing, format func(float64) string) string {
	if b.Trades > 0 && b.Turnover == 0 {
		return "from cash"
	}
	return format(b.Turnover)
}

func whyKept(b portfolio.Rebalancing) string {
	switch {
	case b.Eligible == 0:
		return "no asset has a full window"
	case len(b.Conflict) > 0:
		return "no portfolio can meet " + strings.Join(b.Conflict, " and ")
	case b.Status == ellzero.Infeasible:
		return "no portfolio can meet the rules"
	}
	return "no portfolio was found"
}
