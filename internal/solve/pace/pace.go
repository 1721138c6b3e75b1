// Package pace shares a caller's effort and time limit among a series of solves.
package pace

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/ellzero/ellzero"
)

// shortestTurn is the least time given to one solve of a series. Under a limit
// too tight for all, some good answers are worth more than many empty ones.
const shortestTurn = 25 * time.Millisecond

// A Pace is the options of a series and the time at which it must end.
type Pace struct {
	options  ellzero.Options
	deadline time.Time // zero without a time limit
}

// New returns the pace of a series whose time limit counts from began.
func New(o ellzero.Options, began time.Time) Pace {
	p := Pace{options: o}
	p.options.Progress = nil
	if o.TimeLimit > 0 {
		p.deadline = began.Add(o.TimeLimit)
	}
	return p
}

// WithEffort gives each solve this fraction of its budget of work.
func (p Pace) WithEffort(fraction float64) Pace {
	if p.options.Effort >= 0 { // Solve refuses any other, in the caller's own figure
		p.options.Effort = fraction * cmp.Or(p.options.Effort, 1)
	}
	return p
}

// Options returns the options of a solve, with the time limit of the whole series.
func (p Pace) Options() ellzero.Options { return p.options }

// Next returns the options of a solve that is the first of turns still to run
// one after another.
func (p Pace) Next(turns int) ellzero.Options {
	o := p.options
	if !p.deadline.IsZero() {
		o.TimeLimit = max(time.Until(p.deadline)/time.Duration(max(turns, 1)), shortestTurn)
	}
	return o
}

// Stop says why no more solves should start, or returns "".
func (p Pace) Stop(ctx context.Context) ellzero.Stop {
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return ellzero.StopInterrupted
	case ctx.Err() != nil, !p.deadline.IsZero() && time.Now().After(p.deadline):
		return ellzero.StopTimeLimit
	}
	return ""
}
