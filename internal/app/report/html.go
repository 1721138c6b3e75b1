package report

import (
	"bytes"
	_ "embed"
	"errors"
	"html/template"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// illustrated is a Report that can also be a web page.
type illustrated interface {
	document() *document
}

// HasHTML reports whether [HTML] can write reports of r's type.
func HasHTML(r Report) bool {
	_, ok := r.(illustrated)
	return ok
}

var errNoHTML = errors.New("this command has no HTML report")

var (
	//go:embed html.css
	pageStyle string
	//go:embed html.tmpl
	pageMarkup   string
	pageTemplate = template.Must(template.New("").Funcs(template.FuncMap{
		"style":     func() template.CSS { return template.CSS(pageStyle + chartStyle) },
		"printable": Printable,
		"parts":     func(s string) []string { return strings.Split(s, " · ") },
	}).Parse(pageMarkup))
)

// A Style is what a file of a report takes from the request, beside the result.
type Style struct {
	Spelling setting.Spelling
	Title    string   // of a page; "" for the usual one
	Inputs   []string // paths, which a page names in its appendix alone
}

// HTML returns the report as one page that runs no script and loads nothing.
func HTML(r Report, style Style) ([]byte, error) {
	source, ok := r.(illustrated)
	if !ok {
		return nil, errNoHTML
	}
	d := source.document()
	d.divide(style)
	if title := strings.TrimSpace(style.Title); title != "" {
		d.Kind, d.Title = d.Title, title
	}
	var b bytes.Buffer
	err := pageTemplate.Execute(&b, d)
	return b.Bytes(), err
}

// A document is the content of a page. All its strings are plain text.
type document struct {
	Title, Subtitle string
	Kind            string // the usual title, where the user has chosen another
	Notice          string // what a reader must know before any figure
	Figures         []figure
	Finding         finding
	Sections        []section
	Caveat          string
	Rounding        string // replaces the usual words on rounding
	Appendix        []section

	files []figure
}

// A figure is a labelled value: a headline, or one of a list of facts.
type figure struct{ Label, Value, Unit string }

// A finding says in plain words what has been established.
type finding struct {
	Tone       chartTone
	Lead, Text string
}

type section struct {
	Heading string
	Blocks  []block
}

// A block has one field set.
type block struct {
	Text  string
	List  []string
	Facts []figure
	Plot  *chart
	Table *grid
}

// A grid is a table whose first column names the rows.
type grid struct {
	Columns []column
	Rows    [][]cell
	Total   []cell
	Narrow  bool // not stretched to the width of the page
}

type column struct {
	Heading string
	Kind    columnKind
}

// A columnKind is a list of classes in the style sheet.
type columnKind string

const (
	nameColumn   columnKind = "name"
	numberColumn columnKind = "number"
	barColumn    columnKind = "bars"
	wordsColumn  columnKind = "words"
	minor        columnKind = " minor" // added to a kind, makes it the first to leave the row on a phone
)

type cell struct {
	Text string
	Bar  *chartBar
}

func (d *document) add(heading string, blocks ...block) {
	d.Sections = append(d.Sections, section{heading, blocks})
}

// headline adds a figure unless its value is unknown.
func (d *document) headline(label, value, unit string) {
	if value != unknown {
		d.Figures = append(d.Figures, figure{label, value, unit})
	}
}

// row adds a row. Each entry is a string or a *chartBar.
func (g *grid) row(entries ...any) {
	cells := make([]cell, len(entries))
	for i, entry := range entries {
		if cells[i].Bar, _ = entry.(*chartBar); cells[i].Bar == nil {
			cells[i].Text = entry.(string)
		}
	}
	g.Rows = append(g.Rows, cells)
}

// block finishes a table: its bars get one scale, and the columns in which
// nothing is known are left out.
func (g *grid) block() block {
	var bars []*chartBar
	shown := grid{Rows: make([][]cell, len(g.Rows)), Narrow: g.Narrow}
	for j, heading := range g.Columns {
		known := false
		for _, row := range g.Rows {
			known = known || row[j].known()
		}
		if !known {
			continue
		}
		shown.Columns = append(shown.Columns, heading)
		for i, row := range g.Rows {
			shown.Rows[i] = append(shown.Rows[i], row[j])
			if row[j].Bar != nil {
				bars = append(bars, row[j].Bar)
			}
		}
		if g.Total != nil {
			shown.Total = append(shown.Total, g.Total[j])
		}
	}
	shown.Narrow = shown.Narrow || len(shown.Columns) <= 2
	alignBars(bars)
	return block{Table: &shown}
}

func (c cell) known() bool {
	if c.Bar != nil {
		return check.IsFinite(c.Bar.Value)
	}
	return c.Text != unknown && c.Text != ""
}

// signedBar returns a bar in the given tone, or in that of alarm if v is negative.
func signedBar(v float64, tone chartTone) *chartBar {
	if v < 0 {
		tone = alertTone
	}
	return &chartBar{Value: v, Tone: tone}
}

func capitalized(s string) string { return strings.ToUpper(s[:min(len(s), 1)]) + s[min(len(s), 1):] }
