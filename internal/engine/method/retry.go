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
	effort := r.Effort
	if budget := r.Budget(); !math.IsInf(budget, 1) {
		effort = max(r.WorkLeft(), leastRetry*budget) / WorkBudget
	}
	inner := r.attempt(m, p, effort)
	if inner == nil {
		return false
	}
	record := inner.Record()
	if record.Unbounded || record.X == nil {
		return r.takeUnbounded(record)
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

// RetryUnbounded is Retry for a run that is still under way. It spends only a
// small part of the budget, and takes over nothing but a proof of unboundedness.
func (r *Run) RetryUnbounded(m *Method, p *model.Problem) bool {
	budget := r.Budget()
	if math.IsInf(budget, 1) {
		budget = WorkBudget
	}
	inner := r.attempt(m, p, leastRetry*budget/WorkBudget)
	return inner != nil && r.takeUnbounded(inner.Record())
}

// attempt runs m on p at the run's expense. It returns nil unless that ends in a proof.
func (r *Run) attempt(m *Method, p *model.Problem, effort float64) *Run {
	inner := r.Aside(p, effort)
	inner.Gap /= 2 // so that rounding on the way back does not open it again
	_, err := m.Run(inner)
	r.Count(inner.Record().Counts)
	if err != nil || !inner.Settled() {
		return nil
	}
	return inner
}

// takeUnbounded adopts an attempt's proof of unboundedness, and reports whether it has one.
func (r *Run) takeUnbounded(record Record) bool {
	if !record.Unbounded {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.record.Unbounded, r.record.Warnings = true, record.Warnings
	return true
}
