package request

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/portfolio"
)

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
