package portfolio

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var minWeight = &rule{
	name:   "min-weight",
	check:  checkSizes,
	stated: func(t *terms) bool { return slices.Max(t.minSizes()) > 0 },
	impose: func(t *terms, d *draft) {
		for j, size := range t.minSizes() {
			d.sizes[j].Lo = size
		}
	},
	words: func(t *terms) string { return sizeWords("at least", t.minSizes()) },
}

var maxWeight = &rule{
	name:   "max-weight",
	check:  func(t *terms) error { return nonNegative("max-weight", t.MaxWeight) },
	stated: func(t *terms) bool { return t.AllowShort || slices.Min(t.maxSizes()) < 1 },
	impose: func(t *terms, d *draft) {
		for j, size := range t.maxSizes() {
			d.sizes[j].Hi = size
		}
	},
	words: func(t *terms) string { return sizeWords("at most", t.maxSizes()) },
}

var maxShort = &rule{
	name: "max-short",
	check: func(t *terms) error {
		switch {
		case t.MaxShort == nil:
			return nil
		case *t.MaxShort > 0 && !t.AllowShort:
			return badSetting("max-short", "caps short positions, which are not allowed: add allow-short")
		}
		return nonNegative("max-short", *t.MaxShort)
	},
	stated: func(t *terms) bool { return t.AllowShort && t.MaxShort != nil },
	impose: func(t *terms, d *draft) {
		if d.mostShort = *t.MaxShort; d.mostShort > 0 {
			row := d.row("max-short", nil, t.forEach(-0.5)) // the short part of x is (|x| − x)/2
			row.Abs, row.Hi = &sets.L1{Weights: t.forEach(0.5)}, d.mostShort
		}
	},
	words: func(t *terms) string { return "be short by at most " + percent(*t.MaxShort) + " in all" },
	attainable: func(t *terms, others probe) string {
		best := others(func(p *model.Problem) {
			p.Objective, p.Penalty = &model.Quadratic{Linear: t.forEach(-0.5)}, sets.L1{Weights: t.forEach(0.5)}
		})
		return advise(best, "The other rules need short positions of at least %s.", "The other rules can be met with short positions of %s.", percentUp)
	},
}

func (t *terms) minSizes() []float64 {
	return t.perAsset(t.MinWeight, func(a Asset) *float64 { return a.MinWeight })
}

func (t *terms) maxSizes() []float64 {
	return t.perAsset(cmp.Or(t.MaxWeight, 1), func(a Asset) *float64 { return a.MaxWeight })
}

// perAsset returns each asset's own value of a setting, or else the common one.
func (t *terms) perAsset(common float64, own func(Asset) *float64) []float64 {
	values := t.forEach(common)
	for name, asset := range t.Assets {
		if v := own(asset); v != nil {
			values[t.position[name]] = *v
		}
	}
	return values
}

func checkSizes(t *terms) error {
	if err := nonNegative("min-weight", t.MinWeight); err != nil {
		return err
	}
	if most := cmp.Or(t.MaxWeight, 1); most > 0 && t.MinWeight > most {
		cure := "lower the one or raise the other"
		if t.MinWeight >= 1 {
			cure = fmt.Sprintf("for %g percent give %g", t.MinWeight, t.MinWeight/100)
		}
		return badSetting("min-weight", "is %s, above the max-weight of %s: %s", percent(t.MinWeight), percent(most), cure)
	}
	low, high := t.minSizes(), t.maxSizes()
	for j, name := range t.names {
		if _, listed := t.Assets[name]; !listed {
			continue
		}
		gives := fmt.Sprintf("gives %q a minimum weight of %s and a maximum of %s", name, percent(low[j]), percent(high[j]))
		if min(low[j], high[j]) < 0 || !check.IsFinite(low[j]+high[j]) {
			return badSetting("assets", "%s: give finite sizes, 0 or more", gives)
		}
		if low[j] > high[j] && high[j] > 0 {
			return badSetting("assets", "%s: lower the one or raise the other", gives)
		}
	}
	return nil
}

func sizeWords(side string, sizes []float64) string {
	least, most := slices.Min(sizes), slices.Max(sizes)
	if least == most {
		return fmt.Sprintf("put %s %s in each holding", side, percent(least))
	}
	return fmt.Sprintf("put %s %s to %s in each holding, depending on the asset", side, percent(least), percent(most))
}
