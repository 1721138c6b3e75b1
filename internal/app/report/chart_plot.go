package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// A chart draws series against two axes. Earlier series lie on top.
type chart struct {
	Title  string // for readers who cannot see it
	X, Y   chartAxis
	Series []chartSeries
	Low    bool // about half the usual height
}

// A chartSeries is a set of points that are drawn alike.
type chartSeries struct {
	Name   string // in the legend; "" leaves it out
	Shape  chartShape
	Tone   chartTone
	Points []chartPoint // one that is not finite is left out, and breaks a line
}

// A chartPoint is a pair of values. A mark shows its Note under the pointer.
type chartPoint struct {
	X, Y float64
	Note string
}

func (p chartPoint) finite() bool { return check.IsFinite(p.X) && check.IsFinite(p.Y) }

// A chartShape says how a series is drawn.
type chartShape int

// The shapes.
const (
	asLine  chartShape = iota
	asSteps            // each value holds until the next
	asDots
	asRings
)

// A layer is a series, and a mark is a point or a tick, in percentages from the top left.
type (
	layer struct {
		chartSeries
		Path  string
		Marks []mark
	}
	mark struct {
		X, Y float64
		Text string
	}
)

func (l layer) Hollow() bool { return l.Shape == asRings }

// Radius is in pixels. A ring shows around a dot in the same place.
func (l layer) Radius() float64 {
	if l.Hollow() {
		return 5.5
	}
	return 3
}

// HTML returns the plot with its legend, or nothing if it has no finite point.
func (p chart) HTML() (template.HTML, error) {
	xs, ys := emptySpan, emptySpan
	var shown []chartSeries
	for _, s := range p.Series {
		for _, point := range s.Points {
			if point.finite() {
				xs, ys = xs.with(point.X), ys.with(point.Y)
			}
		}
		if slices.ContainsFunc(s.Points, chartPoint.finite) {
			shown = append(shown, s)
		}
	}
	if shown == nil {
		return "", nil
	}
	xs, xTicks := p.X.fit(xs)
	ys, yTicks := p.Y.fit(ys)
	ys.lo, ys.hi = ys.hi, ys.lo // SVG counts downwards

	view := struct {
		chart
		XTicks         []axisLabel
		YTicks         []mark
		Margin         int // in digits
		Legend, Layers []layer
	}{chart: p, Margin: 4}
	for _, t := range yTicks {
		view.YTicks = append(view.YTicks, mark{Y: ys.place(t.value), Text: t.label})
		view.Margin = max(view.Margin, utf8.RuneCountInString(t.label))
	}
	view.Margin += 2
	var along []mark
	for _, t := range xTicks {
		along = append(along, mark{X: xs.place(t.value), Text: t.label})
	}
	view.XTicks = axisLabels(along, view.Margin)
	for _, s := range shown {
		l := s.layer(xs, ys)
		view.Layers = append(view.Layers, l)
		if s.Name != "" {
			view.Legend = append(view.Legend, l)
		}
	}
	slices.Reverse(view.Layers)
	return drawChart("plot", view)
}

func (s chartSeries) layer(xs, ys span) layer {
	l := layer{chartSeries: s}
	var path strings.Builder
	for i, p := range s.Points {
		x, y := xs.place(p.X), ys.place(p.Y)
		switch {
		case !p.finite():
		case s.Shape == asDots || s.Shape == asRings:
			l.Marks = append(l.Marks, mark{x, y, p.Note})
		case i == 0 || !s.Points[i-1].finite():
			fmt.Fprintf(&path, "M%g %gh0", x, y) // h0 shows a lone point
		case s.Shape == asSteps:
			fmt.Fprintf(&path, "H%gV%g", x, y)
		default:
			fmt.Fprintf(&path, "L%g %g", x, y)
		}
	}
	l.Path = path.String()
	return l
}
