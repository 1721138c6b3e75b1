package request

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"time"

	"github.com/ellzero/ellzero"
)

// setUpAllowance is how much of the time before a solve is not counted against
// its limit, so that even the shortest limit leaves time to read a usual file.
const setUpAllowance = time.Second

// timeLeft returns what remains of the time limit, of which there must be one.
func (s *solver) timeLeft() time.Duration {
	return min(s.options.TimeLimit, math.MaxInt64-setUpAllowance) + setUpAllowance - time.Since(s.began)
}

// solveOptions returns the options, with the time that set-up has left.
func (s *solver) solveOptions() ellzero.Options {
	o := s.options
	if o.TimeLimit > 0 {
		o.TimeLimit = min(o.TimeLimit, max(s.timeLeft(), time.Nanosecond))
	}
	return o
}

// setUp is [Interruptible] for work before the solve, which the time limit ends too.
func setUp[T any](ctx context.Context, s *solver, doing string, work func() (T, error)) (T, error) {
	limited := ctx
	if s.options.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, s.timeLeft())
		defer cancel()
	}
	value, err := Interruptible(limited, work)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = errorf("{time-limit} ran out while %s: allow more time, or bound the solve alone with {effort}", doing)
	}
	return value, err
}

const reading = "reading the input"

// Interruptible returns what work does, or ctx's error as soon as there is
// one. It is for work that cannot be cancelled, such as reading a pipe. A
// panic in work resumes in the caller, where a batch contains it.
func Interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var (
		value, none T
		done        = make(chan error, 1)
		panicked    = make(chan string, 1)
	)
	if err := ctx.Err(); err != nil {
		return none, err
	}
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				panicked <- fmt.Sprintf("%v\n\n%s", cause, debug.Stack())
			}
		}()
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case cause := <-panicked:
		panic(cause)
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
