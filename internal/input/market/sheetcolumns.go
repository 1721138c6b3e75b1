package market

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// A sheetKind describes the named sheets of one purpose.
type sheetKind struct {
	keys    []string // the headers of the names, as table.Key spells them; the first is our own
	columns []sheetColumn
	meaning string // of the one column of a sheet without rules, for messages
	// rules makes an error of a header that looks like a rule, which must not be ignored.
	// Otherwise the sheet has one column to read, and takes the best header on offer.
	rules bool
	// unsummed says that the rows are not added up, so that "total" is a name like any other.
	unsummed bool
	// settle, if set, chooses among the headers before repeats are refused.
	settle func(*namedSheet) error
}

// A sheetColumn is a column that a kind of sheet reads.
type sheetColumn struct {
	name     string
	cells    cellType
	synonyms []string // as table.Key spells them, best first
	series   bool     // a lone column of such cells without a header is this one
	// words are what wordCells may hold: each entry is our own word, and then others for it.
	words [][]string
}

type cellType int

const (
	numberCells  cellType = iota // in the header's unit
	holdingCells                 // numbers that add up to the portfolio
	countCells                   // whole numbers
	labelCells                   // several to a cell, and in several columns or rows
	wordCells                    // one of the column's words
	factCells                    // numbers that the user named, and that set no rule of their own
	sizeCells                    // positive numbers in their own unit, such as prices
	dateCells                    // days
)

// word returns our own word for a cell's text, or "".
func (c *sheetColumn) word(text string) string {
	for _, spellings := range c.words {
		if slices.Contains(spellings, table.Key(text)) {
			return spellings[0]
		}
	}
	return ""
}

// A sheetTitle is what a header says of its column.
type sheetTitle struct {
	words, key string       // without the unit
	places     int          // by which the unit moves the decimal point
	column     *sheetColumn // nil for the names and for extra columns
	rank       int          // 0 for the column's own name, then by synonym
	guessed    bool         // as there was no header
}

func (k *sheetKind) title(header, unit string) sheetTitle {
	var t sheetTitle
	t.words, t.places = table.SplitUnit(header + " " + unit)
	if unit != "" {
		t.words, _ = table.SplitUnit(header)
	}
	t.key = table.Key(t.words)
	for n := range k.columns {
		c, key := &k.columns[n], t.key
		if c.cells == labelCells {
			key = strings.TrimRight(key, "s0123456789")
		}
		if rank := slices.IndexFunc(c.spellings(), func(s string) bool { return s == key || s == t.key }); rank >= 0 {
			t.column, t.rank = c, rank
		}
	}
	return t
}

func (c *sheetColumn) spellings() []string { return append([]string{table.Key(c.name)}, c.synonyms...) }

func (k *sheetKind) names() string {
	var names []string
	for _, c := range k.columns {
		names = append(names, c.name)
	}
	return strings.Join(names, ", ")
}

// hasHeader is false for a series that starts with its first entry. pandas heads
// an unnamed one with the label of its index, or nothing, and 0.
func (s *namedSheet) hasHeader() bool {
	last := s.Width(0) - 1
	first, value := s.Text(0, 0), s.Text(0, last)
	switch {
	case last == 0:
		return s.IsWord(0, 0) || s.kind.rules
	case last > 1, first == "", s.kind.title(first, "").column != nil, s.kind.title(value, "").column != nil:
		return true
	case s.known(first):
		return false
	}
	return value == "0" || s.IsWord(0, last) || slices.Contains(s.kind.keys, table.Key(first))
}

// findKey takes for the names the column that matches the data best. One with
// another header is taken only if those headed as names match nothing.
func (s *namedSheet) findKey() error {
	s.key = -1
	if s.Width(0) == 1 && !s.kind.rules {
		return nil
	}
	matches, rank := make([]int, len(s.headers)), make([]int, len(s.headers))
	var named, others []int
	for j, h := range s.headers {
		words := false
		for _, i := range s.rows {
			if s.known(s.nameIn(i, j)) {
				matches[j]++
				words = words || s.IsWord(i, j)
			}
		}
		rank[j] = slices.Index(s.kind.keys, h.key)
		lone := len(s.headers) == 2 && (s.headers[1-j].column != nil && !s.kind.rules || j == 0 && s.headers[1].column == nil)
		switch {
		case rank[j] >= 0:
			named = append(named, j)
		case h.column == nil && (words || lone || j == 0 && (matches[j] > 0 || h.key == "")):
			others = append(others, j)
		}
	}
	matching := func(j int) bool { return matches[j] > 0 }
	if len(named) == 0 || !slices.ContainsFunc(named, matching) && slices.ContainsFunc(others, func(j int) bool { return matching(j) && s.IsWord(s.Rows()-1, j) }) {
		named = others
	}
	if len(named) == 0 {
		return fmt.Errorf("%[1]s: there is no column %[2]s; add one with the %[2]ss' names", s.origin(0).Where(), s.kind.keys[0])
	}
	slices.SortStableFunc(named, func(a, b int) int { return (matches[b]-matches[a])*(len(s.kind.keys)+1) + rank[a] - rank[b] })
	s.key = named[0]
	for _, j := range named[1:] {
		for _, i := range s.rows {
			if a, b := s.name(i), s.nameIn(i, j); rank[s.key] != 0 && a != b && s.known(a) && s.known(b) && matches[j] == matches[s.key] {
				return fmt.Errorf("%s: the columns %q and %q both hold names from the data, here %q and %q; head the right one %s",
					s.origin(i).Where(), s.Text(0, s.key), s.Text(0, j), a, b, s.kind.keys[0])
			}
		}
	}
	return nil
}

// settleColumns leaves each number with one column, and accounts for all the others.
func (s *namedSheet) settleColumns() error {
	if err := s.readSeries(); err != nil {
		return err
	}
	if s.kind.settle != nil {
		if err := s.kind.settle(s); err != nil {
			return err
		}
	}
	read := s.columnsOf(numberCells, holdingCells, countCells, wordCells, factCells, sizeCells, dateCells)
	slices.SortStableFunc(read, func(a, b int) int { return s.headers[a].rank - s.headers[b].rank })
	taken := map[*sheetColumn]int{}
	for _, j := range read {
		h := &s.headers[j]
		switch best, repeated := taken[h.column]; {
		case !repeated:
			taken[h.column] = j
		case s.kind.rules || s.headers[best].rank == h.rank:
			return s.Errorf(0, j, "repeats the column %s, as %q does; remove one of them", h.column.name, s.Text(0, best))
		default:
			h.column = nil
		}
	}
	var skipped []string
	for j, h := range s.headers {
		switch {
		case j == s.key, h.column != nil, h.key == "" && j == 0, slices.Contains(remarkHeaders, h.key):
		case s.kind.rules && (h.key == "" || s.kind.resemblesRule(h) || s.resemblesWords(j)):
			return s.Errorf(0, j, "is not a known column; use %s, %s, or head it notes to have it skipped", s.kind.keys[0], s.kind.names())
		default:
			skipped = append(skipped, strconv.Quote(s.Text(0, j)))
		}
	}
	switch useful := len(read)+len(s.columnsOf(labelCells)) > 0; {
	case !useful && (len(skipped) > 0 || !s.kind.rules):
		return fmt.Errorf("%s: there is nothing to read in %s; it needs the columns %s and %s",
			s.origin(0).Where(), some(skipped), s.kind.keys[0], strings.ReplaceAll(s.kind.names(), ", ", " or "))
	case len(skipped) > 0:
		s.Notef("%s", unused(s.Text(0, s.key), skipped))
	}
	return nil
}

// unused tells of the skipped columns, and of the column of names if that has a header.
func unused(key string, skipped []string) string {
	note := "did not use " + strings.Join(skipped, ", ")
	if key == "" {
		return note
	}
	return fmt.Sprintf("took the names from %q and %s", key, note)
}

// readSeries gives a meaning to the only column beside the names, if its header does not.
func (s *namedSheet) readSeries() error {
	j := len(s.headers) - 1
	if j == s.key {
		j = 0
	}
	h := &s.headers[j]
	unnamed := h.key == "" || h.key == "0"
	if len(s.headers) > 2 || j == s.key || h.column != nil || !unnamed && s.kind.rules {
		return nil
	}
	text := s.kind.rules && !slices.ContainsFunc(s.rows, func(i int) bool { return s.IsNumber(i, j) })
	n := slices.IndexFunc(s.kind.columns, func(c sheetColumn) bool { return c.series && text == (c.cells == labelCells) })
	if n < 0 {
		return fmt.Errorf("%s: the second column has no header to say what it holds; head it with one of %s", s.Name, s.kind.names())
	}
	h.column, h.guessed = &s.kind.columns[n], true
	switch {
	case s.kind.rules:
		s.Notef("the second column has no header, and was read as %s", h.column.name)
	case !unnamed:
		s.Notes = append(s.Notes, fmt.Sprintf("%s has no column %s, so the column %q was read as %s", s.Name, h.column.name, s.Text(0, j), s.kind.meaning))
	}
	return nil
}

var (
	// remarkHeaders head free text, and are skipped without a word.
	remarkHeaders = strings.Fields("note notes remark remarks comment comments description")
	ruleWords     = regexp.MustCompile(`\b(min|max|mn\b|mx\b|lim(its?)?\b|bounds?\b|lower|upper|floor|ceiling|cap(s|ped)?\b|[lu]b\b|at (least|most)|` +
		`ban(ned)?\b|forbid|exclu|restrict|lock|frozen|allow|eligib)|(min|max|limit)\W*$|^\W*(side|trade|cur+)\W*$|\bwg?ts?\b|\bcur+\W*w`)
	// factWords only resemble a rule, as do "Market Cap" and "Max Drawdown".
	factWords = regexp.MustCompile(`(market|mkt|large|mid|small)\W*cap\w*|(max\w*\W*)?drawdown|currency|mining|vendor|factor`)
)

// resemblesWords reports whether column j is a column of words under a misspelt header.
// The header alone cannot tell, as "size" and "grade" are a slip away from "side" and "trade".
func (s *namedSheet) resemblesWords(j int) bool {
	return slices.ContainsFunc(s.kind.columns, func(c sheetColumn) bool {
		if c.cells != wordCells || phrase.EditDistance([]rune(s.headers[j].key), []rune(c.name)) > 2 {
			return false
		}
		filled := slices.DeleteFunc(slices.Clone(s.rows), func(i int) bool { return s.IsMissing(i, j) })
		return len(filled) > 0 && !slices.ContainsFunc(filled, func(i int) bool { return c.word(s.Text(i, j)) == "" })
	})
}

// resemblesRule reports whether an unknown header speaks of a limit, or is a slip away from a known one.
func (k *sheetKind) resemblesRule(h sheetTitle) bool {
	words := factWords.ReplaceAllString(h.words, " ")
	if slices.Contains(k.keys, h.key) {
		return false
	}
	have := []rune(table.Key(words))
	for _, c := range k.columns {
		if c.cells == wordCells || c.cells == factCells || c.name == "lot" { // too short to tell a slip from another word
			continue
		}
		for _, spelling := range c.spellings() {
			want := []rune(spelling)
			shuffled := slices.Equal(slices.Sorted(slices.Values(have)), slices.Sorted(slices.Values(want)))
			if shuffled || phrase.EditDistance(have, want) <= min(2, (len(want)-1)/3) {
				return true
			}
		}
	}
	return ruleWords.MatchString(words)
}
