package request

import (
	"cmp"
	"fmt"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/portfolio"
)

// warnOfPercentages finds the limits that are so large that they were likely meant in percent.
func warnOfPercentages(m portfolio.Mandate, data *marketData) {
	size := func(name string, limit *float64) {
		if limit != nil && *limit > 1 && !mayLever(m) {
			data.warnf("%s %s", setting.Name(name), limitsNothing(*limit))
		}
	}
	if net := cmp.Or(m.Net.Max, m.Net.Min); net != nil && *net >= implausibleLeverage {
		data.warnf("%s %s", setting.Name("net"), readAsMultiple(*net))
	}
	if gross := cmp.Or(m.Gross.Max, m.Gross.Min); gross != nil && *gross >= implausibleLeverage {
		data.warnf("%s %s", setting.Name("gross"), readAsMultiple(*gross))
	}
	size("max-weight", &m.MaxWeight)
	size("max-turnover", m.MaxTurnover)
	size("max-active", m.MaxActive)
	if c := m.Concentration; c != nil {
		size("concentration", new(max(c.Above, c.Total)))
	}
	risk := func(name string, limit *float64) {
		if limit != nil && *limit >= 1 {
			data.warnf("%s %s", setting.Name(name), readAsMultiple(*limit))
		}
	}
	risk("max-volatility", m.MaxVolatility)
	risk("max-tracking-error", m.MaxTrackingError)
	risk("max-cvar", m.MaxCVaR)
}

// warnOfReversals finds the limits on risk that were likely meant the other way round.
func warnOfReversals(m portfolio.Mandate, data *marketData) {
	if c := m.Confidence; c > 0 && c < 0.5 {
		data.warnf(mention("{confidence} %[1]g%% makes the CVaR a mean of the worst %[2]g%% of the periods; for the worst %[1]g%% write %[2]g%%"), tidy(100*c), tidy(100-100*c))
	}
	if c := m.Concentration; c != nil && c.Total > 0 && c.Total < c.Above {
		data.warnf(mention("{concentration} only keeps each position to %[1]g%%, as the size comes first; did you mean %[2]g%%:%[1]g%%?"), tidy(100*c.Above), tidy(100*c.Total))
	}
}

// holdsNothing says why a portfolio is all cash, and what would change that.
func holdsNothing(m portfolio.Mandate) string {
	switch {
	case !mayShort(m) && m.Net.Max != nil && *m.Net.Max == 0:
		return mention("nothing is held, since long positions alone cannot sum to 0; add {allow-short}")
	case m.RiskTolerance == 0 && !m.MaxReturn:
		return mention("nothing is held, since cash has the least risk; ask for return with {risk-tolerance} or {min-return}, or fix the size of the book with {gross}")
	}
	return mention("nothing is held; to rule that out, fix the size of the book with {gross}")
}

// mayLever reports whether a weight may pass 100%.
func mayLever(m portfolio.Mandate) bool {
	return mayShort(m) || m.Net != (portfolio.Range{}) && (m.Net.Max == nil || *m.Net.Max > 1)
}

func mayShort(m portfolio.Mandate) bool {
	for _, asset := range m.Assets {
		if asset.Side == portfolio.SideShort || asset.Side == portfolio.SideBoth {
			return true
		}
	}
	return m.AllowShort
}

func limitsNothing(maxWeight float64) string {
	return fmt.Sprintf("%[1]g is over 100%% and limits nothing; for %[1]g percent write %[1]g%%", maxWeight)
}

func readAsMultiple(limit float64) string {
	return fmt.Sprintf("%[1]g was read as %[2]g%%; for %[1]g percent write %[1]g%%", limit, 100*limit)
}
