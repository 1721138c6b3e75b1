package request

import (
	"context"
	"fmt"
	"runtime/debug"
)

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
