package fit

import (
	"cmp"
	"slices"

	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/regress"
)

// An Assessment says how far a fit can be trusted.
type Assessment struct {
	InSample *Quality
	// CrossValidated scores each row by the fit of the same size that lacked it. It is nil without folds.
	CrossValidated *Quality
	// Choices lists the predictors of the fit and of those fits, the most often chosen first.
	Choices []Choice
}

// A Choice says how often the folds chose a predictor.
type Choice struct {
	Name    string `json:"name"`
	Folds   int    `json:"folds"`
	InModel bool   `json:"in_model"`
}

// Predictors names those of a model that count towards its size.
func Predictors(d *design.Design, m regress.Model) []string {
	var names []string
	for _, term := range m.Terms {
		names = append(names, term.Name)
	}
	return d.Counted(names)
}

// Assess measures a fit to d. The path from which it was chosen may be nil.
func (s Schema) Assess(d *design.Design, f *regress.Fit, path *regress.Path) (a Assessment, err error) {
	all, err := outcomes(d, f.Model)
	if err != nil {
		return a, err
	}
	a.InSample = s.measure(all)
	if path == nil || path.Folds == nil {
		return a, nil
	}
	var (
		heldOut [][]outcome
		models  []regress.Model
	)
	size := slices.Index(path.Fits, f)
	for _, fold := range path.Folds {
		if all, err = outcomes(d, fold.Models[size]); err != nil {
			return a, err
		}
		heldOut, models = append(heldOut, order.Gather(all, fold.Rows)), append(models, fold.Models[size])
	}
	a.CrossValidated, a.Choices = s.measure(heldOut...), choices(d, f.Model, models)
	return a, nil
}

func outcomes(d *design.Design, m regress.Model) ([]outcome, error) {
	values, err := scores(m, d.X, d.Names)
	all := make([]outcome, len(values))
	for i, v := range values {
		all[i] = outcome{d.Y[i], v}
	}
	return all, err
}

func choices(d *design.Design, final regress.Model, folds []regress.Model) (list []Choice) {
	counts, held := map[string]int{}, Predictors(d, final)
	for _, m := range folds {
		for _, name := range Predictors(d, m) {
			counts[name]++
		}
	}
	for _, name := range d.Counted(d.Names) {
		if c := (Choice{name, counts[name], slices.Contains(held, name)}); c.Folds > 0 || c.InModel {
			list = append(list, c)
		}
	}
	slices.SortStableFunc(list, func(a, b Choice) int { return cmp.Compare(b.Folds, a.Folds) })
	return list
}
