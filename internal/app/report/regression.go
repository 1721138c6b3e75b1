package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/regress"
)

// Regression is the report of a best subset, alone or chosen from a path.
type Regression struct {
	Source    string
	Design    *design.Design
	Spec      regress.Spec
	Fit       *regress.Fit
	Path      *regress.Path // nil for one size
	Criterion regress.Criterion
	Folds     int
	Warnings  []string
	Schema    fit.Schema
	fit.Assessment
}

// ReadRegression reads the model in a saved Regression.
func ReadRegression(name string, r io.Reader) (*fit.Model, error) {
	return fit.Read(name, r, formatVersion)
}

const interceptName = "(intercept)"

func (r Regression) logistic() bool { return r.Fit.Loss == regress.Logistic }

// Predictors names those of a fit that count towards its size.
func (r Regression) Predictors(f *regress.Fit) []string { return fit.Predictors(r.Design, f.Model) }

// oddsRatio is the factor by which one unit of a term multiplies the odds, or NaN if that is out of range.
func oddsRatio(term regress.Term) float64 {
	if ratio := math.Exp(term.Coefficient); ratio > 0 && !math.IsInf(ratio, 1) {
		return ratio
	}
	return nan
}

// explained is R², or the share of the deviance. It is not finite for a constant target.
func explained(f *regress.Fit) float64 { return 1 - f.Deviance/f.NullDeviance }

// score returns the cross-validated error of the path's i-th fit, or NaNs.
func (r Regression) score(i int) regress.Score {
	if r.Path.Scores == nil {
		return regress.Score{Mean: math.NaN(), StandardError: math.NaN()}
	}
	return r.Path.Scores[i]
}

func (r Regression) series() series {
	s := series{noun: "size", stop: r.Path.Stop, elapsed: r.Path.Elapsed}
	for _, f := range r.Path.Fits {
		s.add(f.Status, f.Gap)
	}
	return s
}

// fitObject holds the JSON fields of one size.
type fitObject struct {
	K            int         `json:"k"`
	Intercept    float64     `json:"intercept"`
	Coefficients namedValues `json:"coefficients"`
	RSS          *float64    `json:"rss,omitempty"`
	Deviance     *float64    `json:"deviance,omitempty"`
	Explained    *float64    `json:"explained"`
	BIC          *float64    `json:"bic"`
	Separated    bool        `json:"separated,omitempty"`
}

func newFitObject(f *regress.Fit) fitObject {
	o := fitObject{K: f.K, Intercept: cmp.Or(f.Intercept, 0), Coefficients: namedValues{}, Explained: finite(explained(f)), BIC: finite(f.BIC), Separated: f.Separated}
	for _, term := range f.Terms {
		o.Coefficients = append(o.Coefficients, namedValue{term.Name, term.Coefficient})
	}
	if f.Loss == regress.Logistic {
		o.Deviance = finite(f.Deviance)
	} else {
		o.RSS = finite(f.Deviance)
	}
	return o
}

type sizeObject struct {
	fitObject
	Status          ellzero.Status `json:"status"`
	Objective       *float64       `json:"objective"`
	Bound           *float64       `json:"bound"`
	Gap             *float64       `json:"gap"`
	CVError         *float64       `json:"cv_error,omitempty"`
	CVStandardError *float64       `json:"cv_standard_error,omitempty"`
	CVExplained     *float64       `json:"cv_explained,omitempty"`
}

func (r Regression) object(spell setting.Spelling) any {
	type dataObject struct {
		Rows       int          `json:"rows"`
		Dropped    int          `json:"dropped"`
		Predictors int          `json:"predictors"`
		Missing    []design.Gap `json:"missing,omitempty"`
	}
	o := struct {
		solveObject
		fit.Schema
		fitObject
		PositiveClass  string              `json:"positive_class,omitempty"`
		OddsRatios     map[string]*float64 `json:"odds_ratios,omitzero"`
		InSample       *qualityObject      `json:"in_sample"`
		CrossValidated *qualityObject      `json:"cross_validated,omitempty"`
		Folds          int                 `json:"folds,omitempty"`
		FoldChoices    []fit.Choice        `json:"fold_choices,omitempty"`
		InterceptAlone *nullObject         `json:"intercept_alone,omitempty"`
		Data           dataObject          `json:"data"`
		ChosenBy       regress.Criterion   `json:"chosen_by,omitempty"`
		Path           []sizeObject        `json:"path,omitempty"`
	}{
		solveObject: newSolveObject(&r.Fit.Result, spell), Schema: r.Schema, fitObject: newFitObject(r.Fit),
		Data: dataObject{len(r.Design.Y), r.Design.Dropped, r.Design.Candidates(), r.Design.Gaps}, ChosenBy: r.Criterion,
		PositiveClass: r.Schema.Positive(), InSample: newQualityObject(r.InSample), CrossValidated: newQualityObject(r.CrossValidated), FoldChoices: r.Choices,
	}
	if r.logistic() {
		o.OddsRatios = map[string]*float64{}
		for _, term := range r.Fit.Terms {
			o.OddsRatios[term.Name] = finite(oddsRatio(term))
		}
	}
	o.Warnings = spell.All(r.Warnings)
	if r.Path == nil {
		return o
	}
	o.Seconds, o.Stop = r.Path.Elapsed.Seconds(), cmp.Or(r.Path.Stop, o.Stop)
	o.Folds, o.InterceptAlone = len(r.Path.Folds), r.nullObject()
	for i, f := range r.Path.Fits {
		score := r.score(i)
		o.Path = append(o.Path, sizeObject{
			newFitObject(f), f.Status, finite(f.Objective), finite(f.Bound), finite(f.Gap), finite(score.Mean), finite(score.StandardError),
			finite(r.cvExplained(i)),
		})
	}
	return o
}

// rows returns the coefficients, or for a path a row for each size.
func (r Regression) rows() [][]string {
	if r.Path != nil {
		return r.pathRows()
	}
	rows := [][]string{{"term", "coefficient", "standardised"}, {interceptName, valueCell(r.Fit.Intercept), ""}}
	for _, term := range r.Fit.Terms {
		rows = append(rows, []string{textCell(term.Name), numberCell(term.Coefficient), numberCell(term.Standardised)})
	}
	if r.logistic() {
		rows[0], rows[1] = append(rows[0], "odds_ratio"), append(rows[1], "")
		for i, term := range r.Fit.Terms {
			rows[i+2] = append(rows[i+2], figureCell(oddsRatio(term)))
		}
	}
	return rows
}

func (r Regression) pathRows() [][]string {
	rows := [][]string{{"k", "chosen", "status", "gap", "rss", "explained", "bic", "cv_error", "cv_standard_error", interceptName}}
	if r.logistic() {
		rows[0][slices.Index(rows[0], "rss")] = "deviance"
	}
	names := r.everHeld()
	for _, name := range names {
		rows[0] = append(rows[0], textCell(name))
	}
	for i, f := range r.Path.Fits {
		row := []string{whole(f.K), strconv.FormatBool(f == r.Fit), string(f.Status)}
		for _, v := range []float64{f.Gap, f.Deviance, explained(f), f.BIC, r.score(i).Mean, r.score(i).StandardError} {
			row = append(row, figureCell(v))
		}
		row = append(row, valueCell(f.Intercept))
		held := coefficientsOf(f)
		for _, name := range names {
			row = append(row, valueCell(held[name]))
		}
		rows = append(rows, row)
	}
	return rows
}

func coefficientsOf(f *regress.Fit) map[string]float64 {
	held := map[string]float64{}
	for _, term := range f.Terms {
		held[term.Name] = term.Coefficient
	}
	return held
}

// everHeld returns the predictors of the path in the order in which they first enter.
func (r Regression) everHeld() (names []string) {
	seen := map[string]bool{}
	for _, f := range r.Path.Fits {
		for _, term := range f.Terms {
			if !seen[term.Name] {
				seen[term.Name], names = true, append(names, term.Name)
			}
		}
	}
	return names
}
