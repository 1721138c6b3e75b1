package design

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// A Column is a column of a table as a regression reads it.
type Column struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels,omitempty"` // of a text column; the first has no dummy
}

// Predictors returns the column's own name, or those of its dummies, as in "League=N".
func (c Column) Predictors() []string {
	if len(c.Levels) == 0 {
		return []string{c.Name}
	}
	var names []string
	for _, level := range c.Levels[1:] {
		names = append(names, c.Name+"="+level)
	}
	return names
}

// A field is a Column at its place in one table.
type field struct {
	Column
	index int
	text  bool
	gaps  int            // cells without a value
	code  map[string]int // the place of each level
}

func (s *field) setLevels(levels []string) {
	s.Levels, s.text, s.code = levels, true, make(map[string]int, len(levels))
	for k, level := range levels {
		s.code[level] = k
	}
}

// ordinaryWords mark a missing number, but among words they are as likely to
// be levels: no garage, or North Dakota.
var ordinaryWords = []string{"none", "nil", "nd", "nat"}

func (s *field) isMissing(t *table.Table, i int) bool {
	return t.IsMissing(i, s.index) && (!s.text || !slices.Contains(ordinaryWords, strings.ToLower(t.Text(i, s.index))))
}

// levelAt returns a cell as a level. All spellings of a number are one level,
// except that a code such as 007 keeps its zeros.
func levelAt(t *table.Table, i, j int) string {
	s := t.Text(i, j)
	if isCode := len(s) > 1 && s[0] == '0' && strings.Trim(s, "0123456789") == ""; isCode || !t.IsNumber(i, j) {
		return s
	}
	v, _ := t.Number(i, j) // it is one
	return strconv.FormatFloat(cmp.Or(v, 0), 'f', -1, 64)
}

// levels returns the distinct values in rows: numbers by size, then words by
// the alphabet. So the order of the rows does not choose the level without a dummy.
func (s *field) levels(t *table.Table, rows []int) []string {
	type rank struct {
		word        int
		value       float64
		text, level string
	}
	var ranks []rank
	seen := map[string]bool{}
	for _, i := range rows {
		level := levelAt(t, i, s.index)
		if seen[level] || s.isMissing(t, i) {
			continue
		}
		r := rank{word: 1, text: strings.ToLower(level), level: level}
		if t.IsNumber(i, s.index) {
			v, _ := t.Number(i, s.index)
			r = rank{value: v, level: level}
		}
		seen[level], ranks = true, append(ranks, r)
	}
	slices.SortFunc(ranks, func(p, q rank) int {
		return cmp.Or(cmp.Compare(p.word, q.word), cmp.Compare(p.value, q.value), strings.Compare(p.text, q.text), strings.Compare(p.level, q.level))
	})
	var levels []string
	for _, r := range ranks {
		levels = append(levels, r.level)
	}
	return levels
}

// lookalikes returns two levels that differ only in case, width or a closing full stop, if there are any.
func lookalikes(levels []string) (a, b string) {
	seen := map[string]string{}
	for _, level := range levels {
		key := table.Folded(level)
		if twin, ok := seen[key]; ok {
			return twin, level
		}
		seen[key] = level
	}
	return "", ""
}

// A census counts the kinds of cell in a column.
type census struct{ words, gaps int }

// takeCensus goes by rows, as the table is stored.
func takeCensus(t *table.Table) []census {
	counts := make([]census, t.Width(0))
	for i := 1; i < t.Rows(); i++ {
		for j := range counts {
			switch {
			case t.IsNumber(i, j):
			case t.IsMissing(i, j):
				counts[j].gaps++
			case t.IsWord(i, j):
				counts[j].words++
			}
		}
	}
	return counts
}

// checkText refuses a column with words in it that is more likely one of
// numbers with slips: unless words are the majority, and at least as varied.
func checkText(t *table.Table, j int, c census) error {
	numbers := t.Rows() - 1 - c.gaps - c.words
	if numbers == 0 {
		return nil
	}
	variety, first := map[string]bool{}, 0
	lead := 0 // of distinct words over distinct numbers
	for i := t.Rows() - 1; i > 0; i-- {
		step := -1
		if t.IsWord(i, j) {
			first, step = i, 1
		}
		if level := levelAt(t, i, j); !t.IsMissing(i, j) && !variety[level] {
			variety[level] = true
			lead += step
		}
	}
	if c.words > numbers && lead >= 0 {
		return nil
	}
	return t.Errorf(first, j, "is not a number, unlike %d of its column's cells; correct it, leave it blank if the value is missing, "+
		"or name the column in %s or %s", numbers, setting.Name("categorical"), setting.Name("exclude"))
}
