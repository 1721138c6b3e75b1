// Package request is what stands behind every front end. A [Request] names a
// command, its settings and its inputs; running it reads the inputs, states the
// application's problem, solves it and returns a report. Each command describes
// its settings once, and the front ends are built from that: see [Describe].
// Errors and warnings hold mentions of settings, for the front end to spell.
package request

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// A Request is plain data, so it can be saved as JSON and replayed.
type Request struct {
	Command string `json:"command"`
	// Inputs are paths, names of Tables, or "-" for standard input.
	Inputs []string `json:"inputs,omitempty"`
	// Settings holds the values of each setting that is given, as text and in order.
	Settings map[string][]string `json:"settings,omitempty"`
	// Tables stand in for the files of these names, in Inputs and in Settings.
	Tables map[string]table.Grid `json:"tables,omitempty"`
}

// Set gives a setting a value, or one more.
func (r *Request) Set(name, value string) {
	if r.Settings == nil {
		r.Settings = map[string][]string{}
	}
	r.Settings[name] = append(r.Settings[name], value)
}

// Files are the paths that a request may read and write. Tables in memory are not among them.
type Files struct{ Inputs, Outputs []string }

// Files checks r as far as it can without reading or writing, and lists its files.
// A description serves one request: c must have checked no values but those of r.
func (c Command) Files(r Request) (Files, error) {
	if err := r.bind(c); err != nil {
		return Files{}, err
	}
	return c.runner.shared().files, nil
}

// An Outcome is what a request came to.
type Outcome struct {
	Report report.Report
	Solved bool // whether the report holds a solution
}

// Run reads the inputs, solves, and saves the report if a setting asks for that.
// If only the saving fails, it returns both the outcome and the error.
func (r Request) Run(ctx context.Context, env Env) (*Outcome, error) {
	c, err := Describe(r.Command)
	if err != nil {
		return nil, err
	}
	if err := r.bind(c); err != nil {
		return nil, err
	}
	if env.Observer == nil {
		env.Observer = unobserved{}
	}
	if env.Spelling == nil {
		env.Spelling = bareName
	}
	s := c.runner.shared()
	s.Env, s.format.Stdin, s.format.Source = env, env.Stdin, env.Store
	if len(r.Tables) > 0 {
		s.format.Source = memoryTables{r.Tables, env.Store}
	}
	if err := s.prepare(c.report); err != nil {
		return nil, err
	}
	result, err := c.runner.run(ctx)
	if err != nil {
		s.output.withdrawOrders(env)
		s.output.warnOfEarlier(env)
		return nil, err
	}
	if env.AllOrNothing && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return result, s.output.Save(ctx, result, env)
}

// bind completes the request, stores its settings in c and checks them.
func (r *Request) bind(c Command) error {
	if c.preset != nil {
		*r = c.preset(*r)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Settings)) {
		s := c.Setting(name)
		if s == nil {
			return fmt.Errorf("%s is not a setting of %s: correct it, or leave it out", setting.Name(name), c.Name)
		}
		if paths := distinctPaths(r.Settings[name]); s.File != "" && !s.Repeatable && len(paths) > 1 {
			return fmt.Errorf("%s is given twice, as %q and %q: give one", setting.Name(name), paths[0], paths[1])
		}
		for _, text := range r.Settings[name] {
			if err := s.set(text); err != nil {
				return fmt.Errorf("%s is %q: %w", setting.Name(name), text, err)
			}
		}
	}
	inputs := slices.Concat(r.paths(c, DataFile), r.Inputs, r.paths(c, RuleFile))
	inputs = slices.DeleteFunc(inputs, memoryTables{tables: r.Tables}.Holds)
	for i, path := range inputs {
		inputs[i], _ = table.SplitSheet(path)
	}
	s := c.runner.shared()
	s.inputs, s.files = r.Inputs, Files{inputs, r.paths(c, OutputFile)}
	return c.runner.check()
}

// paths returns the files that the settings of a role name.
func (r Request) paths(c Command, role FileRole) (paths []string) {
	for _, section := range c.Sections {
		for _, s := range section.Settings {
			values := r.Settings[s.Name]
			if s.File != role || len(values) == 0 {
				continue
			}
			if !s.Repeatable {
				values = values[len(values)-1:]
			}
			paths = append(paths, distinctPaths(values)...)
		}
	}
	return paths
}
