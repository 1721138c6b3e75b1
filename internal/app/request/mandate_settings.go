package request

import (
	"errors"
	"strings"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/portfolio"
)

func (m *mandateSettings) commonSettings() []Setting {
	return []Setting{
		{Name: "max-assets", Shorthand: "k", Value: wholeNumber(&m.MaxAssets, 1),
			Help: "hold at most `K` assets"},
		{Name: "min-assets", Value: wholeNumber(&m.MinAssets, 1),
			Help: mention("hold at least `N` assets; needs {min-weight}")},
		{Name: "min-weight", Value: number(&m.MinWeight, nonNegative, "a weight of 0 or more, such as 0.02 or 2%"), Default: "0",
			Help: "least `SIZE` of a position if it is held"},
		{Name: "max-weight", Value: number(&m.MaxWeight, positive, "a positive weight, such as 0.1 or 10%"), Default: "100%",
			Help: "greatest `SIZE` of a position"},
		{Name: "min-return", Value: Value{Kind: Phrase, set: m.setMinReturn},
			Help: "least `RETURN`, historical or forecast; or mean for the average of all assets"},
		{Name: "assets", Value: fileList(&m.assetFiles), File: RuleFile,
			Help: "read `FILE` with the column asset and any of min_weight, max_weight, group, current, side, trade and exposures; repeatable"},
		{Name: "groups", Value: fileList(&m.groupFiles), File: RuleFile,
			Help: "read `FILE` with the column group and any of min_weight, max_weight, max_assets, min_active and max_active; repeatable"},
	}
}

func (m *mandateSettings) aimSettings() []Setting {
	return []Setting{
		{Name: "risk-tolerance", Value: number(&m.RiskTolerance, nonNegative, "a number, 0 or more"), Default: "0",
			Help: "reward `X` for each unit of return"},
		{Name: "risk-aversion", Value: number(&m.RiskAversion, positive, "a positive number, such as 0.001 for next to no regard for risk"), Default: "1",
			Help: "multiply the risk in the objective by `X`"},
		{Name: "risk", Value: choice(&m.Risk, string(portfolio.RiskVariance), string(portfolio.RiskCVaR)), Default: "variance",
			Help: "`KIND` of risk to minimise: variance (default) or cvar"},
		{Name: "max-return", Value: onOff(&m.MaxReturn),
			Help: "maximise the return instead, as under a cap on risk"},
		{Name: "max-sharpe", Value: onOff(&m.MaxSharpe),
			Help: "maximise the Sharpe ratio instead of minimising variance"},
		{Name: "risk-free", Value: rate(&m.RiskFree), Default: "0",
			Help: "risk-free `RETURN` in the Sharpe ratio"},
		{Name: "holding-cost", Value: number(&m.HoldingCost, nonNegative, "a number, 0 or more"), Default: "0",
			Help: "charge `X` for each holding"},
	}
}

func (m *mandateSettings) tradingSettings() []Setting {
	return []Setting{
		{Name: "max-trades", Value: optional(&m.MaxTrades, func(n *int) Value { return wholeNumber(n, 0) }),
			Help: "change at most `N` of the current weights"},
		{Name: "min-trade", Value: fraction(&m.MinTrade), Default: "0",
			Help: "least `SIZE` of a trade if it is made"},
		{Name: "max-turnover", Value: optional(&m.MaxTurnover, fraction),
			Help: "greatest one-way `TURNOVER`: half the sum of all changes"},
		{Name: "trade-cost", Value: number(&m.TradeCost, nonNegative, "a cost of 0 or more, such as 0.001 or 0.1%"), Default: "0",
			Help: "`COST` of each unit bought or sold, such as 0.1%"},
		{Name: "buy-only", Value: onOff(&m.BuyOnly),
			Help: "let no weight fall below the current one"},
		{Name: "sell-only", Value: onOff(&m.SellOnly),
			Help: "let no weight rise above the current one"},
	}
}

func (m *mandateSettings) benchmarkSettings() []Setting {
	return []Setting{
		{Name: "benchmark", Value: verbatim(&m.benchmarkFile), File: RuleFile,
			Help: "measure risk against the weights in `FILE`, with columns asset and weight"},
		{Name: "max-active", Value: optional(&m.MaxActive, fraction),
			Help: "greatest `SIZE` by which a weight may differ from the benchmark's"},
		{Name: "min-excess-return", Value: optional(&m.MinExcessReturn, rate),
			Help: mention("least `RETURN` over {benchmark} or the index of {track}")},
		{Name: "exposures", Value: fileList(&m.exposureFiles), File: RuleFile,
			Help: mention("read `FILE` with the column exposure, which names a factor or a column of {assets}, and any of min, max, min_active and max_active; repeatable")},
	}
}

func (m *mandateSettings) riskSettings() []Setting {
	return []Setting{
		{Name: "max-volatility", Value: optional(&m.MaxVolatility, riskCap),
			Help: "greatest `VOLATILITY`, such as 15%"},
		{Name: "max-tracking-error", Value: optional(&m.MaxTrackingError, riskCap),
			Help: mention("greatest tracking `ERROR` against {benchmark} or {track}")},
		{Name: "max-cvar", Value: optional(&m.MaxCVaR, func(v *float64) Value { return number(v, check.IsFinite, "a loss in one period, such as 0.02 or 2%") }),
			Help: "greatest CVaR: the mean `LOSS` in the worst periods of a history, never yearly"},
		{Name: "confidence", Value: number(&m.Confidence, func(v float64) bool { return v > 0 && v < 1 }, "a share between 0 and 1, such as 0.95 or 95%"), Default: "95%",
			Help: "`SHARE` of the periods that a CVaR leaves out"},
		{Name: "concentration", Value: Value{Kind: Phrase, Separator: ":", set: m.setConcentration},
			Help: "cap the total of the positions above a size, as `SIZE:TOTAL`, such as 5%:40%"},
	}
}

func (m *mandateSettings) bookSettings() []Setting {
	return []Setting{
		{Name: "allow-short", Value: onOff(&m.AllowShort),
			Help: "allow short positions of the same sizes"},
		{Name: "max-short", Value: optional(&m.MaxShort, fraction),
			Help: "greatest total `SIZE` of the short positions"},
		{Name: "net", Value: span(&m.Net, check.IsFinite, "a total or LEAST:MOST, such as 0 or 90%:100%"), Default: "100%",
			Help: "sum of the weights, as one number or a `RANGE` such as 90%:100%; the rest is cash"},
		{Name: "gross", Value: span(&m.Gross, nonNegative, "a total or LEAST:MOST, 0 or more, such as 1.6 or 0:2"),
			Help: "sum of the sizes of the weights: 2 fixes it, and the `RANGE` 0:2 caps it"},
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

func (m *mandateSettings) setConcentration(text string) error {
	first, second, _ := strings.Cut(text, ":")
	above, okAbove := parseNumber(first)
	total, okTotal := parseNumber(second)
	if !okAbove || !okTotal || above <= 0 || total < 0 {
		return errors.New("give the size from which a position is large and the most that those may total, such as 5%:40%")
	}
	m.Concentration = &portfolio.Concentration{Above: above, Total: total}
	return nil
}

func riskCap(dst *float64) Value {
	return number(dst, nonNegative, "a number, 0 or more, such as 0.15 or 15%")
}
