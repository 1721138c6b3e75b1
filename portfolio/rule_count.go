package portfolio

import (
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// countRule owns MinAssets and MaxAssets, the cardinality constraints.
type countRule struct{}

func (countRule) check(t *terms) error {
	switch {
	case t.MaxAssets < 0:
		return refuse.Setting("max-assets", "is %d: give 1 or more, or 0 for any number", t.MaxAssets)
	case t.MinAssets < 0:
		return refuse.Setting("min-assets", "is %d: give 1 or more, or 0 for any number", t.MinAssets)
	case !t.countsUp():
		return nil
	case t.MinAssets > len(t.names):
		return refuse.Setting("min-assets", "is %d and the data has %s: lower it", t.MinAssets, phrase.Count(len(t.names), "asset"))
	case t.MaxAssets > 0 && t.MinAssets > t.MaxAssets:
		return refuse.Setting("min-assets", "is %d, above the max-assets of %d: lower the one or raise the other", t.MinAssets, t.MaxAssets)
	}
	low, high := t.minSizes(), t.maxSizes()
	for j, name := range t.names {
		switch {
		case low[j] > 0 || high[j] == 0:
		case t.Assets[name].MinWeight != nil:
			return refuse.Setting("assets", "gives %q a minimum weight of 0, so a speck of it would count towards min-assets: give a positive one", name)
		default:
			return refuse.Setting("min-weight", "must be positive beside min-assets, or a speck would count as a holding: give one, such as 1%%")
		}
	}
	return nil
}

func (countRule) constraints(t *terms) (made []*constraint) {
	if t.MaxAssets > 0 && t.MaxAssets < len(t.names) {
		demand := fmt.Sprintf("hold at most %d assets", t.MaxAssets)
		if t.MaxAssets == 1 {
			demand = "hold a single asset"
		}
		impose := func(d *draft) { d.limit("holdings", nil, nil).Max = t.MaxAssets }
		made = append(made, newConstraint("max-assets", demand, impose).withAdvice(t.fewestHoldings).bindingIf(holds(t.MaxAssets)))
	}
	if t.countsUp() {
		made = append(made, newConstraint("min-assets", "hold at least "+phrase.Count(t.MinAssets, "asset"), func(d *draft) {
			if d.has("min-weight") { // without it, weights of almost zero would make up any number
				d.limit("holdings", nil, nil).Min = t.MinAssets
			}
		}).bindingIf(holds(t.MinAssets)))
	}
	return made
}

func (countRule) describe(m Mandate, s *summary) {
	if text := wording.Range(nonzero(m.MinAssets), nonzero(m.MaxAssets), strconv.Itoa); text != "" {
		s.add(onHoldings, "Holdings", "%s", text)
	}
}

func (countRule) restate(*Mandate, *date) {}

// countsUp reports whether MinAssets asks for more than the net does.
func (m *Mandate) countsUp() bool {
	net := m.netRange().interval()
	return m.MinAssets > 1 || m.MinAssets == 1 && net.Lo <= 0 && net.Hi >= 0
}

func holds(count int) func(x []float64) bool {
	return func(x []float64) bool { return countHeld(x) == count }
}

func countHeld(x []float64) int { return floats.Count(func(w float64) bool { return w != 0 }, x) }

func (t *terms) fewestHoldings(others subsolver) string {
	best := others(func(p *model.Problem) { p.Costs = t.forEach(1) })
	return advise(best, "The other rules need at least %s.", "The other rules can be met with %s.", holdingCount)
}

func holdingCount(count float64) string { return phrase.Count(int(count), "holding") }
