package request

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// mandateSettings state a mandate. Each is named after the field that it fills.
type mandateSettings struct {
	portfolio.Mandate
	meanReturn                            bool // min-return is the word mean
	benchmarkFile                         string
	assetFiles, groupFiles, exposureFiles []string
	ofAccount                             bool              // the assets have prices, and the current weights come from shares
	assetRows                             []market.AssetRow // as resolve read them
}

// check refuses the rules that lack something to measure against.
func (m *mandateSettings) check(tracks bool) error {
	switch benchmark := m.benchmarkFile != ""; {
	case benchmark && tracks:
		return errorf("{benchmark} and {track} each name what to follow: give one")
	case m.MaxActive != nil && !benchmark:
		return errorf("{max-active} needs weights to differ from: give them with {benchmark}")
	case m.MaxTrackingError != nil && !benchmark && !tracks:
		return errorf("{max-tracking-error} needs something to follow: give weights with {benchmark}, or an index with {track}")
	}
	return nil
}

// resolve completes the mandate with what depends on the data.
func (m *mandateSettings) resolve(data *marketData, format table.Format) (portfolio.Mandate, error) {
	mandate := m.restated(m.Mandate, data.market)
	mandate.Track = data.about.Index != ""
	if m.MinExcessReturn != nil && !mandate.Track && m.benchmarkFile == "" {
		return mandate, errorf("{min-excess-return} needs an index to exceed: name it with {track}, or give its weights with {benchmark}")
	}
	if err := m.applyFiles(&mandate, data, format); err != nil {
		return mandate, err
	}
	warnOfPercentages(mandate, data)
	warnOfReversals(mandate, data)
	if m.Confidence != 0 && m.Risk != portfolio.RiskCVaR && m.MaxCVaR == nil {
		data.warnf("%s", mention("{confidence} has no effect without a CVaR; add {risk=cvar} or {max-cvar}"))
	}
	return mandate, nil
}

// restated returns the mandate with the rules that depend on a market's estimates.
func (m *mandateSettings) restated(mandate portfolio.Mandate, in *portfolio.Market) portfolio.Mandate {
	if mean := in.Mean(); m.meanReturn && mean != nil {
		mandate.MinReturn = new(stat.Mean(mean, nil))
	}
	return mandate
}

// applyFiles puts the side files into the mandate. The exposures say which columns of the assets to read.
func (m *mandateSettings) applyFiles(mandate *portfolio.Mandate, data *marketData, format table.Format) (err error) {
	if m.benchmarkFile != "" {
		var notes []string
		if mandate.Benchmark, notes, err = market.ReadBenchmark(m.benchmarkFile, format, data.market.Names(), data.dropped); err != nil {
			return err
		}
		data.warnings = append(data.warnings, notes...)
	}
	exposures, facts, err := m.readExposures(data, format)
	if err != nil {
		return err
	}
	if len(m.assetFiles) > 0 {
		if m.assetRows, err = m.applyAssets(mandate, facts, data, format); err != nil {
			return err
		}
	}
	if len(m.groupFiles) > 0 {
		if err := m.applyGroups(mandate, m.assetRows, data, format); err != nil {
			return err
		}
	}
	return m.applyExposures(mandate, exposures, m.assetRows, data)
}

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

// implausibleLeverage tells a total in percent, such as 100 or 160, from a multiple of wealth.
const implausibleLeverage = 50

func readAsMultiple(limit float64) string {
	return fmt.Sprintf("%[1]g was read as %[2]g%%; for %[1]g percent write %[1]g%%", limit, 100*limit)
}
