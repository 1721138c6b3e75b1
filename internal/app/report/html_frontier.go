package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/phrase"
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
	if solved != nil || len(r.Points) > 1 {
		d.add("Points", block{Text: strings.Join(r.notes("score"), " ")}, r.pointsTable())
	}
	d.add("Rules", block{Facts: mandateFacts(mandate, r.Data)}, groupRules(mandate))
	d.add("Data", block{Facts: r.Data.facts()})
	d.warnings(r.Warnings)
	d.formula(r.Mandate)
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
		span := func(label, units string, format func(float64) string, from, to float64) {
			units += "with " + r.used(last) + onlyIf(len(solved) > 1, "; "+format(from)+" with "+r.used(first))
			d.headline(label, format(to), units)
		}
		span(capitalized(risk), units+r.Data.basisOf(r.Mandate)+", ", r.Data.rate, first.Risk, last.Risk)
		switch m := r.Mandate; {
		case m.MaxSharpe:
			span("Sharpe ratio", onlyIf(r.Data.fitted(), "in-sample, "), ratio, first.Sharpe, last.Sharpe)
		case m.MaxReturn || m.RiskTolerance > 0:
			span(capitalized(r.Data.returnName()), r.Data.units()+r.Data.returnBasis()+", ", r.Data.rate, first.Return, last.Return)
		}
		return
	}
	d.headline("Least "+risk, r.Data.rate(safest.Risk), units+r.Data.basisOf(r.Mandate)+", returning "+r.Data.rate(safest.Return)+onlyIf(units != r.Data.units(), " "+r.Data.units()))
	d.headline("Highest return", r.Data.rate(richest.Return), r.Data.units()+r.Data.returnBasis()+", at "+r.Data.rate(richest.Risk)+" "+risk)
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

func (r Frontier) riskAxis() chartAxis {
	return chartAxis{Label: capitalized(riskName(r.Mandate)) + " " + riskUnits(r.Mandate, r.Data) + r.Data.basisOf(r.Mandate), Percent: true}
}

func (r Frontier) plotSection(d *document, solved []portfolio.Point) {
	plot := &chart{Title: "Return against risk", X: r.riskAxis(), Y: chartAxis{Label: capitalized(r.Data.returnName()) + " " + r.Data.units() + r.Data.returnBasis(), Percent: true}}
	place := func(p portfolio.Point) (x, y float64) { return p.Risk, p.Return }
	note := "Each point is the best portfolio found for one required return. It is dominated if another offers more return for no more risk, or the same return for less. The dotted line only guides the eye."
	if a := r.allowance(); a != nil {
		m := r.measure()
		plot = &chart{Title: a.buys, X: a.axis, Y: m.axis}
		place = func(p portfolio.Point) (x, y float64) { return a.at(p), m.of(p) }
		note = "Each point is the best portfolio found for one limit on the " + a.title + ". It is dominated if a tighter limit does as well." +
			onlyIf(m.isObjective(), " The score combines all that is weighed in the aim, which is stated under Rules.")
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
	a, m, shorts := r.allowance(), r.measure(), r.shorts()
	g := grid{Columns: append(
		numbers("Required return", capitalized(r.Data.returnName())+"?", capitalized(riskName(r.Mandate)), "Score", "Change", "Sharpe?", "Held"+onlyIf(m.isObjective(), "?"), "Gross?", "Trades?", "Turnover?"),
		column{"Status", wordsColumn}, column{"Largest holdings", nameColumn + minor},
	)}
	if a != nil {
		g.Columns[0].Heading = "Limit"
	}
	previous := nan
	for _, p := range r.Points {
		required, status := r.Data.rate(p.MinReturn), statusWords(p.Status, p.Gap)
		if a != nil {
			required = a.label(p)
		}
		if p.X == nil {
			g.row(required, unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown, unknown, status, "")
			continue
		}
		if p.Dominated {
			status += ", dominated"
		}
		// Points that trade from the same holdings have much the same largest ones.
		g.row(required, r.Data.rate(p.Return), r.Data.rate(p.Risk), onlyIf(m.isObjective(), m.format(m.of(p))), onlyIf(a != nil, plus(m.format(m.of(p)-previous))),
			ratio(p.Sharpe), whole(len(p.Holdings)), onlyIf(shorts, share(p.Gross)), onlyIf(r.trading(), whole(len(p.Trades))),
			onlyIf(r.trading(), share(p.Turnover)), status, onlyIf(!r.trading(), largest(p.Holdings)))
		previous = m.of(p)
	}
	return g.block()
}

// largest names the largest few holdings, long or short, with their weights.
func largest(holdings []portfolio.Holding) string {
	var names []string
	ranked := slices.Clone(holdings)
	slices.SortStableFunc(ranked, func(a, b portfolio.Holding) int { return bySize(a.Weight, b.Weight) })
	for _, h := range ranked[:min(len(ranked), namedHoldings)] {
		names = append(names, Printable(h.Name)+"\u00a0("+fixed(100*h.Weight, 0, "%")+")")
	}
	return strings.Join(names, ", ")
}
