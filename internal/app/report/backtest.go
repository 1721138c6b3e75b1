package report

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
)

// Backtest is the report of a walk through a history.
type Backtest struct {
	*portfolio.Simulation
	Mandate  portfolio.Mandate
	Schedule portfolio.Schedule
	Data     Data
	// Dates[t] is when t periods had ended, so that Value[i] belongs to
	// Dates[Schedule.Window+i]. It is nil if the history is undated.
	Dates []string
}

type performanceObject struct {
	Return        *float64  `json:"return"`
	Volatility    *float64  `json:"volatility"`
	Sharpe        *float64  `json:"sharpe"`
	MaxDrawdown   *float64  `json:"max_drawdown"`
	Turnover      *float64  `json:"turnover"`
	Cost          *float64  `json:"cost"`
	TrackingError *float64  `json:"tracking_error"`
	CVaR          *float64  `json:"cvar,omitempty"`
	Value         []float64 `json:"value"`
}

func (r Backtest) performanceObject(p *portfolio.Performance) *performanceObject {
	if p == nil {
		return nil
	}
	return &performanceObject{
		finite(p.Return), finite(p.Volatility), finite(p.Sharpe), finite(p.MaxDrawdown), finite(p.Turnover), finite(p.Cost), finite(p.TrackingError),
		finite(r.realisedCVaR(p)), p.Value,
	}
}

// realisedCVaR is the mandate's CVaR over the periods tested, or NaN if it has none.
func (r Backtest) realisedCVaR(p *portfolio.Performance) float64 {
	if !usesCVaR(r.Mandate) || len(p.Value) < 2 {
		return nan
	}
	losses := make([]float64, len(p.Value)-1)
	for t := range losses {
		losses[t] = 1 - p.Value[t+1]/p.Value[t]
		if r.Mandate.Track {
			losses[t] -= 1 - r.Index.Value[t+1]/r.Index.Value[t]
		}
	}
	tail := model.CVaR{Loss: mat.NewDense(len(losses), 1, losses), Confidence: cmp.Or(r.Mandate.Confidence, usualConfidence)}
	cvar, err := tail.Eval([]float64{1}, nil)
	if err != nil {
		return nan
	}
	return cvar
}

type rebalancingObject struct {
	Period    int            `json:"period"`
	Date      *string        `json:"date"`
	Eligible  int            `json:"eligible"`
	Status    ellzero.Status `json:"status"`
	Stop      ellzero.Stop   `json:"stop"`
	Objective *float64       `json:"objective"`
	Gap       *float64       `json:"gap"`
	Kept      bool           `json:"kept"`
	Conflict  []string       `json:"conflict,omitempty"`
	Trades    int            `json:"trade_count"`
	Turnover  float64        `json:"turnover"`
	Cost      float64        `json:"cost"`
	Weights   namedValues    `json:"weights"`
}

type delistingObject struct {
	Asset  string  `json:"asset"`
	Period int     `json:"period"`
	Date   *string `json:"date"`
	Weight float64 `json:"weight"`
}

func (r Backtest) object(spell setting.Spelling) any {
	rebalancings, delistings := []rebalancingObject{}, []delistingObject{}
	for _, b := range r.Rebalancings {
		rebalancings = append(rebalancings, rebalancingObject{
			b.Period, nonzero(r.dateAfter(b.Period)), b.Eligible, b.Status, b.Stop, finite(b.Objective), finite(b.Gap),
			b.Kept, b.Conflict, b.Trades, b.Turnover, b.Cost, weightsOf(b.Holdings),
		})
	}
	for _, d := range r.Delistings {
		delistings = append(delistings, delistingObject{d.Name, d.Period, nonzero(r.dateAfter(d.Period)), d.Weight})
	}
	var dates []string
	if r.Dates != nil {
		dates = r.Dates[r.Schedule.Window:][:len(r.Portfolio.Value)]
	}
	return struct {
		seriesObject
		Window       int                 `json:"window"`
		Every        int                 `json:"every"`
		Portfolio    *performanceObject  `json:"portfolio"`
		EqualWeights *performanceObject  `json:"equal_weights"`
		Index        *performanceObject  `json:"index"`
		Dates        []string            `json:"dates"`
		Rebalancings []rebalancingObject `json:"rebalancings"`
		Delistings   []delistingObject   `json:"delistings"`
		Data         dataObject          `json:"data"`
	}{
		r.series().object(spell.All(r.Warnings)), r.Schedule.Window, r.Schedule.Every,
		r.performanceObject(&r.Portfolio), r.performanceObject(&r.EqualWeights), r.performanceObject(r.Index),
		dates, rebalancings, delistings, r.Data.object(),
	}
}

func (r Backtest) series() series {
	s := series{noun: "rebalancing", stop: r.Stop, elapsed: r.Elapsed}
	for _, b := range r.Rebalancings {
		s.add(b.Status, b.Gap)
	}
	return s
}

// dateAfter returns the date when so many periods had ended, or "".
func (r Backtest) dateAfter(periods int) string {
	if r.Dates == nil {
		return ""
	}
	return r.Dates[periods]
}

// moment is dateAfter for a sentence.
func (r Backtest) moment(periods int) string {
	if date := r.dateAfter(periods); date != "" {
		return date
	}
	return "period " + strconv.Itoa(periods)
}

// rows has a line per period. Those of rebalancing dates go on to the trade and the weights.
func (r Backtest) rows() [][]string {
	if r.series().found() == 0 {
		return nil
	}
	rows := [][]string{{"period", "date", "portfolio", "equal_weights", "index", "status", "gap", "turnover", "cost"}}
	held := make([][]portfolio.Holding, len(r.Portfolio.Value))
	for i, value := range r.Portfolio.Value {
		period, index := r.Schedule.Window+i, ""
		if r.Index != nil {
			index = numberCell(r.Index.Value[i])
		}
		rows = append(rows, []string{strconv.Itoa(period), r.dateAfter(period), numberCell(value), numberCell(r.EqualWeights.Value[i]), index, "", "", "", ""})
	}
	for _, b := range r.Rebalancings {
		i := b.Period - r.Schedule.Window
		copy(rows[1+i][5:], []string{string(b.Status), figureCell(b.Gap), numberCell(b.Turnover), numberCell(b.Cost)})
		held[i] = b.Holdings
	}
	return withWeights(rows, held)
}

func (r Backtest) text(p *page) {
	s := r.series()
	if s.found() > 0 {
		r.table(p)
		tested := len(r.Portfolio.Value) - 1
		p.fact("Tested", "%s to %s, %s out of sample", r.moment(r.Schedule.Window), r.moment(r.Schedule.Window+tested), phrase.Count(tested, "period"))
	} else {
		p.line("No portfolio was found on any date. " + s.remedy())
		p.line("")
	}
	p.fact("Schedule", "every %s, from a window of %d", phrase.Count(r.Schedule.Every, "period"), r.Schedule.Window)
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
	s.text(p)
	r.Data.text(p)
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

func (r Backtest) table(p *page) {
	per := " " + r.Data.units()
	rows := [][]string{{""}, nil, {"Return" + per}, {"Volatility" + per}, {"Sharpe ratio"}, {"Worst drawdown"}, {"Turnover" + per}, {"Costs" + per}, {"1 became"}}
	if r.Index != nil {
		rows = append(rows, []string{"Tracking error" + per})
	}
	if usesCVaR(r.Mandate) {
		rows = append(rows, []string{"CVaR per period"})
	}
	column := func(name string, f *portfolio.Performance) {
		cells := []string{
			name, "", orDash(f.Return, percent), orDash(f.Volatility, percent), orDash(f.Sharpe, twoDecimals), orDash(f.MaxDrawdown, percent),
			orDash(f.Turnover, percent), orDash(f.Cost, percent), fmt.Sprintf("%.3f", f.Value[len(f.Value)-1]),
		}
		if r.Index != nil {
			cells = append(cells, orDash(f.TrackingError, percent))
		}
		cells = append(cells, orDash(r.realisedCVaR(f), percent))
		for i, row := range rows {
			if row != nil {
				rows[i] = append(row, cells[i])
			}
		}
	}
	column("Portfolio", &r.Portfolio)
	column("Equal weights", &r.EqualWeights)
	if r.Index != nil {
		column("Index", r.Index)
	}
	p.table(rows)
	p.line("")
}
