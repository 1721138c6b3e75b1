package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ellzero/ellzero/internal/app/request"
)

// A command turns its flags and arguments into a request.
type command struct {
	console
	about   request.Command
	request request.Request
	config  config
	cobra   *cobra.Command
}

// newCommand builds the flags of a command from its description.
func (in *invocation) newCommand(about request.Command) *command {
	name := about.Name
	c := &command{console: console{invocation: in}, about: about, request: request.Request{Command: name}}
	help := pages[name]
	c.cobra = &cobra.Command{
		Use: cmp.Or(help.use, name), Short: about.Summary, Long: help.long, Example: help.example,
		RunE: func(cmd *cobra.Command, files []string) error { return c.run(cmd.Context(), files) },
	}
	var sections []section
	for _, s := range about.Sections {
		define := settingFlags(s.Settings, c.set)
		if s.Title == request.OutputSection {
			define = c.outputFlags(define)
		}
		sections = append(sections, section{s.Title, define})
	}
	sections[0].define = c.config.after(sections[0].define)
	addFlags(c.cobra, sections...)
	c.cobra.Flag("verbose").Hidden = !solves(about) // there is no progress to log
	return c
}

// set checks a flag's value and adds it to the request.
func (c *command) set(name, value string) error {
	c.request.Set(name, value)
	return c.about.Setting(name).Check(value)
}

func solves(c request.Command) bool { return c.Setting("method") != nil }

// complete adds the config and the files to the request that the flags began, checks it and lists its files.
func (c *command) complete(files []string) (request.Files, error) {
	files, err := c.config.apply(c.cobra, files)
	if err != nil {
		return request.Files{}, err
	}
	c.request.Inputs = files
	if c.about.ManyInputs {
		c.request.Inputs = expandPatterns(files)
	}
	listed, err := c.about.Files(c.request)
	if err == nil && c.config.path != "" {
		listed.Inputs = append(listed.Inputs, c.config.path)
	}
	return listed, explainInputs(c.about, c.request, err)
}

func (c *command) run(ctx context.Context, files []string) error {
	if _, err := c.complete(files); err != nil {
		return err
	}
	if err := c.checkFlags(); err != nil {
		return err
	}
	outcome, err := c.request.Run(ctx, c.env())
	if outcome == nil {
		return err
	}
	return errors.Join(err, c.show(ctx, outcome))
}

// expandPatterns does for prices/*.csv what Windows shells leave to the program.
func expandPatterns(args []string) (paths []string) {
	for _, arg := range args {
		matches, _ := filepath.Glob(arg) // a malformed pattern is a plain name
		if _, err := os.Stat(arg); err == nil || len(matches) == 0 {
			matches = []string{arg}
		}
		paths = append(paths, matches...)
	}
	return paths
}
