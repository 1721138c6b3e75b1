package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/portfolio"
)

// shortestDefaultWindow is the window where a year has fewer periods, or none is known.
const shortestDefaultWindow = 52

type backtestCommand struct {
	seriesCommand
	schedule portfolio.Schedule
	index    string // to compare with, not to track

	history portfolio.History // with its gaps
	dates   []string
}

func (in *invocation) backtestCommand() *cobra.Command {
	c := &backtestCommand{}
	c.solver = solver{invocation: in, kind: report.Backtest{}}
	c.data.options.Format = in.tableFormat()
	cmd := &cobra.Command{
		Use:   "backtest [FILE...]",
		Short: "Follow the rules through a history, out of sample",
		Long: `Follow the rules through a history. On each rebalancing date, choose weights from
the window before it alone, pay for the trades, and let the weights drift until
the next. The record stands beside equal weights and the index.

Trading rules apply against the drifted weights; the first purchase is free of
them unless --assets gives current weights. An asset can be chosen when it has a
return in every period of the window. A holding without a price on a rebalancing
date becomes cash at its last price. A date without a solution keeps the holdings.

The data and the rules are those of ellzero portfolio. --time-limit covers all
dates together; --effort multiplies the work on each.
Exit codes: 0 some portfolio, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero backtest --sample -k 10
  ellzero backtest prices.csv -k 20 --window 504 --every 63 --max-turnover 10%
  ellzero backtest prices.csv -k 30 --track SPX -o backtest.html`,
		RunE: func(cmd *cobra.Command, files []string) error {
			c.data.files = expandPatterns(files)
			return c.run(cmd.Context())
		},
	}
	addFlags(cmd, c.sections(section{"Schedule", c.define})...)
	cmd.Flag("cov").Hidden, cmd.Flag("mean").Hidden = true, true
	cmd.Flag("missing").Usage = "`RULE` for gaps: drop-assets from the windows that have one (default), or drop-dates"
	return cmd
}

func (c *backtestCommand) define(f *pflag.FlagSet) {
	f.Var(wholeNumber(&c.schedule.Window, 2), "window", "estimate from the last `N` periods (default a year, and at least 52)")
	f.Var(wholeNumber(&c.schedule.Every, 1), "every", "rebalance every `N` periods (default a month, or 4 without dates)")
	f.StringVar(&c.index, "index", "", "compare with an index without tracking it: `NAME` of its column, or its file")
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
	c.dates = data.Ends
	c.history = portfolio.History{Returns: data.Returns, Names: data.Names, PeriodsPerYear: data.PeriodsPerYear, Covariance: d.covariance, Index: data.Index}
	m := &marketData{warnings: data.Warnings, dropped: data.Dropped, about: d.describe(data, source)}
	if d.options.Track != "" && c.index == "" {
		m.about.Index = data.IndexName
	}
	if m.market, err = portfolio.FromMoments(portfolio.Moments{Loadings: mat.NewDense(1, len(data.Names), nil), Names: data.Names}); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return m, nil
}

func (c *backtestCommand) run(ctx context.Context) error {
	switch track := &c.data.options.Track; {
	case c.index != "" && *track != "":
		return errors.New("--track already compares with its index: leave out --index")
	case c.data.covPath != "" || c.data.meanPath != "":
		return errors.New("a backtest estimates risk and return from each window of a history: leave out --cov and --mean")
	case c.index != "":
		*track, c.data.options.TrackSetting = c.index, "index"
	}
	data, mandate, err := c.read(ctx, "backtest", c.load)
	if err != nil {
		return err
	}
	s, year := c.schedule, min(c.history.PeriodsPerYear, math.MaxInt32)
	s.Window = cmp.Or(s.Window, max(int(year), shortestDefaultWindow))
	s.Every = cmp.Or(s.Every, max(int(cmp.Or(year, shortestDefaultWindow)/12), 1))
	s.MeanReturn, s.LogReturns = c.mandate.meanReturn, c.data.options.LogReturns

	var stop func()
	s.Progress, stop = c.tally("rebalancings")
	simulation, err := portfolio.Backtest(ctx, c.history, mandate, s, c.options)
	stop()
	if err != nil {
		return asFlagError(err)
	}
	wide := func(r portfolio.Rebalancing) bool { return r.Eligible > s.Window }
	if !c.data.options.Regularised && slices.ContainsFunc(simulation.Rebalancings, wide) {
		simulation.Warnings = append(simulation.Warnings, fmt.Sprintf("the window has fewer periods (%d) than there are assets, so its covariance "+
			"is singular and understates risk; use a longer --window, or --covariance ledoit-wolf", s.Window))
	}
	c.warn(simulation.Warnings...)
	simulation.Warnings = slices.Concat(data.warnings, simulation.Warnings)
	solved := slices.ContainsFunc(simulation.Rebalancings, func(r portfolio.Rebalancing) bool { return !r.Kept })
	return c.deliver(ctx, report.Backtest{Simulation: simulation, Mandate: mandate, Schedule: s, Data: data.about, Dates: c.dates}, solved)
}
