package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/phrase"
)

// shownChoices is the number of predictors outside the model that a table of the folds' choices lists.
const shownChoices = 10

// cvExplained is explained with the error on held-out rows, for the path's i-th fit, or NaN.
func (r Regression) cvExplained(i int) float64 {
	return 1 - r.score(i).Mean*float64(len(r.Design.Y))/r.Fit.NullDeviance
}

// chosen returns the place of the reported fit in the path.
func (r Regression) chosen() int { return slices.Index(r.Path.Fits, r.Fit) }

// nullName is what the model without predictors is called.
func (r Regression) nullName() string {
	switch {
	case !r.Spec.NoIntercept:
		return "the intercept alone"
	case r.logistic():
		return "a guess of even odds, with no intercept,"
	}
	return "a prediction of zero, with no intercept,"
}

// NullDoesAsWell reports whether predictors were chosen that are not clearly better than none.
func (r Regression) NullDoesAsWell() bool {
	return r.Path != nil && len(r.Fit.Terms) > 0 && !r.Path.BeatsNull(r.Fit)
}

// AgainstNull compares, in one sentence, the fit that was chosen from a path with the model without predictors.
func (r Regression) AgainstNull() string {
	verdict, evidence := r.nullVerdict()
	if evidence == nil {
		return verdict
	}
	return verdict + ": " + strings.Join(evidence, ", and ")
}

func (r Regression) nullVerdict() (verdict string, evidence []string) {
	if len(r.Fit.Terms) == 0 {
		return r.nullName() + " is the model chosen", nil
	}
	null, i := r.Path.Null, r.chosen()
	folded := null.Gains != nil
	switch {
	case !r.NullDoesAsWell():
		verdict = "does worse"
	case folded && null.Gains[i].Mean > 0:
		verdict = "does as well, within the noise of the folds"
	case !folded && r.Fit.BIC < null.BIC:
		verdict = "does as well, once the search among " + phrase.Count(r.Design.Candidates(), "predictor") + " is allowed for"
	default:
		verdict = "does as well or better"
	}
	evidence = []string{fmt.Sprintf("its BIC is %s against %s", twoDecimals(null.BIC), twoDecimals(r.Fit.BIC))}
	if folded {
		evidence = []string{
			fmt.Sprintf("its cross-validated error is %s against %s", sixDigits(null.Score.Mean), sixDigits(r.score(i).Mean)),
			"the difference has a standard error of " + sixDigits(null.Gains[i].StandardError),
		}
	}
	return r.nullName() + " " + verdict, evidence
}

type nullObject struct {
	DoesAsWell        bool     `json:"does_as_well"`
	BIC               *float64 `json:"bic"`
	CVError           *float64 `json:"cv_error,omitempty"`
	CVStandardError   *float64 `json:"cv_standard_error,omitempty"`
	Gain              *float64 `json:"gain,omitempty"`
	GainStandardError *float64 `json:"gain_standard_error,omitempty"`
}

func (r Regression) nullObject() *nullObject {
	null := r.Path.Null
	o := &nullObject{DoesAsWell: !r.Path.BeatsNull(r.Fit), BIC: finite(null.BIC)}
	if null.Gains != nil {
		gain := null.Gains[r.chosen()]
		o.CVError, o.CVStandardError = finite(null.Score.Mean), finite(null.Score.StandardError)
		o.Gain, o.GainStandardError = finite(gain.Mean), finite(gain.StandardError)
	}
	return o
}

// qualityRows has a row for each measure: its name, its value in sample and, after
// cross-validation, on the rows held out. The first row holds the headings.
func (r Regression) qualityRows() [][]string {
	_, name := r.measures()
	rows := [][]string{{"Measure"}, {capitalized(name)}}
	add := func(heading string, share float64, q *fit.Quality) {
		rows[0], rows[1] = append(rows[0], heading), append(rows[1], orDash(share, fourDecimals))
		// The share explained stands for R², which is uncentred without an intercept.
		for i, f := range slices.DeleteFunc(qualityFigures(r.Fit.Loss, q), func(f figure) bool { return f.Label == "R²" }) {
			if len(rows) == i+2 {
				rows = append(rows, []string{capitalized(f.Label)})
			}
			rows[i+2] = append(rows[i+2], f.Value)
		}
	}
	add("In-sample", explained(r.Fit), r.InSample)
	if r.CrossValidated != nil {
		add("Cross-validated", r.cvExplained(r.chosen()), r.CrossValidated)
	}
	return rows
}

// fairestQuality returns the measures that flatter least, and their name.
func (r Regression) fairestQuality() (*fit.Quality, string) {
	if r.CrossValidated != nil {
		return r.CrossValidated, "cross-validated"
	}
	return r.InSample, "in-sample"
}

// listedChoices returns the model's predictors and the others that the folds chose most, and counts the rest.
func (r Regression) listedChoices() (shown []fit.Choice, rest int) {
	others := 0
	for _, c := range r.Choices {
		if !c.InModel {
			others++
		}
		if c.InModel || others <= shownChoices {
			shown = append(shown, c)
		}
	}
	return shown, len(r.Choices) - len(shown)
}

func (r Regression) foldCount(c fit.Choice) string { return fmt.Sprintf("%d of %d", c.Folds, r.Folds) }

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// shownGaps is the number of columns that a table of missing values lists.
const shownGaps = 10

// gapRows has a row for each of the columns that lack the most values, under headings.
func (r Regression) gapRows() [][]string {
	rows := [][]string{{"Missing values", "Rows", "Only here"}}
	for _, g := range r.Design.Gaps[:min(len(r.Design.Gaps), shownGaps)] {
		rows = append(rows, []string{g.Column, whole(g.Rows), whole(g.Alone)})
	}
	if rest := len(r.Design.Gaps) - shownGaps; rest > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d more", rest), "", ""})
	}
	return rows
}
