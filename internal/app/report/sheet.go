package report

import (
	"slices"
	"strings"
)

// A sheet is a table that the text and the page both show. Its
// cells are plain text, and a column that is blank in every row is left out.
type sheet struct {
	columns []column
	rows    [][]string
	total   []string // nil for none
	narrow  bool
}

func (s *sheet) add(cells ...string) { s.rows = append(s.rows, cells) }

// entry adds a sum of money, unless it is zero.
func (s *sheet) entry(label string, c cents) {
	if c != 0 {
		s.add(label, c.String())
	}
}

// numbers returns columns of numbers. A heading that ends in ? is hidden on a phone.
func numbers(headings ...string) []column {
	columns := make([]column, len(headings))
	for i, heading := range headings {
		columns[i] = column{heading, numberColumn}
		if heading, optional := strings.CutSuffix(heading, "?"); optional {
			columns[i] = column{heading, numberColumn + minor}
		}
	}
	return columns
}

func newSheet(name string, rest ...column) sheet {
	return sheet{columns: append([]column{{name, nameColumn}}, rest...)}
}

// newLedger returns a sheet of a few figures, which a page does not stretch.
func newLedger(name string, headings ...string) sheet {
	s := newSheet(name, numbers(headings...)...)
	s.narrow = true
	return s
}

// onlyIf blanks a cell, and so a column, that does not apply.
func onlyIf(applies bool, cell string) string {
	if !applies {
		return ""
	}
	return cell
}

// sheet writes s, unless it has no rows.
func (p *page) sheet(s sheet) {
	headings := make([]string, len(s.columns))
	for i, c := range s.columns {
		headings[i] = c.Heading
	}
	rows := [][]string{headings}
	for _, row := range s.rows {
		cells := []string{row[0]} // a name stays as it is
		for _, cell := range row[1:] {
			cells = append(cells, untypeset.Replace(cell))
		}
		rows = append(rows, cells)
	}
	p.totalledTable(rows, slices.Clone(s.total))
}

func (s sheet) grid() grid {
	cells := func(row []string) (cells []cell) {
		for j, text := range row {
			if j > 0 && strings.HasPrefix(text, "-") {
				text = typeset(text)
			}
			cells = append(cells, cell{Text: text})
		}
		return cells
	}
	g := grid{Columns: s.columns, Total: cells(s.total), Narrow: s.narrow}
	for _, row := range s.rows {
		g.Rows = append(g.Rows, cells(row))
	}
	return g
}

// block returns s as a table, or nothing if it has no rows.
func (s sheet) block() block {
	if len(s.rows) == 0 {
		return block{}
	}
	g := s.grid()
	return g.block()
}
