package auto

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/forecast"
	"github.com/ellzero/ellzero/internal/engine/lagrange"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/engine/search"
	"github.com/ellzero/ellzero/model"
)

const (
	// A large factor model has leastFactored variables, and perFactor of them for each factor, row and limit.
	// It has at most mostTies of those, since a step of the relaxation costs their square.
	leastFactored, perFactor, mostTies = 800, 12, 400
	// From a gap of poorGuide the relaxation says too little about the support to confine the search.
	poorGuide = 0.1
	// fewLeft is the most variables with which the active-set tree does better than the separable one.
	fewLeft = 500
)

// isFactored reports whether p is a large factor model with something to branch on, in
// which every variable has a variance of its own for the perspective to work on.
func isFactored(p *model.Problem) bool {
	q, ok := p.Objective.(*model.Quadratic)
	if !ok || p.Dim < leastFactored || q.Q != nil || q.F == nil || q.Diagonal == nil || slices.Contains(p.Integer, true) {
		return false
	}
	factors, _ := q.F.Dims()
	return factors+len(p.Rows)+len(p.Limits) <= min(p.Dim/perFactor, mostTies) && slices.Min(q.Diagonal) > 0 &&
		(len(p.Limits) > 0 || p.Costs != nil) && miqp.Fits(p) == nil
}

// solveFactored takes its bound from the separable relaxation, and its points from the support
// search, which that guides. Once the reduced costs leave few variables, those are solved
// as a small problem. Until then the separable tree has what the forecast gives it.
func solveFactored(run *method.Run) (method.Stop, error) {
	p := miqp.Compile(run.Problem, run.Team())
	s, proof := search.New(run, p), forecast.New(run)
	s.Open() // for a time limit that the root outlasts
	t := lagrange.NewTree(run)
	if !run.Over() {
		ranking, values, holdings := t.Holdings()
		s.Guide = &search.Guide{Ranking: ranking, Values: p.Scaled(values), Holdings: holdings}
		s.Round()
	}
	if first := run.Record(); !run.Settled() && !(first.Objective-first.Bound < poorGuide*math.Abs(first.Objective)) {
		return solveConvex(run, p), nil
	}
	narrowedAt := math.Inf(1)
	for !run.Over() {
		best := run.Record()
		left := run.WorkLeft()
		work, _ := t.Progress()
		if left <= 0 {
			return method.Budget, nil
		}
		if best.Objective < narrowedAt {
			narrowedAt = best.Objective
			narrowed, count := t.Narrowed()
			if count <= fewLeft {
				return solveNarrowed(run, narrowed, left)
			}
		}
		searching := !s.Exhausted(min(run.Effort, maxPatience))
		switch {
		case t.Done():
			return method.Numerical, nil
		case !searching && !proof.WorthGoingOn(left):
			return method.Converged, nil
		case !searching || float64(work) < proof.Allowance(s.Work, s.Stale):
			t.Step()
			if x := run.Record(); x.Objective < best.Objective {
				s.Seed(p.Scaled(x.X))
			}
			work, nodes := t.Progress()
			proof.Observe(work, nodes, true)
		default:
			s.Round()
		}
	}
	return method.GapClosed, nil
}

// solveNarrowed spends the work that is left on a problem with the run's optimum and few free variables.
func solveNarrowed(run *method.Run, p *model.Problem, left float64) (method.Stop, error) {
	small := &method.Method{Fits: miqp.Fits, Supports: exact.Method.Supports, Solve: func(inner *method.Run) (method.Stop, error) {
		inner.Effort = left / method.WorkBudget
		return solveQuadratic(inner)
	}}
	return run.Restate(presolve.Before(small), p, slices.Clone)
}
