package request

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

func (m *marketData) isFactor(name string) bool { return m.factors.Find(name) >= 0 }

// readExposures returns the rows of the files of exposures, and those that name no factor and so a column of the assets.
func (m *mandateSettings) readExposures(data *marketData, format table.Format) (rows []market.ExposureRow, facts []market.Record, err error) {
	rows, notes, err := market.ReadExposures(m.exposureFiles, format, data.isFactor)
	data.warnings = append(data.warnings, notes...)
	if len(rows) == 0 && len(m.exposureFiles) > 0 {
		data.warnf("%s lists no exposures; add a row for each", describeFiles(m.exposureFiles...))
	}
	for _, row := range rows {
		if !data.isFactor(row.Name) {
			facts = append(facts, row.Record)
		}
	}
	return rows, facts, err
}

// applyExposures puts the exposures into the mandate.
func (m *mandateSettings) applyExposures(mandate *portfolio.Mandate, rows []market.ExposureRow, assets []market.AssetRow, data *marketData) (err error) {
	if len(rows) > 0 {
		mandate.Exposures = make(map[string]portfolio.Exposure, len(rows))
	}
	for _, row := range rows {
		exposure := portfolio.Exposure{Total: portfolio.Range{Min: row.Min, Max: row.Max}}
		if exposure.Active, err = m.activeRange(row.Record, row.MinActive, row.MaxActive); err != nil {
			return err
		}
		switch factor := data.factors.Find(row.Name); {
		case factor < 0:
			if exposure.Values, err = m.column(row.Record, assets, mandate.Assets, data); err != nil {
				return err
			}
			warnOfPercentLimits(row, exposure.Values, data)
		case data.factors.Names[factor] != row.Name: // the market knows a factor only by its exact name
			exposure.Values = map[string]float64{}
			for name := range mandate.Assets { // a holding that the data lacks has no loadings
				exposure.Values[name] = 0
			}
			for j, name := range data.market.Names() {
				exposure.Values[name] = data.factors.Loadings.At(j, factor)
			}
		}
		mandate.Exposures[row.Name] = exposure
	}
	return nil
}

// warnOfPercentLimits finds a limit that was likely meant in percent, as 4 is beside yields of up to 0.05.
func warnOfPercentLimits(row market.ExposureRow, values map[string]float64, data *marketData) {
	const outOfReach = 5 // times the largest value
	largest := 0.0
	for _, v := range values {
		largest = max(largest, math.Abs(v))
	}
	for _, limit := range []*float64{row.Min, row.Max, row.MinActive, row.MaxActive} {
		if limit != nil && largest > 0 && largest < 1 && math.Abs(*limit) >= outOfReach*largest {
			data.warnf("%s: no asset has a %s beyond %g, and its limit %s", row.Where(), row.Name, largest, readAsMultiple(*limit))
			return
		}
	}
}

// column returns each asset's value in the column that an exposure names. kept holds the assets of the data that have a row.
func (m *mandateSettings) column(exposure market.Record, assets []market.AssetRow, kept map[string]portfolio.Asset, data *marketData) (map[string]float64, error) {
	values, found := make(map[string]float64, len(kept)), false
	for _, asset := range assets {
		value, listed := asset.Fact(exposure.Name)
		found = found || listed
		switch _, isKept := kept[asset.Name]; {
		case !isKept || !listed:
		case value == nil:
			return nil, fmt.Errorf("%s: %q has a blank in the column %s, which is an exposure; fill it in, with 0 if it has none",
				asset.Of(exposure.Name, "").Where(), asset.Name, exposure.Name)
		default:
			values[asset.Name] = *value
		}
	}
	lacking := slices.DeleteFunc(data.market.Names(), func(name string) bool { _, ok := values[name]; return ok })
	switch {
	case !found && data.factors != nil:
		return nil, errorf("%s: %q is neither a factor of {loadings} nor a column of {assets}; correct the name or add the column; of the factors, %s",
			exposure.Where(), exposure.Name, market.Suggest(exposure.Name, data.factors.Names))
	case !found:
		return nil, errorf("%s: %q is not a column of {assets}; correct the name, or add such a column with a number for every asset", exposure.Where(), exposure.Name)
	case len(lacking) > 0:
		const whole, shown = 4, 3
		return nil, fmt.Errorf("%s has no %s for %s; an exposure needs a value for every asset, so add their rows, with 0 if they have none",
			describeFiles(m.assetFiles...), exposure.Name, phrase.List(lacking, whole, shown))
	}
	return values, nil
}

// activeRange returns a row's limits on its difference from the benchmark, which must then be given.
func (m *mandateSettings) activeRange(row market.Record, least, most *float64) (portfolio.Range, error) {
	active := portfolio.Range{Min: least, Max: most}
	if active != (portfolio.Range{}) && m.benchmarkFile == "" {
		return active, errorf("%s: %q has a min_active or max_active, which needs weights to differ from; give them with {benchmark}, or remove the limit", row.Where(), row.Name)
	}
	return active, nil
}
