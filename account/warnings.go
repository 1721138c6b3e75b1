package account

import (
	"context"
	"fmt"
	"math"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
)

// idleWarning is for a result without orders. It says so if there would be some without costs and tax.
func (b *book) idleWarning(ctx context.Context, p *model.Problem, idle float64, o ellzero.Options) []string {
	if b.costs == nil && b.taxes == nil {
		return nil
	}
	free := *p
	free.Terms, free.Penalty = nil, nil
	r, err := ellzero.Solve(ctx, &free, aside(o, worthTrading))
	if err != nil || r.Objective >= idle-worthTrading*math.Abs(idle)-objectiveFloor {
		return nil
	}
	if b.mandate.MaxReturn {
		return []string{"no order was found that adds enough return to pay its costs and tax"}
	}
	return []string{"no order was found that removes enough risk to pay its costs and tax: to trade all the same, raise risk-aversion"}
}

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
