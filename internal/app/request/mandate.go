package request

import (
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// mandateSettings state a mandate. Each is named after the field that it fills.
type mandateSettings struct {
	portfolio.Mandate
	meanReturn             bool // min-return is the word mean
	assetFiles, groupFiles []string
}

func (m *mandateSettings) settings() []Setting {
	return []Setting{
		{Name: "max-assets", Shorthand: "k", Value: wholeNumber(&m.MaxAssets, 1),
			Help: "hold at most `K` assets"},
		{Name: "min-assets", Value: wholeNumber(&m.MinAssets, 1),
			Help: mention("hold at least `N` assets; needs {min-weight}")},
		{Name: "min-weight", Value: number(&m.MinWeight, nonNegative, "a weight of 0 or more, such as 0.02 or 2%"), Default: "0",
			Help: "least `SIZE` of a position if it is held"},
		{Name: "max-weight", Value: number(&m.MaxWeight, positive, "a positive weight, such as 0.1 or 10%"), Default: "100%",
			Help: "greatest `SIZE` of a position"},
		{Name: "allow-short", Value: onOff(&m.AllowShort),
			Help: "allow short positions of the same sizes"},
		{Name: "max-short", Value: optional(&m.MaxShort, fraction),
			Help: "greatest total `SIZE` of the short positions"},
		{Name: "min-return", Value: Value{Kind: Phrase, set: m.setMinReturn},
			Help: "least expected `RETURN`, or mean for the average of all assets"},
		{Name: "min-excess-return", Value: optional(&m.MinExcessReturn, rate),
			Help: mention("least expected `RETURN` over the index of {track}")},
		{Name: "max-sharpe", Value: onOff(&m.MaxSharpe),
			Help: "maximise the Sharpe ratio instead of minimising variance"},
		{Name: "risk-free", Value: rate(&m.RiskFree), Default: "0",
			Help: "risk-free `RETURN` in the Sharpe ratio"},
		{Name: "risk-tolerance", Value: number(&m.RiskTolerance, nonNegative, "a number, 0 or more"), Default: "0",
			Help: "reward `X` for each unit of return"},
		{Name: "holding-cost", Value: number(&m.HoldingCost, nonNegative, "a number, 0 or more"), Default: "0",
			Help: "charge `X` for each holding"},
		{Name: "assets", Value: fileList(&m.assetFiles), File: RuleFile,
			Help: "read `FILE` with the column asset and any of min_weight, max_weight, group and current; repeatable"},
		{Name: "groups", Value: fileList(&m.groupFiles), File: RuleFile,
			Help: "read `FILE` with the column group and any of min_weight, max_weight and max_assets; repeatable"},
		{Name: "max-trades", Value: optional(&m.MaxTrades, func(n *int) Value { return wholeNumber(n, 0) }),
			Help: "change at most `N` of the current weights"},
		{Name: "min-trade", Value: fraction(&m.MinTrade), Default: "0",
			Help: "least `SIZE` of a trade if it is made"},
		{Name: "max-turnover", Value: optional(&m.MaxTurnover, fraction),
			Help: "greatest one-way `TURNOVER`: half the sum of all changes"},
		{Name: "trade-cost", Value: number(&m.TradeCost, nonNegative, "a cost of 0 or more, such as 0.001 or 0.1%"), Default: "0",
			Help: "`COST` of each unit bought or sold, such as 0.1%"},
	}
}

func (m *mandateSettings) setMinReturn(text string) error {
	m.meanReturn = strings.EqualFold(text, "mean")
	v, ok := parseNumber(text)
	if !ok && !m.meanReturn {
		return errors.New("give a return, such as 0.08 or 8%, or the word mean")
	}
	m.MinReturn = &v
	return nil
}

// resolve completes the mandate with what depends on the data.
func (m *mandateSettings) resolve(data *marketData, format table.Format) (portfolio.Mandate, error) {
	mandate := m.Mandate
	if mean := data.market.Mean(); m.meanReturn && mean != nil {
		mandate.MinReturn = new(stat.Mean(mean, nil))
	}
	mandate.Track = data.about.Index != ""
	if m.MinExcessReturn != nil && !mandate.Track {
		return mandate, errorf("{min-excess-return} needs an index to exceed: name it with {track}")
	}
	if m.MaxWeight > 1 && !m.AllowShort {
		data.warnf(mention("{max-weight} %s"), limitsNothing(m.MaxWeight))
	}
	if m.MaxTurnover != nil && *m.MaxTurnover > 1 && !m.AllowShort {
		data.warnf(mention("{max-turnover} %s"), limitsNothing(*m.MaxTurnover))
	}
	var assets []market.AssetRow
	var err error
	if len(m.assetFiles) > 0 {
		assets, err = m.applyAssets(&mandate, data, format)
	}
	if len(m.groupFiles) > 0 && err == nil {
		err = m.applyGroups(&mandate, assets, data, format)
	}
	return mandate, err
}

func limitsNothing(maxWeight float64) string {
	return fmt.Sprintf("%[1]g is over 100%% and limits nothing; for %[1]g percent write %[1]g%%", maxWeight)
}
