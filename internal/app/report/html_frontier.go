package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

// namedHoldings is how many holdings of each point the table names.
const namedHoldings = 3

func (r Frontier) document() *document {
	title, mandate := "Efficient frontier", r.Mandate
	if a := r.allowance(); a != nil {
		title = "Frontier by " + a.title
		a.lift(&mandate)
	}
	d := marketDocument(title, r.Data)
	var solved []portfolio.Point
	for _, p := range r.Points {
		if p.X != nil {
			solved = append(solved, p)
		}
	}
	d.Finding = r.series().finding()
	if solved != nil {
		r.headlines(d, solved)
		r.plotSection(d, solved)
	} else if len(r.Points) > 0 {
		r.loosest().conflictSections(d, noPortfolioCan(r.Mandate))
	}
	if len(r.Points) > 0 {
		d.add("Points", r.pointsTable())
	}
	d.add("Rules", block{Facts: mandateFacts(mandate, r.Data)}, groupRules(mandate))
	d.add("Data", block{Facts: r.Data.facts()})
	d.warnings(r.Warnings)
	return d
}

func (r Frontier) headlines(d *document, solved []portfolio.Point) {
	safest, richest, dominated := solved[0], solved[0], 0
	for _, p := range solved {
		if p.Dominated {
			dominated++
			continue
		}
		if p.Risk < safest.Risk {
			safest = p
		}
		if p.Return > richest.Return {
			richest = p
		}
	}
	risk, units := riskName(r.Mandate), riskUnits(r.Mandate, r.Data)
	d.headline("Portfolios", whole(len(solved)), fmt.Sprintf("%d dominated", dominated))
	if r.allowance() != nil {
		first, last := solved[0], solved[len(solved)-1]
		d.headline(capitalized(risk), r.Data.rate(first.Risk), units+", with "+r.used(first))
		if len(solved) > 1 {
			d.headline(capitalized(risk), r.Data.rate(last.Risk), units+", with "+r.used(last))
		}
		return
	}
	d.headline("Least "+risk, r.Data.rate(safest.Risk), units+", returning "+r.Data.rate(safest.Return))
	d.headline("Highest return", r.Data.rate(richest.Return), units+", at "+r.Data.rate(richest.Risk)+" "+risk)
}

// used says how much of the varying limit a point takes.
func (r Frontier) used(p portfolio.Point) string {
	switch r.allowance() {
	case &byTrades:
		return phrase.Count(len(p.Trades), "trade")
	case &byTurnover:
		return share(p.Turnover) + " turnover"
	}
	return phrase.Count(len(p.Holdings), "holding")
}

// measure returns what a frontier over a limit improves: its axis and its value at a point.
func (r Frontier) measure() (chartAxis, func(portfolio.Point) float64) {
	switch m := r.Mandate; {
	case m.MaxSharpe:
		return chartAxis{Label: "Sharpe ratio"}, func(p portfolio.Point) float64 { return p.Sharpe }
	case m.MaxReturn || m.RiskTolerance > 0 || m.HoldingCost > 0 || m.TradeCost > 0:
		return chartAxis{Label: "Objective"}, func(p portfolio.Point) float64 { return p.Objective }
	}
	return r.riskAxis(), func(p portfolio.Point) float64 { return p.Risk }
}

func (r Frontier) riskAxis() chartAxis {
	return chartAxis{Label: capitalized(riskName(r.Mandate)) + " " + riskUnits(r.Mandate, r.Data), Percent: true}
}

func (r Frontier) plotSection(d *document, solved []portfolio.Point) {
	plot := &chart{Title: "Return against risk", X: r.riskAxis(), Y: chartAxis{Label: "Expected return " + r.Data.units(), Percent: true}}
	place := func(p portfolio.Point) (x, y float64) { return p.Risk, p.Return }
	note := "Each point is the best portfolio found for one required return. It is dominated if another offers more return for no more risk, or the same return for less. The dotted line only guides the eye."
	if a := r.allowance(); a != nil {
		axis, value := r.measure()
		plot = &chart{Title: a.buys, X: a.axis, Y: axis}
		place = func(p portfolio.Point) (x, y float64) { return a.at(p), value(p) }
		note = "Each point is the best portfolio found for one limit on the " + a.title + ". It is dominated if a tighter limit does as well."
	}
	efficient := chartSeries{Name: "Not dominated", Shape: asDots}
	dominated := chartSeries{Name: "Dominated", Shape: asRings, Tone: alertTone}
	for _, p := range solved {
		point := chartPoint{Note: fmt.Sprintf("%s %s: %s", riskName(r.Mandate), r.Data.rate(p.Risk), largest(p.Holdings))}
		point.X, point.Y = place(p)
		if p.Dominated {
			dominated.Points = append(dominated.Points, point)
		} else {
			efficient.Points = append(efficient.Points, point)
		}
	}
	plot.Series = []chartSeries{efficient, dominated, {Tone: mutedTone, Points: efficient.Points}}
	d.add(plot.Title, block{Text: note}, block{Plot: plot})
}

func (r Frontier) pointsTable() block {
	g := grid{Columns: []column{
		{"Required return", numberColumn}, {"Expected return", numberColumn + minor}, {capitalized(riskName(r.Mandate)), numberColumn},
		{"Change", numberColumn}, {"Sharpe", numberColumn + minor}, {"Held", numberColumn}, {"Status", wordsColumn}, {"Largest holdings", nameColumn + minor},
	}}
	a := r.allowance()
	if a != nil {
		g.Columns[0].Heading = "Limit"
	}
	previous := math.NaN()
	for _, p := range r.Points {
		required, change := r.Data.rate(p.MinReturn), unknown
		if a != nil {
			required, change = a.label(p), plus(r.Data.rate(p.Risk-previous))
		}
		status := statusWords(p.Status, p.Gap)
		if p.X == nil {
			g.row(required, unknown, unknown, unknown, unknown, unknown, status, "")
			continue
		}
		previous = p.Risk
		if p.Dominated {
			status += ", dominated"
		}
		g.row(required, r.Data.rate(p.Return), r.Data.rate(p.Risk), change, ratio(p.Sharpe), whole(len(p.Holdings)), status, largest(p.Holdings))
	}
	return g.block()
}

// largest names the first few holdings with their weights.
func largest(holdings []portfolio.Holding) string {
	var names []string
	for _, h := range holdings[:min(len(holdings), namedHoldings)] {
		names = append(names, Printable(h.Name)+"\u00a0("+fixed(100*h.Weight, 0, "%")+")")
	}
	return strings.Join(names, ", ")
}
