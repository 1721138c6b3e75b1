package request

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/table"
)

// A solver holds what every command shares.
type solver struct {
	Env
	inputs  []string // Request.Inputs
	files   Files
	format  table.Format
	options ellzero.Options
	output  Output
	setUp   time.Duration // spent on estimating, which the time limit covers
}

func (s *solver) shared() *solver { return s }

// methodsExcept lists the methods without those that never fit a command.
func methodsExcept(unfit ...string) []string {
	return slices.DeleteFunc(ellzero.Methods(), func(name string) bool { return slices.Contains(unfit, name) })
}

// solveSettings are those of any solve. The help lists the methods that fit.
func (s *solver) solveSettings(methods []string) []Setting {
	o := &s.options
	return []Setting{
		{Name: "time-limit", Value: duration(&o.TimeLimit),
			Help: "improve and prove for at most this `TIME`, such as 2s or 1m (default: a budget of counted work)"},
		{Name: "effort", Value: number(&o.Effort, positive, "a positive number, such as 0.1 or 10"),
			Help: "multiply that budget by `X`; unlike a time limit, this gives the same answer on every run"},
		{Name: "gap", Value: Value{Kind: Number, set: s.setGap}, Default: "1e-4",
			Help: "relative `GAP` that counts as optimal"},
		{Name: "method", Value: word(&o.Method, methods...), Default: "auto",
			Help: "run one method by `NAME`: " + strings.Join(methods, ", ")},
		{Name: "starts", Value: wholeNumber(&o.Starts, 1),
			Help: "try `N` starting points with a local method"},
		{Name: "set", Value: repeated(s.setParam),
			Help: "a named method's own parameter, as `NAME=VALUE`; repeatable"},
		{Name: "seed", Value: wholeNumber(&o.Seed, 0), Default: "0",
			Help: "select the random choices by `N`"},
		{Name: "threads", Value: wholeNumber(&o.Threads, 0), Default: "all",
			Help: "use at most `N` cores"},
	}
}

func (s *solver) setGap(text string) error {
	valid := func(gap float64) bool { return gap >= 0 && gap < 1 }
	err := number(&s.options.Gap, valid, "a fraction from 0 to below 1, such as 1e-4 or 1%").set(text)
	s.options.Gap = max(s.options.Gap, tightestGap)
	return err
}

func (s *solver) setParam(text string) error {
	name, value, _ := strings.Cut(text, "=")
	if name == "" || value == "" {
		return errors.New("give NAME=VALUE, such as rho0=10")
	}
	if s.options.Params == nil {
		s.options.Params = map[string]string{}
	}
	s.options.Params[name] = value
	return nil
}

func (s *solver) needInputs(count int, want string) error {
	if len(s.inputs) != count {
		return &InputsError{Given: len(s.inputs), Want: want}
	}
	return nil
}

// prepare checks the shared settings before any input is read.
func (s *solver) prepare(kind report.Report) error {
	inputs := s.files.Inputs
	switch {
	case s.options.Effort > 0 && s.options.TimeLimit > 0:
		return errorf("{effort} has no effect beside {time-limit}: give one")
	case slices.Contains(inputs[slices.Index(inputs, "-")+1:], "-"):
		return errors.New("standard input (-) can be read only once: give the other inputs as files")
	case slices.Contains(inputs, "-") && s.Stdin == nil:
		return errors.New("there is no standard input (-) to read: give a file or a table")
	}
	if s.MaxThreads > 0 {
		s.options.Threads = min(cmp.Or(s.options.Threads, s.MaxThreads), s.MaxThreads)
	}
	return s.output.Prepare(kind, inputs, s.Stdin)
}

// solveOptions returns the options with the time that set-up has left. A tenth
// is always left, so that a run whose set-up was slow still has an answer.
func (s *solver) solveOptions() ellzero.Options {
	o := s.options
	o.TimeLimit -= min(s.setUp, o.TimeLimit/10*9)
	return o
}

// watch returns the options for a solve whose progress is shown until stop is called.
func (s *solver) watch() (o ellzero.Options, stop func()) {
	o = s.solveOptions()
	o.Progress, stop = s.Watch()
	return o, stop
}
