package holdings

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A section is a header and the rows below it. An export may hold several: one
// for each account, or balances and transactions beside the positions.
type section struct {
	header  int
	titles  []title
	rows    []int
	caption string     // the lone cell above the header
	asset   string     // that the caption names, where no column does
	column  [roles]int // the best of each role, or -1
	width   int        // up to the last header
}

func (s *section) has(r role) bool { return s.column[r] >= 0 }

// findSections returns the sections that list positions.
func (r *reader) findSections() (positions []*section, err error) {
	var all []*section
	var open *section
	for i := range r.t.Rows() {
		s := r.sectionAt(i)
		switch {
		case s != nil:
			if open != nil && s.caption != "" && len(open.rows) > 0 {
				open.rows = open.rows[:len(open.rows)-1]
			}
			all, open = append(all, s), s
		case r.tag(i) == "Header":
			open = nil
		case open != nil && r.startsOtherTable(i):
			r.ignoreTable(i)
			open = nil
		case open != nil:
			open.rows = append(open.rows, i)
		}
	}
	var dealings []int
	for _, s := range all {
		if s.has(dealing) {
			dealings = append(dealings, r.t.Line(s.header))
			continue
		}
		if len(all) > 1 && !s.has(shares) && !s.has(price) { // amounts of money, such as balances
			r.ignoreTable(s.header)
			continue
		}
		if err := r.settle(s); err != nil {
			return nil, err
		}
		positions = append(positions, s)
	}
	switch {
	case len(positions) > 0:
		r.remarkOn(dealings, "transactions, with the rows below")
		return positions, nil
	case len(dealings) > 0:
		return nil, fmt.Errorf("%s: this lists transactions, not what is held; export the positions or the open tax lots instead", r.Where(dealings[0]))
	}
	return nil, fmt.Errorf("%s has no header that names a column of shares; head the columns asset and shares, and for taxes basis and acquired", r.File)
}

func (r *reader) ignoreTable(header int) {
	r.warnf("%s: ignored the table that starts here, which has no column of shares", r.Where(r.t.Line(header)))
}

// tag returns the second cell of a row. In a statement of many reports, as Interactive
// Brokers writes it, that is Header, Data or Total, and the first cell names the report.
func (r *reader) tag(i int) string { return r.t.Text(i, 1) }

// sectionAt returns the section that row i heads, or nil.
func (r *reader) sectionAt(i int) *section {
	if !r.isWordy(i) || r.tag(i) == "Data" || r.tag(i) == "Header" && !strings.HasSuffix(table.Key(r.t.Text(i, 0)), "openpositions") {
		return nil
	}
	s := &section{header: i, titles: make([]title, r.t.Width(i))}
	for j := range s.titles {
		if text := r.t.Text(i, j); text != "" && !strings.HasSuffix(text, ":") {
			s.titles[j], s.width = titleOf(text), j+1
		}
	}
	for k := range s.column {
		s.column[k] = append(withRole(s.titles, role(k)), -1)[0]
	}
	if !s.has(shares) && !s.has(amount) || len(r.filled(i)) < 2 && r.t.Text(i, 0) != "" {
		return nil
	}
	if i > 0 {
		if above := r.filled(i - 1); len(above) == 1 && !r.names.has(above[0]) {
			s.caption = above[0]
		}
	}
	return s
}

// filled returns the cells of row i that are not blank.
func (r *reader) filled(i int) (cells []string) {
	for j := range r.t.Width(i) {
		if text := r.t.Text(i, j); text != "" {
			cells = append(cells, text)
		}
	}
	return cells
}

func (r *reader) isWordy(i int) bool {
	for j := range r.t.Width(i) {
		if !r.t.IsWord(i, j) && !r.t.IsMissing(i, j) {
			return false
		}
	}
	return true
}

// startsOtherTable reports whether row i is a header that stands apart from the rows above.
func (r *reader) startsOtherTable(i int) bool {
	const fewestHeaders = 3
	cells := r.filled(i)
	return r.t.Line(i) > r.t.Line(i-1)+1 && r.isWordy(i) && len(cells) >= fewestHeaders && !slices.ContainsFunc(cells, r.names.has) &&
		!slices.ContainsFunc(cells, func(cell string) bool { return !strings.ContainsFunc(cell, unicode.IsLetter) })
}

var lotsCaption = pattern(`(?i)^(\S+) lot details\b`)

// captionedAsset returns the asset of a title such as "AAA Lot Details" just above the header, or "".
func (r *reader) captionedAsset(s *section) (asset string, line int) {
	const mostTitles = 4
	for i := s.header - 1; i >= max(s.header-mostTitles, 0) && len(r.filled(i)) < s.width; i-- {
		if named := lotsCaption().FindStringSubmatch(r.t.Text(i, 0)); named != nil && (r.names.has(named[1]) || tickerShape().MatchString(named[1])) {
			return named[1], r.t.Line(i)
		}
	}
	return "", 0
}

// settle chooses the columns of names and of shares.
func (r *reader) settle(s *section) error {
	for _, role := range []role{shares, unitCost, totalCost, cost, acquired} {
		if c := withRole(s.titles, role); len(c) > 1 && s.titles[c[0]].rank == s.titles[c[1]].rank {
			return r.t.Errorf(s.header, c[1], "repeats column %d; remove one of them", c[0]+1)
		}
	}
	switch {
	case s.has(shares) && !s.has(value):
		s.column[value] = s.column[amount]
	case s.has(shares):
	case s.has(value) && s.has(price):
		s.column[shares] = s.column[amount]
	default:
		return r.t.Errorf(s.header, s.column[amount], "may be shares or money; give the number of shares, and head it shares")
	}
	// The column that matches the data best has the names. One under an unknown header must match some.
	most := -1
	for _, j := range withRole(s.titles, symbol, description, unused) {
		matches := 0
		for _, i := range s.rows {
			if r.names.has(r.t.Text(i, j)) && (s.titles[j].role != unused || r.t.IsWord(i, j)) {
				matches++
			}
		}
		if matches > most && (s.titles[j].role != unused || matches > 0 && most <= 0) {
			s.column[symbol], most = j, matches
		}
	}
	switch asset, line := r.captionedAsset(s); {
	case s.has(symbol):
		r.explain(s, s.column[symbol], "asset")
	case asset != "":
		s.asset, s.caption = asset, ""
		r.remarkf("took the asset %s from line %d", asset, line)
	default:
		return fmt.Errorf("%s: there is no column of symbols; add one, headed asset", r.Where(r.t.Line(s.header)))
	}
	r.explain(s, s.column[shares], "shares")
	return nil
}
