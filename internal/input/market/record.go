package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/table"
)

// An Origin is a line of a file.
type Origin struct {
	File string
	Line int
}

// Where starts a message about the line.
func (o Origin) Where() string { return fmt.Sprintf("%s: line %d", o.File, o.Line) }

// A Record is what the sheets of one kind say of one name. Its Origin is the first mention.
type Record struct {
	Name string
	Origin
	numbers map[string]float64   // by column
	labels  map[string][]string  // by column
	days    map[string]time.Time // by column; nil if there are none
	origins map[[2]string]Origin
}

// Of returns the origin of a column's number, or of one of its labels.
func (r Record) Of(column, label string) Origin {
	return cmp.Or(r.origins[[2]string{column, label}], r.Origin)
}

// number returns nil for a blank.
func (r Record) number(column string) *float64 {
	if v, ok := r.numbers[column]; ok {
		return &v
	}
	return nil
}

// word returns "" for a blank.
func (r Record) word(column string) string { return strings.Join(r.labels[column], "") }

// readSheets merges files of one kind into a record for each name, in the order of
// first mention. known tells the names in the data. The notes say what was assumed or skipped.
func readSheets(paths []string, f table.Format, kind *sheetKind, known func(string) bool) (records []*Record, notes []string, err error) {
	byName := map[string]*Record{}
	for _, path := range paths {
		s, err := openSheet(path, f, kind, known)
		if err != nil {
			return nil, nil, err
		}
		lines := map[string]int{}
		for _, i := range s.rows {
			name := s.name(i)
			if name == "" {
				return nil, nil, s.Errorf(i, s.key, "should be a name; fill it in")
			}
			r := byName[name]
			if r == nil {
				r = &Record{name, s.origin(i), map[string]float64{}, map[string][]string{}, nil, map[[2]string]Origin{}}
				byName[name], records = r, append(records, r)
			}
			if added := s.addLabels(i, r); lines[name] > 0 && !added {
				return nil, nil, s.Errorf(i, s.key, "is repeated from line %d; merge the two rows, or remove one of them", lines[name])
			}
			lines[name] = cmp.Or(lines[name], s.Line(i))
			if err := cmp.Or(s.addNumbers(i, r), s.addWords(i, r)); err != nil {
				return nil, nil, err
			}
		}
		if err := s.addDays(byName); err != nil {
			return nil, nil, err
		}
		notes = append(notes, s.Notes...)
	}
	return records, notes, nil
}

// addLabels reports whether row i gave r a label that it lacked.
func (s *namedSheet) addLabels(i int, r *Record) (added bool) {
	for _, j := range s.columnsOf(labelCells) {
		if s.IsMissing(i, j) && s.Text(i, j) != "NA" { // North America
			continue
		}
		column := s.headers[j].column.name
		for _, label := range strings.FieldsFunc(unguarded(s.Text(i, j)), func(r rune) bool { return r == ';' || r == '|' }) {
			at := [2]string{column, strings.TrimSpace(label)}
			earlier, has := r.origins[at]
			if at[1] == "" || earlier.File == s.Name && earlier.Line <= s.Line(i) {
				continue
			}
			if !has {
				r.labels[column] = append(r.labels[column], at[1])
			}
			r.origins[at], added = s.origin(i), true
		}
	}
	return added
}

// addWords gives r the words of row i. One that it has already may not change.
func (s *namedSheet) addWords(i int, r *Record) error {
	for _, j := range s.columnsOf(wordCells) {
		c := s.headers[j].column
		switch word, earlier := c.word(s.Text(i, j)), r.word(c.name); {
		case word == "" && s.IsMissing(i, j):
		case word == "":
			var own []string
			for _, spellings := range c.words {
				own = append(own, spellings[0])
			}
			return s.Errorf(i, j, "is not known; give one of %s, or leave the cell blank", strings.Join(own, ", "))
		case earlier == "":
			r.labels[c.name], r.origins[[2]string{c.name}] = []string{word}, s.origin(i)
		case earlier != word:
			return s.Errorf(i, j, "differs from the %s of %q, which is %s in %s; give it once", c.name, r.Name, earlier, r.Of(c.name, "").Where())
		}
	}
	return nil
}

// addNumbers gives r the numbers of row i. One that it has already may not change.
func (s *namedSheet) addNumbers(i int, r *Record) error {
	for _, j := range s.columnsOf(numberCells, holdingCells, countCells, factCells, sizeCells) {
		c := s.headers[j].column
		v, err := s.number(i, j)
		switch earlier, has := r.numbers[c.name]; {
		case err != nil:
			return err
		case math.IsNaN(v) && !has:
			r.origins[[2]string{c.name}] = s.origin(i) // for a message about the blank
		case math.IsNaN(v):
		case c.cells == countCells && (v < 0 || v > math.MaxInt32 || v != math.Trunc(v) || s.IsPercent(i, j) || s.headers[j].places > 0):
			return s.Errorf(i, j, "is not a number of assets; give a whole number, 0 or more")
		case c.cells == sizeCells && (v <= 0 || s.IsPercent(i, j) || s.headers[j].places > 0):
			return s.Errorf(i, j, "is no %s for %q; give a positive number, or leave the cell blank", c.name, r.Name)
		case has && earlier != v:
			return s.Errorf(i, j, "differs from the %s of %q, which is %g in %s; give it once", c.name, r.Name, earlier, r.Of(c.name, "").Where())
		case !has:
			r.numbers[c.name], r.origins[[2]string{c.name}] = v, s.origin(i)
		}
	}
	return nil
}

// addDays reads each column of days as a whole, which shows the order of day and month. The latest day of a name holds.
func (s *namedSheet) addDays(records map[string]*Record) error {
	for _, j := range s.columnsOf(dateCells) {
		rows := slices.DeleteFunc(slices.Clone(s.rows), func(i int) bool { return s.IsMissing(i, j) })
		dates, err := s.Dates(len(rows), func(k int) (int, int) { return rows[k], j })
		if err != nil {
			return err
		}
		for k, date := range dates {
			if date.Unit > table.Day {
				return s.Errorf(rows[k], j, "names no day; write it like 2024-01-31")
			}
			r, column := records[s.name(rows[k])], s.headers[j].column.name
			if r.days == nil {
				r.days = map[string]time.Time{}
			}
			if day := date.WithoutClock().Time; day.After(r.days[column]) {
				r.days[column] = day
			}
		}
	}
	return nil
}
