package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
)

// sizeRule owns MinWeight and MaxWeight, of the mandate and of each asset. The
// minimum is a buy-in threshold: it binds only a position that is held.
type sizeRule struct{}

func (sizeRule) check(t *terms) error {
	if err := refuse.Negative("min-weight", t.MinWeight); err != nil {
		return err
	}
	if most := cmp.Or(t.MaxWeight, 1); most > 0 && t.MinWeight > most {
		cure := "lower the one or raise the other"
		if t.MinWeight >= 1 {
			cure = fmt.Sprintf("for %g percent give %g", t.MinWeight, t.MinWeight/100)
		}
		return refuse.Setting("min-weight", "is %s, above the max-weight of %s: %s", wording.Percent(t.MinWeight), wording.Percent(most), cure)
	}
	low, high := t.minSizes(), t.maxSizes()
	for j, name := range t.names {
		if _, listed := t.Assets[name]; !listed {
			continue
		}
		gives := fmt.Sprintf("gives %q a minimum weight of %s and a maximum of %s", name, wording.Percent(low[j]), wording.Percent(high[j]))
		if min(low[j], high[j]) < 0 || !check.IsFinite(low[j]+high[j]) {
			return refuse.Setting("assets", "%s: give finite sizes, 0 or more", gives)
		}
		if low[j] > high[j] && high[j] > 0 {
			return refuse.Setting("assets", "%s: lower the one or raise the other", gives)
		}
	}
	return refuse.Negative("max-weight", t.MaxWeight)
}

func (sizeRule) constraints(t *terms) (made []*constraint) {
	low, high := t.minSizes(), t.maxSizes()
	if slices.Max(low) > 0 {
		made = append(made, newConstraint("min-weight", sizeDemand("at least", low), func(d *draft) {
			for j, size := range low {
				d.sizes[j].Lo = size
			}
		}).bindingIf(t.anyOfSize(low)))
	}
	if t.anyShorts() || !t.fullyInvested() || slices.Min(high) < 1 { // or else the budget implies it
		made = append(made, newConstraint("max-weight", sizeDemand("at most", high), func(d *draft) {
			for j, size := range high {
				d.sizes[j].Hi = size
			}
		}).bindingIf(t.anyOfSize(high)))
	}
	return made
}

func (sizeRule) describe(m Mandate, s *summary) {
	if text := wording.Range(nonzero(m.MinWeight), nonzero(m.MaxWeight), s.Percent); text != "" {
		s.add(onHoldings, "Position size", "%s, if held", text)
	}
	if own := m.countAssets(func(a Asset) bool { return a.MinWeight != nil || a.MaxWeight != nil }); own > 0 {
		s.add(onHoldings, "Own size limits", "for %s", phrase.Count(own, "asset"))
	}
}

func (sizeRule) restate(*Mandate, *date) {}

func (t *terms) minSizes() []float64 {
	return t.perAsset(t.MinWeight, func(a Asset) *float64 { return a.MinWeight })
}

func (t *terms) maxSizes() []float64 {
	return t.perAsset(cmp.Or(t.MaxWeight, 1), func(a Asset) *float64 { return a.MaxWeight })
}

func (t *terms) anyOfSize(sizes []float64) func(x []float64) bool {
	return func(x []float64) bool {
		return t.anyAsset(func(j int) bool { return x[j] != 0 && reached(math.Abs(x[j]), sizes[j], 0) })
	}
}

func sizeDemand(side string, sizes []float64) string {
	least, most := slices.Min(sizes), slices.Max(sizes)
	if least == most {
		return fmt.Sprintf("put %s %s in each holding", side, wording.Percent(least))
	}
	return fmt.Sprintf("put %s %s to %s in each holding, depending on the asset", side, wording.Percent(least), wording.Percent(most))
}
