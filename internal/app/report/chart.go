// Package chart draws plots and bars as inline SVG for pages without scripts.
//
// Positions are percentages and sizes are pixels, so a chart fills any width
// while its text and strokes keep their size. A page must include [Style].
package chart

import (
	_ "embed"
	"html/template"
	"strings"
)

var (
	//go:embed chart.css
	style string
	//go:embed chart.tmpl
	markup    string
	templates = template.Must(template.New("").Parse(markup))
)

// Style returns the style sheet of every chart.
func Style() template.CSS { return template.CSS(style) }

// A Tone is the colour of a series or a bar.
type Tone int

// The tones. Lines in the Second and Muted tones are also dashed and dotted,
// so that they can be told apart in black and white.
const (
	Primary Tone = iota
	Second
	Muted
	Alert
)

func (t Tone) String() string { return [...]string{"primary", "second", "muted", "alert"}[t] }

// render runs a template. Its output is safe, since html/template has escaped it.
func render(name string, data any) (template.HTML, error) {
	var b strings.Builder
	err := templates.ExecuteTemplate(&b, name, data)
	return template.HTML(b.String()), err
}
