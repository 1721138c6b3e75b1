package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/regress"
)

// regressFlags say which models a regression may choose from, and how.
type regressFlags struct {
	roles       design.Spec
	spec        regress.Spec // without what depends on the table
	nonNegative bool
	bounds      []namedBounds
	sizes       []int
	criterion   regress.Criterion // "" for one size, once checked
	folds       int
}

type namedBounds struct {
	names string
	regress.Bounds
}

func (r *regressFlags) defineModel(f *pflag.FlagSet) {
	f.StringVar(&r.roles.Target, "target", "", "predict the column of this `NAME`")
	f.VarP(counts(&r.sizes, 0), "max-predictors", "k", "use at most `K` predictors beside the intercept; a range such as 1:20 solves each size")
	f.Var(choice(&r.spec.Loss, string(regress.LeastSquares), string(regress.Logistic)), "loss", "`KIND` of fit: least-squares or logistic (default: logistic only for a target of text)")
	f.BoolVar(&r.spec.NoIntercept, "no-intercept", false, "fix the intercept at zero")
	f.Var(number(&r.spec.Ridge, nonNegative, "a number, 0 or more, such as 1"), "ridge", "add `X`/2 times the sum of the squared standardised coefficients")
	f.BoolVar(&r.nonNegative, "non-negative", false, "allow no coefficient below zero")
	f.Var(value(r.addBounds), "bounds", "limit the nonzero coefficients to a `RANGE` such as -1:1, or one of them as in price=:0; repeatable")
}

func (r *regressFlags) defineColumns(f *pflag.FlagSet) {
	f.StringArrayVar(&r.roles.Exclude, "exclude", nil, "leave out the columns with these `NAMES`, separated by commas; repeatable")
	f.StringArrayVar(&r.roles.Include, "include", nil, "keep these `NAMES` in every model; they count towards K")
	f.StringArrayVar(&r.roles.Categorical, "categorical", nil, "make dummies of these `NAMES` even if they hold numbers")
}

func (r *regressFlags) defineChoice(f *pflag.FlagSet) {
	f.Var(choice(&r.criterion, string(regress.BIC), string(regress.CrossValidation), string(regress.OneStandardError)), "choose",
		"`RULE` that picks a size from the range, or up to a single K: bic (default), cv, or cv-1se for the smallest within one standard error of the best")
	f.Var(wholeNumber(&r.folds, 2), "folds", fmt.Sprintf("cross-validate in `N` folds (default %d); implies --choose cv", defaultFolds))
}

func (r *regressFlags) addBounds(text string) error {
	cut := strings.LastIndexByte(text, '=') // a dummy's name has one too
	b := namedBounds{names: text[:max(cut, 0)]}
	low, high, ok := strings.Cut(text[cut+1:], ":")
	end := func(dst **float64, text string) bool {
		return text == "" || optional(dst, func(v *float64) value { return number(v, check.IsFinite, "") })(text) == nil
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

// overlay lets the two ends come from two flags.
func overlay(earlier, later regress.Bounds) regress.Bounds {
	return regress.Bounds{Min: cmp.Or(later.Min, earlier.Min), Max: cmp.Or(later.Max, earlier.Max)}
}

// check settles what does not depend on the table.
func (r *regressFlags) check() error {
	switch {
	case r.roles.Target == "":
		return errors.New("--target is missing: name the column to predict, as in --target price")
	case r.sizes == nil:
		return errors.New("-k is missing: give the number of predictors, such as -k 5, or a range to choose from, such as -k 1:10")
	case r.nonNegative && r.spec.Bounds.Min != nil:
		return errors.New("--non-negative and --bounds both set the least coefficient: give one")
	case r.nonNegative:
		r.spec.Bounds.Min = new(0.0)
	}
	r.spec.K = slices.Max(r.sizes)
	if r.criterion == "" && r.folds > 0 {
		r.criterion = regress.CrossValidation
	} else if r.criterion == "" && len(r.sizes) > 1 {
		r.criterion = regress.BIC
	}
	return nil
}

func (r *regressFlags) specFor(d *design.Design) (regress.Spec, error) {
	spec := r.spec
	spec.Include, spec.ColumnBounds = d.Forced, map[string]regress.Bounds{}
	if len(d.Forced) > spec.K {
		return spec, fmt.Errorf("--include names %d predictors, which count towards -k %d: raise -k, or include fewer", len(d.Forced), spec.K)
	}
	if d.Classes != nil {
		if spec.Loss == regress.LeastSquares {
			return spec, fmt.Errorf("--loss least-squares needs a target of numbers, but %s holds classes: leave the flag out for a logistic fit", d.Target)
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
func (r *regressFlags) pathSizes(d *design.Design) []int {
	sizes := slices.Clone(r.sizes)
	if len(sizes) == 1 {
		for k := 1; k < min(sizes[0], len(d.Names)); k++ {
			sizes = append(sizes, k)
		}
	}
	for i, k := range sizes {
		sizes[i] = min(max(k, len(d.Forced)), len(d.Names))
	}
	slices.Sort(sizes)
	return slices.Compact(sizes)
}

// asRegressFlagError names a setting by its flag.
func asRegressFlagError(err error) error {
	bad, ok := errors.AsType[*ellzero.SettingError](err)
	switch {
	case !ok:
		return err
	case bad.Setting == "k":
		return fmt.Errorf("-%w", bad)
	}
	return fmt.Errorf("--%w", bad)
}
