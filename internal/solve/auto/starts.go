package auto

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/paper/palm"
	"github.com/ellzero/ellzero/internal/paper/penalty"
	"github.com/ellzero/ellzero/model"
)

const (
	// methodWork is what one start by a local method may spend, if the budget has as much.
	methodWork = method.WorkBudget / 40
	// fewEvaluations are too few for such a method to converge.
	fewEvaluations = 500
	// maxScattered is the most variables that a random start takes away from an isolated zero.
	maxScattered = 30
)

// startMethod returns the local method of a start, or nil for one that only rounds
// its point. pdlm and alpa end better than alm but cost tens of times as much, and
// depend little on the start, so each runs once.
func startMethod(number int) *method.Method {
	switch {
	case number%2 == 0:
		return nil
	case number == 1:
		return penalty.PDLM
	case number == 5:
		return palm.ALPA
	}
	return penalty.ALM
}

// newStarts returns the next starts. The first two are the problem's own, and the rest random.
func (e *explorer) newStarts(count int) []task {
	tasks := make([]task, count)
	for i := range tasks {
		number := e.starts + i
		tasks[i] = func(rng *rand.Rand) proposal {
			x := make([]float64, e.problem.Dim)
			copy(x, e.problem.Start)
			if number > 1 {
				e.scatter(x, rng, number >= defaultStarts && number%4 < 2)
			}
			p := proposal{again: true, start: true}
			if m := startMethod(number); m != nil && (e.discrete || e.problem.Set != nil) {
				p.x, p.work, p.err = e.descend(m, x, rng)
			}
			if p.x == nil {
				p.x = e.round(x)
			}
			if _, err := e.run.Problem.Verify(p.x); err == nil {
				e.run.Offer(p.x, nil)
			}
			return p
		}
	}
	e.starts += count
	return tasks
}

// scatter moves x at random within its bounds, by about the size of the best point.
// If wide, a variable with two bounds goes anywhere between them.
func (e *explorer) scatter(x []float64, rng *rand.Rand, wide bool) {
	size := kernel.MaxAbs(x)
	if len(e.pool) > 0 && e.pool[0].Status != smooth.Diverged {
		size = max(size, kernel.MaxAbs(e.pool[0].X))
	}
	size = cmp.Or(size, 1)
	for j := range x {
		if e.optional(j) && rng.IntN(len(x)) >= maxScattered {
			continue
		}
		hull := e.problem.Domain(j).Hull()
		x[j] += size * rng.NormFloat64()
		switch bounded := !math.IsInf(hull.Hi-hull.Lo, 1); {
		case x[j] > hull.Lo && x[j] < hull.Hi && (!wide || !bounded):
		case bounded:
			x[j] = hull.Lo + (hull.Hi-hull.Lo)*rng.Float64()
		case x[j] <= hull.Lo:
			x[j] = hull.Lo + size*rng.ExpFloat64()
		default:
			x[j] = hull.Hi - size*rng.ExpFloat64()
		}
	}
}

// optional reports whether variable j has a cell {0} that counts for nothing.
func (e *explorer) optional(j int) bool {
	return e.cells.Cells[j][e.cells.Nearest(j, 0)].IsZero() && e.cells.Idle(j)
}

// round moves x to its domains and keeps, under each limit, the entries farthest from their centers.
func (e *explorer) round(x []float64) []float64 {
	for j, v := range x {
		x[j] = e.problem.Domain(j).Nearest(v)
	}
	for _, l := range e.problem.Limits {
		if l.Count(x) <= l.Max {
			continue
		}
		center, distance := make([]float64, len(x)), make([]float64, len(x))
		copy(center, l.Center)
		members := make([]bool, len(x))
		for _, j := range l.Index {
			members[j] = true
		}
		for j := range x {
			members[j] = members[j] || l.Index == nil
			if members[j] && e.problem.Domain(j).Contains(center[j]) {
				distance[j] = math.Abs(x[j] - center[j])
			} else if members[j] {
				distance[j] = math.Inf(1)
			}
		}
		for _, j := range order.Largest(distance, len(x))[l.Max:] {
			if members[j] {
				x[j] = center[j]
			}
		}
	}
	return x
}

// descend runs a local method from x, on one thread and in a run of its own.
// It returns no point if the method does not fit or overspends.
func (e *explorer) descend(m *method.Method, x []float64, rng *rand.Rand) (found []float64, work int64, failure error) {
	problem := *e.run.Problem
	each := smooth.Work(problem.Objective, problem.Dim) + int64(problem.Dim*(100+10*len(problem.Rows)))
	if problem.Set != nil {
		each += int64(100 * math.Pow(float64(problem.Dim), 1.5))
	}
	allowed := int64(min(methodWork, e.run.Budget()))
	if each*fewEvaluations > allowed || m.Check(&problem) != nil {
		return nil, 0, nil
	}
	ctx, cancel := context.WithCancel(e.run.Context)
	defer cancel()
	problem.Start = slices.Clone(x)
	problem.Objective = model.Func(func(x, grad []float64) (float64, error) {
		if work < allowed {
			work += each
		} else {
			cancel()
		}
		value, err := e.run.Problem.Objective.Eval(x, grad)
		if work < allowed {
			failure = cmp.Or(failure, err)
		}
		return value, err
	})
	inner := method.NewRun(ctx, &problem, method.Settings{Starts: 1, Seed: rng.Uint64(), Threads: 1, Gap: e.run.Gap, Effort: math.Inf(1)})
	if _, err := m.Run(inner); err != nil || work >= allowed {
		return nil, work, failure
	}
	record := inner.Record()
	e.run.Count(method.Counts{Iterations: record.Counts.Iterations, Projections: record.Counts.Projections})
	return record.X, work, failure
}
