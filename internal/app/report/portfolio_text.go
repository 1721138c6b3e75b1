package report

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/phrase"
)

func (r Portfolio) text(p *page) {
	if r.X != nil {
		r.holdingsTable(p)
		r.underweightTable(p)
		r.tradeTable(p)
		r.groupTable(p)
		r.exposureTable(p)
		if r.compares() {
			p.sheet(r.comparisonSheet(true))
		}
		r.figures(p)
	} else {
		r.failure(p, "portfolio", noPortfolioCan(r.Mandate))
	}
	p.status(&r.Result.Result)
	r.Data.text(p)
}

// failure says why there is no solution. The noun names one, and the lead opens a conflict.
func (r Portfolio) failure(p *page, noun, lead string) {
	switch r.Status {
	case ellzero.Infeasible:
		r.conflict(p, lead)
		return
	case ellzero.Unbounded:
		p.line("There is no best " + noun + ": under these rules the objective improves without limit.")
	default:
		p.line("No " + noun + " was found. " + remedy(&r.Result.Result))
	}
	p.line("")
}

func (r Portfolio) holdingsTable(p *page) {
	weights := make([]float64, len(r.Holdings))
	for i, h := range r.Holdings {
		weights[i] = h.Weight
	}
	cells := shares(weights)
	rows := [][]string{{"Asset", "Weight"}, nil}
	if r.Mandate.Benchmark != nil {
		rows[0] = append(rows[0], "Benchmark", "Active")
	}
	for i, h := range r.Holdings {
		benchmark := r.Mandate.Benchmark[h.Name]
		rows = append(rows, []string{h.Name, cells[i], percent(benchmark), plus(total(h.Weight - benchmark))}[:len(rows[0])])
	}
	p.table(append(rows, nil, []string{"Total", cells[len(weights)], "", ""}[:len(rows[0])]))
	p.line("")
}

func (r Portfolio) tradeTable(p *page) {
	if len(r.Trades) == 0 {
		return
	}
	rows := [][]string{{"Trade", "From", "To", "Change"}, nil}
	for _, t := range r.Trades {
		action, change := "Sell ", percent(t.To-t.From)
		if t.To > t.From {
			action, change = "Buy  ", "+"+change
		}
		rows = append(rows, []string{action + t.Name, percent(t.From), percent(t.To), change})
	}
	p.table(rows)
	p.line("")
}

func (r Portfolio) figures(p *page) {
	shorts, short := 0, 0.0
	for _, h := range r.Holdings {
		if h.Weight < 0 {
			shorts, short = shorts+1, short-h.Weight
		}
	}
	held := fmt.Sprintf("%d of %s", len(r.Holdings), phrase.Count(r.Data.Assets, "asset"))
	if shorts > 0 {
		held += fmt.Sprintf(", %d short (%s in all)", shorts, percent(short))
	}
	p.fact("Holdings", "%s", held)
	if limitsTotals(r.Mandate) {
		p.fact("Invested", "%s net, %s gross, %s in cash", total(r.Net), total(r.Gross), total(1-r.Net))
	}
	if !math.IsNaN(r.Return) {
		p.fact("Return", "%s %s%s%s", percent(r.Return), r.Data.units(), r.Data.returnBasis(), r.excessWords(percent))
	}
	p.fact("Volatility", "%s %s%s", percent(r.Volatility), r.Data.units(), r.Data.riskBasis())
	if finite(r.Sharpe) != nil {
		p.fact("Sharpe", "%.3g over a risk-free return of %s%s", r.Sharpe, percent(r.Mandate.RiskFree), r.Data.riskBasis())
	}
	if finite(r.TrackingError) != nil {
		p.fact("Tracking", "error of %s %s%s", percent(r.TrackingError), r.Data.units(), r.Data.riskBasis())
	}
	if r.Data.modelled() {
		p.fact("", "%s", modelledNote)
	}
	if usesCVaR(r.Mandate) {
		p.fact("CVaR", "%s per period%s: %s", percent(r.CVaR), r.Data.cvarBasis(), tail(r.Mandate))
	}
	r.Holdout.text(p)
	r.factorFact(p)
	if r.rebalances() {
		trading := fmt.Sprintf("%s one-way, in %s", percent(r.Turnover), phrase.Count(len(r.Trades), "trade"))
		if cost := r.tradeCost(); cost > 0 {
			trading += ", at a cost of " + percent(cost)
		}
		p.fact("Turnover", "%s", trading)
	}
	r.bindingFacts(p)
}

// excessWords compares the return with that of what is followed, if anything is.
func (r Portfolio) excessWords(format func(float64) string) string {
	excess, followed := r.excessReturn(), "benchmark"
	if excess == nil {
		return ""
	}
	if r.Mandate.Track {
		followed = "index"
	}
	return ", against " + format(r.Return-*excess) + " for the " + followed
}

func (r Portfolio) conflict(p *page, opening string) {
	p.line(opening)
	for i, demand := range r.Demands {
		lead := "  and "
		if i == 0 {
			lead = "      "
		}
		p.line(fmt.Sprintf("%s%s (%s)", lead, demand, r.Conflict[i]))
	}
	p.line("")
	for _, advice := range r.Advice {
		p.line(advice)
	}
	if r.Advice != nil {
		p.line("")
	}
}
