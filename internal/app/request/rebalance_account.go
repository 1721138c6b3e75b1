package request

import (
	"fmt"
	"slices"
	"time"

	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// assemble makes an account of the settings and the files, and returns its report without a result.
func (c *rebalanceCommand) assemble(data *marketData, mandate portfolio.Mandate) (r report.Rebalance, err error) {
	s := c.statement
	defer func() { data.warnings = append(data.warnings, s.Warnings...) }()
	r = report.Rebalance{Account: account.Account{Withdraw: c.withdraw}, Rules: c.rules, Data: data.about}
	if err := c.checkOutsiders(data, mandate); err != nil {
		return r, err
	}
	if r.Account.Date, err = c.tradingDay(data); err != nil {
		return r, err
	}
	if r.Account.Prices, r.PricesFrom, err = c.prices(data, r.Account.Date); err != nil {
		return r, err
	}
	taxed := c.rules.Tax != nil
	if taxed {
		if err := s.ReadTaxLots(r.Account.Prices, r.Account.Date); err != nil {
			return r, err
		}
	}
	for _, lot := range s.Lots {
		own := account.Lot{Asset: lot.Asset, Shares: lot.Shares}
		if taxed {
			own.Basis, own.Acquired = new(lot.Basis), lot.Acquired
		}
		r.Account.Lots = append(r.Account.Lots, own)
	}
	r.Rules.Lots, r.Account.LossSold = map[string]float64{}, map[string]time.Time{}
	for _, row := range c.mandate.assetRows {
		_, kept := mandate.Assets[row.Name]
		if kept && row.Lot() > 0 {
			r.Rules.Lots[row.Name] = row.Lot()
		}
		if kept && !row.LossSold().IsZero() {
			r.Account.LossSold[row.Name] = row.LossSold()
		}
	}
	if len(r.Account.LossSold) > 0 && !taxed {
		data.warnings = append(data.warnings, mention("the column loss_sold of {assets} bars no purchase without {tax-rates}"))
	}
	if about := data.about; about.Periods > 0 && about.PeriodsPerYear == 0 && mandate.RiskAversion == 0 && !mandate.MaxReturn {
		data.warnings = append(data.warnings, mention("the history has no dates, so costs are weighed against one period's risk and not a year's; give {periods-per-year}"))
	}

	r.Statement.Source = describeFiles(c.holdingsFile)
	if s.Account != "" {
		r.Statement.Notes = []string{"account: " + s.Account}
	}
	for _, column := range s.Columns {
		r.Statement.Columns = append(r.Statement.Columns, report.Reading{Heading: column.Header, As: column.Meaning})
	}
	var notes []string
	r.Account.Cash, notes = c.cashOnHand(data)
	r.Statement.Notes = slices.Concat(r.Statement.Notes, notes, s.Remarks)
	return r, nil
}

// checkOutsiders refuses a holding that the data lacks, unless it is to be sold or kept.
func (c *rebalanceCommand) checkOutsiders(data *marketData, mandate portfolio.Mandate) error {
	const fates = "give it a row in {assets} with a max_weight of 0 to sell it, or a trade of none to keep it"
	for _, lot := range c.statement.Lots {
		switch rules := mandate.Assets[lot.Asset]; {
		case !data.outside[lot.Asset], rules.Trade == portfolio.TradeNone, rules.MaxWeight != nil && *rules.MaxWeight == 0:
		case data.dropped(lot.Asset):
			return errorf("%s: %q is held, but {exclude}, {missing} or {track} took it out of the assets; keep it in, or "+fates, c.statement.Where(lot.Line), lot.Asset)
		default:
			return errorf("%s: %q is held but missing from the data; add its data, or "+fates+"; if it is misspelt, %s",
				c.statement.Where(lot.Line), lot.Asset, market.Suggest(lot.Asset, data.market.Names()))
		}
	}
	return nil
}

// tradingDay returns the zero time if there is none and none is needed.
func (c *rebalanceCommand) tradingDay(data *marketData) (day time.Time, err error) {
	if c.date != "" {
		date, err := table.ParseDate(c.date, c.format)
		switch {
		case err != nil:
			return day, errorf("{date}: %w", err)
		case date.Unit > table.Day:
			return day, errorf("{date} is %q, which names no day: write it like 2024-01-31", c.date)
		}
		return date.WithoutClock().Time, nil
	}
	if last, err := table.ParseDate(data.about.Last, table.Format{}); err == nil && data.dated {
		day = lastDay(last)
	}
	for _, last := range data.closes { // a gap in one asset may have cost the others their last dates
		if !last.Date.Time.IsZero() && lastDay(last.Date).After(day) {
			day = lastDay(last.Date)
		}
	}
	if day.IsZero() && c.rules.Tax != nil {
		return day, errorf("{tax-rates} needs the day of trading, and the data has no dates: give it with {date}")
	}
	return day, nil
}

// lastDay returns the day on which a date ends, which may be a month.
func lastDay(d table.Date) time.Time { return d.WithoutClock().End().AddDate(0, 0, -1) }

// cashOnHand returns the setting, or else the sum of the file's rows of cash, and says which for each row.
func (c *rebalanceCommand) cashOnHand(data *marketData) (cash float64, notes []string) {
	verdict := "counted as cash"
	if c.cash != nil {
		verdict = mention("not counted, as {cash} gives all the cash")
	}
	for _, row := range c.statement.Cash {
		notes = append(notes, fmt.Sprintf("line %d, %s, %.2f: %s", row.Line, row.Label, row.Amount, verdict))
	}
	cash = c.statement.TotalCash()
	if c.cash == nil {
		return cash, notes
	}
	if cash != 0 && cash != *c.cash {
		data.warnf(mention("%s has %.2f in cash, which was not counted: {cash} stands for all the cash, so to deposit %.2f give %.2f"),
			c.statement.File, cash, *c.cash, cash+*c.cash)
	}
	return *c.cash, notes
}
