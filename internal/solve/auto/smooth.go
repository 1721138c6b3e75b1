package auto

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/model"
)

const (
	defaultStarts = 8
	// startsPerBatch start together; the budget is checked between batches.
	startsPerBatch = 4
	// smoothPatience is the number of rounds without a gain that ends a run at effort 1.
	// Above a hundred variables it grows with their logarithm.
	smoothPatience = 8
	poolSize       = 32
)

// An explorer is a best-first search among the patterns of a smooth problem:
// the cells of its variables and the piece of its Set. Each round polishes the
// neighbours of the best point that has not had its turn.
//
// It is an iterated local search (Lourenço, Martin and Stützle, "Iterated local
// search") with a pool of points, for the problems that miqp does not fit. A round
// costs a Hessian of the window and a local solve for each new pattern.
type explorer struct {
	run      *method.Run
	polisher *polish.Polisher
	problem  *model.Problem // the polisher's flat one
	cells    *miqp.Problem
	discrete bool // some variable has a choice of cells

	pool            []*local        // best first
	seen            map[string]bool // patterns polished; tasks only read it
	census          census
	starts, streams int
	work            float64
	failure         error // of a callback; it ends the run
	undefined       error // a value that was not finite; it ends only its polish
}

// A local is a polished point.
type local struct {
	polish.Result
	pattern  string
	expanded bool    // its neighbours have had their turn
	probed   bool    // its curvature has been looked at
	depth    float64 // how far the objective fell in the polish of a start
}

// A task looks for one point to polish. Those of a batch do not depend on one another.
type task func(*rand.Rand) proposal

type proposal struct {
	x       []float64       // nil if the task found none
	choices []polish.Choice // nil means those nearest to x
	again   bool            // worth polishing even if the pattern has been seen
	start   bool            // it owes nothing to the points found
	work    int64
	err     error
}

func solveSmooth(run *method.Run, polisher *polish.Polisher) method.Stop {
	budget := run.Budget()
	polisher.MaxWork = budget / defaultStarts
	e := &explorer{run: run, polisher: polisher, problem: polisher.Flat, cells: polisher.Cells(), seen: map[string]bool{}}
	e.census.minima = map[string][]minimum{}
	e.discrete = slices.ContainsFunc(e.cells.Cells, func(cells []miqp.Cell) bool { return len(cells) > 1 })
	patience := min(run.Effort, maxPatience) - 1 // all that is left to try is more starts
	if e.discrete || e.problem.Set != nil {
		patience = (patience + 1) * smoothPatience * max(1, math.Log10(float64(e.problem.Dim))-1)
	}

	// Unless their number is given, the first starts may take half of the budget.
	for wanted := cmp.Or(run.Starts, defaultStarts); e.going() && e.starts < wanted && (run.Starts > 0 || e.work < budget/2); {
		e.perform(e.newStarts(min(startsPerBatch, wanted-e.starts)))
	}
	for stale := 0; e.going(); stale++ {
		e.leaveSaddles()
		patient := float64(stale) < patience
		if !patient && (run.Starts > 0 || e.census.complete(e.starts, min(run.Effort, maxPatience))) {
			break
		}
		if e.work >= budget {
			return e.conclude(method.Budget)
		}
		before := run.Record().Objective
		if patient {
			e.perform(e.nextTasks(stale))
		} else {
			e.perform(e.newStarts(startsPerBatch))
		}
		if improves(run.Record().Objective, before) {
			stale = -1
		}
	}
	return e.conclude(method.Converged)
}

func (e *explorer) going() bool { return e.failure == nil && !e.run.Cancelled() }

func improves(value, old float64) bool { return value+improvementTolerance*math.Abs(value) < old }

// nextTasks returns the neighbours of the next point, and new starts once those have stopped paying.
func (e *explorer) nextTasks(stale int) []task {
	var tasks []task
	if i := slices.IndexFunc(e.pool, func(l *local) bool { return !l.expanded }); i >= 0 {
		e.pool[i].expanded = true
		tasks = e.neighbours(e.pool[i])
	}
	if len(tasks) == 0 || stale >= 2 {
		tasks = append(tasks, e.newStarts(2)...)
	}
	return tasks
}

func (e *explorer) rand() *rand.Rand {
	e.streams++
	return e.run.Rand(e.streams)
}

// perform runs the tasks, and then polishes each new pattern that they propose once.
func (e *explorer) perform(tasks []task) {
	proposals, streams := make([]proposal, len(tasks)), make([]*rand.Rand, len(tasks))
	for i := range streams {
		streams[i] = e.rand()
	}
	parallel.For(e.run.Threads, len(tasks), func(i int) {
		if e.run.Cancelled() {
			return
		}
		p := tasks[i](streams[i])
		if p.x != nil && p.choices == nil {
			p.choices = e.polisher.Choices(p.x)
		}
		proposals[i] = p
	})
	proposals = slices.DeleteFunc(proposals, func(p proposal) bool {
		e.charge(p.work, p.err)
		if p.x == nil {
			return true
		}
		pattern := e.pattern(p.x, p.choices)
		known := e.seen[pattern]
		e.seen[pattern] = true
		return known && !p.again
	})
	found := make([]*local, len(proposals))
	parallel.For(e.run.Threads, len(proposals), func(i int) {
		if !e.run.Cancelled() {
			found[i] = e.polish(proposals[i])
		}
	})
	for i, l := range found {
		if l == nil {
			continue
		}
		e.charge(l.Work, l.Err)
		e.admit(l)
		if proposals[i].start && l.Feasible && l.Status <= smooth.Stalled {
			e.census.add(l)
		}
	}
}

func (e *explorer) polish(p proposal) *local {
	r := e.polisher.Solve(p.x, p.choices, smooth.Options{Stop: e.run.Cancelled})
	e.run.Count(method.Counts{Iterations: int64(r.Iterations)})
	if r.Feasible && r.Value <= e.run.Record().Objective && math.IsInf(e.run.Offer(r.X, nil), 1) {
		r.Err = errChanged
	}
	l := &local{Result: r, pattern: e.pattern(r.X, e.polisher.Choices(r.X))}
	if p.start && r.Feasible && !e.run.Cancelled() {
		if first, err := smooth.Evaluate(e.problem.Objective, p.x, nil); err == nil {
			l.depth = math.Abs(first - r.Value)
		}
	}
	return l
}

var errChanged = errors.New("it gave two answers at one point")

// charge records the work and the error of one step.
func (e *explorer) charge(work int64, err error) {
	e.work += float64(work)
	e.run.Count(method.Counts{Work: work})
	if errors.Is(err, smooth.ErrNotFinite) {
		e.undefined = cmp.Or(e.undefined, err)
	} else {
		e.failure = cmp.Or(e.failure, err)
	}
}

// admit adds a point to the pool, unless it holds the same already.
func (e *explorer) admit(l *local) {
	if l.Err != nil && !l.Feasible || slices.ContainsFunc(e.pool, func(m *local) bool {
		return m.pattern == l.pattern && !improves(l.Value, m.Value) && !improves(m.Value, l.Value)
	}) {
		return
	}
	e.pool = append(e.pool, l)
	slices.SortStableFunc(e.pool, func(a, b *local) int { return cmp.Compare(a.Value, b.Value) })
	e.pool = e.pool[:min(len(e.pool), poolSize)]
}

// pattern lists the choices, and the variables whose cell is not {0}.
func (e *explorer) pattern(x []float64, choices []polish.Choice) string {
	var key []byte
	for _, c := range choices {
		key = binary.AppendUvarint(key, uint64(c.Taken))
	}
	for j, cells := range e.cells.Cells {
		if len(cells) == 1 {
			continue
		}
		if cell := e.cells.Nearest(j, x[j]); !cells[cell].IsZero() {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(j)), uint64(cell))
		}
	}
	return string(key)
}

// conclude says why the run ended. A value that was not finite is a failure only
// if it stood in the way of the best point, for f may be undefined on some patterns.
func (e *explorer) conclude(stop method.Stop) method.Stop {
	switch best := e.run.Record().X; {
	case e.failure != nil || e.run.Cancelled():
	case best == nil && e.undefined == nil:
		e.run.Warnf("no feasible point was found, though there may be one: try more Starts, or give a Start")
	case best == nil:
		e.failure = e.undefined
	case len(e.pool) > 0 && e.pool[0].Status == smooth.Diverged:
		e.run.Warnf("the objective seems to fall without limit: bound the variables")
		return method.Numerical
	case len(e.pool) > 0 && e.pool[0].Err != nil:
		e.failure = e.pool[0].Err
	case e.undefined != nil:
		if _, err := e.run.Problem.Verify(best); err != nil || len(e.pool) == 0 {
			e.failure = e.undefined
		}
	}
	if e.failure != nil {
		e.run.Warnf("a callback failed: %v", e.failure)
		return method.Failed
	}
	return stop
}
