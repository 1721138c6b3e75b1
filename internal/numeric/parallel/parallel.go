// Package parallel spreads independent jobs over goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls job(0) … job(n−1), at most threads at a time and starting them in
// order, and returns when all have. A panic in a job resumes in the caller.
func For(threads, n int, job func(i int)) {
	Workers(threads, n, func(_, i int) { job(i) })
}

// Workers is For with the number of the goroutine, below threads, so that jobs
// can reuse its scratch space.
func Workers(threads, n int, job func(worker, i int)) {
	var (
		next    atomic.Int64
		failure atomic.Pointer[any]
		helpers sync.WaitGroup
	)
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				if failure.CompareAndSwap(nil, new(cause)) && worker == 0 {
					panic(cause) // from here it keeps its stack
				}
			}
		}()
		for failure.Load() == nil {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			job(worker, i)
		}
	}
	for worker := 1; worker < min(threads, n); worker++ {
		helpers.Go(func() { work(worker) })
	}
	defer helpers.Wait()
	work(0)
	helpers.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}
