package request

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/regress"
)

const defaultFolds = 10

type regressCommand struct {
	solver
	regressSettings
}

func (c *regressCommand) describe() Command {
	solving := c.solveSettings(methodsExcept("dpa", "npg"))
	find(solving, "gap").Default = "1e-9"
	return Command{Summary: "Find the best K predictors of a column", report: report.Regression{}, Sections: []Section{
		{"Model", c.modelSettings()},
		{"Columns", c.columnSettings()},
		{"Classes", c.classSettings()},
		{"Choosing K", c.choiceSettings()},
		{detectedSection, undatedFormatSettings(&c.format)},
		{"Solving", solving},
		{OutputSection, c.output.Settings(report.Regression{})},
	}}
}

func (c *regressCommand) check() error {
	return cmp.Or(c.needInputs(1, "one table"), c.settle())
}

func (c *regressCommand) run(ctx context.Context) (*Outcome, error) {
	d, err := Interruptible(ctx, func() (*design.Design, error) { return c.read(c.inputs[0]) })
	if err != nil {
		return nil, err
	}
	r := report.Regression{Source: describeFiles(c.inputs...), Design: d}
	if r.Spec, err = c.specFor(d); err != nil {
		return nil, err
	}
	c.Warn(d.Notes...)

	data := regress.Data{X: d.X, Y: d.Y, Names: d.Names}
	if c.criterion == "" {
		err = c.fitOne(ctx, data, &r)
	} else {
		err = c.fitPath(ctx, data, &r)
	}
	if err != nil {
		return nil, asSettingError(err)
	}
	r.Schema = fit.SchemaOf(d, r.Fit.Model, c.threshold)
	if r.Assessment, err = r.Schema.Assess(d, r.Fit, r.Path); err != nil {
		return nil, err
	}
	c.Warn(r.Warnings...)
	r.Warnings = slices.Concat(d.Notes, r.Warnings)
	return &Outcome{r, true}, nil
}

func (c *regressCommand) read(path string) (*design.Design, error) {
	t, err := table.OpenFramed(path, c.format)
	if err != nil {
		return nil, err
	}
	c.roles.Classify, c.roles.EveryLevel = c.spec.Loss == regress.Logistic, c.spec.NoIntercept
	d, err := design.Build(t, c.roles)
	if err != nil {
		return nil, err
	}
	d.NoteBaselines(t.Name)
	if c.spec.Loss == "" && d.Classes == nil && d.TwoValued() {
		d.Notes = append(d.Notes, fmt.Sprintf(mention("%s has only two values and is fitted by least squares; if they are classes, add {loss=logistic}"), d.Target))
	}
	return d, nil
}

func (c *regressCommand) fitOne(ctx context.Context, data regress.Data, r *report.Regression) (err error) {
	options, stop := c.watch()
	defer stop()
	if r.Fit, err = regress.Select(ctx, data, r.Spec, options); err == nil {
		r.Warnings = r.Fit.Warnings
	}
	return err
}

func (c *regressCommand) fitPath(ctx context.Context, data regress.Data, r *report.Regression) (err error) {
	show, stop := c.Tally("fits")
	defer stop()
	sweep := regress.Sweep{Sizes: c.pathSizes(r.Design), Folds: c.folds, Progress: show}
	if sweep.Folds == 0 && c.criterion != regress.BIC {
		sweep.Folds = min(defaultFolds, len(data.Y))
	}
	if r.Path, err = regress.TracePath(ctx, data, r.Spec, sweep, c.solveOptions()); err != nil {
		return err
	}
	if len(r.Path.Fits) == 0 {
		return cmp.Or(ctx.Err(), errorf("{time-limit} ran out before the first size was solved: allow more time"))
	}
	r.Criterion, r.Folds, r.Warnings = c.criterion, sweep.Folds, r.Path.Warnings
	r.Fit = r.Path.Choose(r.Criterion)
	if r.Fit == nil {
		r.Criterion, r.Fit = regress.BIC, r.Path.Choose(regress.BIC)
		r.Warnings = append(r.Warnings, "the cross-validation did not finish, so the size was chosen by BIC")
	}
	solved, cut := len(r.Path.Fits), len(r.Path.Fits) < len(sweep.Sizes)
	if cut && r.Path.Stop == ellzero.StopTimeLimit {
		r.Warnings = append(r.Warnings, fmt.Sprintf(mention("{time-limit} ran out after %d of the %d sizes, so the choice was among those; allow more time"), solved, len(sweep.Sizes)))
	}
	last := r.Path.Fits[solved-1]
	if r.NullDoesAsWell() {
		r.Warnings = append(r.Warnings, r.AgainstNull()+"; the predictors may have been chosen by chance")
	} else if !cut && r.Fit == last && len(r.Predictors(last)) == last.K && last.K < r.Design.Candidates() {
		r.Warnings = append(r.Warnings, fmt.Sprintf(mention("the chosen size, %d, is the largest tried; a larger {max-predictors} may do better"), last.K))
	}
	return nil
}
