package report

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/input/phrase"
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
	d := marketDocument("Backtest report", r.Data)
	d.Caveat = backtestCaveat
	solves := r.series()
	d.Finding = solves.finding()
	if solves.found() > 0 {
		d.Finding.Text += " “Optimal” refers to the window before each date, and not to what followed."
		r.headlines(d)
		r.performanceSection(d)
	}
	r.incidentSections(d)
	r.lastHoldingsSection(d)
	d.add("Rules", block{Facts: r.ruleFacts()}, groupRules(r.Mandate))
	d.add("Data", block{Facts: r.Data.facts()})
	d.warnings(r.Warnings)
	if len(r.Rebalancings) > 0 {
		d.add("Rebalancings", r.rebalancingsTable())
	}
	return d
}

func (r Backtest) headlines(d *document) {
	p, units := r.Portfolio, r.Data.units()
	d.headline("Return", r.Data.rate(p.Return), units+", compound")
	d.headline("Volatility", r.Data.rate(p.Volatility), units)
	d.headline("Tracking error", r.Data.rate(p.TrackingError), units)
	d.sharpe(p.Sharpe, r.Mandate, r.Data)
	d.headline("Worst drawdown", share(-p.MaxDrawdown), "from a peak")
}

func (r Backtest) ruleFacts() (f facts) {
	f.add("Schedule", "rebalanced every %s, on estimates from the last %d", phrase.Count(r.Schedule.Every, "period"), r.Schedule.Window)
	mandate := r.Mandate
	if r.Schedule.MeanReturn {
		mandate.MinReturn = nil
		f.add("Expected return", "at least the average of the assets eligible on the date")
	}
	return append(f, mandateFacts(mandate, r.Data)...)
}

func (r Backtest) performanceSection(d *document) {
	start, periods := r.Schedule.Window, len(r.Portfolio.Value)
	time, origin := chartAxis{Label: "Period", Whole: true}, start
	if r.Dates != nil {
		time, origin = chartAxis{Periods: r.Dates[start : start+periods]}, 0
	}
	growth := &chart{Title: "Value over time", X: time, Y: chartAxis{Label: "Value of 100 invested"}}
	falls := &chart{Title: "Drawdown over time", X: time, Y: chartAxis{Label: "Drawdown", Percent: true, Zero: true}, Low: true}
	for _, c := range r.contenders() {
		value, fall, peak := chartSeries{Name: c.name, Tone: c.tone}, chartSeries{Tone: c.tone}, 0.0
		for i, v := range c.Value {
			peak = max(peak, v)
			value.Points = append(value.Points, chartPoint{X: float64(origin + i), Y: 100 * v})
			fall.Points = append(fall.Points, chartPoint{X: float64(origin + i), Y: v/peak - 1})
		}
		growth.Series, falls.Series = append(growth.Series, value), append(falls.Series, fall)
	}
	note := fmt.Sprintf("Out of sample and after costs, from %s to %s. Equal weights holds every eligible asset alike and trades on the same dates.",
		r.moment(start), r.moment(start+periods-1))
	d.add("Performance", block{Text: note}, block{Plot: growth}, block{Plot: falls}, r.statisticsTable())
}

func (r Backtest) statisticsTable() block {
	rate, units := r.Data.rate, " "+r.Data.units()
	g := grid{Columns: []column{{"", nameColumn}}}
	labels := []string{
		"Total return", "Compound return" + units, "Volatility" + units, "Sharpe ratio",
		"Worst drawdown", "Tracking error" + units, "Turnover" + units, "Trading cost" + units,
	}
	for _, label := range labels {
		g.Rows = append(g.Rows, []cell{{Text: label}})
	}
	for _, c := range r.contenders() {
		g.Columns = append(g.Columns, column{c.name, numberColumn})
		for i, text := range []string{
			share(c.Value[len(c.Value)-1] - 1), rate(c.Return), rate(c.Volatility), ratio(c.Sharpe),
			share(-c.MaxDrawdown), rate(c.TrackingError), rate(c.Turnover), rate(c.Cost),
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
		{"Date", wordsColumn}, {"Eligible", numberColumn + minor}, {"Held", numberColumn}, {"Trades", numberColumn},
		{"Turnover", numberColumn}, {"Cost", numberColumn + minor}, {"Status", wordsColumn},
	}}
	for _, step := range r.Rebalancings {
		cost := unknown
		if r.Mandate.TradeCost > 0 {
			cost = fixed(100*step.Cost, 3, "%")
		}
		g.row(r.moment(step.Period), whole(step.Eligible), whole(len(step.Holdings)), whole(step.Trades), share(step.Turnover), cost, statusWords(step.Status, step.Gap))
	}
	return g.block()
}
