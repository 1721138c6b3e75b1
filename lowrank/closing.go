package lowrank

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// The last point of a run that is cut short may take this long to be made and verified.
const afterInterrupt, afterTimeLimit = 100 * time.Millisecond, 300 * time.Millisecond

// closingTeam returns the run's team for work that ends in a point. It abandons
// that only a little after it first sees the run cancelled, or at once if the work could not end so soon.
func closingTeam(run *method.Run, work float64) kernel.Team {
	if work > fastRate*afterTimeLimit.Seconds() {
		return run.Team()
	}
	var end atomic.Int64 // as the run's elapsed time
	return kernel.Team{Threads: run.Threads, Stop: func() bool {
		err, grace := run.Context.Err(), afterInterrupt
		if err == nil {
			return false
		}
		if errors.Is(err, context.DeadlineExceeded) {
			grace = afterTimeLimit
		}
		end.CompareAndSwap(0, int64(run.Elapsed()+grace))
		return run.Elapsed() > time.Duration(end.Load())
	}}
}

// The counted work of a second, on a slow core and on fast ones.
const slowRate, fastRate = 3e9, 3e10

// lastCall returns a test of whether the run is cancelled, or so near its time limit
// that the given work must begin. At most half of the time is set aside for that.
func lastCall(run *method.Run, work float64) func() bool {
	deadline, limited := run.Context.Deadline()
	reserve := min(time.Duration(work/slowRate*float64(time.Second))-afterTimeLimit, time.Until(deadline)/2)
	return func() bool { return run.Cancelled() || limited && reserve > 0 && time.Until(deadline) < reserve }
}
