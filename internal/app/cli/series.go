package cli

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/portfolio"
)

// A seriesCommand is what frontier and backtest share: each solves a mandate many times.
type seriesCommand struct {
	solver
	data    dataFlags
	mandate mandateFlags
}

// sections lists the command's own flags before the shared ones.
func (c *seriesCommand) sections(own section) []section {
	return []section{
		own,
		{"Rules", c.mandate.define},
		{"Data", c.data.define},
		{"To override what is detected", c.data.defineDetected},
		{"Solving", func(f *pflag.FlagSet) {
			c.solveFlags(f, portfolioMethods())
			f.Lookup("time-limit").Usage = "share this `TIME`, such as 10s or 1m, among all the solves (default: a budget of counted work for each)"
		}},
		{"Output", c.outputFlags},
	}
}

// read checks the flags of the named command, and reads its data and its mandate.
func (c *seriesCommand) read(ctx context.Context, name string, load func() (*marketData, error)) (data *marketData, mandate portfolio.Mandate, err error) {
	err = c.data.check(name)
	if err == nil {
		err = c.prepare(append(c.data.paths(), c.mandate.paths()...))
	}
	if err == nil {
		data, err = interruptible(ctx, load)
	}
	if err == nil {
		mandate, err = interruptible(ctx, func() (portfolio.Mandate, error) { return c.mandate.resolve(data, c.data.options.Format) })
	}
	if err == nil {
		c.warn(data.warnings...)
	}
	return data, mandate, err
}
