package request

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/portfolio"
)

// dataSettings say where market data comes from and how to read it.
type dataSettings struct {
	files             []string
	sample            bool
	samplePrices      []byte // nil for the usual ones
	covPath, meanPath string
	factors           market.FactorFiles
	returns           string
	covariance        portfolio.Covariance
	holdout           holdoutSettings
	options           market.Options
}

func (d *dataSettings) settings() []Setting {
	o := &d.options
	settings := []Setting{
		{Name: "sample", Value: onOff(&d.sample),
			Help: "use the built-in synthetic prices"},
		{Name: "mean", Value: verbatim(&d.meanPath), File: DataFile,
			Help: "read expected returns from `FILE`, with columns asset and mean"},
		{Name: "returns", Value: choice(&d.returns, "simple", "log"), Default: "simple",
			Help: "`KIND` of returns: simple (default) or log"},
		{Name: "covariance", Value: Value{Kind: Phrase, Words: append(slices.Clone(namedCovariances), "factor:5"), set: d.setCovariance}, Default: "sample",
			Help: "`KIND` of estimate: sample (default), auto to suit the data, mle, ledoit-wolf, cross-validated, or factor:N for N principal components"},
		{Name: "track", Value: verbatim(&o.Track), File: DataFile, OrColumn: true,
			Help: "follow an index instead of minimising variance: `NAME` of its column, or its file"},
		{Name: "from", Value: verbatim(&o.From),
			Help: "first `DATE` to use"},
		{Name: "to", Value: verbatim(&o.To),
			Help: "last `DATE` to use"},
		{Name: "exclude", Value: commaList(&o.Exclude),
			Help: "leave out the assets with these `NAMES`, separated by commas; repeatable"},
		{Name: "missing", Value: choice(&o.Missing, "drop-dates", "drop-assets"), Default: "drop-dates",
			Help: "`RULE` for gaps: drop-dates (default) or drop-assets"},
		{Name: "resample", Value: choice(&o.Resample, "weekly", "monthly"),
			Help: "use each `PERIOD`'s last price or compounded return: weekly or monthly"},
	}
	if d.holdout.offered {
		settings = append(settings, d.holdout.setting())
	}
	return settings
}

// modelSettings give the risk in place of a history.
func (d *dataSettings) modelSettings() []Setting {
	return []Setting{
		{Name: "cov", Value: verbatim(&d.covPath), File: DataFile,
			Help: "read a covariance matrix from `FILE` instead of a history"},
		{Name: "loadings", Value: verbatim(&d.factors.Loadings), File: DataFile,
			Help: "read a factor model instead: `FILE` has the column asset and one for each factor"},
		{Name: "factor-cov", Value: verbatim(&d.factors.Covariance), File: DataFile, Default: "the identity",
			Help: "read the factors' covariance matrix from `FILE`"},
		{Name: "specific", Value: verbatim(&d.factors.Specific), File: DataFile,
			Help: "read each asset's own risk from `FILE`, with columns asset and variance or volatility"},
	}
}

// tracks reports whether there is an index to follow, and not merely to compare with.
func (d *dataSettings) tracks() bool { return d.options.Track != "" && d.options.TrackSetting == "" }

var namedCovariances = []string{"sample", "auto", "mle", "ledoit-wolf", "cross-validated"}

func (d *dataSettings) setCovariance(text string) error {
	kind := portfolio.Covariance(strings.ToLower(text))
	var factors int
	if count, ok := strings.CutPrefix(string(kind), "factor:"); ok && wholeNumber(&factors, 1).set(count) == nil {
		kind = portfolio.Factors(factors)
	} else if !slices.Contains(namedCovariances, string(kind)) {
		return fmt.Errorf("give one of %s, or factor:N with a number of factors, such as factor:5", strings.Join(namedCovariances, ", "))
	}
	d.covariance, d.options.Regularised = kind, kind != portfolio.Sample && kind != portfolio.MLE
	return nil
}

func (d *dataSettings) detectedSettings() []Setting {
	o := &d.options
	return []Setting{
		{Name: "input", Value: choice(&o.Input, "prices", "returns", "percent"),
			Help: "`KIND` of numbers: prices, returns or percent"},
		{Name: "field", Value: verbatim(&o.Field),
			Help: "`NAME` of the column to read where an asset has several, such as Close"},
		{Name: "periods-per-year", Value: number(&o.PeriodsPerYear, positive, "a positive number, such as 252, 52 or 12"),
			Help: "`N` periods make a year, such as 252 or 12"},
	}
}

// check refuses settings that give no data, or give it twice.
func (d *dataSettings) check() error {
	switch history, factors := len(d.files) > 0, d.factors.Loadings != ""; {
	case !factors && d.factors != market.FactorFiles{}:
		return errorf("{factor-cov} and {specific} are parts of a factor model: add {loadings}")
	case d.sample && (history || factors || d.covPath != ""):
		return errorf("{sample} stands in for your own data: give one or the other")
	case factors && history:
		return errorf("{loadings} stands in for a history such as %s: give one or the other", d.files[0])
	case factors && d.covPath != "":
		return errorf("{loadings} and {cov} each give the risk: give one; the covariance of the factors goes in {factor-cov}")
	case factors && (d.options.Resample != "" || d.covariance != ""):
		return errorf("{loadings} has no history to estimate from: leave out {resample} and {covariance}")
	case factors:
	case history && d.covPath != "":
		return errorf("{cov} stands in for a history such as %s: give one or the other", d.files[0])
	case d.covPath != "" && d.options.Resample != "":
		return errorf("{cov} has no dates to find weeks or months by: leave out {resample}")
	case !history && !d.sample && d.covPath == "" && d.meanPath != "":
		return errorf("{mean} needs a measure of risk beside it: add {cov} or a history, or a factor model with {loadings}")
	case !history && !d.sample && d.covPath == "":
		return &InputsError{Want: mention("a history, {cov}, {loadings} or {sample}")}
	}
	return nil
}
