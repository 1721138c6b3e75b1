package cli

import (
	"context"
	"errors"
	"fmt"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
)

// A console shows a command's warnings, progress and report, as its flags ask.
type console struct {
	*invocation
	json, quiet, verbose bool
}

// outputFlags puts the console's flags among those that define the output file.
func (s *console) outputFlags(file func(*pflag.FlagSet)) func(*pflag.FlagSet) {
	return func(f *pflag.FlagSet) {
		f.BoolVar(&s.json, "json", false, "print one JSON object instead of a table")
		file(f)
		f.BoolVarP(&s.quiet, "quiet", "q", false, "print no progress and no warnings")
		f.BoolVarP(&s.verbose, "verbose", "v", false, "log progress, even when not on a terminal")
	}
}

func (s *console) checkFlags() error {
	if s.quiet && s.verbose {
		return errors.New("--quiet (-q) and --verbose (-v) contradict each other: give one")
	}
	return nil
}

func (s *console) env() request.Env {
	return request.Env{Observer: s, Spelling: spellFlag, Stdin: s.stdin}
}

func (s *console) Warn(warnings ...string) {
	for _, w := range warnings {
		if !s.quiet {
			s.say("warning: " + w)
		}
	}
}

// show prints the report and sets the exit code.
func (s *console) show(ctx context.Context, outcome *request.Outcome) error {
	if ctx.Err() != nil {
		s.code = exitInterrupted
	} else if !outcome.Solved {
		s.code = exitNoSolution
	}
	return s.print(outcome.Report)
}

func (s *console) print(r report.Report) (err error) {
	var content []byte
	if !s.json {
		content = report.Text(r, spellFlag)
	} else if content, err = report.JSON(r, spellFlag); err != nil {
		return err
	}
	return s.write(content)
}

func (s *console) write(content []byte) error {
	// A reader that has closed the pipe, such as head, has all that it wants.
	if _, err := s.stdout.Write(content); err != nil && !errors.Is(err, syscall.EPIPE) {
		return fmt.Errorf("cannot print the result: %w", err)
	}
	return nil
}
