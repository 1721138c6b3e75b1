package pace

import (
	"context"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
)

func TestSharesOfTimeAndEffort(t *testing.T) {
	p := New(ellzero.Options{TimeLimit: 9 * time.Hour, Effort: 4}, time.Now().Add(-time.Hour))
	o := p.WithEffort(0.5).Next(4)
	if o.Effort != 2 || o.TimeLimit.Round(time.Hour) != 2*time.Hour || p.Stop(t.Context()) != "" {
		t.Errorf("got effort %v and %v, want 2 and 2h", o.Effort, o.TimeLimit)
	}
	if o := New(ellzero.Options{}, time.Now()).WithEffort(0.5).Next(4); o.Effort != 0.5 || o.TimeLimit != 0 {
		t.Errorf("got effort %v and %v, want 0.5 and no limit", o.Effort, o.TimeLimit)
	}
}

func TestStop(t *testing.T) {
	late := New(ellzero.Options{TimeLimit: time.Second}, time.Now().Add(-time.Hour))
	if stop, turn := late.Stop(t.Context()), late.Next(1).TimeLimit; stop != ellzero.StopTimeLimit || turn != shortestTurn {
		t.Errorf("past the limit: got %q and a turn of %v", stop, turn)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if stop := late.Stop(ctx); stop != ellzero.StopInterrupted {
		t.Errorf("cancelled: got %q", stop)
	}
}
