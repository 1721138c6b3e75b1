package kernel

import (
	"sync"

	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

// workPerThread is the number of multiply-adds that repays waking a thread.
const workPerThread = 1 << 21

// usefulThreads limits threads to the number that m·n·k multiply-adds keep busy.
func usefulThreads(threads, m, n, k int) int {
	return int(max(1, min(int64(threads), int64(m)*int64(n)*int64(k)/workPerThread)))
}

// share calls do(0), ..., do(tasks-1) on up to threads goroutines, which take
// the tasks in order. On one it allocates nothing.
func share(threads, tasks int, do func(task int)) {
	if min(threads, tasks) <= 1 {
		for task := range tasks {
			do(task)
		}
		return
	}
	parallel.For(threads, tasks, do)
}

// scratch is aligned working memory that is reused from call to call.
type scratch struct{ data []float64 }

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// borrow returns n values of arbitrary content.
func borrow(n int) *scratch {
	s := scratchPool.Get().(*scratch)
	if cap(s.data) < n {
		s.data = alignedFloats(n)
	}
	s.data = s.data[:n]
	return s
}

func (s *scratch) release() { scratchPool.Put(s) }
