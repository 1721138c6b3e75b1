package request

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/table"
)

type predictCommand struct {
	solver
}

func (c *predictCommand) describe() Command {
	return Command{Summary: "Apply a saved regression to new rows", report: report.Prediction{}, Sections: []Section{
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
