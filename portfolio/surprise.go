package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// surprises collects what solves did that obeys the rules, but that their author
// is unlikely to have meant. One solve and a series of them get the same
// warnings, each once.
type surprises struct {
	// drifting says that the current weights are a backtest's, and not the user's.
	drifting bool

	solves        int
	ungrouped     map[string]bool
	mostUngrouped float64
	soldOut       map[string]bool
}

// note looks at the weights that a solve found, if it did.
func (s *surprises) note(t *terms, x []float64) {
	if x == nil {
		return
	}
	if s.solves == 0 {
		s.ungrouped, s.soldOut = map[string]bool{}, map[string]bool{}
	}
	s.solves++
	size := 0.0
	for _, j := range t.unclassified() {
		if x[j] != 0 {
			s.ungrouped[t.names[j]], size = true, size+math.Abs(x[j])
		}
	}
	s.mostUngrouped = max(s.mostUngrouped, size)
	least := t.minSizes()
	for j, current := range t.currentWeights() {
		asset := t.Assets[t.names[j]]
		takenForFloor := asset.MinWeight != nil && least[j] > 0 || !s.drifting && math.Abs(current) < least[j]
		if current != 0 && x[j] == 0 && takenForFloor && !isBarred(asset) {
			s.soldOut[t.names[j]] = true
		}
	}
}

// unclassified returns the gaps in a classification that has limits. Several
// groups that cover most assets are one, as sectors are; a list of a few assets to cap is not.
func (t *terms) unclassified() (assets []int) {
	if len(t.Groups) == 0 || len(t.members()) < 2 {
		return nil
	}
	for j, name := range t.names {
		if len(t.Assets[name].Groups) == 0 {
			assets = append(assets, j)
		}
	}
	if 2*len(assets) > len(t.names) {
		return nil
	}
	return assets
}

func (s *surprises) warnings() (warnings []string) {
	if len(s.ungrouped) > 0 {
		size := wording.Percent(roundUp(s.mostUngrouped))
		if s.solves > 1 {
			size = "up to " + size
		}
		warnings = append(warnings, fmt.Sprintf("%s of the portfolio is in no group (%s), where no limit on a group covers it; give each asset a group", size, someOf(s.ungrouped)))
	}
	if len(s.soldOut) > 0 {
		warnings = append(warnings, fmt.Sprintf("a minimum weight applies only to what is held, so it did not stop the sale of all of %s; "+
			"to keep a holding, give it a group of its own with a minimum weight, or a trade of buy", someOf(s.soldOut)))
	}
	return warnings
}

func someOf(set map[string]bool) string {
	const shown = 4
	names := slices.Sorted(maps.Keys(set))
	if len(names) > shown+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

// review adds the warnings of a single solve. charged is its problem if trading
// has a cost that the mandate does not know of, and otherwise nil.
func (t *terms) review(ctx context.Context, r *Result, charged *model.Problem, o ellzero.Options) {
	var s surprises
	s.note(t, r.X)
	r.Warnings = slices.Concat(r.Warnings, s.warnings(), t.idleWarning(ctx, "", r, charged, o))
}

// idleEffort is the part of a solve's budget that idleWarning may use.
const idleEffort = 0.1

// idleWarning says, after the lead, that costs stopped every trade, if r has none
// and a solve without costs does better. Only a result without trades pays for that solve.
func (t *terms) idleWarning(ctx context.Context, lead string, r *Result, charged *model.Problem, o ellzero.Options) []string {
	if !r.idle() || t.TradeCost == 0 && charged == nil || valueOr(t.MaxTrades, 1) == 0 || valueOr(t.MaxTurnover, 1) == 0 {
		return nil
	}
	free := *t
	free.TradeCost = 0
	best, err := free.search(ctx, ellzero.Options{Seed: o.Seed, Threads: o.Threads, Gap: worthTrading, SkipConflict: true, Effort: idleEffort * cmp.Or(o.Effort, 1)}, r.X)
	stopped := err == nil && best.Objective < r.Objective-worthTrading*math.Abs(r.Objective)-objectiveFloor
	finding := "no trade was found that gains enough to pay for its costs"
	switch {
	case stopped:
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		finding = "nothing is traded, perhaps because of the costs (the time limit left no room to check)"
	default:
		return nil
	}
	if t.MaxReturn || t.MaxSharpe {
		return []string{lead + finding}
	}
	aversion := cmp.Or(t.RiskAversion, 1)
	warning := lead + finding + "; to trade all the same, " + wording.RaiseAversion + " from " + wording.Number(aversion)
	if stopped && t.RiskTolerance == 0 && t.HoldingCost == 0 { // the gain is then in proportion to the aversion
		if charged == nil {
			charged = t.riskProblem()
		}
		if value, err := charged.Verify(best.X); err == nil && value > r.Objective {
			enough := aversion * (value - best.Objective) / (r.Objective - best.Objective)
			warning += " (at " + wording.Number(roundUp(enough)) + " a full rebalancing would pay)"
		}
	}
	return []string{warning}
}

// idle reports whether there is a portfolio, and it is the current one.
func (r *Result) idle() bool { return r.X != nil && len(r.Trades) == 0 }
