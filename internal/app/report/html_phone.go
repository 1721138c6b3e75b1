package report

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// A page has no script to measure text, so room is counted in characters: digits
// of a table's font, which few letters exceed.
const (
	phoneRoom   = 48 // across a screen of 390 px
	cellPadding = 1
	barRoom     = 6
	shortName   = 14 // is kept on one line, and never given a line to itself
	fewRows     = 14 // are printed on one sheet
)

// What becomes of a column on a phone, as a class in the style sheet.
const (
	inLine     = ""
	ownLine    = " line"
	underneath = " under" // words and figures follow the row, each with its heading; a bar is left out
)

// A fittedGrid is a table with the layout that shows all of it on a phone.
type fittedGrid struct {
	*grid
	places []string
}

// Fitted lays the table out for a phone. Columns keep their place in the row while
// there is room, figures before bars and minor ones last. A long name gets a line above the
// row, and a bar with limits that has no room gets one below.
func (g *grid) Fitted() fittedGrid {
	f := fittedGrid{g, slices.Repeat([]string{underneath}, len(g.Columns))}
	room, ranks := phoneRoom, make([]int, len(g.Columns))
	for j, c := range g.Columns {
		switch {
		case c.is(barColumn) && slices.ContainsFunc(g.Rows, func(row []cell) bool { return row[j].Bar != nil && row[j].Bar.Limits != nil }):
			f.places[j], ranks[j] = ownLine, 2
		case c.is(barColumn):
			ranks[j] = 2
		case c.is(minor):
			ranks[j] = 1
		default:
			room -= g.room(j)
		}
	}
	if room < 0 && g.Columns[0].is(nameColumn) && g.room(0) > shortName+cellPadding {
		f.places[0], ranks[0] = ownLine, -1
	}
	room = phoneRoom
	for rank := range 3 {
		for j := range g.Columns {
			if need := g.room(j); ranks[j] == rank && (need <= room || j == 0) {
				f.places[j], room = inLine, room-need
			}
		}
	}
	return f
}

func (c column) is(kind columnKind) bool { return strings.Contains(string(c.Kind), string(kind)) }

// room is the least width of a column in which no figure wraps, and no text beyond a second line.
func (g *grid) room(j int) int {
	c := g.Columns[j]
	if c.is(barColumn) {
		return barRoom + cellPadding
	}
	width := min(longestWord(c.Heading), shortName)
	for _, row := range append(slices.Clip(g.Rows), g.Total) {
		if row == nil {
			continue
		}
		n := utf8.RuneCountInString(row[j].Text)
		if !c.is(numberColumn) && n > shortName {
			n = max(shortName, (n+1)/2, longestWord(row[j].Text))
		}
		width = max(width, n)
	}
	return width + cellPadding
}

func longestWord(text string) (n int) {
	for word := range strings.SplitSeq(text, " ") {
		n = max(n, utf8.RuneCountInString(word))
	}
	return n
}

// Class lists the classes of a column's cells.
func (f fittedGrid) Class(j int) string {
	return string(f.Columns[j].Kind) + f.places[j] + onlyIf(longestWord(f.Columns[j].Heading) > shortName, " wrap")
}

// Across counts the columns that stay in the row.
func (f fittedGrid) Across() int {
	return len(slices.DeleteFunc(slices.Clone(f.places), func(place string) bool { return place != inLine }))
}

// Short reports whether the table is printed in one piece.
func (f fittedGrid) Short() bool { return len(f.Rows) <= fewRows }

// Under returns the line that follows a row.
func (f fittedGrid) Under(row []cell) string {
	var parts []string
	for j, c := range row {
		if f.places[j] == underneath && c.Bar == nil && c.known() {
			parts = append(parts, Printable(f.Columns[j].Heading+":\u00a0"+c.Text))
		}
	}
	return strings.Join(parts, "\u00a0· ")
}
