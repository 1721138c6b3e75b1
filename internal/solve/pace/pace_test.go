package pace

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ellzero/ellzero"
)

func TestSharesOfTimeAndEffort(t *testing.T) {
	p := New(ellzero.Options{TimeLimit: 9 * time.Hour, Effort: 4}, time.Now().Add(-time.Hour))
	o := p.WithEffort(0.5).next(4)
	if o.Effort != 2 || o.TimeLimit.Round(time.Hour) != 2*time.Hour || p.Stop(t.Context()) != "" {
		t.Errorf("got effort %v and %v, want 2 and 2h", o.Effort, o.TimeLimit)
	}
	if o := New(ellzero.Options{}, time.Now()).WithEffort(0.5).next(4); o.Effort != 0.5 || o.TimeLimit != 0 {
		t.Errorf("got effort %v and %v, want 0.5 and no limit", o.Effort, o.TimeLimit)
	}
}

func TestStop(t *testing.T) {
	late := New(ellzero.Options{TimeLimit: time.Second}, time.Now().Add(-time.Hour))
	if stop, turn := late.Stop(t.Context()), late.next(1).TimeLimit; stop != ellzero.StopTimeLimit || turn != shortestTurn {
		t.Errorf("past the limit: got %q and a turn of %v", stop, turn)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if stop := late.Stop(ctx); stop != ellzero.StopInterrupted {
		t.Errorf("cancelled: got %q", stop)
	}
}

// 400 solves share 10 s, and each takes 70 ms to set up. The clock is simulated.
func TestTurnsGrowToOutlastSetUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const limit, setUp = 10 * time.Second, 70 * time.Millisecond
		began, solved := time.Now(), 0
		p := New(ellzero.Options{TimeLimit: limit}, began)
		for p.Stop(t.Context()) == "" {
			r := &ellzero.Result{Stop: ellzero.StopTimeLimit}
			ok, err := p.Take(t.Context(), 400-solved, func(o ellzero.Options) (*ellzero.Result, error) {
				time.Sleep(o.TimeLimit)
				r.Counts.Moves = int64(max(o.TimeLimit-setUp, 0))
				return r, nil
			})
			if err != nil || ok != (r.Counts.Moves > 0) {
				t.Fatalf("got %v, %v after %d moves", ok, err, r.Counts.Moves)
			}
			if ok {
				solved++
			}
		}
		if took := time.Since(began); solved < int(limit/setUp/2) || took > limit+shortestTurn {
			t.Errorf("%d solves in %v", solved, took)
		}
	})
}

func TestCoarseToFineSpansWhereverItStops(t *testing.T) {
	for n := range 70 {
		order := slices.Concat(CoarseToFine(n)...)
		if len(order) != n || len(slices.Compact(slices.Sorted(slices.Values(order)))) != n {
			t.Fatalf("%d: got %v", n, order)
		}
		for count := 2; count <= n; count++ {
			done := slices.Sorted(slices.Values(order[:count]))
			for i := 1; i < count; i++ {
				if done[0] != 0 || done[count-1] != n-1 || done[i]-done[i-1] > 2*n/(count-1)+1 {
					t.Fatalf("the first %d of %d are %v", count, n, done)
				}
			}
		}
	}
}
