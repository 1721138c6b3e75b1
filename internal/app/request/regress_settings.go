package request

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/regress"
)

// regressSettings say which models a regression may choose from, and how.
type regressSettings struct {
	roles       design.Spec
	spec        regress.Spec // without what depends on the table
	nonNegative bool
	bounds      []namedBounds
	sizes       []int
	criterion   regress.Criterion // "" for one size, once checked
	folds       int
	threshold   float64 // 0 unless given
}

type namedBounds struct {
	names string
	regress.Bounds
}

func (r *regressSettings) modelSettings() []Setting {
	return []Setting{
		{Name: "target", Value: verbatim(&r.roles.Target),
			Help: "predict the column of this `NAME`"},
		{Name: "max-predictors", Shorthand: "k", Value: counts(&r.sizes, 0),
			Help: "use at most `K` predictors beside the intercept; a range such as 1:20 solves each size"},
		{Name: "loss", Value: choice(&r.spec.Loss, string(regress.LeastSquares), string(regress.Logistic)),
			Help: "`KIND` of fit: least-squares or logistic (default: logistic only for a target of text)"},
		{Name: "no-intercept", Value: onOff(&r.spec.NoIntercept),
			Help: "fix the intercept at zero"},
		{Name: "ridge", Value: number(&r.spec.Ridge, nonNegative, "a number, 0 or more, such as 1"),
			Help: "add `X`/2 times the sum of the squared standardised coefficients"},
		{Name: "non-negative", Value: onOff(&r.nonNegative),
			Help: "allow no coefficient below zero"},
		{Name: "bounds", Value: repeated(r.addBounds),
			Help: "limit the nonzero coefficients to a `RANGE` such as -1:1, or one of them as in price=:0; repeatable"},
	}
}

func (r *regressSettings) classSettings() []Setting {
	return []Setting{
		{Name: "positive", Value: verbatim(&r.roles.Positive),
			Help: mention("give the probability of this `CLASS` (default: the larger number or later word); implies {loss=logistic}")},
		{Name: "threshold", Value: probability(&r.threshold), Default: "0.5",
			Help: mention("predict the positive class above this `PROBABILITY` (default 0.5), which is saved with the fit; implies {loss=logistic}")},
	}
}

func probability(dst *float64) Value {
	return number(dst, func(p float64) bool { return p > 0 && p < 1 }, "a probability between 0 and 1, such as 0.3 or 30%")
}

func (r *regressSettings) columnSettings() []Setting {
	return []Setting{
		{Name: "exclude", Value: list(&r.roles.Exclude),
			Help: "leave out the columns with these `NAMES`, separated by commas; repeatable"},
		{Name: "include", Value: list(&r.roles.Include),
			Help: "keep these `NAMES` in every model; they count towards K"},
		{Name: "categorical", Value: list(&r.roles.Categorical),
			Help: "make dummies of these `NAMES` even if they hold numbers"},
		{Name: "whole-factors", Value: onOff(&r.roles.WholeFactors),
			Help: "take a text column's dummies together, as one of the K predictors"},
	}
}

func (r *regressSettings) choiceSettings() []Setting {
	folds := strconv.Itoa(defaultFolds)
	return []Setting{
		{Name: "choose", Value: choice(&r.criterion, string(regress.BIC), string(regress.CrossValidation), string(regress.OneStandardError)), Default: "bic",
			Help: "`RULE` that picks a size from the range, or up to a single K: bic (default), cv, or cv-1se for the smallest within one standard error of the best"},
		{Name: "folds", Value: wholeNumber(&r.folds, 2), Default: folds,
			Help: mention("cross-validate in `N` folds (default " + folds + "); implies {choose=cv}")},
	}
}

func (r *regressSettings) addBounds(text string) error {
	cut := strings.LastIndexByte(text, '=') // a dummy's name has one too
	b := namedBounds{names: text[:max(cut, 0)]}
	low, high, ok := strings.Cut(text[cut+1:], ":")
	end := func(dst **float64, text string) bool {
		v, ok := parseNumber(text)
		if ok {
			*dst = &v
		}
		return ok || text == ""
	}
	switch {
	case !ok || low+high == "" || !end(&b.Min, low) || !end(&b.Max, high):
		return errors.New("give MIN:MAX or NAME=MIN:MAX, such as -1:1, 0: or price=:0")
	case b.Min != nil && b.Max != nil && *b.Min > *b.Max:
		return errors.New("give the lower end first")
	case b.names == "":
		r.spec.Bounds = overlay(r.spec.Bounds, b.Bounds)
	default:
		r.bounds = append(r.bounds, b)
	}
	return nil
}

// overlay lets the two ends come from two values.
func overlay(earlier, later regress.Bounds) regress.Bounds {
	return regress.Bounds{Min: cmp.Or(later.Min, earlier.Min), Max: cmp.Or(later.Max, earlier.Max)}
}

// settle checks and completes what does not depend on the table.
func (r *regressSettings) settle() error {
	switch {
	case r.roles.Target == "":
		return errorf("{target} is missing: name the column to predict, as in {target=price}")
	case r.sizes == nil:
		return errorf("{max-predictors} is missing: give the number of predictors, such as {max-predictors=5}, or a range to choose from, such as {max-predictors=1:10}")
	case r.nonNegative && r.spec.Bounds.Min != nil:
		return errorf("{non-negative} and {bounds} both set the least coefficient: give one")
	case r.nonNegative:
		r.spec.Bounds.Min = new(0.0)
	}
	if r.roles.Positive != "" || r.threshold > 0 {
		if r.spec.Loss == regress.LeastSquares {
			return errorf("{positive} and {threshold} are for a logistic fit: leave them out, or {loss=least-squares}")
		}
		r.spec.Loss = regress.Logistic
	}
	r.spec.K = slices.Max(r.sizes)
	if r.criterion == "" && r.folds > 0 {
		r.criterion = regress.CrossValidation
	} else if r.criterion == "" && len(r.sizes) > 1 {
		r.criterion = regress.BIC
	}
	return nil
}

func (r *regressSettings) specFor(d *design.Design) (regress.Spec, error) {
	spec := r.spec
	spec.Include, spec.ColumnBounds = d.Forced, map[string]regress.Bounds{}
	spec.Factors = d.Factors()
	if spec.Factors != nil && spec.Bounds != (regress.Bounds{}) {
		d.Notes = append(d.Notes, mention("with {whole-factors} the limits on coefficients do not apply to the levels of text columns"))
	}
	if forced := len(d.Counted(d.Forced)); forced > spec.K {
		return spec, errorf("{include} names %d predictors, which count towards {max-predictors=%d}: raise {max-predictors}, or include fewer", forced, spec.K)
	}
	if d.Classes != nil {
		if spec.Loss == regress.LeastSquares {
			return spec, errorf("{loss=least-squares} needs a target of numbers, but %s holds classes: leave it out for a logistic fit", d.Target)
		}
		spec.Loss = regress.Logistic
	}
	for _, b := range r.bounds {
		names, err := d.Find("bounds", []string{b.names})
		if err != nil {
			return spec, err
		}
		for _, name := range names {
			spec.ColumnBounds[name] = overlay(spec.ColumnBounds[name], b.Bounds)
		}
	}
	return spec, nil
}

// pathSizes returns the sizes asked for, moved into the range that the table
// allows. A single K stands for all up to it.
func (r *regressSettings) pathSizes(d *design.Design) []int {
	sizes, least, most := slices.Clone(r.sizes), len(d.Counted(d.Forced)), d.Candidates()
	if len(sizes) == 1 {
		for k := 1; k < min(sizes[0], most); k++ {
			sizes = append(sizes, k)
		}
	}
	for i, k := range sizes {
		sizes[i] = min(max(k, least), most)
	}
	slices.Sort(sizes)
	return slices.Compact(sizes)
}
