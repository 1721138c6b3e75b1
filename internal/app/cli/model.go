package cli

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

type modelCommand struct {
	solver
	maxNonzeros *int
	nonzeroCost *float64
	patterns    []string
	export      exportFlags
}

func (in *invocation) modelCommand() *cobra.Command {
	c := &modelCommand{solver: solver{invocation: in, kind: report.Model{}}}
	cmd := &cobra.Command{
		Use:   "solve FILE [-k K]",
		Short: "Solve an MPS or LP model with few nonzero variables",
		Long: `Solve the linear or quadratic model in FILE, with a limit on its nonzero
variables or a cost for each.

FILE is fixed or free MPS, QPS or CPLEX LP, plain or gzip; - is standard input.
Integer and semi-continuous variables and SOS1 sets are allowed, but this is no
general MIP solver: with more than a few integers, use one that is.

The objective and bound are in the file's own sense.
Exit codes: 0 a solution, 1 none, 2 bad usage or input, 130 interrupted.`,
		Example: `  ellzero solve model.mps -k 50
  ellzero solve model.lp -k 10 --match 'flow_*' -o model.sol
  ellzero solve model.qps.gz --nonzero-cost 0.5 --time-limit 10s`,
		RunE: func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) },
	}
	addFlags(cmd,
		section{"Sparsity", c.define},
		section{"Solving", func(f *pflag.FlagSet) { c.solveFlags(f, ellzero.Methods()) }},
		section{"Output", c.outputFlags},
		section{"To check with another solver", c.export.define})
	return cmd
}

func (c *modelCommand) define(f *pflag.FlagSet) {
	limit := func(k *int) value { return wholeNumber(k, 0) }
	cost := func(v *float64) value { return number(v, nonNegative, "a cost in the objective's units, 0 or more") }
	f.VarP(optional(&c.maxNonzeros, limit), "max-nonzeros", "k", "let at most `K` variables be nonzero")
	f.Var(optional(&c.nonzeroCost, cost), "nonzero-cost", "worsen the objective by `COST` for each nonzero variable")
	f.StringArrayVar(&c.patterns, "match", nil, "count only variables whose names match `PATTERN`, in which * is any text and ? any character; repeatable")
}

func (c *modelCommand) run(ctx context.Context, files []string) error {
	switch {
	case len(files) > 1 && len(c.patterns) > 0:
		return fmt.Errorf("%d files given: give one, and quote the pattern, as in --match 'x*'", len(files))
	case len(files) != 1:
		return fmt.Errorf("%d files given: give one that holds a model, as in ellzero solve model.mps -k 10", len(files))
	case len(c.patterns) > 0 && c.maxNonzeros == nil && c.nonzeroCost == nil:
		return errors.New("--match has no effect alone: add --max-nonzeros (-k) or --nonzero-cost")
	}
	if err := c.prepare(files); err != nil {
		return err
	}
	if err := c.export.prepare(files); err != nil {
		return err
	}
	m, err := interruptible(ctx, func() (*mps.Model, error) { return c.read(files[0]) })
	if err != nil {
		return err
	}
	if err := c.addSparsity(m.Problem); err != nil {
		return err
	}
	r := report.Model{Source: describeFiles(files...), Model: m}
	var notes []string
	for _, w := range m.Warnings {
		notes = append(notes, r.Source+": "+w)
	}
	c.warn(notes...)
	if err := c.exportModel(ctx, &c.export, m); err != nil {
		return err
	}
	if r.Result, err = c.solve(ctx, m); err != nil {
		if m.QuadraticLine > 0 && errors.Is(err, ellzero.ErrNonconvex) {
			err = fmt.Errorf("%s: line %d: %w", files[0], m.QuadraticLine, err)
		}
		return err
	}
	c.warn(r.Result.Warnings...)
	r.Result.Warnings = slices.Concat(notes, r.Result.Warnings)
	return c.deliver(ctx, r, r.Result.X != nil)
}

func (c *modelCommand) read(path string) (*mps.Model, error) {
	if c.job != nil {
		return c.job.readModel(path)
	}
	if path != "-" {
		return mps.ReadFile(path)
	}
	m, err := mps.Read(c.stdin)
	if err != nil {
		err = fmt.Errorf("stdin: %w", err)
	}
	return m, err
}

// solve shows progress in the file's own sense.
func (c *modelCommand) solve(ctx context.Context, m *mps.Model) (*ellzero.Result, error) {
	options, stop := c.watch()
	defer stop()
	if show := options.Progress; show != nil {
		options.Progress = func(p ellzero.Progress) {
			p.Objective, p.Bound = m.Stated(p.Objective), m.Stated(p.Bound)
			show(p)
		}
	}
	return ellzero.Solve(ctx, m.Problem, options)
}

func (c *modelCommand) addSparsity(p *model.Problem) error {
	counted, err := matchingVariables(p.Names, c.patterns)
	if err != nil {
		return err
	}
	if c.maxNonzeros != nil {
		limit := model.AtMost(*c.maxNonzeros)
		if len(counted) < p.Dim {
			limit.Index = counted
		}
		p.Limits = append(p.Limits, limit)
	}
	if c.nonzeroCost != nil && *c.nonzeroCost > 0 {
		p.Costs = make([]float64, p.Dim)
		for _, j := range counted {
			p.Costs[j] = *c.nonzeroCost
		}
	}
	return nil
}

// matchingVariables returns the positions of the names that match any pattern,
// or of all if there is none. Brackets match themselves, as in x[*].
func matchingVariables(names, patterns []string) ([]int, error) {
	matched := make([]bool, len(names))
	wildcards := strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)
	for _, pattern := range patterns {
		re, err := regexp.Compile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(pattern)) + "$")
		if err != nil || !slices.ContainsFunc(names, re.MatchString) {
			return nil, fmt.Errorf("--match %q matches no variable: give whole names such as %s, with * for any text and ? for any character",
				pattern, strings.Join(names[:min(len(names), 3)], ", "))
		}
		for j, name := range names {
			matched[j] = matched[j] || re.MatchString(name)
		}
	}
	var index []int
	for j, ok := range matched {
		if ok || len(patterns) == 0 {
			index = append(index, j)
		}
	}
	return index, nil
}
