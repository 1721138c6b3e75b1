package design

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// A Column is a column of a table as a regression reads it.
type Column struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels,omitempty"` // of a text column
	// EveryLevel gives the first level a dummy too. Otherwise the intercept stands for it.
	EveryLevel bool `json:"every_level,omitempty"`
}

// baseline is the number of levels without a dummy.
func (c Column) baseline() int {
	if c.EveryLevel {
		return 0
	}
	return 1
}

// Predictors returns the column's own name, or those of its dummies, as in "League=N".
func (c Column) Predictors() []string {
	if len(c.Levels) == 0 {
		return []string{c.Name}
	}
	var names []string
	for _, level := range c.Levels[c.baseline():] {
		names = append(names, c.Name+"="+level)
	}
	return names
}

// A field is a Column at its place in one table.
type field struct {
	Column
	index int
	text  bool
	hasNA bool // NA is a level
	gaps  int  // cells without a value
	notes []string
	code  map[string]int // the place of each level
}

func (s *field) setLevels(levels []string) {
	s.Levels, s.text, s.code = levels, true, make(map[string]int, len(levels))
	s.hasNA = slices.Contains(levels, "NA")
	for k, level := range levels {
		s.code[level] = k
	}
}

// ordinaryWords mark a missing number, but among words they are as likely to
// be levels: no garage, or North Dakota.
var ordinaryWords = []string{"none", "nil", "nd", "nat"}

func (s *field) isMissing(t *table.Table, i int) bool {
	if !t.IsMissing(i, s.index) {
		return false
	}
	cell := t.Text(i, s.index)
	isLevel := s.text && slices.Contains(ordinaryWords, strings.ToLower(cell)) || s.hasNA && cell == "NA"
	return !isLevel
}

// The regions beside which NA is North America, and its other names, as table.Key spells them.
var (
	worldRegions = []string{"eu", "emea", "apac", "apj", "latam", "mena", "mea", "anz", "europe", "asia", "asiapacific"}
	northAmerica = []string{"northamerica", "america", "americas", "amer", "nam", "noram"}
)

// admitsNA reports whether NA is one more of these levels: a code of two
// capitals like all of them, as Namibia's is, or a region of the world.
func admitsNA(levels []string) bool {
	hasAny := func(keys []string) bool {
		return slices.ContainsFunc(levels, func(level string) bool { return slices.Contains(keys, table.Key(level)) })
	}
	isNoCode := func(level string) bool {
		return len(level) != 2 || strings.Trim(level, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != ""
	}
	return len(levels) > 0 && !slices.ContainsFunc(levels, isNoCode) || hasAny(worldRegions) && !hasAny(northAmerica)
}

// settleNA decides what NA means in a text column, and says so if it may be either.
func (s *field) settleNA(t *table.Table) (notes []string) {
	rows := indexRange(1, t.Rows())
	if !slices.ContainsFunc(rows, func(i int) bool { return t.IsMissing(i, s.index) && t.Text(i, s.index) == "NA" }) {
		return nil
	}
	if s.hasNA = admitsNA(s.levels(t, rows)); s.hasNA {
		return []string{fmt.Sprintf(`%s: "NA" was read as a level of %s, like its other codes; if it means missing, leave those cells blank`, t.Name, s.Name)}
	}
	if slices.ContainsFunc(rows, func(i int) bool { return t.IsWord(i, s.index) }) {
		return []string{fmt.Sprintf(`%s: "NA" was read as missing in %s; if it is a level, spell it out`, t.Name, s.Name)}
	}
	return nil
}

// levelAt returns a cell as a level. All spellings of a number are one level,
// except that a code such as 007 keeps its zeros.
func levelAt(t *table.Table, i, j int) string {
	s := t.Text(i, j)
	if isCode := len(s) > 1 && s[0] == '0' && strings.Trim(s, "0123456789") == ""; isCode || !t.IsNumber(i, j) {
		return s
	}
	v, _ := t.Number(i, j) // it is one
	return numberLevel(v)
}

func numberLevel(v float64) string { return strconv.FormatFloat(cmp.Or(v, 0), 'f', -1, 64) }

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
	if err := t.CheckColumn(j); err != nil {
		return err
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
