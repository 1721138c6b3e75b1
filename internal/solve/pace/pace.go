// Package pace shares a caller's effort and time limit among a series of solves.
package pace

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ellzero/ellzero"
)

const (
	// shortestTurn is the least time given to one solve of a series. Under a limit
	// too tight for all, some good answers are worth more than many empty ones.
	shortestTurn = 25 * time.Millisecond
	// A turn that was lengthened shrinks by one part in this many with each solve
	// that it sufficed for, so that one slow moment does not set the pace.
	recovery = 20
)

// A Pace is the options of a series and the time at which it must end.
type Pace struct {
	options  ellzero.Options
	deadline time.Time     // zero without a time limit
	reserve  time.Duration // of the time left, for work between the solves
	needed   *atomic.Int64 // the turn, in nanoseconds, that solves have been found to need
}

// New returns the pace of a series whose time limit counts from began.
func New(o ellzero.Options, began time.Time) Pace {
	p := Pace{options: o, needed: new(atomic.Int64)}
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

// Reserving leaves d out of the time that is shared, for work between the solves.
func (p Pace) Reserving(d time.Duration) Pace {
	p.reserve = d
	return p
}

// Within returns a context that ends with the series, for work between the solves.
func (p Pace) Within(ctx context.Context) (context.Context, context.CancelFunc) {
	if p.deadline.IsZero() {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, p.deadline)
}

// Take runs the first of turns solves that are still to run one after another.
// If its time ends during set-up, it runs again with twice as much, and later
// turns start from that length. Take reports false if the series ended first.
func (p Pace) Take(ctx context.Context, turns int, solve func(ellzero.Options) (*ellzero.Result, error)) (bool, error) {
	for {
		o := p.next(turns)
		r, err := solve(o)
		if err != nil {
			return false, err
		}
		// Set-up may count as work, but takes no step of a search.
		if r.Stop != ellzero.StopTimeLimit || r.Counts != (ellzero.Counts{Work: r.Counts.Work}) {
			needed := p.needed.Load()
			p.needed.CompareAndSwap(needed, needed-needed/recovery)
			return true, nil
		}
		if p.Stop(ctx) != "" {
			return false, nil
		}
		p.needed.Store(2 * int64(o.TimeLimit))
	}
}

func (p Pace) next(turns int) ellzero.Options {
	o := p.options
	if !p.deadline.IsZero() {
		left := time.Until(p.deadline)
		share := (left - p.reserve) / time.Duration(max(turns, 1))
		o.TimeLimit = max(share, min(time.Duration(p.needed.Load()), left), shortestTurn)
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

// CoarseToFine returns 0, …, n−1 in rounds: both ends, and then the middles of
// the gaps that earlier rounds left. So a series spans its range wherever it stops.
func CoarseToFine(n int) [][]int {
	rounds := [][]int{[]int{0, n - 1}[:min(n, 2)]}
	for gaps := [][2]int{{0, n - 1}}; ; {
		var middles []int
		var lower, upper [][2]int // kept apart, which spreads each round too
		for _, gap := range gaps {
			if middle := (gap[0] + gap[1]) / 2; middle > gap[0] {
				middles = append(middles, middle)
				lower, upper = append(lower, [2]int{gap[0], middle}), append(upper, [2]int{middle, gap[1]})
			}
		}
		if middles == nil {
			return rounds
		}
		rounds, gaps = append(rounds, middles), slices.Concat(lower, upper)
	}
}
