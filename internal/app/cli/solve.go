package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
)

// tightestGap stands for --gap 0, since a zero in Options means the default.
const tightestGap = 1e-12

// A solver holds the flags that every solving command shares, and takes a
// command from its checks to its output.
type solver struct {
	*invocation
	kind                 report.Report // an empty report of the command, which settles its formats
	options              ellzero.Options
	json, quiet, verbose bool
	outputPath           string
	output               *report.File // nil without -o
}

// methodsExcept lists the methods without those that never fit a command.
func methodsExcept(unfit ...string) []string {
	return slices.DeleteFunc(ellzero.Methods(), func(name string) bool { return slices.Contains(unfit, name) })
}

// solveFlags defines the flags of a solve. The help of --method lists methods.
func (s *solver) solveFlags(f *pflag.FlagSet, methods []string) {
	o := &s.options
	f.Var(duration(&o.TimeLimit), "time-limit", "improve and prove for at most this `TIME`, such as 2s or 1m (default: a budget of counted work)")
	f.Var(number(&o.Effort, positive, "a positive number, such as 0.1 or 10"), "effort", "multiply that budget by `X`; unlike a time limit, this gives the same answer on every run")
	f.Var(value(s.setGap), "gap", "relative `GAP` that counts as optimal (default 1e-4)")
	f.Var(word(&o.Method, methods...), "method", "run one method by `NAME`: "+strings.Join(methods, ", ")+" (default auto)")
	f.Var(wholeNumber(&o.Starts, 1), "starts", "try `N` starting points with a local method")
	f.Var(value(s.setParam), "set", "a named method's own parameter, as `NAME=VALUE`; repeatable")
	f.Var(wholeNumber(&o.Seed, 0), "seed", "select the random choices by `N` (default 0)")
	f.Var(wholeNumber(&o.Threads, 0), "threads", "use at most `N` cores (default all)")
}

func (s *solver) outputFlags(f *pflag.FlagSet) {
	f.BoolVar(&s.json, "json", false, "print one JSON object instead of a table")
	f.StringVarP(&s.outputPath, "output", "o", "", "also write the result to a "+report.Endings(s.kind)+" `FILE`")
	f.BoolVarP(&s.quiet, "quiet", "q", false, "print no progress and no warnings")
	f.BoolVarP(&s.verbose, "verbose", "v", false, "log progress, even when not on a terminal")
}

func (s *solver) setGap(text string) error {
	valid := func(gap float64) bool { return gap >= 0 && gap < 1 }
	err := number(&s.options.Gap, valid, "a fraction from 0 to below 1, such as 1e-4 or 1%")(text)
	s.options.Gap = max(s.options.Gap, tightestGap)
	return err
}

func (s *solver) setParam(text string) error {
	name, setting, _ := strings.Cut(text, "=")
	if name == "" || setting == "" {
		return errors.New("give NAME=VALUE, such as rho0=10")
	}
	if s.options.Params == nil {
		s.options.Params = map[string]string{}
	}
	s.options.Params[name] = setting
	return nil
}

// prepare checks the shared flags before any of the input files is read.
func (s *solver) prepare(inputs []string) (err error) {
	if s.job != nil {
		if err := s.job.begin(s, inputs); err != nil {
			return err
		}
	}
	switch {
	case s.quiet && s.verbose:
		return errors.New("--quiet (-q) and --verbose (-v) contradict each other: give one")
	case s.options.Effort > 0 && s.options.TimeLimit > 0:
		return errors.New("--effort has no effect beside --time-limit: give one")
	case slices.Contains(inputs[slices.Index(inputs, "-")+1:], "-"):
		return errors.New("standard input (-) can be read only once: give the other inputs as files")
	case s.outputPath == "-":
		return fmt.Errorf("--output (-o) takes a %s file: for standard output use --json", report.Endings(s.kind))
	case s.outputPath == "":
		return nil
	}
	for _, input := range inputs {
		if sameFile(input, s.outputPath) {
			return fmt.Errorf("--output (-o) would overwrite the input %s: choose another name", input)
		}
	}
	if s.output, err = report.NewFile(s.outputPath, s.kind); err != nil {
		return fmt.Errorf("--output (-o): %w", err)
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

func (s *solver) warn(warnings ...string) {
	for _, w := range warnings {
		if !s.quiet {
			s.say("warning: " + w)
		}
	}
}

// deliver saves and prints a report and sets the exit code. If either output
// fails, the other is still made.
func (s *solver) deliver(ctx context.Context, r report.Report, solved bool) error {
	if s.job != nil && ctx.Err() != nil {
		return ctx.Err() // the job runs again, so its -o waits for the full answer
	}
	if ctx.Err() != nil {
		s.code = exitInterrupted
	} else if !solved {
		s.code = exitNoSolution
	}
	var saveErr error
	if s.output != nil && (solved || ctx.Err() == nil) { // an interrupt with nothing to show keeps the earlier file
		if saveErr = s.output.Save(r, spellFlag); errors.Is(saveErr, report.ErrNoSolution) {
			s.warn(saveErr.Error())
			saveErr = nil
		}
	}
	return errors.Join(saveErr, s.print(r))
}

func (s *solver) print(r report.Report) (err error) {
	var content []byte
	if !s.json {
		content = report.Text(r, spellFlag)
	} else if content, err = report.JSON(r, spellFlag); err != nil {
		return err
	}
	return s.write(content)
}

func (s *solver) write(content []byte) error {
	// A reader that has closed the pipe, such as head, has all that it wants.
	if _, err := s.stdout.Write(content); err != nil && !errors.Is(err, syscall.EPIPE) {
		return fmt.Errorf("cannot print the result: %w", err)
	}
	return nil
}
