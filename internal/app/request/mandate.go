package request

import (
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/input/market"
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
