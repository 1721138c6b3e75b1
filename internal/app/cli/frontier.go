package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/portfolio"
)

type frontierCommand struct {
	seriesCommand
	sweep portfolio.Sweep
}

func (in *invocation) frontierCommand() *cobra.Command {
	c := &frontierCommand{}
	c.solver = solver{invocation: in, kind: report.Frontier{}}
	c.data.options.Format = in.tableFormat()
	cmd := &cobra.Command{
		Use:   "frontier [FILE...]",
		Short: "Trace risk against return, or against the number of holdings",
		Long: `Trace risk against return under the rules: from the portfolio that they give to
the highest return that they allow. With --k-range, vary the limit on holdings
instead, to see what each further holding buys.

The data and the rules are those of ellzero portfolio. --time-limit covers all
points together; --effort multiplies the work on each.
Exit codes: 0 some portfolio, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero frontier --sample -k 10 --min-weight 2%
  ellzero frontier --sample --k-range 1:15
  ellzero frontier prices.csv -k 20 --points 50 -o frontier.html`,
		RunE: func(cmd *cobra.Command, files []string) error {
			c.data.files = expandPatterns(files)
			return c.run(cmd.Context())
		},
	}
	addFlags(cmd, c.sections(section{"Frontier", c.define})...)
	return cmd
}

func (c *frontierCommand) define(f *pflag.FlagSet) {
	f.Var(wholeNumber(&c.sweep.Points, 2), "points", "solve at `N` evenly spaced returns (default 20)")
	f.Var(counts(&c.sweep.MaxAssets, 1), "k-range", "solve at each limit on holdings in `RANGE` instead, such as 5:30, 10:100:10 or 5,10,20")
}

func (c *frontierCommand) run(ctx context.Context) error {
	byCount := c.sweep.MaxAssets != nil
	switch {
	case byCount && c.sweep.Points > 0:
		return errors.New("--points varies the return and --k-range the holdings: give one")
	case byCount && c.mandate.MaxAssets > 0:
		return errors.New("--k-range takes the place of --max-assets (-k): give one")
	}
	data, mandate, err := c.read(ctx, "frontier", c.data.load)
	if err != nil {
		return err
	}
	var stop func()
	c.sweep.Progress, stop = c.tally("points")
	frontier, err := portfolio.TraceFrontier(ctx, data.market, mandate, c.sweep, c.options)
	stop()
	if err != nil {
		return asFlagError(err)
	}
	r := report.Frontier{Frontier: frontier, ByCount: byCount, Mandate: mandate, Data: data.about, Warnings: data.warnings}
	solved := false
	for _, p := range frontier.Points {
		solved = solved || p.X != nil
		for _, warning := range p.Warnings {
			if !slices.Contains(r.Warnings, warning) {
				r.Warnings = append(r.Warnings, warning)
				c.warn(warning)
			}
		}
	}
	return c.deliver(ctx, r, solved)
}
