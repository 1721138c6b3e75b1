package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

var specificSheets = sheetKind{keys: assetHeaders, settle: settleVariance, columns: []sheetColumn{
	{name: "variance", synonyms: ownRiskHeaders("variance variances var variance2 variancesquared")},
	{name: "volatility", synonyms: slices.Concat(ownRiskHeaders("volatility volatilities vol stdev stddev standarddeviation sigma"),
		strings.Fields("specificrisk specrisk idiosyncraticrisk residualrisk"))},
}}

// ownRiskHeaders returns each measure alone, and after each word for an asset's own risk.
func ownRiskHeaders(measures string) (headers []string) {
	for _, own := range []string{"specific", "spec", "idiosyncratic", "idio", "residual", ""} {
		for measure := range strings.FieldsSeq(measures) {
			headers = append(headers, own+measure)
		}
	}
	return headers
}

// settleVariance reads a variance in a unit such as %². A bare % may mean that, or hundredths.
func settleVariance(s *namedSheet) error {
	for j := range s.headers {
		h := &s.headers[j]
		if h.places == 0 || h.column != &s.kind.columns[0] {
			continue
		}
		if !squared.MatchString(h.words) {
			return s.Errorf(0, j, "may give the unit of the variances or of the returns behind them; write %%² for returns in percent, or else give plain fractions")
		}
		h.places *= 2
	}
	return nil
}

// readSpecific reads the own risk of every asset of the factor model.
func (d *Data) readSpecific(files FactorFiles, f table.Format) error {
	position, dropped := positions(d.Names), newExclusions(d.excluded).drop
	records, notes, err := readSheets([]string{files.Specific}, f, &specificSheets, func(name string) bool { _, ok := position[name]; return ok || dropped[name] })
	if err != nil {
		return err
	}
	d.Warnings = append(d.Warnings, notes...)
	column := "volatility"
	for _, r := range records {
		k, ok := position[r.Name]
		variance, volatility := r.number("variance"), r.number("volatility")
		switch {
		case dropped[r.Name]:
			continue
		case !ok:
			return fmt.Errorf("%s: %q is not an asset of %s; %s", r.Where(), r.Name, files.Loadings, Suggest(r.Name, d.Names))
		case variance == nil && volatility == nil:
			return fmt.Errorf("%s: %q has a blank for its variance or volatility; fill it in", r.Where(), r.Name)
		case r.numbers["variance"] < 0 || r.numbers["volatility"] < 0:
			return fmt.Errorf("%s: %q has a negative variance or volatility; give 0 or more", r.Where(), r.Name)
		case variance == nil:
			d.Factors.Specific[k] = *volatility * *volatility
		case volatility != nil && math.Abs(*volatility**volatility-*variance) > squareSlack**variance:
			return fmt.Errorf("%s: the variance %g of %q is not the square of its volatility %g; keep only the column that is right", r.Where(), *variance, r.Name, *volatility)
		default:
			d.Factors.Specific[k], column = *variance, "variance"
		}
		delete(position, r.Name)
	}
	if lacking := slices.DeleteFunc(slices.Clone(d.Names), func(name string) bool { _, ok := position[name]; return !ok }); len(lacking) > 0 {
		return fmt.Errorf("%s has no row for %s; add one for every asset of %s, or leave them out with %s", files.Specific, some(lacking), files.Loadings, setting.Name("exclude"))
	}
	return d.checkFactorUnits(files, column)
}

// checkFactorUnits compares a typical asset's own volatility with what it has from the factors.
func (d *Data) checkFactorUnits(files FactorFiles, column string) error {
	typical := func(variances []float64) float64 {
		return math.Sqrt(slices.Sorted(slices.Values(variances))[len(variances)/2])
	}
	own, common := typical(d.Factors.Specific), typical(d.Factors.common)
	other, otherwise := "variance", math.Sqrt(own)
	if column == "variance" {
		other, otherwise = "volatility", own*own
	}
	apart := func(volatility float64) float64 { return max(volatility/common, common/volatility) }
	finding := fmt.Sprintf("%s: by the column %s, a typical asset has a volatility of %.4g%% of its own, beside %.4g%% from the factors", files.Specific, column, 100*own, 100*common)
	switch {
	case own == 0 || common == 0:
	case own > absurdVolatility && own > absurdSpecific*common:
		return fmt.Errorf(`%s; if the column is in percent, head it "volatility (%%)" or "variance (%%²)"`, finding)
	case common > absurdVolatility && common > absurdSpecific*own:
		return fmt.Errorf("%s; if %s is for returns in percent, write %%² in its corner, and give the loadings as plain numbers", finding, setting.Name("factor-cov"))
	case min(own, common) > absurdVolatility:
		d.warnf(`%s; if the model is in percent, write %%² in the corner of %s, and head this column "volatility (%%)" or "variance (%%²)"`, finding, setting.Name("factor-cov"))
	case apart(own) > oddSpecific && files.Covariance == "" && common > largeVolatility:
		d.warnf("%s; without %s each factor has a variance of 1, so add it unless the loadings are scaled for that", finding, setting.Name("factor-cov"))
	case apart(own) > oddSpecific && apart(otherwise) <= oddSpecific:
		d.warnf("%s; if it holds the %s, head it so", finding, other)
	case apart(own) > otherPeriod:
		d.warnf("%s; check that both are for the same period", finding)
	}
	return nil
}
