package report

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/portfolio"
)

const estimatesCaveat = "Returns and risks are estimates from the data described above. They are not a forecast, and the best portfolio for the past need not be the best for the future."

// marketDocument starts a page on a result that rests on d.
func marketDocument(title string, d Data) *document {
	doc := &document{Title: title, Subtitle: phrase.Count(d.Assets, "asset"), Caveat: estimatesCaveat}
	doc.file("Market data", d.Source)
	doc.file("Field", d.Field)
	doc.file("Factor covariance", d.Rules.FactorCov)
	doc.file("Specific risk", d.Rules.Specific)
	doc.file("Expected returns", d.Means)
	doc.file("Assets", d.Rules.Assets)
	doc.file("Groups", d.Rules.Groups)
	doc.file("Benchmark", d.Rules.Benchmark)
	doc.file("Exposures", d.Rules.Exposures)
	if d.First != "" {
		doc.Subtitle += " · " + d.First + " to " + d.Last
	}
	if d.Synthetic {
		doc.Notice = "These prices are made up by a sector factor model. They are not market data."
	}
	return doc
}

// sharpe adds the ratio. basis says whether it is in-sample, as riskBasis does.
func (d *document) sharpe(v float64, m portfolio.Mandate, data Data, basis string) {
	unit := "risk-free rate " + stated(m.RiskFree)
	if data.PeriodsPerYear == 0 {
		unit = data.units() + ", " + unit
	}
	d.headline("Sharpe ratio", ratio(v), unit+basis)
}

type facts []figure

func (f *facts) add(label, format string, args ...any) {
	*f = append(*f, figure{Label: label, Value: fmt.Sprintf(format, args...)})
}

func (d Data) facts() (f facts) {
	f.add("Assets", "%d", d.Assets)
	if d.First != "" {
		f.add("Dates", "%s to %s", d.First, d.Last)
	}
	if d.Periods > 0 {
		f.add("Returns", "%s", d.history())
		f.add("Covariance", "%s%s", d.Covariance, d.chosen())
	}
	if d.Index != "" {
		f.add("Index", "%s", d.Index)
	}
	if d.Means != "" {
		f.add("Expected returns", "supplied, not estimated from these data")
	}
	if d.PeriodsPerYear > 0 {
		f.add("Units", "returns and risks are %s", perYear(d.PeriodsPerYear))
	} else {
		f.add("Units", "returns and risks are per period of the data, not per year")
	}
	return f
}

// describe has the rules of a mandate put themselves in words.
func describe(m portfolio.Mandate, units string) wording.Description {
	return wording.OfMandate(m, wording.Style{Units: units, Number: significant})
}

func mandateFacts(m portfolio.Mandate, d Data) (f facts) {
	for _, fact := range describe(m, d.units()).Facts {
		if fact.Label == aimLabel {
			fact.Value = plainAim(m)
		}
		f.add(fact.Label, "%s", fact.Value)
	}
	return f
}

const aimLabel = "Aim"

// plainAim puts the objective in words, without its formula.
func plainAim(m portfolio.Mandate) string {
	aim := "the least " + riskName(m)
	switch {
	case m.MaxSharpe:
		return "the highest Sharpe ratio, after any costs"
	case m.MaxReturn:
		aim = "the highest return"
	case m.Risk == portfolio.RiskCVaR && relative(m):
		aim += " against the benchmark"
	}
	return aim + weighedAgainst(
		onlyIf(m.RiskTolerance > 0, "return"), onlyIf(m.HoldingCost > 0, "a charge for each holding"), onlyIf(m.TradeCost > 0, "trading costs"),
	)
}

// formula gives the appendix the objective that plainAim puts in words.
func (d *document) formula(m portfolio.Mandate) {
	for _, fact := range describe(m, "").Facts {
		if fact.Label == aimLabel {
			d.appendix("Objective", block{Text: "The aim is " + fact.Value + "."})
		}
	}
}

func riskName(m portfolio.Mandate) string {
	switch {
	case m.Risk == portfolio.RiskCVaR:
		return "CVaR"
	case relative(m):
		return "tracking error"
	}
	return "volatility"
}

// riskUnits says what span of time the risk of riskName is for.
func riskUnits(m portfolio.Mandate, d Data) string {
	if m.Risk == portfolio.RiskCVaR {
		return "per period"
	}
	return d.units()
}

// groupRules lists the limits of each group, for a page without their totals.
func groupRules(m portfolio.Mandate) block {
	groups := describe(m, "").Groups
	if len(groups) == 0 {
		return block{}
	}
	g := grid{Columns: []column{{"Group", nameColumn}, {"Weight", numberColumn}, {"Active weight", numberColumn}, {"Holdings", numberColumn}}}
	for _, group := range groups {
		g.row(group.Name, group.Weight, group.Active, group.Holdings)
	}
	return g.block()
}

// weighedAgainst continues an aim with those of the things that are not blank.
func weighedAgainst(things ...string) string {
	things = slices.DeleteFunc(things, func(s string) bool { return s == "" })
	return onlyIf(len(things) > 0, ", weighed against "+phrase.Series(things, "and"))
}
