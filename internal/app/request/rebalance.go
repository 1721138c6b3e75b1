package request

import (
	"context"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/holdings"
	"github.com/ellzero/ellzero/internal/solve/defaults"
	"github.com/ellzero/ellzero/mps"
	"github.com/ellzero/ellzero/portfolio"
)

type rebalanceCommand struct {
	mandateCommand
	accountSettings
	export exportSettings

	statement *holdings.Statement // empty without a file
}

func (c *rebalanceCommand) describe() Command {
	c.mandate.ofAccount, c.output.orders, c.data.holdout.offered = true, true, true
	d := Command{Summary: "Turn an account's holdings into orders in whole shares", ManyInputs: true, report: report.Rebalance{}, preset: c.withSample,
		Sections: slices.Concat(
			[]Section{{"The account", c.holdingSettings()}, {"Orders and cash", c.orderSettings()}, {"Taxes", c.taxSettings()}},
			c.sections(),
			[]Section{
				{"Solving", c.solveSettings(accountMethods())},
				{OutputSection, c.output.Settings(report.Rebalance{})},
				{"To check with another solver", c.export.settings()},
			})}
	d.move("trade-cost", "fee").Help = "`COST` of trading as a share of each order's value, such as 0.1%; paid from cash"
	aversion := d.move("risk-aversion", "withdraw")
	aversion.Default = fmt.Sprintf("%d when tracking, else %d", defaults.AccountRiskAversion, defaults.AccountTotalRiskAversion)
	aversion.Help = "weigh a year's risk by `X` against costs and tax; raise it for less risk"
	d.Setting("sample").Help = mention("use a made-up taxable account, or with {holdings} or {cash} only the synthetic prices")
	d.Setting("assets").Help = "read `FILE` with the column asset and any of price, lot, loss_sold, min_weight, max_weight, group, trade and exposures; repeatable"
	d.Setting("max-trades").Help = "place at most `N` orders"
	d.Setting("buy-only").Help = "sell nothing"
	d.Setting("sell-only").Help = "buy nothing"
	for _, refused := range []string{"net", "allow-short", "max-short", "max-sharpe"} {
		d.Setting(refused).Hidden = true
	}
	d.Setting("gross").Hidden = true // without shorts it says what min-cash and max-cash do
	return d
}

func accountMethods() []string { return []string{"auto", "search", "exact"} }

func (c *rebalanceCommand) check() error {
	if c.mandate.Net != (portfolio.Range{}) {
		return errorf("{net} does not apply to an account, which pays its costs from cash: bound the cash left with {min-cash} and {max-cash}")
	}
	if err := c.mandateCommand.check(); err != nil {
		return err
	}
	return c.accountSettings.check()
}

// load reads the market and then the holdings, which the files of assets may name.
func (c *rebalanceCommand) load() (*marketData, error) {
	data, err := c.data.load()
	c.statement = new(holdings.Statement)
	if err != nil || c.holdingsFile == "" {
		return data, err
	}
	names := data.market.Names()
	if c.statement, err = holdings.Read(c.holdingsFile, holdings.Options{Format: c.format, Names: names, Account: c.accountName}); err != nil {
		return nil, err
	}
	data.outside = map[string]bool{}
	for _, lot := range c.statement.Lots {
		data.outside[lot.Asset] = true
	}
	for _, name := range names {
		delete(data.outside, name)
	}
	return data, nil
}

func (c *rebalanceCommand) run(ctx context.Context) (*Outcome, error) {
	if err := c.export.prepare(&c.solver); err != nil {
		return nil, err
	}
	data, mandate, err := c.read(ctx, c.load)
	if err != nil {
		return nil, err
	}
	told := len(data.warnings)
	r, err := c.assemble(data, mandate)
	c.Warn(data.warnings[told:]...)
	if err != nil {
		return nil, err
	}
	if c.export.path != "" {
		p, err := account.Problem(data.market, mandate, r.Account, r.Rules)
		if err != nil {
			return nil, asSettingError(err)
		}
		if err := c.exportModel(ctx, &c.export, &mps.Model{Name: "account", Problem: p}); err != nil {
			return nil, err
		}
	}

	rebalance := func(ctx context.Context, in *portfolio.Market, mandate portfolio.Mandate, o ellzero.Options) (*portfolio.Result, error) {
		result, err := account.Rebalance(ctx, in, mandate, r.Account, r.Rules, o)
		if err != nil {
			return nil, err
		}
		if in == data.market { // and not that of a holdout
			r.Result = result
		}
		return &result.Result, nil
	}
	if _, r.Holdout, err = c.solveAndHoldOut(ctx, data, mandate, rebalance); err != nil {
		return nil, err
	}
	r.Warnings = slices.Concat(data.warnings, c.tell(r.Warnings))
	return &Outcome{r, r.X != nil}, nil
}
