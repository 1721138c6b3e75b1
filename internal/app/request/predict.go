package request

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/regress"
)

type predictCommand struct {
	solver
	threshold float64 // 0 for that of the fit
}

func (c *predictCommand) describe() Command {
	return Command{Summary: "Apply a saved regression to new rows", report: report.Prediction{}, Sections: []Section{
		{"Classes", []Setting{{Name: "threshold", Value: probability(&c.threshold),
			Help: "predict the positive class above this `PROBABILITY` (default: that of the fit)"}}},
		{detectedSection, undatedFormatSettings(&c.format)},
		{OutputSection, c.output.Settings(report.Prediction{})},
	}}
}

func (c *predictCommand) check() error {
	return c.needInputs(2, "a saved fit and a table")
}

func (c *predictCommand) run(ctx context.Context) (*Outcome, error) {
	r, err := Interruptible(ctx, func() (report.Prediction, error) { return c.predict(c.inputs[0], c.inputs[1]) })
	if err != nil {
		return nil, err
	}
	c.Warn(r.Notes...)
	return &Outcome{r, true}, nil
}

func (c *predictCommand) predict(fitPath, dataPath string) (r report.Prediction, err error) {
	m, err := c.readFit(fitPath)
	if err != nil {
		return r, err
	}
	if c.threshold > 0 && m.Loss != regress.Logistic {
		return r, errorf("{threshold} is for a logistic fit, and this one is by least squares: leave it out")
	}
	m.Threshold = cmp.Or(c.threshold, m.Threshold)
	t, err := table.OpenFramed(dataPath, c.format)
	if err != nil {
		return r, err
	}
	r.Schema = m.Schema
	r.Predictions, err = m.Predict(t)
	return r, err
}

func (c *predictCommand) readFit(path string) (*fit.Model, error) {
	if path == "-" {
		return report.ReadRegression("stdin", c.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	return report.ReadRegression(path, file)
}
