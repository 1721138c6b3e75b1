// Package design turns a table into the predictors and the target of a
// regression, and finds the same predictors in another table.
package design

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

// A Spec gives columns their roles. Each entry of a list is a name, or else
// several that are separated by commas.
type Spec struct {
	Target      string
	Exclude     []string
	Include     []string // columns or single dummies that every fit holds
	Categorical []string // columns that become dummies even if they hold numbers
	Classify    bool     // the target must have two values, even if they are numbers
	Positive    string   // the class to code as 1; empty for the later in sorted order
	EveryLevel  bool     // no intercept stands for the first level of a text column, so it needs a dummy too
	// WholeFactors gives every level a dummy, and counts a column's dummies as one predictor.
	WholeFactors bool
}

// A Design is the complete rows of a table, as numbers.
type Design struct {
	X       *mat.Dense // a row for each observation
	Y       []float64
	Names   []string // of X's columns
	Columns []Column // whose predictors, in order, are X's columns
	Forced  []string // the Names that Spec.Include stands for

	WholeFactors bool // as in the Spec

	Target  string
	Classes []string // the values that Y codes as 0 and 1; nil for a quantity
	Dropped int      // rows with a missing value
	Gaps    []Gap    // the columns that lack values, those that lack most first
	Notes   []string
}

// Build reads a design from a framed table.
func Build(t *table.Table, s Spec) (*Design, error) {
	t = t.AsStored()
	t = withoutTotal(t)
	r, err := assignRoles(t, s)
	if err != nil {
		return nil, err
	}
	d := &Design{Target: r.target.Name, WholeFactors: s.WholeFactors, Notes: slices.Concat(t.Notes, r.notes)}
	rows, err := d.completeRows(t, append([]field{r.target}, r.predictors...))
	if err != nil {
		return nil, err
	}
	if err = d.readTarget(t, r.target, rows, s); err != nil {
		return nil, err
	}
	used := d.nameColumns(t, r.predictors, rows, s.EveryLevel || s.WholeFactors)
	if err = d.checkColumns(t.Name); err != nil {
		return nil, err
	}
	if d.Forced, err = d.Find("include", s.Include); err != nil {
		return nil, err
	}
	d.X = mat.NewDense(len(rows), len(d.Names), nil)
	for k, i := range rows {
		if err = encode(t, i, used, d.X.RawRowView(k)); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func endsInTotal(t *table.Table) bool {
	last := t.Rows() - 1
	isTotal := func(i int) bool { return table.IsTotal(t.Text(i, 0)) }
	return last > 0 && isTotal(last) && !slices.ContainsFunc(indexRange(1, last), isTotal)
}

// withoutTotal leaves out a last row that a spreadsheet has summed, which would rule any fit.
func withoutTotal(t *table.Table) *table.Table {
	if !endsInTotal(t) {
		return t
	}
	last := t.Rows() - 1
	rest := t.Slice(0, last)
	rest.Notes = append(rest.Notes, fmt.Sprintf("%s: left out line %d, which is labelled %q", t.Name, t.Line(last), t.Text(last, 0)))
	return rest
}

// nameColumns settles the levels of the text columns and returns the fields that give a predictor.
func (d *Design) nameColumns(t *table.Table, fields []field, rows []int, everyLevel bool) (used []field) {
	var constant []string
	for _, s := range fields {
		if s.text {
			s.setLevels(s.levels(t, rows))
			s.EveryLevel = everyLevel
		}
		if a, b := lookalikes(s.Levels); a != b {
			d.Notes = append(d.Notes, fmt.Sprintf("%s: %q and %q are different levels of %s; if they mean the same, spell them alike", t.Name, a, b, s.Name))
		}
		if len(s.Levels) == 1 {
			constant = append(constant, s.Name)
			continue
		}
		used, d.Columns, d.Names = append(used, s), append(d.Columns, s.Column), append(d.Names, s.Predictors()...)
	}
	if constant != nil {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: left out as constant: %s", t.Name, some(constant)))
	}
	return used
}

func (d *Design) checkColumns(file string) error {
	if len(d.Names) == 0 {
		return fmt.Errorf("%s: no column is left to predict %q from; add one, exclude fewer, or name a text column in %s",
			file, d.Target, setting.Name("categorical"))
	}
	if err := table.CheckCells(len(d.Y), len(d.Names)); err != nil {
		return fmt.Errorf("%s has %d rows of %d predictors, where %s can leave out text columns of many levels: %w",
			file, len(d.Y), len(d.Names), setting.Name("exclude"), err)
	}
	seen := make(map[string]bool, len(d.Names))
	for _, name := range d.Names {
		if seen[name] {
			return fmt.Errorf("%s: a dummy and another predictor would both be called %q; rename a column", file, name)
		}
		seen[name] = true
	}
	return nil
}

// Find returns the predictors that a setting names. The name of a text column
// stands for all its dummies.
func (d *Design) Find(namedBy string, list []string) ([]string, error) {
	meaning := make(map[string][]string, len(d.Names))
	for _, c := range d.Columns {
		meaning[c.Name] = c.Predictors()
	}
	for k, name := range d.Names {
		meaning[name] = d.Names[k : k+1]
	}
	var found []string
	for _, name := range splitNames(list, func(name string) bool { return meaning[name] != nil }) {
		if meaning[name] == nil {
			return nil, fmt.Errorf("%s: %q is not among the predictors; %s", setting.Name(namedBy), name, suggest(name, d.Names))
		}
		found = append(found, meaning[name]...)
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}

// TwoValued reports whether the target takes exactly two values.
func (d *Design) TwoValued() bool {
	low, high := slices.Min(d.Y), slices.Max(d.Y)
	return low < high && !slices.ContainsFunc(d.Y, func(y float64) bool { return y != low && y != high })
}

// encode writes the predictors of row i to dst, which holds zeros. A missing value is NaN.
func encode(t *table.Table, i int, fields []field, dst []float64) (err error) {
	for k := range fields {
		s := &fields[k]
		if !s.text {
			if dst[0], err = t.Number(i, s.index); err != nil {
				return err
			}
			dst = dst[1:]
			continue
		}
		dummies := dst[:len(s.Levels)-s.baseline()]
		switch level, known := s.code[levelAt(t, i, s.index)]; {
		case known && level >= s.baseline():
			dummies[level-s.baseline()] = 1
		case !known && s.isMissing(t, i):
			for k := range dummies {
				dummies[k] = math.NaN()
			}
		case !known:
			return t.Errorf(i, s.index, "was not in the data of the fit, which has %s; correct it, or leave the cell blank for no prediction", some(phrase.Quoted(s.Levels)))
		}
		dst = dst[len(dummies):]
	}
	return nil
}

// splitNames splits at commas each entry that is not a name as it stands.
func splitNames(list []string, isName func(string) bool) (names []string) {
	for _, entry := range list {
		if entry = strings.TrimSpace(entry); isName(entry) {
			names = append(names, entry)
			continue
		}
		for name := range strings.SplitSeq(entry, ",") {
			names = append(names, strings.TrimSpace(name))
		}
	}
	return names
}
