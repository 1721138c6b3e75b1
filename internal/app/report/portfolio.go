package report

import (
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
)

// Portfolio is the report of one optimised portfolio.
type Portfolio struct {
	*portfolio.Result
	Mandate portfolio.Mandate
	Data    Data
	Holdout *Holdout // nil if none ran
}

type tradeObject struct {
	Asset  string  `json:"asset"`
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Change float64 `json:"change"`
}

type groupObject struct {
	Group     string   `json:"group"`
	Weight    float64  `json:"weight"`
	Assets    int      `json:"assets"`
	MinWeight *float64 `json:"min_weight"`
	MaxWeight *float64 `json:"max_weight"`
	MaxAssets *int     `json:"max_assets"`
	Active    *float64 `json:"active,omitempty"`
	MinActive *float64 `json:"min_active,omitempty"`
	MaxActive *float64 `json:"max_active,omitempty"`
}

// mandateObject holds the figures that only some mandates have.
type mandateObject struct {
	CashRiskShare   float64     `json:"cash_risk_share,omitempty"`
	ExcessReturn    *float64    `json:"excess_return,omitempty"`
	CVaR            *float64    `json:"cvar,omitempty"`
	Exposures       namedValues `json:"exposures,omitempty"`
	ActiveExposures namedValues `json:"active_exposures,omitempty"`
	ActiveWeights   namedValues `json:"active_weights,omitempty"`
	FactorShare     *float64    `json:"factor_share,omitempty"`
	SpecificShare   *float64    `json:"specific_share,omitempty"`
	FactorShares    namedValues `json:"factor_shares,omitempty"`
}

func (r Portfolio) mandateObject() (o mandateObject) {
	if r.cashHasRisk() {
		o.CashRiskShare = r.CashRiskShare
	}
	o.ExcessReturn = r.excessReturn()
	if usesCVaR(r.Mandate) {
		o.CVaR = finite(r.CVaR)
	}
	for _, e := range r.Exposures {
		o.Exposures = append(o.Exposures, namedValue{e.Name, e.Total})
		if finite(e.Active) != nil {
			o.ActiveExposures = append(o.ActiveExposures, namedValue{e.Name, e.Active})
		}
	}
	for _, a := range r.Active {
		o.ActiveWeights = append(o.ActiveWeights, namedValue{a.Name, a.Active})
	}
	if len(r.Factors) > 0 {
		o.FactorShare, o.SpecificShare = finite(r.FactorShare), finite(r.SpecificShare)
	}
	for _, f := range r.Factors {
		o.FactorShares = append(o.FactorShares, namedValue{f.Name, f.RiskShare})
	}
	return o
}

// excessReturn is nil unless there are mean returns and something to follow.
func (r Portfolio) excessReturn() *float64 {
	if r.Mandate.Benchmark == nil && !r.Mandate.Track {
		return nil
	}
	return finite(r.ExcessReturn)
}

type portfolioObject struct {
	solveObject
	Advice        []string    `json:"advice,omitempty"`
	Weights       namedValues `json:"weights"`
	RiskShares    namedValues `json:"risk_shares"`
	Variance      *float64    `json:"variance"`
	Volatility    *float64    `json:"volatility"`
	Return        *float64    `json:"return"`
	Sharpe        *float64    `json:"sharpe"`
	TrackingError *float64    `json:"tracking_error"`
	Net           *float64    `json:"net"`
	Gross         *float64    `json:"gross"`
	mandateObject
	Binding  []string       `json:"binding,omitempty"`
	Turnover *float64       `json:"turnover"`
	Trades   []tradeObject  `json:"trades,omitzero"`
	Groups   []groupObject  `json:"groups,omitempty"`
	InSample []string       `json:"in_sample,omitempty"`
	Holdout  *holdoutObject `json:"holdout,omitempty"`
	Data     dataObject     `json:"data"`
}

func (r Portfolio) object(spell setting.Spelling) any {
	return struct {
		portfolioObject
		Before *beforeObject `json:"before,omitempty"`
	}{r.portfolioObject(spell), r.beforeObject()}
}

func (r Portfolio) portfolioObject(spell setting.Spelling) portfolioObject {
	weights, risk := make(namedValues, len(r.Holdings)), namedValues{}
	for i, h := range r.Holdings {
		weights[i] = namedValue{h.Name, h.Weight}
		if finite(h.RiskShare) != nil {
			risk = append(risk, namedValue{h.Name, h.RiskShare})
		}
	}
	var trades []tradeObject
	var turnover *float64
	if r.rebalances() {
		trades, turnover = make([]tradeObject, len(r.Trades)), finite(r.Turnover)
		for i, t := range r.Trades {
			trades[i] = tradeObject{t.Name, t.From, t.To, t.To - t.From}
		}
	}
	var groups []groupObject
	for _, g := range r.Groups {
		limits := r.Mandate.Groups[g.Name]
		groups = append(groups, groupObject{
			g.Name, g.Weight, g.Assets, limits.MinWeight, limits.MaxWeight, limits.MaxAssets,
			finite(r.group(g).active), limits.Active.Min, limits.Active.Max,
		})
	}
	var binding []string
	for _, rule := range r.Binding {
		binding = append(binding, rule.Name)
	}
	return portfolioObject{
		newSolveObject(&r.Result.Result, spell), r.Advice, weights, risk, finite(r.Variance), finite(r.Volatility), finite(r.Return),
		finite(r.Sharpe), finite(r.TrackingError), finite(r.Net), finite(r.Gross), r.mandateObject(), binding, turnover, trades, groups,
		r.Data.inSample(r.Mandate), r.Holdout.object(spell), r.Data.object(),
	}
}

// rebalances reports whether there is a portfolio and one to trade it from.
func (r Portfolio) rebalances() bool { return r.X != nil && r.Mandate.Current != nil }

// rows has a row per holding, and then one per holding that is sold out.
func (r Portfolio) rows() [][]string {
	if r.X == nil {
		return nil
	}
	listed := slices.Clone(r.Holdings)
	for _, t := range r.Trades {
		if t.To == 0 {
			listed = append(listed, portfolio.Holding{Name: t.Name})
		}
	}
	header := []string{"asset", "weight"}
	if r.rebalances() {
		header = append(header, "current", "trade")
	}
	if len(r.Groups) > 0 {
		header = append(header, "group")
	}
	if r.Mandate.Benchmark != nil {
		header = append(header, "benchmark", "active")
	}
	rows := [][]string{header}
	for _, h := range listed {
		row := []string{textCell(h.Name), numberCell(h.Weight)}
		if r.rebalances() {
			current := r.Mandate.Current[h.Name]
			row = append(row, numberCell(current), numberCell(h.Weight-current))
		}
		if len(r.Groups) > 0 {
			row = append(row, textCell(strings.Join(r.Mandate.Assets[h.Name].Groups, "; ")))
		}
		if benchmark := r.Mandate.Benchmark; benchmark != nil {
			row = append(row, numberCell(benchmark[h.Name]), numberCell(h.Weight-benchmark[h.Name]))
		}
		rows = append(rows, row)
	}
	return rows
}
