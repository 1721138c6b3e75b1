package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// A header finds a table's columns by their exact names, since age^2 is not age2.
type header struct {
	t      *table.Table
	names  []string
	places map[string][]int
}

func newHeader(t *table.Table) header {
	h := header{t, make([]string, t.Width(0)), make(map[string][]int, t.Width(0))}
	for j := range h.names {
		if h.names[j] = t.Text(0, j); h.names[j] != "" {
			h.places[h.names[j]] = append(h.places[h.names[j]], j)
		}
	}
	return h
}

func (h header) has(name string) bool { return h.places[name] != nil }

// find returns the one column of a name; purpose says who asks for it.
func (h header) find(name, purpose string) (int, error) {
	switch places := h.places[name]; len(places) {
	case 0:
		return 0, h.unknown(name, purpose)
	case 1:
		return places[0], nil
	default:
		return 0, h.t.Errorf(0, places[1], "heads more than one column; give each its own name")
	}
}

func (h header) unknown(name, purpose string) error {
	cure := suggest(name, h.names)
	if !slices.ContainsFunc(indexRange(0, len(h.names)), func(j int) bool { return h.t.IsWord(0, j) }) {
		cure = fmt.Sprintf("line %d holds no names, so add a header above it", h.t.Line(0))
	}
	return fmt.Errorf("%s has no column %q %s; %s", h.t.Name, name, purpose, cure)
}

// listed returns which columns a setting names.
func (h header) listed(namedBy string, list []string) (map[int]bool, error) {
	set := map[int]bool{}
	for _, name := range splitNames(list, h.has) {
		if !h.has(name) {
			return nil, h.unknown(name, "for "+setting.Name(namedBy))
		}
		for _, j := range h.places[name] {
			set[j] = true
		}
	}
	return set, nil
}

// labelHeaders are what R, pandas and databases call a column of row names, as table.Key spells them.
var labelHeaders = []string{"rownames", "rowname", "unnamed0", "rowid", "id", "index"}

// hasRowNames reports whether the first column names the rows by its header:
// it has none, or a customary one above distinct cells that are not fractions.
func (h header) hasRowNames() bool {
	if h.names[0] == "" || !slices.Contains(labelHeaders, table.Key(h.names[0])) {
		return h.names[0] == ""
	}
	seen := map[string]bool{}
	for i := 1; i < h.t.Rows(); i++ {
		label := levelAt(h.t, i, 0)
		if seen[label] || h.t.IsNumber(i, 0) && strings.Contains(label, ".") {
			return false
		}
		seen[label] = true
	}
	return true
}

// suggest ends an error about an unknown name.
func suggest(name string, names []string) string {
	names = slices.DeleteFunc(slices.Clone(names), func(s string) bool { return s == "" })
	if k := slices.IndexFunc(names, func(s string) bool { return table.Key(s) == table.Key(name) }); k >= 0 {
		return fmt.Sprintf("did you mean %q?", names[k])
	}
	return "there are " + phrase.List(phrase.Quoted(names), 25, 25)
}

func some(items []string) string { return phrase.List(items, 6, 6) }

// indexRange returns from, …, to−1.
func indexRange(from, to int) []int {
	out := make([]int, 0, to-from)
	for i := from; i < to; i++ {
		out = append(out, i)
	}
	return out
}
