package request

import (
	"context"
	"slices"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/portfolio"
)

type frontierCommand struct {
	mandateCommand
	sweep portfolio.Sweep
}

func (c *frontierCommand) describe() Command {
	return Command{Summary: "Trace risk against return, or against a limit on holdings or trading", ManyInputs: true, report: report.Frontier{},
		Sections: c.seriesSections(Section{"Frontier", c.settings()}, report.Frontier{})}
}

func (c *frontierCommand) settings() []Setting {
	return []Setting{
		{Name: "points", Value: wholeNumber(&c.sweep.Points, 2), Default: "20",
			Help: "solve at `N` evenly spaced returns"},
		{Name: "k-range", Value: counts(&c.sweep.MaxAssets, 1),
			Help: "solve at each limit on holdings in `RANGE` instead, such as 5:30, 10:100:10 or 5,10,20"},
		{Name: "trades-range", Value: counts(&c.sweep.MaxTrades, 0),
			Help: "solve at each limit on trades in `RANGE` instead, such as 0:10"},
		{Name: "turnover-range", Value: shares(&c.sweep.MaxTurnover),
			Help: "solve at each cap on turnover in `RANGE` instead, such as 0:20%:2% or 5%,10%,20%"},
	}
}

func (c *frontierCommand) check() error {
	byCount, byTrades, byTurnover := c.sweep.MaxAssets != nil, c.sweep.MaxTrades != nil, c.sweep.MaxTurnover != nil
	switch {
	case byTrades && byTurnover, (byTrades || byTurnover) && (byCount || c.sweep.Points > 0):
		return errorf("a frontier varies one thing: give one of {points}, {k-range}, {trades-range} and {turnover-range}")
	case byTrades && c.mandate.MaxTrades != nil:
		return errorf("{trades-range} takes the place of {max-trades}: give one")
	case byTurnover && c.mandate.MaxTurnover != nil:
		return errorf("{turnover-range} takes the place of {max-turnover}: give one")
	case byCount && c.sweep.Points > 0:
		return errorf("{points} varies the return and {k-range} the holdings: give one")
	case byCount && c.mandate.MaxAssets > 0:
		return errorf("{k-range} takes the place of {max-assets} ({k}): give one")
	}
	return c.mandateCommand.check()
}

func (c *frontierCommand) run(ctx context.Context) (*Outcome, error) {
	data, mandate, err := c.read(ctx, c.data.load)
	if err != nil {
		return nil, err
	}
	if mandate.Current == nil && (c.sweep.MaxTrades != nil || c.sweep.MaxTurnover != nil) {
		return nil, errorf("{trades-range} and {turnover-range} need the weights before trading, in the column current of {assets}")
	}
	if most := c.sweep.MaxTurnover; most != nil && slices.Max(most) > 1 && !mayLever(mandate) {
		warning := mention("{turnover-range} ") + limitsNothing(slices.Max(most))
		data.warnings = append(data.warnings, warning)
		c.Warn(warning)
	}
	var stop func()
	c.sweep.Progress, stop = c.Tally("points")
	frontier, err := portfolio.TraceFrontier(ctx, data.market, mandate, c.sweep, c.solveOptions())
	stop()
	if err != nil {
		return nil, asSettingError(err)
	}
	r := report.Frontier{Frontier: frontier, Sweep: c.sweep, Mandate: mandate, Data: data.about, Warnings: data.warnings}
	solved := false
	for _, p := range frontier.Points {
		solved = solved || p.X != nil
		for _, warning := range p.Warnings {
			if !slices.Contains(r.Warnings, warning) {
				r.Warnings = append(r.Warnings, warning)
				c.Warn(warning)
			}
		}
	}
	r.Warnings = append(r.Warnings, c.tell(frontier.Warnings)...)
	return &Outcome{r, solved}, nil
}
