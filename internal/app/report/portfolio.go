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
}

func (r Portfolio) object(spell setting.Spelling) any {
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
		groups = append(groups, groupObject{g.Name, g.Weight, g.Assets, limits.MinWeight, limits.MaxWeight, limits.MaxAssets})
	}
	return struct {
		solveObject
		Advice        []string      `json:"advice,omitempty"`
		Weights       namedValues   `json:"weights"`
		RiskShares    namedValues   `json:"risk_shares"`
		Variance      *float64      `json:"variance"`
		Volatility    *float64      `json:"volatility"`
		Return        *float64      `json:"return"`
		Sharpe        *float64      `json:"sharpe"`
		TrackingError *float64      `json:"tracking_error"`
		Turnover      *float64      `json:"turnover"`
		Trades        []tradeObject `json:"trades,omitzero"`
		Groups        []groupObject `json:"groups,omitempty"`
		Data          dataObject    `json:"data"`
	}{
		newSolveObject(&r.Result.Result, spell), r.Advice, weights, risk, finite(r.Variance), finite(r.Volatility), finite(r.Return),
		finite(r.Sharpe), finite(r.TrackingError), turnover, trades, groups, r.Data.object(),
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
		rows = append(rows, row)
	}
	return rows
}
