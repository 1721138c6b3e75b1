package method

import (
	"cmp"
	"math/rand/v2"
	"sync"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// WorkBudget is the counted work of a run at effort 1. Its unit is one
// multiplication in a vector kernel; scalar steps count several.
const WorkBudget = 12e9

// LeastEndGame is the work that turning an iterate into a feasible point may
// take however low the effort: some tens of milliseconds.
const LeastEndGame = WorkBudget / 100

// Budget returns the counted work that the effort allows. It is infinite under a time limit.
func (r *Run) Budget() float64 { return cmp.Or(r.Effort, 1) * WorkBudget }

// WorkLeft returns the budget less the work that has been counted.
func (r *Run) WorkLeft() float64 { return r.Budget() - float64(r.Record().Counts.Work) }

// A Meter counts the work of one start or stage of a method against a budget of
// its own. It is for one goroutine, so where it runs out does not depend on the threads.
type Meter struct {
	run    *Run
	budget float64
	work   int64
}

// NewMeter returns a meter with the run's budget. It must be closed.
func (r *Run) NewMeter() *Meter { return &Meter{run: r, budget: r.Budget()} }

// NewEndGame is NewMeter for the stage without which a method has no point to offer.
func (r *Run) NewEndGame() *Meter { return &Meter{run: r, budget: max(r.Budget(), LeastEndGame)} }

// Spend counts work.
func (m *Meter) Spend(work int64) { m.work += work }

// Spent reports whether the budget has run out.
func (m *Meter) Spent() bool { return float64(m.work) >= m.budget }

// Halted reports whether the iteration must end: the budget is spent or the run is cancelled.
func (m *Meter) Halted() bool { return m.Spent() || m.run.Cancelled() }

// Reason says why the meter has halted.
func (m *Meter) Reason() Stop {
	if m.Spent() {
		return Budget
	}
	return Interrupted
}

// Close adds the work to the run's counts.
func (m *Meter) Close() { m.run.Count(Counts{Work: m.work}) }

// EachStart calls solve once per start, in parallel, each with its own random
// stream and meter, until the run is cancelled. fallback is the method's default
// count. Of the reasons why the starts ended it returns the one that matters most.
func (r *Run) EachStart(fallback int, solve func(start int, rng *rand.Rand, meter *Meter) Stop) Stop {
	var met sync.Map
	parallel.For(r.Threads, cmp.Or(r.Starts, fallback), func(start int) {
		if !r.Cancelled() {
			meter := r.NewMeter()
			defer meter.Close()
			met.Store(solve(start, r.Rand(start), meter), true)
		}
	})
	for _, stop := range []Stop{Failed, Budget, Converged, Iterations, Numerical} {
		if _, found := met.Load(stop); found {
			return stop
		}
	}
	return Interrupted
}

// CallWork is what a meter is charged for a call of a caller's function on n
// numbers. Its true cost is not known: this is some microseconds and a few passes.
func CallWork(n int) int64 { return 100_000 + 10*int64(n) }

// GradientWork is what a meter is charged for the gradients of p's objective,
// constraints and rows at one point.
func GradientWork(p *model.Problem) int64 {
	const rowOverhead, entryWork = 300, 4
	n, work := int64(p.Dim), int64(0)
	switch f := p.Objective.(type) {
	case *model.Quadratic:
		if f.F != nil {
			rows, _ := f.F.Dims()
			work += 2 * int64(rows) * n
		}
		if s := sparse.Of(f.Q); s != nil {
			work += entryWork * int64(s.Entries())
		} else if f.Q != nil {
			work += n * n
		}
	case smooth.Structured:
		work = f.Work()
	default:
		work = CallWork(p.Dim)
	}
	for _, c := range p.Constraints {
		work += CallWork(p.Dim + c.Size)
	}
	for _, row := range p.Rows {
		work += rowOverhead + entryWork*int64(len(row.Coef))
		if row.Abs != nil { // a projection on it searches for its multiplier
			work += 100 * n
		}
	}
	return work + 1000 + 10*n
}

// ProjectionWork is what a meter is charged for a projection of n variables on a hard set.
func ProjectionWork(n int) int64 { return 1000 + 50*int64(n) }
