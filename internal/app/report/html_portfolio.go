package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

func (r Portfolio) document() *document {
	d := marketDocument("Portfolio report", r.Data)
	d.Finding = solveFinding(&r.Result.Result, "portfolio")
	rules := []block{{Facts: mandateFacts(r.Mandate, r.Data)}}
	if r.X != nil {
		r.headlines(d)
		if r.compares() {
			d.add("Before and after", r.comparisonSheet(true).block())
		}
		d.add("Holdings", block{Text: r.holdingsNote()}, holdingsTable(r.withCash(), r.Mandate.Benchmark == nil))
		r.analysisSections(d)
		r.tradeSection(d)
		r.bindingSection(d)
	} else {
		rules = append(rules, groupRules(r.Mandate))
	}
	if r.Status == ellzero.Infeasible {
		r.conflictSections(d, noPortfolioCan(r.Mandate))
	}
	d.add("Rules", rules...)
	d.add("Data", block{Facts: r.Data.facts()})
	d.warnings(r.Warnings)
	d.formula(r.Mandate)
	d.search(&r.Result.Result)
	return d
}

// analysisSections say where the risk comes from and how the limits are used.
func (r Portfolio) analysisSections(d *document) {
	r.Holdout.section(d)
	r.activeSection(d)
	r.factorSection(d)
	r.groupSection(d)
	r.exposureSection(d)
}

func (r Portfolio) headlines(d *document) {
	d.headline("Holdings", whole(len(r.Holdings)), "of "+phrase.Count(r.Data.Assets, "asset"))
	d.headline(capitalized(r.Data.returnName()), r.Data.rate(r.Return), r.Data.units()+r.Data.returnBasis()+r.excessWords(r.Data.rate))
	d.headline("Volatility", r.Data.rate(r.Volatility), r.Data.units()+r.Data.riskBasis())
	d.headline("Tracking error", r.Data.rate(r.TrackingError), r.Data.units()+r.Data.riskBasis())
	r.Holdout.headline(d)
	if usesCVaR(r.Mandate) {
		d.headline("CVaR", share(r.CVaR), tail(r.Mandate)+r.Data.cvarBasis())
	}
	if limitsTotals(r.Mandate) {
		d.headline("Net invested", share(r.Net), share(r.Gross)+" gross")
	}
	d.sharpe(r.Sharpe, r.Mandate, r.Data, r.Data.riskBasis())
	if r.Mandate.Current != nil {
		d.headline("Turnover", share(r.Turnover), "in "+phrase.Count(len(r.Trades), "trade"))
	}
}

func (r Portfolio) holdingsNote() string {
	if r.Mandate.Benchmark != nil {
		return "The risk comes from the active weights, which follow."
	}
	risk := squaredRisk(r.Mandate)
	if r.Mandate.Risk == portfolio.RiskCVaR {
		risk = "CVaR"
	}
	note := "A share of risk is the part of the portfolio’s " + risk + " that a holding accounts for."
	if !slices.ContainsFunc(r.Holdings, func(h portfolio.Holding) bool { return !(math.Abs(h.RiskShare-h.Weight) < sameShare) }) {
		note += " Here it equals the weight, as it does whenever risk is least and no limit on weights binds."
	}
	if r.cashHasRisk() {
		note += " Cash has a share too, since it does not follow the index."
	}
	if slices.ContainsFunc(r.Holdings, func(h portfolio.Holding) bool { return h.RiskShare < 0 }) {
		note += " It is negative where a holding offsets the others."
	}
	if slices.ContainsFunc(r.Holdings, func(h portfolio.Holding) bool { return h.Weight < 0 }) {
		note += " A negative weight is a short position."
	}
	return note
}

// withCash returns the holdings, and the cash too if it has a share of the risk that they divide.
func (r Portfolio) withCash() []portfolio.Holding {
	if !r.cashHasRisk() || r.Mandate.Benchmark != nil {
		return r.Holdings
	}
	return append(slices.Clone(r.Holdings), portfolio.Holding{Name: "Cash", Weight: withoutRoundOff(1 - r.Net), RiskShare: r.CashRiskShare})
}

func holdingsTable(holdings []portfolio.Holding, withRisk bool) block {
	var total portfolio.Holding
	for _, h := range holdings {
		total.Weight += h.Weight
		total.RiskShare += h.RiskShare
	}
	g := grid{
		Columns: []column{{"Asset", nameColumn}, {"Weight", numberColumn}, {"", barColumn}, {"Share of risk", numberColumn}, {"", barColumn}},
		Total:   []cell{{Text: "Total"}, {Text: share(total.Weight)}, {}, {Text: share(total.RiskShare)}, {}},
	}
	for _, h := range holdings {
		if !withRisk {
			h.RiskShare = math.NaN()
		}
		g.row(h.Name, position(h.Weight), signedBar(h.Weight, primaryTone), share(h.RiskShare), signedBar(h.RiskShare, mutedTone))
	}
	return g.block()
}

func (r Portfolio) tradeSection(d *document) {
	if r.Mandate.Current == nil {
		return
	}
	if len(r.Trades) == 0 {
		d.add("Trades", block{Text: "The current holdings are kept as they are."})
		return
	}
	g := grid{Columns: []column{{"Asset", nameColumn}, {"Current", numberColumn}, {"New", numberColumn}, {"Change", numberColumn}, {"", barColumn + minor}}}
	for _, t := range r.Trades {
		g.row(t.Name, position(t.From), position(t.To), plus(position(t.To-t.From)), signedBar(t.To-t.From, primaryTone))
	}
	note := "Turnover is " + share(r.Turnover) + ": half the sum of all purchases and sales."
	if r.Mandate.TradeCost > 0 {
		note += " The trades cost " + percent(r.tradeCost()) + " of the portfolio’s value."
	}
	d.add("Trades", block{Text: note}, g.block())
}

func (r Portfolio) conflictSections(d *document, lead string) {
	if len(r.Demands) > 0 {
		if len(r.Demands) > 1 {
			lead += " do all of these at once"
		}
		named := make([]string, len(r.Demands))
		for i, demand := range r.Demands {
			named[i] = fmt.Sprintf("%s (%s)", demand, r.Conflict[i])
		}
		d.appendix("The conflict", block{List: named})
		d.add("The conflict", block{Text: lead + ":"}, block{List: r.Demands})
	}
	if len(r.Advice) > 0 {
		d.add("What is possible instead", block{List: r.Advice})
	}
}
