package design

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/phrase"
)

func (d *Design) readTarget(t *table.Table, target field, rows []int, s Spec) (err error) {
	if target.text || s.Classify {
		if d.Classes, err = classes(t, target, rows, strings.TrimSpace(s.Positive)); err != nil {
			return err
		}
		target.setLevels(d.Classes)
	}
	d.Y = make([]float64, len(rows))
	for k, i := range rows {
		if err = encode(t, i, []field{target}, d.Y[k:]); err != nil {
			return err
		}
	}
	return nil
}

// classes returns the two values of a target, with the positive one second if it is named.
func classes(t *table.Table, target field, rows []int, positive string) ([]string, error) {
	levels := target.levels(t, rows)
	switch {
	case len(levels) == 1:
		return nil, fmt.Errorf("%s: the target %q has only one class, %q, in its complete rows; a logistic fit needs exactly two, so add rows of the other",
			t.Name, target.Name, levels[0])
	case len(levels) > 2:
		return nil, fmt.Errorf("%s: the target %q has the values %s; a logistic fit needs exactly two, and least squares needs numbers",
			t.Name, target.Name, some(phrase.Quoted(levels)))
	}
	if v, err := strconv.ParseFloat(positive, 64); err == nil && !slices.Contains(levels, positive) {
		positive = numberLevel(v)
	}
	switch positive {
	case "", levels[1]:
	case levels[0]:
		slices.Reverse(levels)
	default:
		return nil, fmt.Errorf("%s: %q is not a class of %s; give %q or %q", setting.Name("positive"), positive, target.Name, levels[0], levels[1])
	}
	return levels, nil
}

// Actual returns the target of an earlier design in each row of a framed table, coded
// as Design.Y is, or nil if the table lacks it. A prediction does not need it, so
// nothing here is an error: what cannot be read is NaN, and a note says so.
func Actual(t *table.Table, target string, classes []string) (y []float64, notes []string) {
	if target == "" || !slices.ContainsFunc(newHeader(t).names, func(name string) bool { return strings.EqualFold(name, target) }) {
		return nil, nil
	}
	m, err := MatchColumns(t, []Column{{Name: target, Levels: classes}})
	if err == nil {
		err = t.CheckColumn(m.fields[0].index)
	}
	if err != nil {
		return nil, []string{"the error of the predictions is not measured: " + err.Error()}
	}
	y, notes = make([]float64, t.Rows()-1), m.Notes
	var unread []int
	for k := range y {
		if encode(t, k+1, m.fields, y[k:]) != nil {
			y[k], unread = math.NaN(), append(unread, k+1)
		}
	}
	if unread != nil {
		want := "a number"
		if classes != nil {
			want = strings.Join(phrase.Quoted(classes), " or ")
		}
		notes = append(notes, fmt.Sprintf("%s: the error leaves out %s where %s is not %s, the first on line %d (%q)",
			t.Name, phrase.Count(len(unread), "row"), target, want, t.Line(unread[0]), t.Text(unread[0], m.fields[0].index)))
	}
	if endsInTotal(t) {
		y[len(y)-1] = math.NaN()
		notes = append(notes, fmt.Sprintf("%s: the error leaves out line %d, which is labelled %q", t.Name, t.Line(len(y)), t.Text(len(y), 0)))
	}
	return y, notes
}
