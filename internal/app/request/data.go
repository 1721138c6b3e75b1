package request

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/app/report"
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
		return errorf("{mean} needs a measure of risk beside it: add {cov} or a price file, or a factor model with {loadings}")
	case !history && !d.sample && d.covPath == "":
		return &InputsError{Want: mention("a history, {cov}, {loadings} or {sample}")}
	}
	return nil
}

// marketData is a market with what there is to say about its source.
type marketData struct {
	market   *portfolio.Market
	setUp    time.Duration // spent on estimating it
	about    report.Data
	heldOut  int                 // how many periods a holdout tests on; 0 for none
	history  portfolio.History   // kept only for that
	factors  *market.FactorModel // nil unless given
	closes   map[string]market.Close
	dated    bool            // whether about.Last is a date
	outside  map[string]bool // the holdings of an account that the market lacks
	warnings []string
	dropped  func(name string) bool // whether an asset was in the files but left out
}

func (m *marketData) warnf(format string, args ...any) {
	m.warnings = append(m.warnings, fmt.Sprintf(format, args...))
}

// manyAssets is the size from which the copies of a history are worth collecting.
const manyAssets = 500

// load reads the data and estimates a market. The returns as read are kept only for a holdout.
func (d *dataSettings) load() (*marketData, error) {
	data, source, err := d.read()
	if err != nil {
		return nil, err
	}
	// The table as read, the returns and the market are of one size. Collecting each
	// once it is dead lets the next reuse its pages, so that two exist at most.
	// In a batch the table lives on, and a collection would hold up every job.
	if d.options.Format.Source == nil && len(data.Names) > manyAssets {
		runtime.GC()
		defer runtime.GC()
	}
	var forecast []float64
	if d.meanPath != "" && d.covPath == "" {
		if forecast, err = data.ReadMeans(d.meanPath, d.options.Format); err != nil {
			return nil, err
		}
	}
	m := &marketData{warnings: data.Warnings, dropped: data.Dropped, about: d.describe(data, source), closes: data.Closes, dated: data.Dates != nil}
	if m.heldOut, err = d.holdout.periods(m.about); err != nil {
		return nil, err
	}
	began := time.Now()
	switch f := data.Factors; {
	case f != nil:
		m.factors, source = f, cmp.Or(d.factors.Covariance, source) // all that the reader leaves unchecked
		m.market, err = portfolio.FromFactors(portfolio.FactorModel{
			Names: data.Names, Factors: f.Names, Loadings: f.Loadings, Covariance: f.Covariance, Specific: f.Specific,
			Mean: forecast, PeriodsPerYear: data.PeriodsPerYear,
		})
	case data.Returns != nil:
		history := portfolio.History{
			Returns: data.Returns, Names: data.Names, PeriodsPerYear: data.PeriodsPerYear, Covariance: d.covariance, Forecast: forecast,
		}
		if d.options.Track != "" {
			history.Index, m.about.Index = data.Index, data.IndexName
		} else {
			m.about.UnusedIndex = data.IndexName
		}
		if m.heldOut > 0 {
			m.history = history
		}
		m.market, err = portfolio.FromHistory(history)
	default:
		if d.covariance != "" {
			return nil, errorf("%s holds moments, not a history; leave out {covariance}", source)
		}
		if forecast != nil {
			data.Mean = forecast
		}
		m.market, err = portfolio.FromMoments(portfolio.Moments{
			Cov: data.Cov, Mean: data.Mean, Names: data.Names, PeriodsPerYear: data.PeriodsPerYear,
		})
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	m.setUp = time.Since(began)
	data.Returns, data.Cov = nil, nil // m.dropped keeps data alive
	return m, nil
}

func (d *dataSettings) describe(data *market.Data, source string) report.Data {
	about := report.Data{
		Source: source, Means: describeFiles(d.meanPath), Synthetic: d.sample, Assets: len(data.Names), First: data.First, Last: data.Last,
		PeriodsPerYear: data.PeriodsPerYear, Input: data.Input, Field: data.Field, LogReturns: d.options.LogReturns,
	}
	if data.Returns != nil {
		about.Periods, _ = data.Returns.Dims()
		about.Covariance, about.Auto = d.covariance.For(about.Periods, about.Assets), d.covariance == portfolio.Auto
	}
	return about
}

// read returns the data and a name for where it came from.
func (d *dataSettings) read() (data *market.Data, source string, err error) {
	d.options.LogReturns = d.returns == "log"
	switch {
	case d.sample:
		prices := d.samplePrices
		if prices == nil {
			prices = market.Sample()
		}
		data, err = market.Parse(market.SampleName, bytes.NewReader(prices), d.options)
		return data, market.SampleName, err
	case d.factors.Loadings != "":
		data, err = market.ReadFactors(d.factors, d.options)
		return data, describeFiles(d.factors.Loadings), err
	case d.covPath != "":
		data, err = market.ReadMoments(d.covPath, d.meanPath, d.options)
		return data, describeFiles(d.covPath), err
	}
	data, err = market.Read(d.files, d.options)
	return data, describeFiles(d.files...), err
}

func describeFiles(paths ...string) string {
	if len(paths) > 2 {
		return fmt.Sprintf("%d files", len(paths))
	}
	names := make([]string, len(paths))
	for i, path := range paths {
		_, names[i] = filepath.Split(path)
		if path == "-" {
			names[i] = "standard input"
		}
	}
	return strings.Join(names, " and ")
}
