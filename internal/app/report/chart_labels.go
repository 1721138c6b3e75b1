package report

import (
	"unicode/utf8"
)

// Widths in characters of a chart's font: that of a chart on a phone and on paper,
// with its margins, and that of the margin to the right of the plot.
const (
	phoneChart = 51
	paperChart = 90
	chartEdge  = 3

	longestLabel = 20
)

// An axisLabel is a tick on the horizontal axis.
type axisLabel struct {
	mark
	Crowded bool // its text is left out on a phone
}

// axisLabels thins the labels of ticks until they can be read. The margin is that on the left.
func axisLabels(ticks []mark, margin int) []axisLabel {
	labels := make([]axisLabel, len(ticks))
	for i, t := range ticks {
		if text := []rune(Printable(t.Text)); len(text) > longestLabel {
			t.Text = string(text[:longestLabel-1]) + "…"
		}
		labels[i].mark = t
	}
	for i, shown := range legible(labels, paperChart, margin) {
		labels[i].Text = onlyIf(shown, labels[i].Text)
	}
	for i, shown := range legible(labels, phoneChart, margin) {
		labels[i].Crowded = !shown
	}
	return labels
}

// legible picks every nth of the labels that stay on the page, with n the least at which no two touch.
func legible(labels []axisLabel, chartWidth, margin int) []bool {
	var fitting []int
	plot, extents := float64(chartWidth-margin-chartEdge), make([]span, len(labels))
	for i, l := range labels {
		centre, half := l.X/100*plot, float64(utf8.RuneCountInString(l.Text))/2
		extents[i] = span{centre - half, centre + half}
		if half > 0 && extents[i].lo >= -float64(margin+1) && extents[i].hi <= plot+chartEdge+1 { // 1 is the page's own margin
			fitting = append(fitting, i)
		}
	}
	for n := 1; ; n++ {
		shown, apart := make([]bool, len(labels)), true
		for k := 0; k < len(fitting); k += n {
			shown[fitting[k]] = true
			apart = apart && (k == 0 || extents[fitting[k]].lo >= extents[fitting[k-n]].hi+1)
		}
		if apart {
			return shown
		}
	}
}
