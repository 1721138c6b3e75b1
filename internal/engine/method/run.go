package method

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Settings are the options of a run, with defaults filled in.
type Settings struct {
	Starts  int // 0 leaves it to the method
	Seed    uint64
	Threads int
	Gap     float64
	// Effort multiplies the budget of counted work. It is infinite when a
	// time limit ends the run instead.
	Effort float64
	// Advisory marks one of many solves that explain another. It keeps to its
	// budget even where there is nothing to branch on.
	Advisory bool
	Params   map[string]string
	Progress func(Event) // may be nil
	// LastIterate, if set, takes the place of the polish and the restarts of
	// pd, pdlm and alm. It is shown the point at which each start ends.
	LastIterate func(y []float64)
}

// An Event is the state of a run after an improvement.
type Event struct {
	Elapsed          time.Duration
	Objective, Bound float64
}

// Residuals measure, in the largest entry, how nearly a local method's last
// iterate met its optimality conditions and its constraints.
type Residuals struct{ Stationarity, Feasibility float64 }

// Counts measure work in units that do not depend on the machine.
type Counts struct{ Iterations, Moves, Nodes, Projections, Work int64 }

// Add adds more to c.
func (c *Counts) Add(more Counts) {
	c.Iterations += more.Iterations
	c.Moves += more.Moves
	c.Nodes += more.Nodes
	c.Projections += more.Projections
	c.Work += more.Work
}

// A Ray is a feasible point and a direction in which the objective falls without limit.
type Ray struct{ From, Along []float64 }

// Record is everything that a run has established.
type Record struct {
	X         []float64 // the best verified point, or nil
	Objective float64   // +Inf without X
	Bound     float64   // −Inf if there is none, +Inf if the problem is infeasible
	Unbounded bool
	Ray       *Ray // what proved Unbounded, unless that was in a restated problem
	FoundAt   time.Duration
	Residuals *Residuals
	Counts    Counts
	Trace     []Event
	Warnings  []string
}

// A Run is one call of a method. It is safe for concurrent use, and what it
// records does not depend on the order of the reports.
type Run struct {
	Context context.Context //nolint:containedctx // a run is one call
	Problem *model.Problem
	Settings
	// Appeal, if set before the method starts, reports whether the problem is unbounded on
	// other grounds. It is asked, from any goroutine, when a ray fails only for its start.
	Appeal func() bool

	outer *Run // whose problem this one restates, or nil
	lift  func([]float64) []float64

	began  time.Time
	mu     sync.Mutex
	record Record
	proved proof.Bound // behind record.Bound
	floor  float64     // the absolute tolerance at the best point
}

// NewRun starts the clock on a valid problem.
func NewRun(ctx context.Context, p *model.Problem, s Settings) *Run {
	return &Run{Context: ctx, Problem: p, Settings: s, began: time.Now(),
		record: Record{Objective: math.Inf(1), Bound: math.Inf(-1)}}
}

// Aside returns a run on p with the settings of r and another effort. It reports nothing, to r or to the user.
func (r *Run) Aside(p *model.Problem, effort float64) *Run {
	settings := r.Settings
	settings.Effort, settings.Progress = effort, nil
	return NewRun(r.Context, p, settings)
}

// Cancelled reports whether the method must return now.
func (r *Run) Cancelled() bool { return r.Context.Err() != nil }

// Lingering is Cancelled for a last polish, which may go on a little after it
// first sees the run cancelled. The function is for one goroutine.
func (r *Run) Lingering() func() bool {
	const grace = 20 * time.Millisecond
	var noticed time.Time
	return func() bool {
		if noticed.IsZero() && r.Cancelled() {
			noticed = time.Now()
		}
		return !noticed.IsZero() && time.Since(noticed) > grace
	}
}

// Team returns the run's threads, which abandon long work once it is cancelled.
// The method then ends where it stands, with what it has reported.
func (r *Run) Team() kernel.Team { return kernel.Team{Threads: r.Threads, Stop: r.Cancelled} }

// Warm is sets.Warm, with long projections on one thread of the run's team.
func (r *Run) Warm(s sets.Set) sets.Set { return smooth.Warm(s, r.Team()) }

// Elapsed returns the time since the run began.
func (r *Run) Elapsed() time.Duration { return time.Since(r.began) }

// ReadParams returns a reader of the method's parameters.
func (r *Run) ReadParams() *Params { return &Params{values: r.Params} }

// Rand returns the random stream with the given number.
func (r *Run) Rand(stream int) *rand.Rand { return rand.New(rand.NewPCG(r.Seed, uint64(stream))) }

// Offer verifies x, less its round-off, and keeps a copy if it is the best so far.
// It returns the objective, which is +Inf if x is not feasible. residuals may be nil.
func (r *Run) Offer(x []float64, residuals *Residuals) float64 {
	x, value, err := mend.Verify(r.Problem, x)
	if err != nil {
		if violation := new(model.Violation); !errors.As(err, &violation) {
			r.Warnf("a point could not be verified: %v", err)
		}
		return math.Inf(1)
	}
	if r.outer != nil {
		if value = r.outer.Offer(r.lift(x), residuals); math.IsInf(value, 1) {
			return value
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	best := &r.record
	if value > best.Objective || value == best.Objective && slices.Compare(x, best.X) <= 0 {
		return value
	}
	r.floor = absoluteGap(r.Problem, x)
	if best.Objective-value > r.floor {
		best.FoundAt = r.Elapsed()
	}
	best.X, best.Objective, best.Residuals = slices.Clone(x), value, residuals
	r.trace()
	return value
}

// RaiseBound records a bound that holds on the whole problem; +Inf says that there is no feasible point.
func (r *Run) RaiseBound(bound proof.Bound) {
	if r.outer != nil {
		r.outer.RaiseBound(bound)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if bound.Value() > r.record.Bound {
		r.proved, r.record.Bound = bound, bound.Value()
		r.trace()
	}
}

// OfferRay checks that x is feasible and that the objective falls without limit
// along ray. If so it records that the problem is unbounded, and reports true.
// If only the last digits of the rules tell against x, [Run.Appeal] decides.
func (r *Run) OfferRay(x, ray []float64) bool {
	x, _, err := mend.Verify(r.Problem, x)
	budget := proof.Budget{Stop: r.Cancelled}
	if err != nil || !budget.Falls(r.Problem, x, ray, r.Team().Alone()) {
		return false
	}
	var shown *Ray
	switch {
	case r.startsRay(&budget, x, ray):
		shown = &Ray{slices.Clone(x), slices.Clone(ray)}
	case r.Appeal == nil || !r.Appeal():
		return false
	}
	if r.outer != nil {
		r.Offer(x, nil)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.record.Unbounded, r.record.Ray = true, cmp.Or(shown, r.record.Ray)
	return true
}

// startsRay reports whether x is exactly feasible as the start of ray, also in
// the problems that the run's restates, which may be a little narrower.
func (r *Run) startsRay(budget *proof.Budget, x, ray []float64) bool {
	if !budget.Feasible(r.Problem, x, ray) {
		return false
	}
	for inner := r; inner.outer != nil; inner = inner.outer {
		start, _, err := mend.Verify(inner.outer.Problem, inner.lift(x))
		if err != nil || !budget.Feasible(inner.outer.Problem, start, nil) {
			return false
		}
		x = start
	}
	return true
}

// Restate runs m on p, which has the optimum of the run's problem, and takes over
// all that it establishes. lift maps p's feasible points to the run's. A point
// counts only once the run has verified it too.
func (r *Run) Restate(m *Method, p *model.Problem, lift func([]float64) []float64) (Stop, error) {
	inner := r.Aside(p, r.Effort)
	inner.outer, inner.lift, inner.Appeal = r, lift, r.Appeal
	stop, err := m.Run(inner)
	record := inner.Record()
	r.Count(record.Counts)
	for _, warning := range record.Warnings {
		r.Warnf("%s", warning)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.record.Unbounded = r.record.Unbounded || record.Unbounded
	return stop, err
}

// Proved returns the best bound so far.
func (r *Run) Proved() proof.Bound {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.proved
}

// Count adds to the run's measures of work.
func (r *Run) Count(c Counts) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.record.Counts.Add(c)
}

// Warnf records a warning, once.
func (r *Run) Warnf(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	text := fmt.Sprintf(format, args...)
	if at, found := slices.BinarySearch(r.record.Warnings, text); !found {
		r.record.Warnings = slices.Insert(r.record.Warnings, at, text)
	}
}

// Record returns what the run has established. Its slices must not be changed.
func (r *Run) Record() Record {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.record
}

// maxTrace bounds the length of the trace; at that length every other event is dropped.
const maxTrace = 512

func (r *Run) trace() {
	event := Event{r.Elapsed(), r.record.Objective, min(r.record.Bound, r.record.Objective)}
	if len(r.record.Trace) == maxTrace {
		thinned := make([]Event, 0, maxTrace)
		for i := 0; i < maxTrace; i += 2 {
			thinned = append(thinned, r.record.Trace[i])
		}
		r.record.Trace = thinned
	}
	r.record.Trace = append(r.record.Trace, event)
	if r.Progress != nil {
		r.Progress(event)
	}
}
