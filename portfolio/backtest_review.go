package portfolio

import (
	"context"
	"fmt"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// note keeps what review needs of a portfolio that is about to be traded into.
func (w *walk) note(c choice) {
	w.surprises.note(c.terms, c.X)
	if w.own.inCash() {
		return
	}
	w.tradable++
	switch {
	case c.idle():
		w.idle, w.lastIdle = w.idle+1, c
	case c.Turnover < tokenTurnover:
		w.token++
	}
}

// review adds the warnings of the whole walk. A delisting or a limit that drift
// has broken forces a trade at any cost, so one date in ten may have one.
func (w *walk) review(ctx context.Context, series pace.Pace) {
	w.Warnings = append(w.Warnings, w.surprises.warnings()...)
	if w.idle == 0 || 10*(w.idle+w.token) < 9*w.tradable {
		return
	}
	ctx, cancel := series.Within(ctx)
	defer cancel()
	dates := phrase.Count(w.tradable, "rebalancing")
	if w.mandate.Current == nil {
		dates += " after the first purchase"
	}
	lead := fmt.Sprintf("the holdings were left as they were at %d of %s; at the last of them, ", w.idle, dates)
	w.Warnings = append(w.Warnings, w.lastIdle.terms.idleWarning(ctx, lead, w.lastIdle.Result, nil, series.Options())...)
}
