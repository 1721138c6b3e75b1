package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// dataFlags say where market data comes from and how to read it.
type dataFlags struct {
	files             []string
	sample            bool
	covPath, meanPath string
	returns           string
	covariance        portfolio.Covariance
	options           market.Options
}

func (d *dataFlags) define(f *pflag.FlagSet) {
	o := &d.options
	f.BoolVar(&d.sample, "sample", false, "use the built-in synthetic prices")
	f.StringVar(&d.covPath, "cov", "", "read a covariance matrix from `FILE` instead of a history")
	f.StringVar(&d.meanPath, "mean", "", "read expected returns from `FILE`, with columns asset and mean")
	f.Var(choice(&d.returns, "simple", "log"), "returns", "`KIND` of returns: simple (default) or log")
	f.Var(suggesting{d.setCovariance, []string{"sample", "mle", "ledoit-wolf", "factor:5"}}, "covariance", "`KIND` of estimate: sample (default), mle, ledoit-wolf, or factor:N for N principal components")
	f.StringVar(&o.Track, "track", "", "follow an index instead of minimising variance: `NAME` of its column, or its file")
	f.StringVar(&o.From, "from", "", "first `DATE` to use")
	f.StringVar(&o.To, "to", "", "last `DATE` to use")
	f.StringSliceVar(&o.Exclude, "exclude", nil, "leave out the assets with these `NAMES`, separated by commas; repeatable")
	f.Var(choice(&o.Missing, "drop-dates", "drop-assets"), "missing", "`RULE` for gaps: drop-dates (default) or drop-assets")
}

func (d *dataFlags) setCovariance(text string) error {
	kind := portfolio.Covariance(strings.ToLower(text))
	var factors int
	if count, ok := strings.CutPrefix(string(kind), "factor:"); ok && wholeNumber(&factors, 1)(count) == nil {
		kind = portfolio.Factors(factors)
	} else if kind != portfolio.Sample && kind != portfolio.MLE && kind != portfolio.LedoitWolf {
		return errors.New("give one of sample, mle, ledoit-wolf, or factor:N with a number of factors, such as factor:5")
	}
	d.covariance, d.options.Regularised = kind, factors > 0 || kind == portfolio.LedoitWolf
	return nil
}

func (d *dataFlags) defineDetected(f *pflag.FlagSet) {
	o := &d.options
	f.Var(choice(&o.Input, "prices", "returns", "percent"), "input", "`KIND` of numbers: prices, returns or percent")
	f.Var(number(&o.PeriodsPerYear, positive, "a positive number, such as 252, 52 or 12"), "periods-per-year", "`N` periods make a year, such as 252 or 12")
	defineFormat(f, &o.Format)
}

// defineFormat adds the flags of any command that reads a table.
func defineFormat(f *pflag.FlagSet, format *table.Format) {
	f.Var(choice(&format.DateOrder, "dmy", "mdy", "ymd"), "date-order", "`ORDER` of day, month and year: dmy, mdy or ymd")
	f.Var(word(&format.Decimal, "point", "comma"), "decimal", "decimal `MARK`: point or comma")
	f.StringVar(&format.Sheet, "sheet", "", "`NAME` of the sheet in a workbook")
}

// undatedFormat is defineFormat for a table in which no cell is read as a date.
func undatedFormat(format *table.Format) func(*pflag.FlagSet) {
	return func(f *pflag.FlagSet) {
		defineFormat(f, format)
		f.Lookup("date-order").Hidden = true
	}
}

func (d *dataFlags) paths() []string {
	return append([]string{d.covPath, d.meanPath, d.options.Track}, d.files...)
}

// expandPatterns does for prices/*.csv what Windows shells leave to the program.
func expandPatterns(args []string) (paths []string) {
	for _, arg := range args {
		matches, _ := filepath.Glob(arg) // a malformed pattern is a plain name
		if _, err := os.Stat(arg); err == nil || len(matches) == 0 {
			matches = []string{arg}
		}
		paths = append(paths, matches...)
	}
	return paths
}

const noData = `no data given. Try the built-in synthetic sample, or a file of your own:

  ellzero %[1]s --sample -k 10
  ellzero %[1]s prices.csv -k 20 --min-weight 1%%

For the flags and the layouts of file, see ellzero %[1]s --help`

// check refuses flags of the named command that give no data, or give it twice.
func (d *dataFlags) check(command string) error {
	switch history := len(d.files) > 0; {
	case d.sample && (history || d.covPath != ""):
		return errors.New("--sample stands in for your own data: give one or the other")
	case history && d.covPath != "":
		return fmt.Errorf("--cov stands in for a history such as %s: give one or the other", d.files[0])
	case !history && !d.sample && d.covPath == "" && d.meanPath != "":
		return errors.New("--mean needs a measure of risk beside it: add --cov or a price file")
	case !history && !d.sample && d.covPath == "":
		return fmt.Errorf(noData, command)
	}
	return nil
}

// marketData is a market with what there is to say about its source.
type marketData struct {
	market   *portfolio.Market
	about    report.Data
	warnings []string
	dropped  func(name string) bool // whether an asset was in the files but left out
}

func (m *marketData) warnf(format string, args ...any) {
	m.warnings = append(m.warnings, fmt.Sprintf(format, args...))
}

// manyAssets is the size from which the copies of a history are worth collecting.
const manyAssets = 500

// load reads the data and estimates a market. The returns as read are not kept.
func (d *dataFlags) load() (*marketData, error) {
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
	m := &marketData{warnings: data.Warnings, dropped: data.Dropped, about: d.describe(data, source)}
	if data.Returns != nil {
		history := portfolio.History{
			Returns: data.Returns, Names: data.Names, PeriodsPerYear: data.PeriodsPerYear, Covariance: d.covariance, Forecast: forecast,
		}
		if d.options.Track != "" {
			history.Index, m.about.Index = data.Index, data.IndexName
		}
		m.market, err = portfolio.FromHistory(history)
	} else {
		if d.covariance != "" {
			return nil, fmt.Errorf("%s holds moments, not a history; leave out --covariance", source)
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
	data.Returns, data.Cov = nil, nil // m.dropped keeps data alive
	return m, nil
}

func (d *dataFlags) describe(data *market.Data, source string) report.Data {
	about := report.Data{
		Source: source, Means: describeFiles(d.meanPath), Synthetic: d.sample, Assets: len(data.Names), First: data.First, Last: data.Last,
		PeriodsPerYear: data.PeriodsPerYear, Input: data.Input, LogReturns: d.options.LogReturns,
	}
	if data.Returns != nil {
		about.Periods, _ = data.Returns.Dims()
		about.Covariance = cmp.Or(d.covariance, portfolio.Sample)
	}
	return about
}

// read returns the data and a name for where it came from.
func (d *dataFlags) read() (data *market.Data, source string, err error) {
	d.options.LogReturns = d.returns == "log"
	switch {
	case d.sample:
		data, err = market.Parse(market.SampleName, bytes.NewReader(market.Sample()), d.options)
		return data, market.SampleName, err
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
		if _, names[i] = filepath.Split(path); path == "-" {
			names[i] = "standard input"
		}
	}
	return strings.Join(names, " and ")
}
