package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
)

// Frontier is the report of a sweep over returns or over a limit.
type Frontier struct {
	*portfolio.Frontier
	Sweep    portfolio.Sweep
	Mandate  portfolio.Mandate
	Data     Data
	Warnings []string
}

type pointObject struct {
	MinReturn     *float64       `json:"min_return"`
	MaxAssets     *int           `json:"max_assets"`
	MaxTrades     *int           `json:"max_trades,omitempty"`
	MaxTurnover   *float64       `json:"max_turnover,omitempty"`
	Status        ellzero.Status `json:"status"`
	Stop          ellzero.Stop   `json:"stop"`
	Objective     *float64       `json:"objective"`
	Bound         *float64       `json:"bound"`
	Gap           *float64       `json:"gap"`
	Conflict      []string       `json:"conflict,omitempty"`
	Advice        []string       `json:"advice,omitempty"`
	Dominated     bool           `json:"dominated"`
	Return        *float64       `json:"return"`
	Variance      *float64       `json:"variance"`
	Volatility    *float64       `json:"volatility"`
	Sharpe        *float64       `json:"sharpe"`
	TrackingError *float64       `json:"tracking_error"`
	CVaR          *float64       `json:"cvar,omitempty"`
	Turnover      *float64       `json:"turnover,omitempty"`
	Trades        *int           `json:"trades,omitempty"`
	Weights       namedValues    `json:"weights"`
}

func (r Frontier) pointObject(p portfolio.Point) pointObject {
	o := pointObject{
		MinReturn: finite(p.MinReturn), MaxAssets: nonzero(p.MaxAssets), Status: p.Status, Stop: p.Stop,
		Objective: finite(p.Objective), Bound: finite(p.Bound), Gap: finite(p.Gap), Conflict: p.Conflict, Advice: p.Advice, Dominated: p.Dominated,
		Return: finite(p.Return), Variance: finite(p.Variance), Volatility: finite(p.Volatility), Sharpe: finite(p.Sharpe),
		TrackingError: finite(p.TrackingError), Weights: weightsOf(p.Holdings),
	}
	if usesCVaR(r.Mandate) {
		o.CVaR = finite(p.CVaR)
	}
	if !r.trading() {
		return o
	}
	if p.MaxTrades >= 0 {
		o.MaxTrades = &p.MaxTrades
	}
	o.MaxTurnover = finite(p.MaxTurnover)
	if p.X != nil {
		trades := len(p.Trades)
		o.Turnover, o.Trades = finite(p.Turnover), &trades
	}
	return o
}

func (r Frontier) object(spell setting.Spelling) any {
	points := make([]pointObject, len(r.Points))
	for i, p := range r.Points {
		points[i] = r.pointObject(p)
	}
	varies := "min-return"
	if a := r.allowance(); a != nil {
		varies = a.setting
	}
	return struct {
		seriesObject
		Varies   string        `json:"varies"`
		Points   []pointObject `json:"points"`
		InSample []string      `json:"in_sample,omitempty"`
		Data     dataObject    `json:"data"`
	}{r.series().object(spell.All(r.Warnings)), varies, points, r.Data.inSample(r.Mandate), r.Data.object()}
}

func (r Frontier) series() series {
	s := series{noun: "point", stop: r.Stop, elapsed: r.Elapsed}
	for _, p := range r.Points {
		s.add(p.Status, p.Gap)
	}
	return s
}

// rows has a line per point, with a column for each asset that any point holds.
func (r Frontier) rows() [][]string {
	rows := [][]string{{"min_return", "max_assets", "status", "gap", "dominated", "objective", "return", "volatility", "sharpe", "tracking_error", "holdings"}}
	var held [][]portfolio.Holding
	heading, further := r.furtherColumns()
	rows[0] = append(rows[0], heading...)
	for _, p := range r.Points {
		limit := ""
		if p.MaxAssets > 0 {
			limit = strconv.Itoa(p.MaxAssets)
		}
		rows = append(rows, append([]string{
			figureCell(p.MinReturn), limit, string(p.Status), figureCell(p.Gap), strconv.FormatBool(p.Dominated), figureCell(p.Objective),
			figureCell(p.Return), figureCell(p.Volatility), figureCell(p.Sharpe), figureCell(p.TrackingError), strconv.Itoa(len(p.Holdings)),
		}, further(p)...))
		held = append(held, p.Holdings)
	}
	return withWeights(rows, held)
}

// furtherColumns returns those of a sweep over trading and of a CVaR, which other frontiers lack.
func (r Frontier) furtherColumns() (heading []string, cells func(portfolio.Point) []string) {
	a := r.allowance()
	trading := a == &byTrades || a == &byTurnover
	if trading {
		heading = []string{strings.ReplaceAll(a.setting, "-", "_"), "trades", "turnover"}
	}
	if usesCVaR(r.Mandate) {
		heading = append(heading, "cvar")
	}
	return heading, func(p portfolio.Point) (row []string) {
		if trading {
			row = []string{figureCell(a.at(p)), "", ""}
			if p.X != nil {
				row[1], row[2] = strconv.Itoa(len(p.Trades)), figureCell(p.Turnover)
			}
		}
		if usesCVaR(r.Mandate) {
			row = append(row, figureCell(p.CVaR))
		}
		return row
	}
}

func (r Frontier) text(p *page) {
	s := r.series()
	switch {
	case s.found() > 0:
		r.table(p)
	case s.status() == ellzero.Infeasible:
		r.loosest().conflict(p, noPortfolioCan(r.Mandate))
	default:
		p.line("No portfolio was found. " + s.remedy())
		p.line("")
	}
	s.text(p, "Solved")
	r.Data.text(p)
}

func (r Frontier) table(p *page) {
	a, m, shorts := r.allowance(), r.measure(), r.shorts()
	heading := []string{
		"Point", "Return", capitalized(riskName(r.Mandate)), "Objective", "Change", "Sharpe", "Holdings", "Gross", "Trades", "Turnover", "Status", "Gap",
	}
	if a != nil {
		heading[0] = "Limit"
	}
	rows, before := [][]string{heading}, nan
	for i, point := range r.Points {
		label := strconv.Itoa(i + 1)
		if a != nil {
			label = a.label(point)
		}
		if point.Dominated {
			label += " *"
		}
		value, holdings, trades, turnover := nan, "-", "-", "-"
		if point.X != nil {
			value, holdings, trades, turnover = m.of(point), whole(len(point.Holdings)), whole(len(point.Trades)), total(point.Turnover)
		}
		step := orDash(value-before, change)
		if !m.isRisk {
			step = untypeset.Replace(plus(m.format(value - before)))
		}
		rows = append(rows, []string{
			label, orDash(point.Return, total), orDash(point.Risk, percent), onlyIf(m.isObjective(), untypeset.Replace(m.format(value))), step,
			orDash(point.Sharpe, twoDecimals), holdings, onlyIf(shorts, orDash(point.Gross, total)),
			onlyIf(r.trading(), trades), onlyIf(r.trading(), turnover), string(point.Status), orDash(point.Gap, gapCell),
		})
		before = value
	}
	p.table(slices.Insert(withoutBlankColumns(rows, len(rows)), 1, nil))
	switch {
	case !slices.ContainsFunc(r.Points, func(p portfolio.Point) bool { return p.Dominated }):
	case a != nil:
		p.line("* dominated: a tighter limit does as well")
	default:
		p.line("* dominated: another point has as much return for no more risk")
	}
	if notes := r.notes("objective"); notes != nil {
		p.line("")
		p.paragraph(notes...)
	}
	p.line("")
}

// change writes a difference of fractions in percentage points.
func change(v float64) string {
	text := fmt.Sprintf("%+.3f", 100*v)
	if strings.Trim(text, "+-0.") == "" {
		return "0"
	}
	return text
}
