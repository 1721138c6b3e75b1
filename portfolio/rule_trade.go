package portfolio

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var maxTrades = &rule{
	name: "max-trades",
	check: func(t *terms) error {
		if t.MaxTrades == nil {
			return nil
		}
		return t.checkTrading("max-trades", float64(*t.MaxTrades), true)
	},
	stated: func(t *terms) bool { return t.MaxTrades != nil && *t.MaxTrades < len(t.names) },
	impose: func(t *terms, d *draft) { d.limit("max-trades", nil, t.held()).Max = *t.MaxTrades },
	words: func(t *terms) string {
		if *t.MaxTrades == 0 {
			return "make no trade"
		}
		return "make at most " + plural(*t.MaxTrades, "trade")
	},
	attainable: fewestTrades,
}

var minTrade = &rule{
	name:   "min-trade",
	check:  func(t *terms) error { return t.checkTrading("min-trade", t.MinTrade, t.MinTrade != 0) },
	stated: func(t *terms) bool { return t.MinTrade > 0 },
	impose: func(t *terms, d *draft) { d.minTrade = t.MinTrade },
	words:  func(t *terms) string { return "change a weight by at least " + percent(t.MinTrade) + " or not at all" },
}

var maxTurnover = &rule{
	name: "max-turnover",
	check: func(t *terms) error {
		if t.MaxTurnover == nil {
			return nil
		}
		return t.checkTrading("max-turnover", *t.MaxTurnover, true)
	},
	stated: func(t *terms) bool { return t.MaxTurnover != nil },
	impose: func(t *terms, d *draft) {
		row := d.row("max-turnover", nil, nil)
		row.Abs, row.Hi = new(t.traded(0.5)), *t.MaxTurnover
	},
	words: func(t *terms) string { return "have a turnover of at most " + percent(*t.MaxTurnover) },
	attainable: func(t *terms, others probe) string {
		best := others(func(p *model.Problem) { p.Penalty = t.traded(0.5) })
		return advise(best, "The other rules need a turnover of at least %s.", "The other rules can be met with a turnover of %s.", percentUp)
	},
}

// held returns the weight of each asset before trading, or nil if they are not given.
func (t *terms) held() []float64 {
	if t.current == nil && t.Current != nil {
		t.current = t.forEach(0)
		for name, w := range t.Current {
			t.current[t.position[name]] = w
		}
	}
	return t.current
}

func (t *terms) checkCurrent() error {
	for _, name := range slices.Sorted(maps.Keys(t.Current)) {
		if _, known := t.position[name]; !known {
			return badSetting("current", "names %q, which is not in the data: add its data, or remove it to count it as cash", name)
		}
		if w := t.Current[name]; !check.IsFinite(w) {
			return badSetting("current", "gives %q a weight of %v: give a finite number", name, w)
		}
	}
	return nil
}

// ErrNoCurrent is the Err of an [ellzero.SettingError] about a rule on trades
// in a mandate whose Current is nil.
var ErrNoCurrent = errors.New("needs the current weights: give them, as zeros for a first purchase")

func (t *terms) checkTrading(setting string, v float64, given bool) error {
	if given && t.Current == nil {
		return &ellzero.SettingError{Setting: setting, Err: ErrNoCurrent}
	}
	return nonNegative(setting, v)
}

// cashWarning points out current weights that are neither fully invested nor all cash.
func (t *terms) cashWarning() []string {
	if sum := floats.Sum(t.held()); sum != 0 && math.Abs(sum-1) > model.Tolerance {
		return []string{fmt.Sprintf("the current weights sum to %.10g%%, so the trades must also bring the total to 100%%", 100*sum)}
	}
	return nil
}

// traded returns price times the sum of the sizes of the changes, as a function of the weights.
func (t *terms) traded(price float64) sets.L1 {
	return sets.L1{Weights: t.forEach(price), Center: t.held()}
}

func (t *terms) turnover(x []float64) float64 {
	if t.Current == nil {
		return 0
	}
	return floats.Distance(x, t.held(), 1) / 2
}

// fewestTrades bisects on the limit, since a problem can bound the number of
// changes but not minimise it. The mandate's own limit is known to be too low.
func fewestTrades(t *terms, others probe) string {
	example := others(func(p *model.Problem) { p.Penalty = t.traded(1) })
	if example.X == nil {
		return ""
	}
	tooFew, enough := *t.MaxTrades, len(t.trades(example.X))
	for tooFew+1 < enough {
		most := (tooFew + enough) / 2
		r := others(func(p *model.Problem) { p.Limits = append(p.Limits, model.Limit{Center: t.held(), Max: most}) })
		switch {
		case r.X != nil:
			enough = len(t.trades(r.X))
		case r.Status == ellzero.Infeasible:
			tooFew = most
		default:
			return "The other rules can be met with " + plural(enough, "trade") + "."
		}
	}
	return "The other rules need at least " + plural(enough, "trade") + "."
}
