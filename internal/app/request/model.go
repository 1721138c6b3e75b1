package request

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

type modelCommand struct {
	solver
	maxNonzeros *int
	nonzeroCost *float64
	patterns    []string
	export      exportSettings
}

func (c *modelCommand) describe() Command {
	return Command{Summary: "Solve an MPS or LP model with few nonzero variables", report: report.Model{}, Sections: []Section{
		{"Sparsity", c.settings()},
		{"Solving", c.solveSettings(ellzero.Methods())},
		{OutputSection, c.output.Settings(report.Model{})},
		{"To check with another solver", c.export.settings()},
	}}
}

func (c *modelCommand) settings() []Setting {
	limit := func(k *int) Value { return wholeNumber(k, 0) }
	cost := func(v *float64) Value { return number(v, nonNegative, "a cost in the objective's units, 0 or more") }
	return []Setting{
		{Name: "max-nonzeros", Shorthand: "k", Value: optional(&c.maxNonzeros, limit),
			Help: "let at most `K` variables be nonzero"},
		{Name: "nonzero-cost", Value: optional(&c.nonzeroCost, cost),
			Help: "worsen the objective by `COST` for each nonzero variable"},
		{Name: "match", Value: list(&c.patterns),
			Help: "count only variables whose names match `PATTERN`, in which * is any text and ? any character; repeatable"},
	}
}

func (c *modelCommand) check() error {
	if err := c.needInputs(1, "one that holds a model"); err != nil {
		return err
	}
	if len(c.patterns) > 0 && c.maxNonzeros == nil && c.nonzeroCost == nil {
		return errorf("{match} has no effect alone: add {max-nonzeros} or {nonzero-cost}")
	}
	return nil
}

func (c *modelCommand) run(ctx context.Context) (*Outcome, error) {
	if err := c.export.prepare(&c.solver); err != nil {
		return nil, err
	}
	m, err := Interruptible(ctx, func() (*mps.Model, error) { return c.read(c.inputs[0]) })
	if err != nil {
		return nil, err
	}
	counted, err := matchingVariables(m.Problem.Names, c.patterns)
	if err != nil {
		return nil, err
	}
	c.addSparsity(m.Problem, counted)
	r := report.Model{Source: describeFiles(c.inputs...), Model: m}
	var notes []string
	for _, w := range m.Warnings {
		notes = append(notes, r.Source+": "+w)
	}
	notes = append(notes, c.placesTaken(m.Problem, counted)...)
	c.Warn(notes...)
	if err := c.exportModel(ctx, &c.export, m); err != nil {
		return nil, err
	}
	if r.Result, err = c.solve(ctx, m); err != nil {
		if m.QuadraticLine > 0 && errors.Is(err, ellzero.ErrNonconvex) {
			err = fmt.Errorf("%s: line %d: %w", c.inputs[0], m.QuadraticLine, err)
		}
		return nil, err
	}
	c.Warn(r.Result.Warnings...)
	r.Result.Warnings = slices.Concat(notes, r.Result.Warnings)
	return &Outcome{r, r.Result.X != nil}, nil
}

func (c *modelCommand) read(path string) (*mps.Model, error) {
	if c.Store != nil {
		return c.Store.Model(path)
	}
	if path != "-" {
		return mps.ReadFile(path)
	}
	m, err := mps.Read(c.Stdin)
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

func (c *modelCommand) addSparsity(p *model.Problem, counted []int) {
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
}

// placesTaken warns of counted variables that cannot be zero, such as the one
// fixed at 1 by which modelling tools write the constant of an objective.
func (c *modelCommand) placesTaken(p *model.Problem, counted []int) (notes []string) {
	var names []string
	for _, j := range counted {
		if !p.Domain(j).Contains(0) {
			names = append(names, p.Name(j))
		}
	}
	if names == nil {
		return nil
	}
	which := phrase.List(names, 6, 5)
	if k := c.maxNonzeros; k != nil && *k < len(counted) {
		notes = append(notes, fmt.Sprintf(mention("{max-nonzeros=%d} counts %s that the bounds keep from zero: %s; "+
			"raise it by %d, or name the variables to count with {match}"), *k, phrase.Count(len(names), "variable"), which, len(names)))
	}
	if p.Costs != nil {
		notes = append(notes, fmt.Sprintf(mention("{nonzero-cost} is also charged for what the bounds keep from zero: %s; "+
			"name the variables to count with {match}"), which))
	}
	return notes
}

// matchingVariables returns the positions of the names that match any pattern,
// or of all if there is none. Brackets match themselves, as in x[*].
func matchingVariables(names, patterns []string) ([]int, error) {
	matched := make([]bool, len(names))
	wildcards := strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)
	for _, pattern := range patterns {
		re, err := regexp.Compile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(pattern)) + "$")
		if err != nil || !slices.ContainsFunc(names, re.MatchString) {
			return nil, errorf("{match} %q matches no variable: give whole names such as %s, with * for any text and ? for any character",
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
