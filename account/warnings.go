package account

import (
	"fmt"
	"math"
	"strings"

	"github.com/ellzero/ellzero/internal/solve/wording"
)

// narrowCashWarning is for a search that found nothing. It says so if the range of
// cash is less than any lot, which few sets of orders hit and no bound rules out.
func (b *book) narrowCashWarning() []string {
	cheapest, room := math.Inf(1), b.maxCash()-b.MinCash
	for _, p := range b.positions {
		cheapest = min(cheapest, p.step.Size)
	}
	if b.Fractional || room >= cheapest {
		return nil
	}
	return []string{fmt.Sprintf("the cash left may vary by only %s, and orders come in steps of %s or more: raise max-cash, or add fractional",
		money(room*b.worth), money(cheapest*b.worth))}
}

// surprises tells of what obeys the rules, but is unlikely to have been meant.
func (b *book) surprises(orders []Order) (warnings []string) {
	if b.Tax != nil && b.Tax.Short < b.Tax.Long {
		warnings = append(warnings, fmt.Sprintf("the tax on short-term gains, %s, is below that on long-term ones, %s; if they are swapped, give the short-term rate first",
			wording.Percent(b.Tax.Short), wording.Percent(b.Tax.Long)))
	}
	var strangers []string
	for _, o := range orders {
		if _, listed := b.mandate.Benchmark[o.Asset]; b.mandate.Benchmark != nil && !listed && b.mandate.Current[o.Asset] == 0 {
			strangers = append(strangers, o.Asset)
		}
	}
	const shown = 5
	if len(strangers) > shown {
		strangers = append(strangers[:shown-1], fmt.Sprintf("%d more", len(strangers)-shown+1))
	}
	if strangers != nil {
		warnings = append(warnings, fmt.Sprintf("the orders buy what is neither held nor in the benchmark (%s); to prevent that, leave such assets out of the data",
			strings.Join(strangers, ", ")))
	}
	return warnings
}
