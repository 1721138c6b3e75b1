package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

func (r Portfolio) text(p *page) {
	switch {
	case r.X != nil:
		p.holdings(r.Holdings)
		r.tradeTable(p)
		r.groupTable(p)
		r.figures(p)
	case r.Status == ellzero.Infeasible:
		r.conflict(p)
	case r.Status == ellzero.Unbounded:
		p.line("There is no best portfolio: under these rules the objective improves without limit.")
		p.line("")
	default:
		p.line("No portfolio was found. " + remedy(&r.Result.Result))
		p.line("")
	}
	p.status(&r.Result.Result)
	r.Data.text(p)
}

func (p *page) holdings(holdings []portfolio.Holding) {
	weights := make([]float64, len(holdings))
	for i, h := range holdings {
		weights[i] = h.Weight
	}
	cells := shares(weights)
	rows := [][]string{{"Asset", "Weight"}, nil}
	for i, h := range holdings {
		rows = append(rows, []string{h.Name, cells[i]})
	}
	p.table(append(rows, nil, []string{"Total", cells[len(holdings)]}))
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

// groupTable sets each group beside its limits, without the columns that none has.
func (r Portfolio) groupTable(p *page) {
	if len(r.Groups) == 0 {
		return
	}
	rows := [][]string{{"Group", "Weight", "Min", "Max", "Assets", "Max"}}
	for _, g := range r.Groups {
		limits := r.Mandate.Groups[g.Name]
		rows = append(rows, []string{
			g.Name, percent(g.Weight), orBlank(limits.MinWeight, percent), orBlank(limits.MaxWeight, percent),
			strconv.Itoa(g.Assets), orBlank(limits.MaxAssets, strconv.Itoa),
		})
	}
	for j := len(rows[0]) - 1; j > 0; j-- {
		if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[j] != "" }) {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], j, j+1)
			}
		}
	}
	p.table(slices.Insert(rows, 1, nil))
	p.line("")
}

func orBlank[T any](v *T, spell func(T) string) string {
	if v == nil {
		return ""
	}
	return spell(*v)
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
	if !math.IsNaN(r.Return) {
		p.fact("Return", "%s %s", percent(r.Return), r.Data.units())
	}
	p.fact("Volatility", "%s %s", percent(r.Volatility), r.Data.units())
	if finite(r.Sharpe) != nil {
		p.fact("Sharpe", "%.3g over a risk-free return of %s", r.Sharpe, percent(r.Mandate.RiskFree))
	}
	if finite(r.TrackingError) != nil {
		p.fact("Tracking", "error of %s %s", percent(r.TrackingError), r.Data.units())
	}
	if r.rebalances() {
		trading := fmt.Sprintf("%s one-way, in %s", percent(r.Turnover), phrase.Count(len(r.Trades), "trade"))
		if cost := 2 * r.Turnover * r.Mandate.TradeCost; cost > 0 {
			trading += ", at a cost of " + percent(cost)
		}
		p.fact("Turnover", "%s", trading)
	}
}

func (r Portfolio) conflict(p *page) {
	if r.Mandate.AllowShort {
		p.line("No fully invested portfolio can")
	} else {
		p.line("No fully invested, long-only portfolio can")
	}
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
