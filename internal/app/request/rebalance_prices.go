package request

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/phrase"
)

// A quote is a price, or 0, and where it stands.
type quote struct {
	price  float64
	source string // in a few words
	where  string // starts a message; "" for a history
}

// gap returns the factor by which two quotes differ, or 1 if one is absent.
func (q quote) gap(other quote) float64 {
	if q.price == 0 || other.price == 0 {
		return 1
	}
	return max(q.price/other.price, other.price/q.price)
}

// prices returns the price of every asset and holding, and says where they are from:
// the files of assets, or else the history, or else the file of holdings.
func (c *rebalanceCommand) prices(data *marketData, day time.Time) (prices map[string]float64, from string, err error) {
	if err := c.checkCurrencies(data); err != nil {
		return nil, "", err
	}
	given, brokers, names := map[string]quote{}, map[string]quote{}, data.market.Names()
	for _, row := range c.mandate.assetRows {
		at := row.Of("price", "")
		given[row.Name] = quote{row.Price(), describeFiles(at.File), at.Where()}
	}
	for _, lot := range c.statement.Lots {
		if _, seen := brokers[lot.Asset]; !seen && data.outside[lot.Asset] {
			names = append(names, lot.Asset)
		}
		if brokers[lot.Asset].price == 0 {
			brokers[lot.Asset] = quote{lot.Price, describeFiles(c.holdingsFile), c.statement.Where(lot.Line)}
		}
	}
	prices = make(map[string]float64, len(names))
	var sources, lacking, stale, doubts []string
	for _, name := range names {
		last := data.closes[name]
		closed := quote{price: last.Price, source: "the last close of the history"}
		quotes := slices.DeleteFunc([]quote{given[name], closed, brokers[name]}, func(q quote) bool { return q.price == 0 })
		if len(quotes) == 0 {
			lacking = append(lacking, name)
			continue
		}
		used := quotes[0]
		prices[name] = used.price
		if !slices.Contains(sources, used.source) {
			sources = append(sources, used.source)
		}
		if used == closed && !last.Date.Time.IsZero() && day.Sub(lastDay(last.Date)).Abs() > staleClose {
			stale = append(stale, fmt.Sprintf("%s (%s)", name, last.Date))
		}
		// The history alone may be in other units, if the files of assets and of holdings agree.
		if other := quotes[len(quotes)-1]; used.gap(other) >= oddPriceGap {
			doubt := priceDoubt(name, used, other)
			if used.gap(other) >= wildPriceGap && !c.trustPrices {
				return nil, "", errorf("%s, or go on with {trust-prices}", doubt)
			}
			doubts = append(doubts, doubt)
		}
	}
	const whole, shown = 4, 3
	if len(lacking) > 0 {
		return nil, "", errorf("there is no price for %s; give each in the column price of {assets}", phrase.List(lacking, whole, shown))
	}
	data.warnings = append(data.warnings, doubts[:min(len(doubts), shown)]...)
	if len(doubts) > shown {
		data.warnf("the prices of %s differ likewise", phrase.Count(len(doubts)-shown, "more asset"))
	}
	if len(stale) > 0 {
		data.warnf(mention("the last close is far from the day of trading, %s, for %s; give the day's prices in the column price of {assets}"),
			day.Format(time.DateOnly), phrase.List(stale, whole, shown))
	}
	return prices, strings.Join(sources, " and "), nil
}

// priceDoubt says that the price in use is far from another.
func priceDoubt(name string, used, other quote) string {
	const penceInPound = 100
	cause := "a split, a stale file or another currency"
	if gap := used.gap(other); gap > penceInPound/oddPriceGap && gap < penceInPound*oddPriceGap {
		cause = "pence against pounds"
	}
	here, there := used, other
	if used.where == "" {
		here, there = other, used
	}
	return fmt.Sprintf(mention("%s: the price of %q is %.6g, but %.6g in %s, and orders would use %.6g; look for %s, and give the right price in the column price of {assets}"),
		here.where, name, here.price, there.price, there.source, used.price, cause)
}

// checkCurrencies refuses holdings in several currencies, whose sum would mean nothing.
func (c *rebalanceCommand) checkCurrencies(data *marketData) error {
	found := c.statement.Currencies
	if len(found) < 2 {
		return nil
	}
	mixed := fmt.Sprintf("%s is in %s, but line %d is in %s", c.statement.Where(found[1].Line), found[1].Code, found[0].Line, found[0].Code)
	if !c.trustPrices {
		return errorf("%s; convert prices, costs and cash to one currency, and remove the names of the currencies or add {trust-prices}", mixed)
	}
	data.warnf("%s; nothing was converted", mixed)
	return nil
}
