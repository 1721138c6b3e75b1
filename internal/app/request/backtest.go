package request

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/portfolio"
)

// shortestDefaultWindow is the window where a year has fewer periods, or none is known.
const shortestDefaultWindow = 52

type backtestCommand struct {
	mandateCommand
	schedule portfolio.Schedule
	index    string // to compare with, not to track

	history portfolio.History // with its gaps
	dates   []string
}

func (c *backtestCommand) describe() Command {
	d := Command{Summary: "Follow the rules through a history, out of sample", ManyInputs: true, report: report.Backtest{},
		Sections: c.seriesSections(Section{"Schedule", c.settings()}, report.Backtest{})}
	for _, undated := range []string{"cov", "mean", "loadings", "factor-cov", "specific", "benchmark", "max-active"} {
		d.Setting(undated).Hidden = true
	}
	d.Setting("min-excess-return").Help = mention("least mean `RETURN` over the index of {track}")
	d.Setting("max-tracking-error").Help = mention("greatest tracking `ERROR` against the index of {track}")
	missing := d.Setting("missing")
	missing.Default, missing.Help = "drop-assets", "`RULE` for gaps: drop-assets from the windows that have one (default), or drop-dates"
	return d
}

func (c *backtestCommand) settings() []Setting {
	return []Setting{
		{Name: "window", Value: wholeNumber(&c.schedule.Window, 2), Default: "a year, and at least 52",
			Help: "estimate from the last `N` periods"},
		{Name: "every", Value: Value{Kind: Phrase, Words: calendars, set: c.setEvery}, Default: "a month, or 4 without dates",
			Help: "rebalance every `N` periods, or monthly, quarterly or yearly by the calendar"},
		{Name: "index", Value: verbatim(&c.index), File: DataFile, OrColumn: true,
			Help: "compare with an index without tracking it: `NAME` of its column, or its file"},
	}
}

var calendars = []string{string(portfolio.Monthly), string(portfolio.Quarterly), string(portfolio.Yearly)}

func (c *backtestCommand) setEvery(text string) error {
	if slices.Contains(calendars, text) {
		c.schedule.Every, c.schedule.Calendar = 0, portfolio.Calendar(text)
		return nil
	}
	periods, err := ParseWhole(text, 1)
	if err != nil {
		return fmt.Errorf("%w, or monthly, quarterly or yearly", err)
	}
	c.schedule.Every, c.schedule.Calendar = periods, ""
	return nil
}

// load reads the history with its gaps. The market that it returns has the
// names alone, as estimates are made window by window.
func (c *backtestCommand) load() (*marketData, error) {
	d := &c.data
	d.options.Opening = cmp.Or(c.schedule.Window, shortestDefaultWindow)
	data, source, err := d.read()
	if err != nil {
		return nil, err
	}
	c.dates, c.schedule.Dates, c.schedule.LongGap = data.Ends, data.Times, data.LongGap
	c.history = portfolio.History{Returns: data.Returns, Names: data.Names, PeriodsPerYear: data.PeriodsPerYear, Covariance: d.covariance, Index: data.Index}
	m := &marketData{warnings: data.Warnings, dropped: data.Dropped, about: d.describe(data, source)}
	if d.options.Track != "" && c.index == "" {
		m.about.Index = data.IndexName
	}
	m.market, err = portfolio.FromMoments(portfolio.Moments{Loadings: mat.NewDense(1, len(data.Names), nil), Names: data.Names})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return m, nil
}

func (c *backtestCommand) check() error {
	switch track := &c.data.options.Track; {
	case c.index != "" && *track != "":
		return errorf("{track} already compares with its index: leave out {index}")
	case c.data.factors != market.FactorFiles{}:
		return errorf("a factor model without dates would look ahead in a backtest, which estimates risk from each window of a history: " +
			"leave out {loadings}, {factor-cov} and {specific}, and see {covariance=factor:5}")
	case c.data.covPath != "" || c.data.meanPath != "":
		return errorf("a backtest estimates risk and return from each window of a history: leave out {cov} and {mean}")
	case c.mandate.benchmarkFile != "" || c.mandate.MaxActive != nil:
		return errorf("a benchmark's weights without dates would look ahead in a backtest: leave out {benchmark} and {max-active}, and follow its index with {track}")
	case c.mandate.MaxTrackingError != nil && *track == "":
		return errorf("{max-tracking-error} needs an index to follow: name it with {track}")
	case c.index != "":
		*track, c.data.options.TrackSetting = c.index, "index"
	}
	return c.mandateCommand.check()
}

func (c *backtestCommand) run(ctx context.Context) (*Outcome, error) {
	data, mandate, err := c.read(ctx, c.load)
	if err != nil {
		return nil, err
	}
	s, year := c.schedule, min(c.history.PeriodsPerYear, math.MaxInt32)
	s.Window = cmp.Or(s.Window, max(int(year), shortestDefaultWindow))
	if periods, _ := c.history.Returns.Dims(); c.schedule.Window == 0 && periods <= s.Window {
		return nil, errorf("the history has %d returns, and by default the first %d serve only to estimate risk: "+
			"give a longer history, or a {window} below %[1]d", periods, s.Window)
	}
	if s.Calendar == "" {
		s.Every = cmp.Or(s.Every, max(int(cmp.Or(year, shortestDefaultWindow)/12), 1))
	}
	s.MeanReturn, s.LogReturns = c.mandate.meanReturn, c.data.options.LogReturns

	var stop func()
	s.Progress, stop = c.Tally("rebalancings")
	simulation, err := portfolio.Backtest(ctx, c.history, mandate, s, c.solveOptions())
	stop()
	if err != nil {
		return nil, asSettingError(err)
	}
	data.about.Covariance = estimators(c.history.Covariance, s.Window, simulation.Rebalancings)
	wide := func(r portfolio.Rebalancing) bool { return r.Eligible > s.Window }
	if !c.data.options.Regularised && slices.ContainsFunc(simulation.Rebalancings, wide) {
		simulation.Warnings = append(simulation.Warnings, fmt.Sprintf(mention("the window has fewer periods (%d) than there are assets, so its covariance "+
			"understates risk; use a longer {window}, or {covariance=auto}"), s.Window))
	}
	if !slices.ContainsFunc(simulation.Rebalancings, func(r portfolio.Rebalancing) bool { return r.Kept || len(r.Holdings) > 0 }) && len(simulation.Rebalancings) > 0 {
		simulation.Warnings = append(simulation.Warnings, holdsNothing(mandate))
	}
	simulation.Warnings = slices.Concat(data.warnings, c.tell(simulation.Warnings))
	solved := slices.ContainsFunc(simulation.Rebalancings, func(r portfolio.Rebalancing) bool { return !r.Kept })
	return &Outcome{report.Backtest{Simulation: simulation, Mandate: mandate, Schedule: s, Data: data.about, Dates: c.dates}, solved}, nil
}

// estimators names those that kind stood for on the dates, which differ in their eligible assets.
func estimators(kind portfolio.Covariance, window int, dates []portfolio.Rebalancing) portfolio.Covariance {
	var names []string
	for _, r := range dates {
		if name := string(kind.For(window, r.Eligible)); r.Eligible > 0 && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(portfolio.Covariance(strings.Join(names, " and ")), kind, portfolio.Sample)
}
