package regress

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// A sweeper shares the caller's options among the solves of a path and its folds.
type sweeper struct {
	sizes    []int
	pace     pace.Pace
	progress func(done, total int)

	mu                   sync.Mutex
	started, done, total int
}

// solveAll fits d at each size, with the given part of the caller's effort. It
// leaves out the sizes for which no time was left.
func (w *sweeper) solveAll(ctx context.Context, d *design, effort float64) ([]*Fit, error) {
	series, cores := w.pace.WithEffort(effort), threads(w.pace.Options())
	workers := min(cores, len(w.sizes))
	fits, errs := make([]*Fit, len(w.sizes)), make([]error, len(w.sizes))
	parallel.For(workers, len(w.sizes), func(i int) {
		if turns, ok := w.start(ctx, workers); ok {
			o := series.Next(turns)
			// With every core allowed, the runtime lends idle ones to the slowest size.
			if o.Threads > 0 && cores < runtime.GOMAXPROCS(0) {
				o.Threads = cores / workers
			}
			fits[i], errs[i] = d.solve(ctx, w.sizes[i], o, time.Now())
			w.finish()
		}
	})
	return slices.DeleteFunc(fits, func(f *Fit) bool { return f == nil }), check.First(errs...)
}

// start returns the number of turns that each worker has left, or reports that
// the next solve should not run.
func (w *sweeper) start(ctx context.Context, workers int) (turns int, ok bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.started > 0 && w.pace.Stop(ctx) != "" {
		return 0, false
	}
	turns = (w.total - w.started + workers - 1) / workers
	w.started++
	return turns, true
}

func (w *sweeper) finish() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.done++
	if w.progress != nil {
		w.progress(w.done, w.total)
	}
}
