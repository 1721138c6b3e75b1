package report

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/regress"
)

// regression has a path of sizes 0 and 1, in which every text of the user's is name.
func regression(name string) Regression {
	sized := func(deviance float64, terms ...regress.Term) *regress.Fit {
		return &regress.Fit{
			Result: ellzero.Result{Status: ellzero.Feasible, X: []float64{0}, Objective: deviance / 2, Bound: math.Inf(-1), Gap: math.Inf(1)},
			Model:  regress.Model{Loss: regress.Logistic, Terms: terms}, K: len(terms), Deviance: deviance, NullDeviance: 8,
		}
	}
	column := design.Column{Name: name, Levels: []string{"", name}}
	best := sized(2, regress.Term{Name: column.Predictors()[0], Coefficient: 40, Standardised: 0.5})
	r := Regression{
		Source: name, Warnings: []string{name}, Fit: best, Criterion: regress.CrossValidation, Folds: 2,
		Spec: regress.Spec{Include: []string{name}, ColumnBounds: map[string]regress.Bounds{name: {Max: new(2.0)}}},
		Path: &regress.Path{Fits: []*regress.Fit{sized(8), best}, Scores: []regress.Score{{Mean: 4}, {Mean: 1, StandardError: 0.5}}},
		Design: &design.Design{
			X: mat.NewDense(2, 1, nil), Y: []float64{0, 1}, Target: name, Classes: []string{"no", name},
			Columns: []design.Column{column}, Names: column.Predictors(),
			Gaps: []design.Gap{{Column: name, Rows: 3, Alone: 1}},
		},
	}
	r.Path.Null = regress.Null{Score: regress.Score{Mean: 4}, Gains: []regress.Score{{}, {Mean: 3, StandardError: 2}}}
	r.Path.Folds = []regress.Fold{{Rows: []int{0}, Models: []regress.Model{{}, best.Model}}, {Rows: []int{1}, Models: make([]regress.Model, 2)}}
	r.Schema = fit.SchemaOf(r.Design, best.Model, 0.25)
	r.Assessment, _ = r.Schema.Assess(r.Design, best, r.Path) // the names match
	return r
}

func TestRegressionPage(t *testing.T) {
	const name = `<script>alert("x")</script>`
	r := regression(name)
	expectPage(t, r, name+"="+name+" 40 0.5", "Explained 0.750", "2-fold cross-validation", "1 ★", "at most 2", "not proved the best",
		"The intercept alone does as well as this model", "0.750 cross-validated", "yes 1 of 2", name+" 3 1", "is above 0.25", "40 0.5 2.35385e+17")
	r.Path, r.CrossValidated, r.Criterion, r.Fit.NullDeviance = nil, nil, "", 0
	expectPage(t, r, "Predictors 1 of 1", "This run proved no bound")
}

func TestAccuracyStandsBesideTheLargerClass(t *testing.T) {
	schema := fit.Schema{Classes: []string{"no", "yes"}}
	for want, confusion := range map[string][2][2]int{
		"the fit finds 1 of 10 rows of yes, with 2 false alarms; always predicting no has an accuracy of 90.00%":  {{88, 2}, {9, 1}},
		"the fit finds 70 of 75 rows of yes, with 1 false alarm; always predicting yes has an accuracy of 75.00%": {{24, 1}, {5, 70}},
	} {
		if found, guess := classOutcome(schema, &fit.Quality{Rows: 100, Confusion: confusion}); found+"; "+guess != want {
			t.Errorf("got %s; %s, want %s", found, guess, want)
		}
	}
}

func TestSavedRegressionPredicts(t *testing.T) {
	const name = "=1+1"
	r := regression(name)
	saved, err := JSON(r, keyword)
	if err != nil {
		t.Fatal(err)
	}
	m, err := ReadRegression("fit.json", bytes.NewReader(saved))
	if err != nil {
		t.Fatal(err)
	}
	data, err := table.OpenFramed("-", table.Format{Stdin: strings.NewReader(",=1+1\n@a,=1+1\nb,NA\n")})
	if err != nil {
		t.Fatal(err)
	}
	predictions, err := m.Predict(data)
	if err != nil {
		t.Fatal(err)
	}
	got, err := CSV(Prediction{m.Schema, predictions})
	if want := "name,line,prediction,probability_=1+1\n'@a,2,'=1+1,1\nb,3,,\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	expectPage(t, Prediction{m.Schema, predictions}, "Accuracy 100.00% on these rows", "@a 2 =1+1 100.00% =1+1")
	if path, _ := CSV(r); !strings.Contains(string(path), ",'=1+1==1+1\n") {
		t.Errorf("a formula heads a column of %s", path)
	}
}
