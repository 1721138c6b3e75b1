package report

import (
	"strconv"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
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
	TotalReturn    *float64  `json:"total_return"`
	RelativeReturn *float64  `json:"relative_return,omitempty"`
	Return         *float64  `json:"return"`
	Volatility     *float64  `json:"volatility"`
	Sharpe         *float64  `json:"sharpe"`
	MaxDrawdown    *float64  `json:"max_drawdown"`
	Turnover       *float64  `json:"turnover"`
	Cost           *float64  `json:"cost"`
	TrackingError  *float64  `json:"tracking_error"`
	CVaR           *float64  `json:"cvar,omitempty"`
	Value          []float64 `json:"value"`
}

func (r Backtest) performanceObject(p *portfolio.Performance) *performanceObject {
	if p == nil {
		return nil
	}
	return &performanceObject{
		finite(totalReturn(p)), finite(r.relativeReturn(p)),
		finite(p.Return), finite(p.Volatility), finite(p.Sharpe), finite(p.MaxDrawdown), finite(p.Turnover), finite(p.Cost), finite(p.TrackingError),
		finite(p.CVaR), p.Value,
	}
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
	Held      int            `json:"periods_held"`
	Promised  *float64       `json:"promised"`
	Realised  *float64       `json:"realised"`
	Weights   namedValues    `json:"weights"`
}

type promiseObject struct {
	Measure  string   `json:"measure"` // the name of a field of a performanceObject
	Promised *float64 `json:"promised"`
	Realised *float64 `json:"realised"`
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
			b.Kept, b.Conflict, b.Trades, b.Turnover, b.Cost, b.Held, finite(b.Promised), finite(b.Realised), weightsOf(b.Holdings),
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
		Calendar     portfolio.Calendar  `json:"calendar,omitempty"`
		Risk         promiseObject       `json:"risk"`
		Portfolio    *performanceObject  `json:"portfolio"`
		EqualWeights *performanceObject  `json:"equal_weights"`
		Index        *performanceObject  `json:"index"`
		Dates        []string            `json:"dates"`
		Rebalancings []rebalancingObject `json:"rebalancings"`
		Delistings   []delistingObject   `json:"delistings"`
		Data         dataObject          `json:"data"`
	}{
		r.series().object(spell.All(r.Warnings)), r.Schedule.Window, r.Schedule.Every, r.Schedule.Calendar,
		promiseObject{strings.ReplaceAll(strings.ToLower(string(r.Measure)), " ", "_"), finite(r.Promised), finite(r.Realised)},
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
