package experiments

import (
	"math"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/accounts"
)

// BenchmarkWholeShares solves large accounts on one thread. It reports by how much
// the answer after 0.3 s is worse than that after 5 s, and the gap of the latter.
func BenchmarkWholeShares(b *testing.B) {
	for _, c := range accounts.Large(1) {
		b.Run(c.Name, func(b *testing.B) {
			p := c.Problem()
			within := func(limit time.Duration) *ellzero.Result {
				r, err := ellzero.Solve(b.Context(), p, ellzero.Options{Threads: 1, TimeLimit: limit})
				if err != nil || r.X == nil {
					b.Fatalf("no point in %v: %v", limit, err)
				}
				return r
			}
			long := within(5 * time.Second)
			var quick *ellzero.Result
			for b.Loop() {
				quick = within(300 * time.Millisecond)
			}
			b.ReportMetric(100*(quick.Objective-long.Objective)/math.Abs(long.Objective), "%worse")
			b.ReportMetric(100*(long.Objective-long.Bound)/math.Abs(long.Objective), "%gap")
		})
	}
}
