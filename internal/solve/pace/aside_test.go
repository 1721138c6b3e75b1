package pace

import (
	"math"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/method"
)

func TestShareOfSpent(t *testing.T) {
	for _, c := range []struct{ effort, spent, want float64 }{{0, 1, 0.1}, {0, 3, 0.1}, {2, 0.5, 0.05}, {1, 0, leastEffort}, {0.001, 0, 0.0001}} {
		spent := &ellzero.Result{Counts: ellzero.Counts{Work: int64(c.spent * method.WorkBudget)}}
		if got := ShareOfSpent(ellzero.Options{Effort: c.effort}, 0.1, spent).Effort; math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
	for spent, want := range map[time.Duration]time.Duration{time.Minute: time.Second, 2 * time.Second: 200 * time.Millisecond, 0: shortestTurn} {
		if got := ShareOfSpent(ellzero.Options{TimeLimit: 10 * time.Second}, 0.1, &ellzero.Result{Elapsed: spent}); got.TimeLimit != want || got.Effort != 0 {
			t.Errorf("after %v: got %v and an effort of %g", spent, got.TimeLimit, got.Effort)
		}
	}
}
