package design

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// Predictions has an entry for every row of a table.
type Predictions struct {
	Values []float64 // the target, or the probability of its second class; NaN where a value is missing
	Lines  []int     // of the file
	Labels []string  // the rows' names, or nil
	Notes  []string
}

// Predict applies the model to a framed table, whose columns it finds by name.
func (m *Model) Predict(t *table.Table) (*Predictions, error) {
	h := newHeader(t)
	sources, notes, err := m.sources(h)
	if err != nil {
		return nil, err
	}
	if t.Rows() < 2 {
		return nil, fmt.Errorf("%s has no rows under its header; add those to predict", t.Name)
	}
	p := &Predictions{Notes: slices.Concat(t.Notes, notes), Labels: m.labels(h, sources)}
	if p.Values, err = m.evaluate(t, sources); err != nil {
		return nil, err
	}
	var skipped []int
	for k, v := range p.Values {
		line := t.Line(k + 1)
		if p.Lines = append(p.Lines, line); check.IsFinite(v) {
			continue
		}
		if !slices.ContainsFunc(sources, func(s source) bool { return s.isMissing(t, k+1) }) {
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

// evaluate works in batches of rows, since a text column may have many dummies.
func (m *Model) evaluate(t *table.Table, sources []source) (values []float64, err error) {
	const batch = 256
	var names []string
	for _, c := range m.Columns {
		names = append(names, c.Predictors()...)
	}
	for top := 1; top < t.Rows(); top += batch {
		x := mat.NewDense(min(batch, t.Rows()-top), max(len(names), 1), nil) // gonum has no empty matrix
		for k := range x.RawMatrix().Rows {
			if err = encode(t, top+k, sources, x.RawRowView(k)); err != nil {
				return nil, err
			}
		}
		part, err := m.fit.Predict(x, names)
		if err != nil {
			return nil, err
		}
		values = append(values, part...)
	}
	return values, nil
}

// Class returns the likelier class at a probability of the second.
func (s Schema) Class(probability float64) string {
	if probability > 0.5 {
		return s.Classes[1]
	}
	return s.Classes[0]
}

// sources finds the model's columns. A name may differ in case if that leaves no doubt.
func (m *Model) sources(h header) (sources []source, notes []string, err error) {
	var needed, respelt []string
	for _, c := range m.Columns {
		needed = append(needed, c.Name)
	}
	purpose := "of those that the fit needs (" + some(needed) + ")"
	for _, c := range m.Columns {
		name := c.Name
		alike := func(names []string) []string {
			return slices.DeleteFunc(slices.Clone(names), func(s string) bool { return !strings.EqualFold(s, c.Name) })
		}
		if !h.has(name) && len(alike(h.names)) == 1 && len(alike(needed)) == 1 {
			name = alike(h.names)[0]
			respelt = append(respelt, fmt.Sprintf("%q for %q", name, c.Name))
		}
		s := source{Column: c}
		if s.index, err = h.find(name, purpose); err != nil {
			return nil, nil, err
		}
		if len(c.Levels) > 0 {
			s.setLevels(c.Levels)
		}
		sources = append(sources, s)
	}
	if respelt != nil {
		notes = append(notes, h.t.Name+": took "+some(respelt))
	}
	return sources, notes, nil
}

// labels returns the first column that names the rows and has no other use.
func (m *Model) labels(h header, used []source) (labels []string) {
	for j, c := range takeCensus(h.t) {
		s := source{index: j, text: c.words > 0, gaps: c.gaps}
		if h.names[j] == m.Target || slices.ContainsFunc(used, func(u source) bool { return u.index == j }) {
			continue
		}
		if j == 0 && h.hasRowNames() || s.namesRows(h.t) {
			for i := 1; i < h.t.Rows(); i++ {
				labels = append(labels, h.t.Text(i, j))
			}
			break
		}
	}
	return labels
}
