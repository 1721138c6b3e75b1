package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// mandateFlags state a mandate. Each is named after the setting that it fills.
type mandateFlags struct {
	portfolio.Mandate
	meanReturn             bool // --min-return mean
	assetsPath, groupsPath string
}

func (m *mandateFlags) define(f *pflag.FlagSet) {
	f.VarP(wholeNumber(&m.MaxAssets, 1), "max-assets", "k", "hold at most `K` assets")
	f.Var(wholeNumber(&m.MinAssets, 1), "min-assets", "hold at least `N` assets; needs --min-weight")
	f.Var(number(&m.MinWeight, nonNegative, "a weight of 0 or more, such as 0.02 or 2%"), "min-weight", "least `SIZE` of a position if it is held (default 0)")
	f.Var(number(&m.MaxWeight, positive, "a positive weight, such as 0.1 or 10%"), "max-weight", "greatest `SIZE` of a position (default 100%)")
	f.BoolVar(&m.AllowShort, "allow-short", false, "allow short positions of the same sizes")
	f.Var(optional(&m.MaxShort, fraction), "max-short", "greatest total `SIZE` of the short positions")
	f.Var(value(m.setMinReturn), "min-return", "least expected `RETURN`, or mean for the average of all assets")
	f.Var(optional(&m.MinExcessReturn, rate), "min-excess-return", "least expected `RETURN` over the index of --track")
	f.BoolVar(&m.MaxSharpe, "max-sharpe", false, "maximise the Sharpe ratio instead of minimising variance")
	f.Var(rate(&m.RiskFree), "risk-free", "risk-free `RETURN` in the Sharpe ratio (default 0)")
	f.Var(number(&m.RiskTolerance, nonNegative, "a number, 0 or more"), "risk-tolerance", "reward `X` for each unit of return (default 0)")
	f.Var(number(&m.HoldingCost, nonNegative, "a number, 0 or more"), "holding-cost", "charge `X` for each holding (default 0)")
	f.StringVar(&m.assetsPath, "assets", "", "read `FILE` with the column asset and any of min_weight, max_weight, group and current")
	f.StringVar(&m.groupsPath, "groups", "", "read `FILE` with the column group and any of min_weight, max_weight and max_assets")
	f.Var(optional(&m.MaxTrades, func(n *int) value { return wholeNumber(n, 0) }), "max-trades", "change at most `N` of the current weights")
	f.Var(fraction(&m.MinTrade), "min-trade", "least `SIZE` of a trade if it is made (default 0)")
	f.Var(optional(&m.MaxTurnover, fraction), "max-turnover", "greatest one-way `TURNOVER`: half the sum of all changes")
	f.Var(number(&m.TradeCost, nonNegative, "a cost of 0 or more, such as 0.001 or 0.1%"), "trade-cost", "`COST` of each unit bought or sold, such as 0.1% (default 0)")
}

func (m *mandateFlags) paths() []string { return []string{m.assetsPath, m.groupsPath} }

func (m *mandateFlags) setMinReturn(text string) error {
	m.meanReturn = strings.EqualFold(text, "mean")
	v, ok := parseNumber(text)
	if !ok && !m.meanReturn {
		return errors.New("give a return, such as 0.08 or 8%, or the word mean")
	}
	m.MinReturn = &v
	return nil
}

// resolve completes the mandate with what depends on the data.
func (m *mandateFlags) resolve(data *marketData, format table.Format) (portfolio.Mandate, error) {
	mandate := m.Mandate
	if mean := data.market.Mean(); m.meanReturn && mean != nil {
		mandate.MinReturn = new(stat.Mean(mean, nil))
	}
	if mandate.Track = data.about.Index != ""; m.MinExcessReturn != nil && !mandate.Track {
		return mandate, errors.New("--min-excess-return needs an index to exceed: name it with --track")
	}
	if m.MaxWeight > 1 && !m.AllowShort {
		data.warnf("--max-weight %s", limitsNothing(m.MaxWeight))
	}
	if m.MaxTurnover != nil && *m.MaxTurnover > 1 && !m.AllowShort {
		data.warnf("--max-turnover %s", limitsNothing(*m.MaxTurnover))
	}
	var assets []market.AssetRow
	var err error
	if m.assetsPath != "" {
		assets, err = m.applyAssets(&mandate, data, format)
	}
	if m.groupsPath != "" && err == nil {
		err = m.applyGroups(&mandate, assets, data, format)
	}
	return mandate, err
}

func limitsNothing(maxWeight float64) string {
	return fmt.Sprintf("%[1]g is over 100%% and limits nothing; for %[1]g percent write %[1]g%%", maxWeight)
}

// asFlagError restates the library's complaint about a setting as one about its flag.
func asFlagError(err error) error {
	if bad, ok := errors.AsType[*ellzero.SettingError](err); ok {
		if errors.Is(bad, portfolio.ErrNoCurrent) {
			return fmt.Errorf("--%w, in the column current of --assets", bad)
		}
		return fmt.Errorf("--%w", bad)
	}
	return err
}
