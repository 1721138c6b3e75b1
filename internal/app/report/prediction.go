package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/regress"
)

// Prediction is the report of a saved fit applied to a table.
type Prediction struct {
	fit.Schema
	*fit.Predictions
}

// class returns the class predicted for row i, or "" if there is none.
func (r Prediction) class(i int) string {
	if r.Loss != regress.Logistic || math.IsNaN(r.Values[i]) {
		return ""
	}
	return r.Class(r.Values[i])
}

// table has a row for each of the first n predictions, under the given headings.
func (r Prediction) table(n int, headings [4]string, text func(string) string, number func(float64) string) [][]string {
	cells := func(line, name, prediction, probability string) []string {
		var row []string
		if r.Labels != nil {
			row = append(row, name)
		}
		row = append(row, line, prediction)
		if r.Loss == regress.Logistic {
			row = append(row, probability)
		}
		return row
	}
	rows := [][]string{cells(headings[0], headings[1], headings[2], headings[3])}
	for i, v := range r.Values[:n] {
		name, prediction := "", number(v)
		if r.Labels != nil {
			name = text(r.Labels[i])
		}
		if r.Loss == regress.Logistic {
			prediction = text(r.class(i))
		}
		rows = append(rows, cells(whole(r.Lines[i]), name, prediction, number(v)))
	}
	return rows
}

// shown is the table for a reader, with the file's own target beside each prediction if it has one.
func (r Prediction) shown(n int, text func(string) string, number func(float64) string) [][]string {
	headings := [4]string{"Line", "Name", "Predicted " + r.Target}
	if r.Loss == regress.Logistic {
		headings[3] = "P(" + r.Classes[1] + ")"
	}
	rows := r.table(n, headings, text, number)
	if r.Quality == nil {
		return rows
	}
	rows[0] = append(rows[0], "Actual")
	for i, v := range r.Actual[:n] {
		cell := number(v)
		if class, ok := r.actual(i).(string); ok {
			cell = text(class)
		}
		rows[i+1] = append(rows[i+1], cell)
	}
	return rows
}

// errorKind labels the measures of the error.
func (r Prediction) errorKind() string {
	if r.InSample {
		return "in-sample"
	}
	return "on these rows"
}

// errorScope says which rows the error covers.
func (r Prediction) errorScope() string {
	if r.InSample {
		return "in-sample, over what appear to be the fit's own " + phrase.Count(r.Quality.Rows, "row")
	}
	return "over " + phrase.Count(r.Quality.Rows, "row") + " with a prediction and a known target"
}

func (r Prediction) text(p *page) {
	n := min(len(r.Values), shownValues)
	rows := r.shown(n, Printable, func(v float64) string { return orDash(v, sixDigits) })
	p.table(append([][]string{rows[0], nil}, rows[1:]...))
	if n < len(r.Values) {
		p.line(fmt.Sprintf("The first %d of %d; %s and %s have them all.", n, len(r.Values), setting.Name("json"), setting.Name("output")))
	}
	if r.Quality == nil {
		return
	}
	var figures []string
	for _, f := range qualityFigures(r.Loss, r.Quality) {
		figures = append(figures, f.Label+" "+f.Value)
	}
	p.line("")
	p.fact("Error", "%s", strings.Join(figures, ", "))
	p.fact("", "%s", r.errorScope())
	if r.Loss == regress.Logistic {
		p.classes(r.Schema, r.Quality, "")
	}
}

func (r Prediction) rows() [][]string {
	headings := [4]string{"line", "name", "prediction"}
	if r.Loss == regress.Logistic {
		headings[3] = "probability_" + r.Classes[1]
	}
	return r.table(len(r.Values), headings, labelCell, figureCell)
}

// labelCell is textCell for a label that may be a number, such as the class −1.
func labelCell(s string) string {
	if v, err := strconv.ParseFloat(s, 64); err == nil && check.IsFinite(v) {
		return s
	}
	return textCell(s)
}

// actual returns the table's own target in row i, or nil.
func (r Prediction) actual(i int) any {
	switch {
	case r.Actual == nil || math.IsNaN(r.Actual[i]):
		return nil
	case r.Loss == regress.Logistic:
		return r.Classes[int(r.Actual[i])]
	}
	return r.Actual[i]
}

func (r Prediction) object(spell setting.Spelling) any {
	type row struct {
		Line        int      `json:"line"`
		Name        string   `json:"name,omitempty"`
		Prediction  any      `json:"prediction"`
		Probability *float64 `json:"probability,omitempty"`
		Actual      any      `json:"actual,omitempty"`
	}
	type errorObject struct {
		qualityObject
		InSample bool `json:"in_sample"`
	}
	var measured *errorObject
	if r.Quality != nil {
		measured = &errorObject{*newQualityObject(r.Quality), r.InSample}
	}
	rows := make([]row, len(r.Values))
	for i, v := range r.Values {
		rows[i] = (row{Line: r.Lines[i], Prediction: finite(v), Actual: r.actual(i)})
		if r.Loss == regress.Logistic {
			rows[i].Prediction, rows[i].Probability = nonzero(r.class(i)), finite(v)
		}
		if r.Labels != nil {
			rows[i].Name = r.Labels[i]
		}
	}
	return struct {
		Format        int          `json:"format"`
		Target        string       `json:"target"`
		Classes       []string     `json:"classes,omitempty"`
		PositiveClass string       `json:"positive_class,omitempty"`
		Threshold     float64      `json:"threshold,omitempty"`
		Error         *errorObject `json:"error,omitempty"`
		Warnings      []string     `json:"warnings"`
		Predictions   []row        `json:"predictions"`
	}{formatVersion, r.Target, r.Classes, r.Positive(), r.Threshold, measured, spell.All(r.Notes), rows}
}
