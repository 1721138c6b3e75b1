package ellzero

import (
	"math"
	"time"

	"github.com/ellzero/ellzero/internal/engine/method"
)

// Status says what a solve has established.
type Status string

// The statuses. Optimal, Infeasible and Unbounded are proved.
const (
	Optimal    Status = "optimal"    // a bound shows that X is within the gap of the best
	Feasible   Status = "feasible"   // X meets every rule
	Infeasible Status = "infeasible" // no point does
	Unbounded  Status = "unbounded"  // the objective falls without limit
	Unknown    Status = "unknown"    // nothing was found and nothing proved
)

// Stop says why a solve ended.
type Stop string

// The reasons to stop.
const (
	StopGapClosed   Stop = "gap closed"
	StopProved      Stop = "proved" // infeasible or unbounded
	StopBudget      Stop = "budget"
	StopConverged   Stop = "converged"
	StopIterations  Stop = "iteration limit"
	StopNumerical   Stop = "numerical limit" // round-off left nothing more to try
	StopMemory      Stop = "memory limit"    // a proof or a matrix would need more memory than it may take
	StopFailed      Stop = "failed"          // a warning says how
	StopTimeLimit   Stop = "time limit"
	StopInterrupted Stop = "interrupt"
)

// Result is the outcome of a solve.
type Result struct {
	Status Status
	Stop   Stop
	Method string

	// X is the best point found, verified against the problem. It is nil
	// unless the status is Optimal or Feasible.
	X []float64
	// Objective is the value at X, or +Inf without one.
	Objective float64
	// Bound is a value that no feasible point is below, or −Inf if none is known.
	Bound float64
	// Gap is (Objective − Bound)/|Objective|, or +Inf without both. It is zero
	// where the two agree to round-off.
	Gap float64
	// Conflict names, for an infeasible problem, rows, limits and caps that cannot
	// hold together within the domains and steps. None of them can be left out,
	// unless the budget ran out before that was known.
	Conflict []string
	// Residuals is set by local methods.
	Residuals *Residuals
	Warnings  []string

	Elapsed time.Duration
	FoundAt time.Duration // when X was found
	Counts  Counts
	Trace   []Progress // the improvements in order, thinned if there are many
}

// Residuals measure, in the largest entry, how nearly a local method's last
// iterate met its optimality conditions and its constraints before it was polished.
type Residuals struct{ Stationarity, Feasibility float64 }

// Counts measure work in units that do not depend on the machine.
type Counts struct {
	Iterations  int64 // inner iterations of local methods and pivots of subsolvers
	Moves       int64 // of the support search
	Nodes       int64 // of branch and bound
	Projections int64 // on the hard set
	Work        int64 // multiplications, roughly, by the methods that stop on a budget of them
}

func newResult(name string, run *method.Run, stop method.Stop) *Result {
	record := run.Record()
	r := &Result{
		Status: Unknown, Stop: Stop(stop), Method: name,
		X: record.X, Objective: record.Objective, Bound: min(record.Bound, record.Objective), Gap: math.Inf(1),
		Residuals: (*Residuals)(record.Residuals), Warnings: record.Warnings,
		Elapsed: run.Elapsed(), FoundAt: record.FoundAt, Counts: Counts(record.Counts),
	}
	for _, event := range record.Trace {
		r.Trace = append(r.Trace, Progress(event))
	}
	switch {
	case record.Unbounded:
		r.Status, r.Stop = Unbounded, StopProved
		r.X, r.Objective, r.Bound = nil, math.Inf(1), math.Inf(-1)
	case r.X == nil && run.Settled():
		r.Status, r.Stop, r.Bound = Infeasible, StopProved, math.Inf(-1)
	case r.X != nil && run.Settled():
		r.Status, r.Stop = Optimal, StopGapClosed
		if r.Gap = relativeGap(r.Objective, r.Bound); !(r.Gap <= 2*run.Gap) {
			r.Gap = 0 // closed by the absolute tolerance
		}
	case r.X != nil:
		r.Status, r.Gap = Feasible, relativeGap(r.Objective, r.Bound)
	}
	return r
}

func relativeGap(objective, bound float64) float64 { return (objective - bound) / math.Abs(objective) }
