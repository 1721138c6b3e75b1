package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/fit"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/table"
)

type predictCommand struct {
	solver
	format table.Format
}

func (in *invocation) predictCommand() *cobra.Command {
	c := &predictCommand{solver: solver{invocation: in, kind: report.Prediction{}}, format: table.Format{Stdin: in.stdin}}
	cmd := &cobra.Command{
		Use:   "predict FIT.json FILE",
		Short: "Apply a saved regression to new rows",
		Long: `Predict the target for each row of FILE, from a fit that ellzero regress saved
with -o FIT.json.

Columns are matched by name, and only those with a coefficient are needed. A row
that lacks one of their values gets no prediction. A logistic fit gives a class
and a probability. Either file may be - for standard input.
Exit codes: 0 predictions, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero regress players.csv --target Salary -k 5 -o fit.json
  ellzero predict fit.json rookies.csv -o salaries.csv`,
		RunE: func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) },
	}
	addFlags(cmd,
		section{"To override what is detected", undatedFormat(&c.format)},
		section{"Output", func(f *pflag.FlagSet) {
			c.outputFlags(f)
			f.Lookup("verbose").Hidden = true // there is no progress to log
		}})
	return cmd
}

func (c *predictCommand) run(ctx context.Context, files []string) error {
	if len(files) != 2 {
		return errors.New("give a saved fit and a table, as in ellzero predict fit.json new.csv; ellzero regress -o fit.json saves a fit")
	}
	if err := c.prepare(files); err != nil {
		return err
	}
	r, err := interruptible(ctx, func() (report.Prediction, error) { return c.predict(files[0], files[1]) })
	if err != nil {
		return err
	}
	c.warn(r.Notes...)
	return c.deliver(ctx, r, true)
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
		return report.ReadRegression("stdin", c.stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	return report.ReadRegression(path, file)
}
