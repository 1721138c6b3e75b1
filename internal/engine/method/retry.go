package method

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/model"
)

// leastRetry is the part of the budget that a second attempt gets even if the first has spent it all.
const leastRetry = 0.1

// Retry runs m on p, which has the run's variables and, but for the rounding of
// its data, the run's rules and factor times its objective. If that ends in a
// proof, with a point that the run verifies too, the run takes it in place of its
// own findings, which are about other data. Retry reports whether it did.
func (r *Run) Retry(m *Method, p *model.Problem, factor float64) bool {
	settings := r.Settings
	settings.Progress = nil
	settings.Gap /= 2 // so that rounding on the way back does not open it again
	if budget := r.Budget(); !math.IsInf(budget, 1) {
		settings.Effort = max(budget-float64(r.Record().Counts.Work), leastRetry*budget) / WorkBudget
	}
	inner := NewRun(r.Context, p, settings)
	_, err := m.Run(inner)
	record := inner.Record()
	r.Count(record.Counts)
	if err != nil || !inner.Settled() || record.X == nil && !record.Unbounded {
		return false
	}
	if record.Unbounded {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.record.Unbounded, r.record.Warnings = true, record.Warnings
		return true
	}
	x, value, err := mend.Verify(r.Problem, record.X)
	bound := inner.Proved().Divided(factor)
	if err != nil || bound.Value() < r.CutoffAt(x, value) {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	best := &r.record
	r.floor, r.proved = absoluteGap(r.Problem, x), bound
	if math.Abs(best.Objective-value) > r.floor {
		best.FoundAt = r.Elapsed()
	}
	if best.Objective < value || best.Bound > bound.Value() { // a trace never turns back
		best.Trace = nil
	}
	best.X, best.Objective, best.Bound, best.Residuals, best.Warnings = x, value, bound.Value(), nil, record.Warnings
	r.trace()
	return true
}
