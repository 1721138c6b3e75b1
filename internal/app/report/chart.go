package report

import (
	_ "embed"
	"html/template"
	"strings"
)

// Charts and bars are inline SVG, for pages without scripts. Positions are
// percentages and sizes are pixels, so a chart fills any width while its text
// and strokes keep their size.
var (
	//go:embed chart.css
	chartStyle string
	//go:embed chart.tmpl
	chartMarkup    string
	chartTemplates = template.Must(template.New("").Parse(chartMarkup))
)

// A chartTone is the colour of a series or a bar.
type chartTone int

// The tones. Each but the first has its own pattern of dashes,
// so that lines can be told apart in black and white.
const (
	primaryTone chartTone = iota
	secondTone
	mutedTone
	alertTone
)

func (t chartTone) String() string { return [...]string{"primary", "second", "muted", "alert"}[t] }

// drawChart runs a template. Its output is safe, since html/template has escaped it.
func drawChart(name string, data any) (template.HTML, error) {
	var b strings.Builder
	err := chartTemplates.ExecuteTemplate(&b, name, data)
	return template.HTML(b.String()), err
}
