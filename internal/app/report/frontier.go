package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
)

// Frontier is the report of a sweep over returns or over numbers of holdings.
type Frontier struct {
	*portfolio.Frontier
	ByCount  bool // whether the limit on holdings varies, not the return
	Mandate  portfolio.Mandate
	Data     Data
	Warnings []string
}

type pointObject struct {
	MinReturn     *float64       `json:"min_return"`
	MaxAssets     *int           `json:"max_assets"`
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
	Weights       namedValues    `json:"weights"`
}

func (r Frontier) object(spell setting.Spelling) any {
	points := make([]pointObject, len(r.Points))
	for i, p := range r.Points {
		points[i] = pointObject{
			finite(p.MinReturn), nonzero(p.MaxAssets), p.Status, p.Stop, finite(p.Objective), finite(p.Bound), finite(p.Gap), p.Conflict, p.Advice,
			p.Dominated, finite(p.Return), finite(p.Variance), finite(p.Volatility), finite(p.Sharpe), finite(p.TrackingError), weightsOf(p.Holdings),
		}
	}
	varies := "min-return"
	if r.ByCount {
		varies = "max-assets"
	}
	return struct {
		seriesObject
		Varies string        `json:"varies"`
		Points []pointObject `json:"points"`
		Data   dataObject    `json:"data"`
	}{r.series().object(spell.All(r.Warnings)), varies, points, r.Data.object()}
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
	for _, p := range r.Points {
		limit := ""
		if p.MaxAssets > 0 {
			limit = strconv.Itoa(p.MaxAssets)
		}
		rows = append(rows, []string{
			figureCell(p.MinReturn), limit, string(p.Status), figureCell(p.Gap), strconv.FormatBool(p.Dominated), figureCell(p.Objective),
			figureCell(p.Return), figureCell(p.Volatility), figureCell(p.Sharpe), figureCell(p.TrackingError), strconv.Itoa(len(p.Holdings)),
		})
		held = append(held, p.Holdings)
	}
	return withWeights(rows, held)
}

func (r Frontier) text(p *page) {
	s := r.series()
	switch {
	case s.found() > 0:
		r.table(p)
	case s.status() == ellzero.Infeasible:
		loosest := r.Points[0]
		if r.ByCount {
			loosest = r.Points[len(r.Points)-1]
		}
		Portfolio{Result: loosest.Result, Mandate: r.Mandate, Data: r.Data}.conflict(p)
	default:
		p.line("No portfolio was found. " + s.remedy())
		p.line("")
	}
	s.text(p)
	r.Data.text(p)
}

func (r Frontier) table(p *page) {
	rows := [][]string{{"Point", "Return", "Volatility", "Change", "Sharpe", "Holdings", "Status", "Gap"}, nil}
	if r.ByCount {
		rows[0][0] = "Limit"
	}
	if r.Mandate.Track {
		rows[0][2] = "Tracking error"
	}
	before := math.NaN()
	for i, point := range r.Points {
		label, holdings, mark := i+1, "-", ""
		if r.ByCount {
			label = point.MaxAssets
		}
		if point.X != nil {
			holdings = strconv.Itoa(len(point.Holdings))
		}
		if point.Dominated {
			mark = " *"
		}
		rows = append(rows, []string{
			strconv.Itoa(label) + mark, orDash(point.Return, percent), orDash(point.Risk, percent), orDash(point.Risk-before, change),
			orDash(point.Sharpe, twoDecimals), holdings, string(point.Status), orDash(point.Gap, gapPercent),
		})
		before = point.Risk
	}
	p.table(rows)
	switch {
	case !slices.ContainsFunc(r.Points, func(p portfolio.Point) bool { return p.Dominated }):
	case r.ByCount:
		p.line("* dominated: a tighter limit does as well")
	default:
		p.line("* dominated: another point has as much return for no more risk")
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
