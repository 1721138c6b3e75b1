package report

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/portfolio"
)

const backtestCaveat = "This is a simulation. Each portfolio was chosen from earlier data alone, but the list of assets and the rules may owe something to hindsight, and only the stated trading cost is charged. Past performance is not a forecast."

// A contender is one of the ways to invest that a backtest compares.
type contender struct {
	name string
	tone chartTone
	*portfolio.Performance
}

func (r Backtest) contenders() []contender {
	all := []contender{{"Portfolio", primaryTone, &r.Portfolio}, {"Equal weights", secondTone, &r.EqualWeights}}
	if r.Index != nil {
		all = append(all, contender{"Index", mutedTone, r.Index})
	}
	return all
}

func (r Backtest) document() *document {
	tested := r.Data
	if r.Dates != nil {
		tested.First, tested.Last = r.moment(r.Schedule.Window), r.moment(r.Schedule.Window+r.tested())
	}
	d := marketDocument("Backtest report", tested)
	d.Caveat = backtestCaveat
	solves := r.series()
	d.Finding = solves.finding()
	if solves.found() > 0 {
		d.Finding.Text += " “Optimal” refers to the window before each date, and not to what followed."
		r.headlines(d)
		r.performanceSection(d)
		r.promiseSection(d)
	}
	r.incidentSections(d)
	r.lastHoldingsSection(d)
	d.add("Rules", block{Facts: r.ruleFacts()}, groupRules(r.Mandate))
	d.add("Data", block{Facts: r.Data.facts()})
	d.warnings(r.Warnings)
	d.formula(r.Mandate)
	if len(r.Rebalancings) > 0 {
		note := fmt.Sprintf("Promised and realised are the %s %s until the next date. A first purchase from cash is not turnover.", r.Measure, r.riskUnits())
		d.add("Rebalancings", block{Text: note}, r.rebalancingsTable())
	}
	return d
}

func (r Backtest) headlines(d *document) {
	p, units := r.Portfolio, r.Data.units()
	label, span, returnOf := "Return", units+", compound", func(p *portfolio.Performance) string { return r.Data.rate(p.Return) }
	if r.underAYear() {
		label, span, returnOf = "Total return", "in under a year", func(p *portfolio.Performance) string { return share(totalReturn(p)) }
	}
	if r.Index != nil {
		span += "; index " + returnOf(r.Index)
	}
	d.headline(label, returnOf(&p), span)
	// These figures include periods without a promise, and those in cash would flatter one.
	throughout := !slices.ContainsFunc(r.Rebalancings, func(b portfolio.Rebalancing) bool { return b.Kept })
	risk := func(m portfolio.Measure, v float64, units string) {
		if m == r.Measure && throughout {
			units += "; promised " + r.Data.rate(r.Promised)
		}
		d.headline(capitalized(string(m)), r.Data.rate(v), units)
	}
	risk(portfolio.MeasureVolatility, p.Volatility, units)
	risk(portfolio.MeasureTrackingError, p.TrackingError, units)
	risk(portfolio.MeasureCVaR, p.CVaR, "per period")
	d.sharpe(p.Sharpe, r.Mandate, r.Data, "")
	d.headline("Worst drawdown", share(-p.MaxDrawdown), "from a peak")
}

func (r Backtest) ruleFacts() (f facts) {
	f.add("Schedule", "rebalanced %s, on estimates from the last %d periods", r.frequency(), r.Schedule.Window)
	mandate := r.Mandate
	if r.Schedule.MeanReturn {
		mandate.MinReturn = nil
		f.add("Return", "at least the average of the assets eligible on the date")
	}
	return append(f, mandateFacts(mandate, r.Data)...)
}

// timeAxis also returns the place on it of the first value.
func (r Backtest) timeAxis() (_ chartAxis, origin int) {
	if r.Dates == nil {
		return chartAxis{Label: "Period", Whole: true}, r.Schedule.Window
	}
	return chartAxis{Periods: r.Dates[r.Schedule.Window:][:len(r.Portfolio.Value)]}, 0
}

func (r Backtest) performanceSection(d *document) {
	time, origin := r.timeAxis()
	growth := &chart{Title: "Value over time", X: time, Y: chartAxis{Label: "Value of 100 invested"}}
	falls := &chart{Title: "Drawdown over time", X: time, Y: chartAxis{Label: "Drawdown", Percent: true, Zero: true}, Low: true}
	for _, c := range r.contenders() {
		value, fall, peak := chartSeries{Name: c.name, Tone: c.tone}, chartSeries{Name: c.name, Tone: c.tone}, 0.0
		for i, v := range c.Value {
			peak = max(peak, v)
			value.Points = append(value.Points, chartPoint{X: float64(origin + i), Y: 100 * v})
			fall.Points = append(fall.Points, chartPoint{X: float64(origin + i), Y: v/peak - 1})
		}
		growth.Series, falls.Series = append(growth.Series, value), append(falls.Series, fall)
	}
	note := fmt.Sprintf("Out of sample and after costs, from %s. Equal weights holds every eligible asset alike and trades on the same dates.", r.span())
	d.add("Performance", block{Text: note}, block{Text: r.doubtOfLead()}, block{Plot: growth}, block{Plot: falls}, r.statisticsTable())
	if r.Index == nil {
		return
	}
	lead := chartSeries{Tone: primaryTone}
	for i, v := range r.Portfolio.Value {
		lead.Points = append(lead.Points, chartPoint{X: float64(origin + i), Y: v/r.Index.Value[i] - 1})
	}
	d.add("Against the index", block{Text: "The portfolio’s value over that of the index, less 1. Above zero it is ahead."}, block{Plot: &chart{
		Title: "Return relative to the index", X: time, Y: chartAxis{Label: "Relative return", Percent: true, Zero: true}, Series: []chartSeries{lead}, Low: true,
	}})
}

func (r Backtest) promiseSection(d *document) {
	time, origin := r.timeAxis()
	realised, promised := chartSeries{Name: "Realised", Tone: primaryTone}, chartSeries{Name: "Promised", Tone: secondTone}
	for _, step := range r.Rebalancings {
		from := float64(origin + step.Period - r.Schedule.Window)
		for _, x := range []float64{from, from + float64(step.Held)} {
			realised.Points = append(realised.Points, chartPoint{X: x, Y: step.Realised})
			promised.Points = append(promised.Points, chartPoint{X: x, Y: step.Promised})
		}
	}
	note := fmt.Sprintf("On the data before each date, the portfolios promised a %s of %s %s.", r.Measure, r.Data.rate(r.Promised), r.riskUnits())
	if finite(r.Realised) != nil {
		note += " While they were held it was " + r.Data.rate(r.Realised) + "."
	}
	if slices.ContainsFunc(realised.Points, chartPoint.finite) {
		note += " The chart shows each holding period; a short one gives only a rough figure."
	} else {
		note += " No single holding period is long enough to measure it."
		realised.Name = ""
	}
	d.add("Promised and realised risk", block{Text: note}, block{Plot: &chart{
		Title: "Promised and realised risk in each holding period", X: time, Y: chartAxis{Label: capitalized(string(r.Measure)), Percent: true, Zero: true},
		Series: []chartSeries{realised, promised}, Low: true,
	}})
}

func (r Backtest) statisticsTable() block {
	rate, units := r.Data.rate, " "+r.Data.units()
	g := grid{Columns: []column{{"", nameColumn}}}
	labels := []string{
		"Total return", "Relative to the index", "Compound return" + units, "Volatility" + units, "Sharpe ratio",
		"Worst drawdown", "Tracking error" + units, "CVaR per period", "Turnover " + r.flowUnits(), "Trading cost " + r.flowUnits(),
	}
	for _, label := range labels {
		g.Rows = append(g.Rows, []cell{{Text: label}})
	}
	for _, c := range r.contenders() {
		g.Columns = append(g.Columns, column{c.name, numberColumn})
		for i, text := range []string{
			share(totalReturn(c.Performance)), share(r.relativeReturn(c.Performance)), rate(r.compoundReturn(c.Performance)), rate(c.Volatility), ratio(c.Sharpe),
			share(-c.MaxDrawdown), rate(c.TrackingError), share(c.CVaR), rate(r.flow(c.Turnover)), rate(r.flow(c.Cost)),
		} {
			g.Rows[i] = append(g.Rows[i], cell{Text: text})
		}
	}
	g.Rows = slices.DeleteFunc(g.Rows, func(row []cell) bool { return !slices.ContainsFunc(row[1:], cell.known) })
	return g.block()
}

func (r Backtest) incidentSections(d *document) {
	failed := grid{Columns: []column{{"Date", wordsColumn}, {"Eligible assets", numberColumn}, {"Reason", wordsColumn}}}
	for _, step := range r.Rebalancings {
		if step.Kept {
			failed.row(r.moment(step.Period), whole(step.Eligible), whyKept(step))
		}
	}
	if failed.Rows != nil {
		note := "On these dates no portfolio was found and nothing was traded. What was held until the next date may break the rules."
		d.add("Windows without a portfolio", block{Text: note}, failed.block())
	}
	sold := grid{Columns: []column{{"Asset", nameColumn}, {"Last price", wordsColumn}, {"Weight", numberColumn}}}
	for _, gone := range r.Delistings {
		sold.row(gone.Name, r.moment(gone.Period), share(gone.Weight))
	}
	if sold.Rows != nil {
		d.add("Delistings", block{Text: "These holdings became cash at their last price."}, sold.block())
	}
}

func (r Backtest) lastHoldingsSection(d *document) {
	for _, step := range slices.Backward(r.Rebalancings) {
		if !step.Kept {
			d.add("Last portfolio chosen", block{Text: "The weights after trading at " + r.moment(step.Period) + "."}, holdingsTable(step.Holdings, false))
			return
		}
	}
}

func (r Backtest) rebalancingsTable() block {
	g := grid{Columns: []column{
		{"Date", wordsColumn}, {"Eligible", numberColumn + minor}, {"Held", numberColumn + minor}, {"Trades", numberColumn + minor},
		{"Turnover", numberColumn}, {"Cost", numberColumn + minor}, {"Promised", numberColumn}, {"Realised", numberColumn}, {"Status", wordsColumn + minor},
	}}
	for _, step := range r.Rebalancings {
		cost := unknown
		if r.Mandate.TradeCost > 0 {
			cost = fixed(100*step.Cost, 3, "%")
		}
		g.row(r.moment(step.Period), whole(step.Eligible), whole(len(step.Holdings)), whole(step.Trades), turnoverOf(step, share), cost,
			r.Data.rate(step.Promised), r.Data.rate(step.Realised), statusWords(step.Status, step.Gap))
	}
	return g.block()
}
