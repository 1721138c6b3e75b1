package request

import (
	"context"
	"slices"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/portfolio"
)

type portfolioCommand struct {
	mandateCommand
	export exportSettings
}

func (c *portfolioCommand) describe() Command {
	c.data.holdout.offered = true
	return Command{Summary: "Find the best portfolio with few holdings", ManyInputs: true, report: report.Portfolio{}, Sections: append(c.sections(),
		Section{"Solving", c.solveSettings(portfolioMethods())},
		Section{OutputSection, c.output.Settings(report.Portfolio{})},
		Section{"To check with another solver", c.export.settings()},
	)}
}

func portfolioMethods() []string { return methodsExcept("dpa") }

func (c *portfolioCommand) run(ctx context.Context) (*Outcome, error) {
	if err := c.export.prepare(&c.solver); err != nil {
		return nil, err
	}
	data, mandate, err := c.read(ctx, c.data.load)
	if err != nil {
		return nil, err
	}
	if err := c.exportPortfolio(ctx, data.market, mandate); err != nil {
		return nil, err
	}

	result, holdout, err := c.solveAndHoldOut(ctx, data, mandate, portfolio.Optimize)
	if err != nil {
		return nil, err
	}
	if result.X != nil && len(result.Holdings) == 0 {
		result.Warnings = append(result.Warnings, holdsNothing(mandate))
	}
	result.Warnings = slices.Concat(data.warnings, c.tell(result.Warnings))
	return &Outcome{report.Portfolio{Result: result, Mandate: mandate, Data: data.about, Holdout: holdout}, result.X != nil}, nil
}
