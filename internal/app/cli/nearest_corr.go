package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/lowrank"
)

type nearestCorrCommand struct {
	solver
	rank   int
	format table.Format
}

func (in *invocation) nearestCorrCommand() *cobra.Command {
	c := &nearestCorrCommand{solver: solver{invocation: in, kind: report.Correlation{}}, format: in.tableFormat()}
	cmd := &cobra.Command{
		Use:   "nearest-corr FILE --rank R",
		Short: "Find the nearest correlation matrix of low rank",
		Long: `Find the correlation matrix X of rank at most R that is nearest to the matrix A
in FILE. It minimises half the sum of the squared entries of X - A, and X = FF'
for factors F with R columns and rows of length 1.

FILE holds a symmetric matrix as CSV, TSV, gzip or xlsx; - is standard input.
Names on its edges are optional, and either triangle may be blank.

The table and JSON hold the factors; a .csv output holds the matrix X.
Exit codes: 0 a matrix, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero nearest-corr corr.csv --rank 3
  ellzero nearest-corr corr.csv --rank 10 -o nearest.csv
  ellzero nearest-corr corr.csv --rank 5 --method pdlm --set step=exact`,
		RunE: func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) },
	}
	addFlags(cmd,
		section{"Problem", c.define},
		section{"To override what is detected", undatedFormat(&c.format)},
		section{"Solving", func(f *pflag.FlagSet) { c.solveFlags(f, []string{"auto", "pd", "pdlm", "alm"}) }},
		section{"Output", c.outputFlags})
	return cmd
}

func (c *nearestCorrCommand) define(f *pflag.FlagSet) {
	f.VarP(wholeNumber(&c.rank, 1), "rank", "r", "use at most `R` factors, from 1 to the number of rows")
}

func (c *nearestCorrCommand) run(ctx context.Context, files []string) error {
	switch {
	case len(files) != 1:
		return fmt.Errorf("%d files given: give one that holds a symmetric matrix, as in ellzero nearest-corr corr.csv --rank 3", len(files))
	case c.rank == 0:
		return errors.New("--rank is missing: give the number of factors, such as --rank 3")
	}
	if err := c.prepare(files); err != nil {
		return err
	}
	m, err := interruptible(ctx, func() (*table.Matrix, error) { return readCorrelations(files[0], c.format) })
	if err != nil {
		return err
	}
	r := report.Correlation{Source: describeFiles(files...), Input: mat.NewSymDense(m.N, m.Values), Names: m.Names}
	if c.rank > m.N {
		return fmt.Errorf("--rank is %d, but %s is %d by %d: give a rank of at most %d", c.rank, r.Source, m.N, m.N, m.N)
	}
	for len(r.Names) < m.N {
		r.Names = append(r.Names, strconv.Itoa(len(r.Names)+1))
	}
	c.warn(m.Notes...)

	options, stop := c.watch()
	r.Correlation, err = lowrank.NearestCorrelation(ctx, r.Input, c.rank, options)
	stop()
	if err != nil {
		return err
	}
	c.warn(r.Warnings...)
	r.Warnings = slices.Concat(m.Notes, r.Warnings)
	return c.deliver(ctx, r, r.X != nil)
}

func readCorrelations(path string, f table.Format) (*table.Matrix, error) {
	t, err := table.Open(path, f)
	if err != nil {
		return nil, err
	}
	return t.Symmetric()
}
