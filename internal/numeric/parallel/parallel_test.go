package parallel

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestEveryJobRunsOnceOnAnIdleWorker(t *testing.T) {
	for _, threads := range []int{0, 1, 2, 7} {
		for _, n := range []int{0, 1, 5, 1000} {
			runs := make([]atomic.Int32, n)
			busy := make([]atomic.Bool, max(threads, 1))
			Workers(threads, n, func(worker, i int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d has two jobs at once", worker)
				}
				runs[i].Add(1)
				busy[worker].Store(false)
			})
			for i := range runs {
				if got := runs[i].Load(); got != 1 {
					t.Fatalf("%d threads: job %d of %d ran %d times", threads, i, n, got)
				}
			}
		}
	}
}

func TestOneThreadKeepsTheOrder(t *testing.T) {
	next := 0
	For(1, 50, func(i int) {
		if i != next {
			t.Fatalf("job %d ran in place %d", i, next)
		}
		next++
	})
}

func TestPanicResumesInTheCaller(t *testing.T) {
	const threads = 3
	for culprit := range threads {
		var started sync.WaitGroup
		var finished atomic.Int32
		started.Add(threads)
		cause := func() (cause any) {
			defer func() { cause = recover() }()
			Workers(threads, threads, func(worker, _ int) {
				started.Done()
				started.Wait() // so that each worker holds one job
				if worker == culprit {
					panic("broken")
				}
				finished.Add(1)
			})
			return nil
		}()
		if cause != "broken" || finished.Load() != threads-1 {
			t.Errorf("worker %d: recovered %v after %d other jobs", culprit, cause, finished.Load())
		}
	}
}
