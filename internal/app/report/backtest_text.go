package report

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
)

// listedPeriods is the most holding periods in the text. JSON and the page have them all.
const listedPeriods = 12

func (r Backtest) text(p *page) {
	s := r.series()
	if s.found() > 0 {
		r.holdingPeriodTable(p)
		r.table(p)
		if doubt := r.doubtOfLead(); doubt != "" {
			p.paragraph(doubt)
			p.line("")
		}
		p.fact("Tested", "%s, %s out of sample", r.span(), phrase.Count(r.tested(), "period"))
		p.fact("Risk", "%s %s: %s promised, %s realised", r.Measure, r.riskUnits(), orDash(r.Promised, percent), orDash(r.Realised, percent))
	} else {
		p.line("No portfolio was found on any date. " + s.remedy())
		p.line("")
	}
	p.fact("Schedule", "%s, from a window of %d", r.frequency(), r.Schedule.Window)
	var kept, delisted []string
	for _, b := range r.Rebalancings {
		if b.Kept {
			kept = append(kept, r.moment(b.Period)+": "+whyKept(b))
		}
	}
	for _, d := range r.Delistings {
		delisted = append(delisted, fmt.Sprintf("%s (%s) became cash at its last price, of %s", d.Name, percent(d.Weight), r.moment(d.Period)))
	}
	p.firstFew("Not traded", kept)
	p.firstFew("Delisted", delisted)
	s.text(p, "Solved")
	r.Data.text(p)
}

func (p *page) firstFew(label string, lines []string) {
	const shown = 5
	if len(lines) > shown+1 {
		lines = append(lines[:shown:shown], fmt.Sprintf("and %d more; %s lists all", len(lines)-shown, setting.Name("json")))
	}
	for _, line := range lines {
		p.fact(label, "%s", line)
		label = ""
	}
}

func (r Backtest) holdingPeriodTable(p *page) {
	earlier := max(len(r.Rebalancings)-listedPeriods, 0)
	title := capitalized(string(r.Measure)) + " " + r.riskUnits() + " in each holding period"
	if earlier > 0 {
		title += fmt.Sprintf(" (the last %d of %d; %s lists all)", listedPeriods, len(r.Rebalancings), setting.Name("json"))
	}
	p.paragraph(title)
	rate := func(v float64) string { return untypeset.Replace(r.Data.rate(v)) }
	rows := [][]string{{"From", "Periods", "Trades", "Turnover", "Promised", "Realised"}, nil}
	for _, b := range r.Rebalancings[earlier:] {
		rows = append(rows, []string{r.moment(b.Period), whole(b.Held), whole(b.Trades), turnoverOf(b, total), orDash(b.Promised, rate), orDash(b.Realised, rate)})
	}
	p.table(rows)
	p.line("")
}

func (r Backtest) table(p *page) {
	all, per := r.contenders(), " "+r.Data.units()
	rows := [][]string{{""}, nil}
	for _, c := range all {
		rows[0] = append(rows[0], c.name)
	}
	add := func(label string, format func(float64) string, figure func(contender) float64) {
		row := []string{label}
		for _, c := range all {
			row = append(row, orDash(figure(c), format))
		}
		if slices.ContainsFunc(all, func(c contender) bool { return finite(figure(c)) != nil }) {
			rows = append(rows, row)
		}
	}
	add("Total return", total, func(c contender) float64 { return totalReturn(c.Performance) })
	add("Relative to the index", total, func(c contender) float64 { return r.relativeReturn(c.Performance) })
	add("Return"+per, total, func(c contender) float64 { return r.compoundReturn(c.Performance) })
	add("Volatility"+per, percent, func(c contender) float64 { return c.Volatility })
	add("Sharpe ratio", twoDecimals, func(c contender) float64 { return c.Sharpe })
	add("Worst drawdown", percent, func(c contender) float64 { return c.MaxDrawdown })
	add("Turnover "+r.flowUnits(), total, func(c contender) float64 { return r.flow(c.Turnover) })
	add("Costs "+r.flowUnits(), percent, func(c contender) float64 { return r.flow(c.Cost) })
	add("Tracking error"+per, percent, func(c contender) float64 { return c.TrackingError })
	add("CVaR per period", percent, func(c contender) float64 { return c.CVaR })
	p.table(rows)
	p.line("")
}
