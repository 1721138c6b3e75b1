package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/regress"
)

const defaultFolds = 10

type regressCommand struct {
	solver
	regressFlags
	format table.Format
}

func (in *invocation) regressCommand() *cobra.Command {
	c := &regressCommand{solver: solver{invocation: in, kind: report.Regression{}}, format: in.tableFormat()}
	cmd := &cobra.Command{
		Use:   "regress FILE --target NAME -k K",
		Short: "Find the best K predictors of a column",
		Long: `Find the K columns of a table that best predict its target column, by least
squares or logistic regression. With a range of K, solve each size and choose
one by BIC or by cross-validation.

FILE is CSV, TSV, gzip or xlsx with a header; - is standard input. A text column
becomes a dummy for each level but the first, and each dummy counts as one.
Rows with a missing value are dropped.

A .json output is the saved fit that ellzero predict reads.
Exit codes: 0 a fit, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero regress players.csv --target Salary -k 5
  ellzero regress players.csv --target Salary -k 1:15 --choose cv -o path.html
  ellzero regress loans.csv --target default --loss logistic -k 4 -o fit.json`,
		RunE: func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) },
	}
	addFlags(cmd,
		section{"Model", c.defineModel},
		section{"Columns", c.defineColumns},
		section{"Choosing K", c.defineChoice},
		section{"To override what is detected", undatedFormat(&c.format)},
		section{"Solving", func(f *pflag.FlagSet) {
			c.solveFlags(f, methodsExcept("dpa", "npg"))
			f.Lookup("gap").Usage = "relative `GAP` that counts as optimal (default 1e-9)"
		}},
		section{"Output", c.outputFlags})
	return cmd
}

func (c *regressCommand) run(ctx context.Context, files []string) error {
	if len(files) != 1 {
		return fmt.Errorf("%d files given: give one table, as in ellzero regress data.csv --target y -k 5", len(files))
	}
	if err := cmp.Or(c.check(), c.prepare(files)); err != nil {
		return err
	}
	d, err := interruptible(ctx, func() (*design.Design, error) { return c.read(files[0]) })
	if err != nil {
		return err
	}
	r := report.Regression{Source: describeFiles(files...), Design: d}
	if r.Spec, err = c.specFor(d); err != nil {
		return err
	}
	c.warn(d.Notes...)

	data := regress.Data{X: d.X, Y: d.Y, Names: d.Names}
	if c.criterion == "" {
		err = c.fitOne(ctx, data, &r)
	} else {
		err = c.fitPath(ctx, data, &r)
	}
	if err != nil {
		return asRegressFlagError(err)
	}
	c.warn(r.Warnings...)
	r.Warnings = slices.Concat(d.Notes, r.Warnings)
	return c.deliver(ctx, r, true)
}

func (c *regressCommand) read(path string) (*design.Design, error) {
	t, err := table.OpenFramed(path, c.format)
	if err != nil {
		return nil, err
	}
	c.roles.Classify = c.spec.Loss == regress.Logistic
	d, err := design.Build(t, c.roles)
	if err == nil && c.spec.Loss == "" && d.Classes == nil && d.TwoValued() {
		d.Notes = append(d.Notes, fmt.Sprintf("%s has only two values and is fitted by least squares; if they are classes, add --loss logistic", d.Target))
	}
	return d, err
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
	show, stop := c.tally("fits")
	defer stop()
	sweep := regress.Sweep{Sizes: c.pathSizes(r.Design), Folds: c.folds, Progress: show}
	if sweep.Folds == 0 && c.criterion != regress.BIC {
		sweep.Folds = min(defaultFolds, len(data.Y))
	}
	if r.Path, err = regress.TracePath(ctx, data, r.Spec, sweep, c.options); err != nil {
		return err
	}
	if len(r.Path.Fits) == 0 {
		return cmp.Or(ctx.Err(), errors.New("--time-limit ran out before the first size was solved: allow more time"))
	}
	r.Criterion, r.Folds, r.Warnings = c.criterion, sweep.Folds, r.Path.Warnings
	if r.Fit = r.Path.Choose(r.Criterion); r.Fit == nil {
		r.Criterion, r.Fit = regress.BIC, r.Path.Choose(regress.BIC)
		r.Warnings = append(r.Warnings, "the cross-validation did not finish, so the size was chosen by BIC")
	}
	if last := r.Path.Fits[len(r.Path.Fits)-1]; r.Fit == last && len(last.Terms) == last.K && last.K < len(data.Names) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the chosen size, %d, is the largest tried; a larger -k may do better", last.K))
	}
	return nil
}
