package portfolio

import (
	"math"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// tradeCountRule owns MaxTrades.
type tradeCountRule struct{}

func (tradeCountRule) check(t *terms) error {
	if t.MaxTrades == nil {
		return nil
	}
	return t.checkTrading("max-trades", float64(*t.MaxTrades), true)
}

func (tradeCountRule) constraints(t *terms) []*constraint {
	if t.MaxTrades == nil || *t.MaxTrades >= len(t.names) {
		return nil
	}
	demand := "make at most " + phrase.Count(*t.MaxTrades, "trade")
	if *t.MaxTrades == 0 {
		demand = "make no trade"
	}
	impose := func(d *draft) { d.limit("max-trades", nil, t.currentWeights()).Max = *t.MaxTrades }
	binds := func(x []float64) bool { return len(t.trades(x)) == *t.MaxTrades }
	return []*constraint{newConstraint("max-trades", demand, impose).withAdvice(t.fewestTrades).bindingIf(binds)}
}

func (tradeCountRule) describe(m Mandate, s *summary) {
	if m.MaxTrades != nil {
		s.add(onTrades, "Trades", "at most %d", *m.MaxTrades)
	}
}

func (tradeCountRule) restate(m *Mandate, on *date) {
	if on.firstPurchase {
		m.MaxTrades = nil
	}
}

// fewestTrades bisects on the limit, since a problem can bound the number of
// changes but not minimise it. The mandate's own limit is known to be too low.
func (t *terms) fewestTrades(others subsolver) string {
	example := others(func(p *model.Problem) { p.Penalty = t.traded(1) })
	if example.X == nil {
		return ""
	}
	tooFew, enough := *t.MaxTrades, len(t.trades(example.X))
	for tooFew+1 < enough {
		most := (tooFew + enough) / 2
		r := others(func(p *model.Problem) {
			p.Limits = append(p.Limits, model.Limit{Center: t.currentWeights(), Max: most})
		})
		switch {
		case r.X != nil:
			enough = len(t.trades(r.X))
		case r.Status == ellzero.Infeasible:
			tooFew = most
		default:
			return "The other rules can be met with " + phrase.Count(enough, "trade") + "."
		}
	}
	return "The other rules need at least " + phrase.Count(enough, "trade") + "."
}

// tradeSizeRule owns MinTrade.
type tradeSizeRule struct{}

func (tradeSizeRule) check(t *terms) error {
	return t.checkTrading("min-trade", t.MinTrade, t.MinTrade != 0)
}

func (tradeSizeRule) constraints(t *terms) []*constraint {
	if t.MinTrade == 0 {
		return nil
	}
	demand := "change a weight by at least " + wording.Percent(t.MinTrade) + " or not at all"
	current := t.currentWeights()
	impose := func(d *draft) {
		d.narrowings = append(d.narrowings, func(j int, open sets.Domain) sets.Domain { return reachable(open, current[j], t.MinTrade) })
	}
	binds := func(x []float64) bool {
		return t.anyAsset(func(j int) bool { return reached(math.Abs(x[j]-current[j]), t.MinTrade, 0) })
	}
	return []*constraint{newConstraint("min-trade", demand, impose).bindingIf(binds)}
}

func (tradeSizeRule) describe(m Mandate, s *summary) {
	if m.MinTrade > 0 {
		s.add(onTrades, "Trade size", "at least %s, if traded", s.Percent(m.MinTrade))
	}
}

func (tradeSizeRule) restate(m *Mandate, on *date) {
	if on.firstPurchase {
		m.MinTrade = 0
	}
}

// turnoverRule owns MaxTurnover.
type turnoverRule struct{}

func (turnoverRule) check(t *terms) error {
	if t.MaxTurnover == nil {
		return nil
	}
	return t.checkTrading("max-turnover", *t.MaxTurnover, true)
}

func (turnoverRule) constraints(t *terms) []*constraint {
	if t.MaxTurnover == nil {
		return nil
	}
	impose := func(d *draft) {
		row := d.row("max-turnover", nil, nil)
		row.Abs, row.Hi = new(t.traded(0.5)), *t.MaxTurnover
	}
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Penalty = t.traded(0.5) })
		return advise(best, "The other rules need a turnover of at least %s.", "The other rules can be met with a turnover of %s.", percentUp)
	}
	binds := func(x []float64) bool { return reached(t.turnover(x), *t.MaxTurnover, 1) }
	return []*constraint{newConstraint("max-turnover", "have a turnover of at most "+wording.Percent(*t.MaxTurnover), impose).withAdvice(advice).bindingIf(binds)}
}

func (turnoverRule) describe(m Mandate, s *summary) {
	if m.MaxTurnover != nil {
		s.add(onTrades, "Turnover", "at most %s, one way", s.Percent(*m.MaxTurnover))
	}
}

// Reinvesting the proceeds of forced sales does not count against the cap.
func (turnoverRule) restate(m *Mandate, on *date) {
	switch {
	case on.firstPurchase:
		m.MaxTurnover = nil
	case m.MaxTurnover != nil:
		m.MaxTurnover = new(*m.MaxTurnover + math.Abs(on.proceeds)/2)
	}
}
