// Package countdown cancels work at a moment that does not depend on a clock.
package countdown

import (
	"context"
	"sync/atomic"
)

// A Context is cancelled once its Err has been called often enough.
type Context struct {
	context.Context //nolint:containedctx // it is a context
	cancel          context.CancelFunc
	left            atomic.Int64
}

// New returns a context that outlasts the given number of polls. It is released with its parent.
func New(parent context.Context, polls int64) *Context {
	c := new(Context)
	c.Context, c.cancel = context.WithCancel(parent)
	c.left.Store(polls)
	return c
}

// Err counts a poll.
func (c *Context) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// Late returns the number of polls that found the count run out.
func (c *Context) Late() int64 { return max(-c.left.Load(), 0) }
