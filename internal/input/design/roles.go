package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// roles are the columns that a regression uses.
type roles struct {
	target     field
	predictors []field
	notes      []string
}

func assignRoles(t *table.Table, spec Spec) (*roles, error) {
	h := newHeader(t)
	target, err := h.find(strings.TrimSpace(spec.Target), "for "+setting.Name("target"))
	if err != nil {
		return nil, err
	}
	excluded, err := h.listed("exclude", spec.Exclude)
	if err != nil {
		return nil, err
	}
	categorical, err := h.listed("categorical", spec.Categorical)
	if err != nil {
		return nil, err
	}
	included := splitNames(spec.Include, h.has)
	switch {
	case excluded[target]:
		return nil, fmt.Errorf("%q is the target, and so never a predictor; take it out of %s", h.names[target], setting.Name("exclude"))
	case t.Rows() < 3:
		return nil, fmt.Errorf("%s has too few rows under its header; a regression needs at least two", t.Name)
	}
	var (
		r            roles
		empty, names []string
	)
	for j, c := range takeCensus(t) {
		wanted := j == target || categorical[j] || slices.Contains(included, h.names[j])
		if excluded[j] || j == 0 && h.names[0] == "" {
			continue
		}
		if j == 0 && !wanted && h.hasRowNames() {
			names = append(names, h.names[j])
			continue
		}
		s, err := h.field(j, c, categorical[j])
		switch {
		case err != nil:
			return nil, err
		case j == target:
			r.target, r.notes = s, append(r.notes, s.notes...)
		case s.gaps == t.Rows()-1:
			empty = append(empty, s.Name)
		case !wanted && s.namesRows(t):
			names = append(names, s.Name)
		default:
			r.predictors, r.notes = append(r.predictors, s), append(r.notes, s.notes...)
		}
	}
	if names != nil {
		r.notes = append(r.notes, fmt.Sprintf("%s: left out as row names, with a different value in most rows: %s; %s or %s keeps such a column",
			t.Name, some(names), setting.Name("categorical"), setting.Name("include")))
	}
	if empty != nil {
		r.notes = append(r.notes, fmt.Sprintf("%s: left out as empty: %s", t.Name, some(empty)))
	}
	return &r, nil
}

// field decides whether column j holds numbers or text.
func (h header) field(j int, c census, categorical bool) (field, error) {
	s := field{Column: Column{Name: h.names[j]}, index: j, text: categorical || c.words > 0, gaps: c.gaps}
	if s.Name == "" {
		return s, h.t.Errorf(0, j, "heads a column with values in it; name the column, or remove it")
	}
	if _, err := h.find(s.Name, ""); err != nil || !s.text {
		return s, err
	}
	s.gaps, s.notes = 0, s.settleNA(h.t)
	for i := 1; i < h.t.Rows(); i++ {
		if s.isMissing(h.t, i) {
			s.gaps++
		}
	}
	if categorical {
		return s, nil
	}
	return s, checkText(h.t, j, c)
}

// namesRows reports whether a column is text with a level for each row, or for
// most of many. Its dummies could only memorise rows.
func (s *field) namesRows(t *table.Table) bool {
	const many = 20
	if !s.text {
		return false
	}
	levels, rows := len(s.levels(t, indexRange(1, t.Rows()))), t.Rows()-1
	return levels == rows && rows > 2 || levels > many && 2*levels > rows-s.gaps
}
