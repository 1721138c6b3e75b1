package design

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A Match is the columns of an earlier design, found by name in another table.
type Match struct {
	Names []string // of the predictors
	Notes []string

	header header
	fields []field
}

// MatchColumns finds the columns in a framed table. A name or a level may
// differ in case if that leaves no doubt.
func MatchColumns(t *table.Table, columns []Column) (*Match, error) {
	h := newHeader(t)
	m := &Match{header: h}
	var needed, respelt []string
	for _, c := range columns {
		needed = append(needed, c.Name)
	}
	purpose := "of those that the fit needs (" + some(needed) + ")"
	for _, c := range columns {
		name := c.Name
		alike := func(names []string) []string {
			return slices.DeleteFunc(slices.Clone(names), func(s string) bool { return !strings.EqualFold(s, c.Name) })
		}
		if !h.has(name) && len(alike(h.names)) == 1 && len(alike(needed)) == 1 {
			name = alike(h.names)[0]
			respelt = append(respelt, fmt.Sprintf("%q for %q", name, c.Name))
		}
		index, err := h.find(name, purpose)
		if err != nil {
			return nil, err
		}
		s := field{Column: c, index: index}
		if len(c.Levels) > 0 {
			s.setLevels(c.Levels)
			respelt = append(respelt, s.admitRespellings(t)...)
		}
		m.fields = append(m.fields, s)
		m.Names = append(m.Names, c.Predictors()...)
	}
	if respelt != nil {
		m.Notes = append(m.Notes, t.Name+": took "+some(respelt))
	}
	return m, nil
}

// admitRespellings lets a cell stand for the one level that it looks like, as
// a spreadsheet's TRUE does for Python's True, and lists such cells.
func (s *field) admitRespellings(t *table.Table) (respelt []string) {
	alike := map[string][]int{}
	for k, level := range s.Levels {
		key := table.Folded(level)
		alike[key] = append(alike[key], k)
	}
	for i := 1; i < t.Rows(); i++ {
		cell := levelAt(t, i, s.index)
		if _, known := s.code[cell]; known || s.isMissing(t, i) {
			continue
		}
		places := alike[table.Folded(cell)]
		if places == nil {
			places = alike[table.Folded(t.Text(i, s.index))] // a workbook's TRUE, which counts as 1
		}
		if len(places) == 1 {
			s.code[cell] = places[0]
			respelt = append(respelt, fmt.Sprintf("%q for %q in %s", cell, s.Levels[places[0]], s.Name))
		}
	}
	return respelt
}

// Rows returns the predictors in rows from, …, to−1 of the table. A missing value is NaN.
func (m *Match) Rows(from, to int) (*mat.Dense, error) {
	x := mat.NewDense(to-from, max(len(m.Names), 1), nil) // gonum has no empty matrix
	for i := from; i < to; i++ {
		if err := encode(m.header.t, i, m.fields, x.RawRowView(i-from)); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// Complete reports whether row i of the table has a value in every column.
func (m *Match) Complete(i int) bool {
	return !slices.ContainsFunc(m.fields, func(s field) bool { return s.isMissing(m.header.t, i) })
}

// Labels returns the first column that names the rows and is neither a
// predictor nor the target, or nil.
func (m *Match) Labels(target string) (labels []string) {
	h := m.header
	for j, c := range takeCensus(h.t) {
		s := field{index: j, text: c.words > 0, gaps: c.gaps}
		if h.names[j] == target || slices.ContainsFunc(m.fields, func(u field) bool { return u.index == j }) {
			continue
		}
		if (j == 0 && h.hasRowNames() || s.namesRows(h.t)) && h.t.CheckColumn(j) == nil {
			for i := 1; i < h.t.Rows(); i++ {
				labels = append(labels, h.t.Text(i, j))
			}
			break
		}
	}
	return labels
}
