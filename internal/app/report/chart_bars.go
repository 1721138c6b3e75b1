package report

import (
	"html/template"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// A chartBar runs from zero to a value. It has no labels: it belongs in the row of
// a table, where a long name can wrap and the figure is exact.
type chartBar struct {
	Value  float64 // not drawn unless finite
	Tone   chartTone
	Limits []float64 // drawn as upright strokes

	scale span
}

// alignBars gives the bars one scale. It must be called before they are drawn.
func alignBars(bars []*chartBar) {
	var scale span
	for _, b := range bars {
		for _, v := range append(slices.Clone(b.Limits), b.Value) {
			if check.IsFinite(v) {
				scale = scale.with(v)
			}
		}
	}
	if scale.lo == scale.hi {
		scale.hi = 1
	}
	for _, b := range bars {
		b.scale = scale
	}
}

// HTML returns the bar, as wide as what holds it.
func (b *chartBar) HTML() (template.HTML, error) {
	view := struct {
		Tone              chartTone
		Zero, From, Width float64
		Limits            []float64
	}{Tone: b.Tone, Zero: b.scale.place(0)}
	if check.IsFinite(b.Value) {
		view.From = b.scale.place(min(b.Value, 0))
		view.Width = hundredths(b.scale.place(max(b.Value, 0)) - view.From)
	}
	for _, limit := range b.Limits {
		if check.IsFinite(limit) {
			view.Limits = append(view.Limits, b.scale.place(limit))
		}
	}
	return drawChart("bar", view)
}
