package ellzero

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/ellzero/ellzero/internal/engine/method"
)

const mostStarts = 1_000_000

// Options control a solve. The zero value is the recommended setting.
type Options struct {
	// Method is one of [Methods]. Empty means "auto".
	Method string
	// Params holds a named method's own parameters, such as "rho0".
	Params map[string]string
	// Starts is the number of starting points of a local method. Zero leaves
	// it to the method.
	Starts int
	// TimeLimit lets the solve improve and prove until the gap closes or the
	// time is up. With zero it stops on a budget of counted work instead, and
	// the answer does not depend on the machine's speed.
	TimeLimit time.Duration
	// Effort multiplies that budget, which is a second or two of work on two
	// cores. Zero means 1. It has no effect beside a TimeLimit.
	Effort float64
	// Gap is the relative gap that counts as optimal. Zero means 1e-4, or in
	// package regress 1e-9.
	Gap float64
	// Seed selects the random choices.
	Seed uint64
	// Threads limits the cores used and does not change the answer. Zero means all.
	Threads int
	// SkipConflict leaves Result.Conflict empty, which saves the solves that find it.
	SkipConflict bool

	// Progress, if set, is called after each improvement, one call at a time.
	// It should return quickly.
	Progress func(Progress)

	advisory bool // see method.Settings
}

// Progress is the state of a solve at one moment.
type Progress struct {
	Elapsed   time.Duration
	Objective float64 // +Inf before the first feasible point
	Bound     float64 // −Inf before the first bound
}

func (o *Options) validate() error {
	if o.Starts < 0 || o.Starts > mostStarts {
		return fmt.Errorf("starts is %d: give 1 to %d, or 0 for the default", o.Starts, mostStarts)
	}
	if err := method.CheckTermination(o.TimeLimit, o.Effort, o.Gap); err != nil {
		return err
	}
	if o.Threads < 0 {
		return fmt.Errorf("threads is %d: give 1 or more, or 0 for all cores", o.Threads)
	}
	return nil
}

func (o *Options) settings() method.Settings {
	cores := runtime.GOMAXPROCS(0)
	s := method.Settings{
		Advisory: o.advisory,
		Starts:   o.Starts,
		Seed:     o.Seed,
		Threads:  min(cmp.Or(o.Threads, cores), cores),
		Gap:      cmp.Or(o.Gap, method.DefaultGap),
		Effort:   cmp.Or(o.Effort, 1),
		Params:   o.Params,
	}
	if o.TimeLimit > 0 {
		s.Effort = math.Inf(1)
	}
	if o.Progress != nil {
		s.Progress = func(e method.Event) { o.Progress(Progress(e)) }
	}
	return s
}
