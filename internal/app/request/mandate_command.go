package request

import (
	"cmp"
	"context"
	"slices"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/portfolio"
)

// A mandateCommand is what portfolio, frontier and backtest share: a mandate on a market.
type mandateCommand struct {
	solver
	data    dataSettings
	mandate mandateSettings
}

func (c *mandateCommand) sections() []Section {
	return []Section{
		{"Common rules", c.mandate.commonSettings()},
		{"Data", c.data.settings()},
		{"Risk from a matrix or a factor model", c.data.modelSettings()},
		{"Objective", c.mandate.aimSettings()},
		{"Trading", c.mandate.tradingSettings()},
		{"Benchmark and exposures", c.mandate.benchmarkSettings()},
		{"Limits on risk", c.mandate.riskSettings()},
		{"Shorts, cash and leverage", c.mandate.bookSettings()},
		{detectedSection, append(c.data.detectedSettings(), formatSettings(&c.format)...)},
	}
}

// seriesSections is for a command that solves the mandate many times. Its own settings come first.
func (c *mandateCommand) seriesSections(own Section, kind report.Report) []Section {
	solving := c.solveSettings(portfolioMethods())
	limit := find(solving, "time-limit")
	limit.Help = "share this `TIME`, such as 10s or 1m, among all the solves (default: a budget of counted work for each)"
	return slices.Concat([]Section{own}, c.sections(), []Section{{"Solving", solving}, {OutputSection, c.output.Settings(kind)}})
}

func (c *mandateCommand) check() error {
	c.data.files = c.inputs
	return cmp.Or(c.data.check(), c.mandate.check(c.data.tracks()))
}

// read returns the data that load reads, and the mandate on it.
func (c *mandateCommand) read(ctx context.Context, load func() (*marketData, error)) (*marketData, portfolio.Mandate, error) {
	c.data.options.Format = c.format
	data, err := Interruptible(ctx, load)
	if err != nil {
		return nil, portfolio.Mandate{}, err
	}
	c.setUp = data.setUp
	data.about.Rules = report.RuleFiles{
		Assets: describeFiles(c.mandate.assetFiles...), Groups: describeFiles(c.mandate.groupFiles...),
		Benchmark: describeFiles(c.mandate.benchmarkFile), Exposures: describeFiles(c.mandate.exposureFiles...),
		FactorCov: describeFiles(c.data.factors.Covariance), Specific: describeFiles(c.data.factors.Specific),
	}
	mandate, err := Interruptible(ctx, func() (portfolio.Mandate, error) { return c.mandate.resolve(data, c.format) })
	if err == nil {
		c.Warn(data.warnings...)
	}
	return data, mandate, err
}
