package portfolio

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// A rule owns some fields of a Mandate, and all that follows from them.
type rule interface {
	// check returns an *ellzero.SettingError if the fields make no sense. It may
	// rely on the checks of the rules listed before it.
	check(t *terms) error
	// constraints returns what the fields require of a portfolio, if anything.
	constraints(t *terms) []*constraint
	// describe puts the fields in words for a report.
	describe(m Mandate, s *summary)
	// restate adapts the fields to one date of a backtest. m starts as a shallow
	// copy of the caller's mandate: replace a map or a pointer, never write through it.
	restate(m *Mandate, on *date)
}

// rules is the one place where a rule is registered. A test fails for a field of
// Mandate that none of them describes.
var rules = []rule{
	currentRule{}, benchmarkRule{}, assetRule{}, groupRule{}, countRule{}, sizeRule{}, sideRule{}, shortRule{},
	returnRule{}, excessReturnRule{}, tradeCountRule{}, tradeSizeRule{}, turnoverRule{}, directionRule{},
	activeRule{}, concentrationRule{}, netRule{}, grossRule{}, exposureRule{}, objectiveRule{}, varianceCapRule{}, tailRule{},
}

// A constraint is the smallest part of a rule that a conflict can blame. Leaving
// one out of a problem must only ever admit more portfolios.
type constraint struct {
	setting  string
	group    string // "" if it is on the whole portfolio
	exposure string // "" unless it is on one
	demand   string // completes "a portfolio must …"
	impose   func(*draft)
	// advice, if set, says how near the other constraints can come to this one,
	// or returns "" if it cannot tell.
	advice func(others subsolver) string
	// binds, if set, reports whether the weights have reached the limit.
	binds func(x []float64) bool
}

func newConstraint(setting, demand string, impose func(*draft)) *constraint {
	return &constraint{setting: setting, demand: demand, impose: impose}
}

func (c *constraint) withAdvice(advice func(others subsolver) string) *constraint {
	c.advice = advice
	return c
}

func (c *constraint) bindingIf(binds func(x []float64) bool) *constraint {
	c.binds = binds
	return c
}

// reached reports whether a figure is at its limit. unit is the size of the
// figure's terms, or 0 if they do not cancel.
func reached(value, limit, unit float64) bool {
	return !math.IsInf(limit, 0) && math.Abs(value-limit) <= limitReached*max(math.Abs(limit), unit)
}

// name is as in Result.Conflict.
func (c *constraint) name() string {
	if c.group != "" {
		return "group " + c.group + " " + c.setting
	}
	return cmp.Or(c.exposure, c.setting)
}

// named words the constraints for a result. The total and the active limit on
// an exposure have one name, so they make one entry with both demands.
func named(constraints []*constraint) (rules []BindingRule) {
	for i, c := range constraints {
		if i > 0 && c.exposure != "" && c.exposure == constraints[i-1].exposure {
			rules[len(rules)-1].Demand += " and " + strings.TrimPrefix(c.demand, "have ")
			continue
		}
		rules = append(rules, BindingRule{Name: c.name(), Demand: c.demand})
	}
	return rules
}

func (t *terms) validate() error {
	for _, r := range rules {
		if err := r.check(t); err != nil {
			return err
		}
	}
	return nil
}

// constraints returns those on the whole portfolio and then those on each group.
// The search for a conflict tries to drop them in that order.
func (t *terms) constraints() []*constraint {
	var all []*constraint
	for _, r := range rules {
		all = append(all, r.constraints(t)...)
	}
	all = append(all, t.extensionConstraints()...)
	slices.SortStableFunc(all, func(a, b *constraint) int { return cmp.Compare(a.group, b.group) })
	return all
}
