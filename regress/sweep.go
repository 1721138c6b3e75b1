package regress

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// A sweeper shares the caller's options among the solves of a path and its folds.
type sweeper struct {
	sizes    []int
	pace     pace.Pace
	progress func(done, total int)
	setUp    time.Duration // of one design

	mu                   sync.Mutex
	started, done, total int
}

// solveAll fits d at each size, with the given part of the caller's effort. It
// goes from coarse to fine, and leaves out the sizes for which no time was left.
func (w *sweeper) solveAll(ctx context.Context, d *design, effort float64, designsLeft int) ([]*Fit, error) {
	series, cores := w.pace.WithEffort(effort).Reserving(w.setUp*time.Duration(designsLeft)), threads(w.pace.Options())
	workers := min(cores, len(w.sizes))
	fits, errs := make([]*Fit, len(w.sizes)), make([]error, len(w.sizes))
	var unsearched atomic.Pointer[Fit] // reported only for want of any other
	order := slices.Concat(pace.CoarseToFine(len(w.sizes))...)
	parallel.For(workers, len(order), func(turn int) {
		turns, ok := w.start(ctx, workers)
		if !ok {
			return
		}
		i, searched := order[turn], false
		searched, errs[i] = series.Take(ctx, turns, func(o ellzero.Options) (_ *ellzero.Result, err error) {
			// With every core allowed, the runtime lends idle ones to the slowest size.
			if o.Threads > 0 && cores < runtime.GOMAXPROCS(0) {
				o.Threads = cores / workers
			}
			if fits[i], err = d.solve(ctx, w.sizes[i], o, time.Now()); err != nil {
				return nil, err
			}
			return &fits[i].Result, nil
		})
		if searched {
			w.finish()
		} else {
			unsearched.Store(fits[i])
			fits[i] = nil
		}
	})
	fits = slices.DeleteFunc(fits, func(f *Fit) bool { return f == nil })
	if len(fits) == 0 && unsearched.Load() != nil {
		fits = append(fits, unsearched.Load())
	}
	return fits, check.First(errs...)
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
