package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/portfolio"
)

type portfolioCommand struct {
	solver
	data    dataFlags
	mandate mandateFlags
	export  exportFlags
}

func (in *invocation) portfolioCommand() *cobra.Command {
	c := &portfolioCommand{solver: solver{invocation: in, kind: report.Portfolio{}}}
	c.data.options.Format = in.tableFormat()
	cmd := &cobra.Command{
		Use:   "portfolio [FILE...]",
		Short: "Find the best portfolio with few holdings",
		Long: `Find the best portfolio with few holdings: weights that sum to 1 and minimise

  variance/2 - risk-tolerance * return + holding-cost * holdings

with --track the squared tracking error in place of variance, and with
--max-sharpe the best Sharpe ratio. Rules on trades start from the column
current of --assets.

FILE holds prices or returns as CSV, TSV, gzip or xlsx; - is standard input.
Its layout is recognised: dates down and assets across or the reverse, a row per
date and ticker, a file per asset, Ken French's files and OR-Library's.

Where dates show the period, every flag and figure is yearly. 2% means 0.02.
Exit codes: 0 a portfolio, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero portfolio --sample -k 10
  ellzero portfolio prices.csv -k 20 --min-weight 1% --max-weight 10%
  ellzero portfolio prices.csv -k 15 --min-return 12% -o weights.csv
  ellzero portfolio prices.csv -k 30 --track SPY --covariance ledoit-wolf
  ellzero portfolio prices.csv --assets held.csv --groups sectors.csv --max-trades 5
  ellzero portfolio --cov cov.csv --mean mean.csv -k 5 --risk-tolerance 0.1`,
		RunE: func(cmd *cobra.Command, files []string) error {
			c.data.files = expandPatterns(files)
			return c.run(cmd.Context())
		},
	}
	addFlags(cmd,
		section{"Rules", c.mandate.define},
		section{"Data", c.data.define},
		section{"To override what is detected", c.data.defineDetected},
		section{"Solving", func(f *pflag.FlagSet) { c.solveFlags(f, portfolioMethods()) }},
		section{"Output", c.outputFlags},
		section{"To check with another solver", c.export.define})
	return cmd
}

func portfolioMethods() []string { return methodsExcept("dpa") }

func (c *portfolioCommand) run(ctx context.Context) error {
	if err := c.data.check("portfolio"); err != nil {
		return err
	}
	inputs := append(c.data.paths(), c.mandate.paths()...)
	if err := c.prepare(inputs); err != nil {
		return err
	}
	if err := c.export.prepare(inputs); err != nil {
		return err
	}
	data, err := interruptible(ctx, c.data.load)
	if err != nil {
		return err
	}
	mandate, err := interruptible(ctx, func() (portfolio.Mandate, error) { return c.mandate.resolve(data, c.data.options.Format) })
	if err != nil {
		return err
	}
	c.warn(data.warnings...)
	if err := c.exportPortfolio(ctx, data.market, mandate); err != nil {
		return err
	}

	options, stop := c.watch()
	result, err := portfolio.Optimize(ctx, data.market, mandate, options)
	stop()
	if err != nil {
		return asFlagError(err)
	}
	c.warn(result.Warnings...)
	result.Warnings = slices.Concat(data.warnings, result.Warnings)
	return c.deliver(ctx, report.Portfolio{Result: result, Mandate: mandate, Data: data.about}, result.X != nil)
}
