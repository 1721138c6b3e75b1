package account

import (
	"fmt"
	"math"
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
