package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/regress"
)

// Predictions has an entry for every row of a table.
type Predictions struct {
	Values []float64 // the target, or the probability of its second class; NaN where a value is missing
	Lines  []int     // of the file
	Labels []string  // the rows' names, or nil
	Notes  []string

	Actual   []float64 // the table's own target, with classes as 0 and 1 and NaN where unknown; nil if it has none
	Quality  *Quality  // over the rows with a target and a prediction; nil if there are none
	InSample bool      // those rows appear to be the ones of the fit
}

// Predict applies the model to a framed table, whose columns it finds by name.
func (m *Model) Predict(t *table.Table) (*Predictions, error) {
	t = t.AsStored()
	match, err := design.MatchColumns(t, m.Columns)
	if err != nil {
		return nil, err
	}
	if t.Rows() < 2 {
		return nil, fmt.Errorf("%s has no rows under its header; add those to predict", t.Name)
	}
	p := &Predictions{Notes: slices.Concat(t.Notes, match.Notes), Labels: match.Labels(m.Target)}
	if p.Values, err = m.evaluate(match, t.Rows()); err != nil {
		return nil, err
	}
	m.compare(p, t)
	var skipped []int
	for k, v := range p.Values {
		if m.Loss == regress.Logistic {
			v = probability(v)
			p.Values[k] = v
		}
		line := t.Line(k + 1)
		p.Lines = append(p.Lines, line)
		if check.IsFinite(v) {
			continue
		}
		if match.Complete(k + 1) {
			return nil, fmt.Errorf("%s: line %d: the prediction overflows; check the values and their units", t.Name, line)
		}
		skipped = append(skipped, line)
	}
	if skipped != nil {
		p.Notes = append(p.Notes, fmt.Sprintf("%s: no prediction for %d of %d rows, the first on line %d, where a value that the fit needs is missing",
			t.Name, len(skipped), len(p.Values), skipped[0]))
	}
	return p, nil
}

// compare measures the scores in p.Values against the table's target, if it has one.
func (m *Model) compare(p *Predictions, t *table.Table) {
	var classes, notes []string
	if m.Loss == regress.Logistic {
		classes = m.Classes
	}
	p.Actual, notes = design.Actual(t, m.Target, classes)
	p.Notes = append(p.Notes, notes...)
	var known []outcome
	for k, actual := range p.Actual {
		if !math.IsNaN(actual) && !math.IsNaN(p.Values[k]) {
			known = append(known, outcome{actual, p.Values[k]})
		}
	}
	p.Quality = m.measure(known)
	p.InSample = p.Quality != nil && p.Quality.Rows == m.rows && math.Abs(p.Quality.Deviance-m.deviance) < sameDevianceTol*m.deviance
}

// evaluate returns the scores. It works in batches of rows, since a text column may have many dummies.
func (m *Model) evaluate(match *design.Match, rows int) (values []float64, err error) {
	const batch = 256
	for top := 1; top < rows; top += batch {
		x, err := match.Rows(top, min(top+batch, rows))
		if err != nil {
			return nil, err
		}
		part, err := scores(m.fit, x, match.Names)
		if err != nil {
			return nil, err
		}
		values = append(values, part...)
	}
	return values, nil
}

// Class returns the class that is predicted at a probability of the second.
func (s Schema) Class(probability float64) string { return s.Classes[s.classAt(probability)] }

func (s Schema) classAt(probability float64) int {
	if probability > s.Threshold {
		return 1
	}
	return 0
}
