package palm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/paper/composite"
	"github.com/ellzero/ellzero/model"
)

const (
	defaultStarts = 4
	// drawLimit bounds the draws in search of a feasible start.
	drawLimit = 20
	// A start that diverges or ends on an infeasible support is run again with
	// ρ₀ restartFactor times larger, so that it strays less far.
	restartLimit  = 3
	restartFactor = 100
	// quickSupport is the most nonzeros of a polish once the run is cancelled.
	quickSupport = 300
)

// A variant is what sets one method apart.
type variant struct {
	defaults
	// Inequalities is the number of inequality rows to project on. The others
	// go in the augmented Lagrangian.
	Inequalities int
	// Outer is the outer loop.
	Outer func(*state)
}

// A polishFunc keeps each variable in the interval, or at the zero, where y has
// it and minimises over the rest, unless stop tells it to give up. It is safe
// for concurrent use.
type polishFunc func(y []float64, stop func() bool) (x []float64, work int64, ok bool)

// solveVariant runs a variant from each start on a problem within composite.Supported.
func solveVariant(run *method.Run, v variant) (method.Stop, error) {
	if run.Cancelled() {
		return method.Interrupted, nil
	}
	w := method.NewWatch(run)
	return solve(run, w, v, polish.New(w.Problem, run.Team()).Prepared(run.Budget()).Point)
}

func solve(run *method.Run, w *method.Watch, v variant, finish polishFunc) (method.Stop, error) {
	parts := composite.New(w.Problem, v.Inequalities, run.Cancelled)
	if parts == nil {
		return method.Interrupted, nil
	}
	set, err := readSettings(parts, run, v.defaults)
	if err != nil {
		return "", err
	}
	parts.MeasureSlopes(run, set.Length)
	run.RaiseBound(proof.Overfull(run.Problem))
	if run.Settled() {
		return method.Proved, nil
	}
	stop := run.EachStart(defaultStarts, func(start int, rng *rand.Rand, meter *method.Meter) method.Stop {
		return (&solver{parts, set, run, meter, w, v.Outer, finish}).solveStart(start, rng)
	})
	if w.Failed() {
		return method.Failed, nil
	}
	return stop, nil
}

// A solver is one start, with its restarts.
type solver struct {
	*composite.Problem
	*settings
	run    *method.Run
	meter  *method.Meter
	watch  *method.Watch
	outer  func(*state)
	finish polishFunc
}

// solveStart runs one start to its polish. The feasible point that it knows
// is offered first, while the callbacks can still verify it.
func (s *solver) solveStart(number int, rng *rand.Rand) method.Stop {
	start, feasible, objective := s.chooseStart(number, rng)
	residuals := new(method.Residuals) // filled in when the start ends
	if feasible != nil {
		s.watch.Offer(feasible, residuals)
	}
	rho := s.rho0
	if number > 0 {
		rho *= math.Pow(s.spread, rng.Float64())
	}
	for restart := 0; ; restart++ {
		state := s.newState(start, rho)
		if feasible != nil {
			state.anchor(feasible, objective)
		}
		s.outer(state)
		s.run.Count(state.counts)
		*residuals = state.residuals
		failed := state.stop == method.Failed
		found := !state.diverged() && s.offerPolished(state.y, residuals)
		if found || failed || restart == restartLimit || s.meter.Halted() {
			if failed {
				s.watch.Offer(state.y, residuals)
			}
			if feasible != nil && !found {
				s.offerPolished(feasible, residuals)
			}
			if !found && !failed && s.meter.Spent() {
				return method.Budget
			}
			return state.stop
		}
		if start = feasible; start == nil {
			start = s.RandomStart(rng, s.Sizes, drawLimit+restart)
		}
		rho = restartFactor * max(rho, s.CostCurvature(s.Length))
	}
}

// chooseStart returns a starting point and, if it finds one, a feasible point
// with its objective. The first start is the problem's own, if it has one.
func (s *solver) chooseStart(number int, rng *rand.Rand) (start, feasible []float64, objective float64) {
	given := number == 0 && s.Canonical.Start != nil
	for draw := 0; draw < drawLimit && feasible == nil; draw++ {
		if given && draw == 0 {
			start = slices.Clone(s.Canonical.Start)
			s.Hard.Project(start, start)
		} else {
			start = s.RandomStart(rng, s.Sizes, draw)
		}
		feasible, objective = s.makeFeasible(start)
		if s.meter.Halted() {
			break
		}
	}
	if given {
		start = s.Canonical.Start
	} else if feasible != nil {
		start = feasible
	}
	return start, feasible, objective
}

// makeFeasible returns y or else its polish, if either is feasible.
func (s *solver) makeFeasible(y []float64) ([]float64, float64) {
	if objective, err := s.watch.Problem.Verify(y); err == nil {
		return y, objective
	}
	if x, ok := s.polish(y); ok {
		if objective, err := s.watch.Problem.Verify(x); err == nil {
			return x, objective
		}
	}
	return nil, 0
}

// offerPolished polishes y and reports whether its point is feasible.
func (s *solver) offerPolished(y []float64, residuals *method.Residuals) bool {
	x, ok := s.polish(y)
	return ok && s.watch.Offer(x, residuals)
}

func (s *solver) polish(y []float64) ([]float64, bool) {
	if s.run.Cancelled() && new(model.Limit).Count(y) > quickSupport {
		return nil, false
	}
	x, work, ok := s.finish(y, s.run.Lingering())
	s.meter.Spend(work)
	return x, ok
}
