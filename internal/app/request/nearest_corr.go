package request

import (
	"context"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/lowrank"
)

type nearestCorrCommand struct {
	solver
	rank int
}

func (c *nearestCorrCommand) describe() Command {
	return Command{Summary: "Find the nearest correlation matrix of low rank", report: report.Correlation{}, Sections: []Section{
		{"Problem", c.settings()},
		{detectedSection, undatedFormatSettings(&c.format)},
		{"Solving", c.solveSettings([]string{"auto", "pd", "pdlm", "alm"})},
		{OutputSection, c.output.Settings(report.Correlation{})},
	}}
}

func (c *nearestCorrCommand) settings() []Setting {
	return []Setting{
		{Name: "rank", Shorthand: "r", Value: wholeNumber(&c.rank, 1),
			Help: "use at most `R` factors, from 1 to the number of rows"},
	}
}

func (c *nearestCorrCommand) check() error {
	if err := c.needInputs(1, "one that holds a symmetric matrix"); err != nil {
		return err
	}
	if c.rank == 0 {
		return errorf("{rank} is missing: give the number of factors, such as {rank=3}")
	}
	return nil
}

func (c *nearestCorrCommand) run(ctx context.Context) (*Outcome, error) {
	m, err := Interruptible(ctx, func() (*table.Matrix, error) { return readCorrelations(c.inputs[0], c.format) })
	if err != nil {
		return nil, err
	}
	r := report.Correlation{Source: describeFiles(c.inputs...), Input: mat.NewSymDense(m.N, m.Values), Names: m.Names}
	if c.rank > m.N {
		return nil, errorf("{rank} is %d, but %s is %d by %d: give a rank of at most %d", c.rank, r.Source, m.N, m.N, m.N)
	}
	for len(r.Names) < m.N {
		r.Names = append(r.Names, strconv.Itoa(len(r.Names)+1))
	}
	c.Warn(m.Notes...)

	options, stop := c.watch()
	r.Correlation, err = lowrank.NearestCorrelation(ctx, r.Input, c.rank, options)
	stop()
	if err != nil {
		return nil, err
	}
	c.Warn(r.Warnings...)
	r.Warnings = slices.Concat(m.Notes, r.Warnings)
	return &Outcome{r, r.X != nil}, nil
}

func readCorrelations(path string, f table.Format) (*table.Matrix, error) {
	t, err := table.Open(path, f)
	if err != nil {
		return nil, err
	}
	return t.Symmetric()
}
