// Package interior solves a convex problem with nothing to branch on by the
// interior-point method, and decides when that goes before the simplex method or the active-set solver.
//
// The method is not trusted. Its point is moved onto a face, for the verifier,
// and package proof makes a bound from its multipliers.
package interior

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/ipm"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A solve is the work on one problem.
type solve struct {
	run      *method.Run
	program  *proof.Program
	solver   *ipm.Solver
	dual     proof.Dual
	x, y     []float64      // the iterate that dual was set from
	narrowed *proof.Program // program, with the bounds that its rows imply
	pivoting int64          // the work of the simplex method
}

// Solve works on the run's problem, which Fits, until it is settled or round-off
// prevents that. It has no budget unless the run is advisory. Its only error is method.ErrNonconvex.
func Solve(run *method.Run) (method.Stop, error) {
	s := newSolve(run)
	if s == nil {
		return "", method.ErrNonconvex
	}
	return s.settle(), nil
}

// newSolve orders the KKT matrix but does not factor it. It returns nil if the objective is not proved convex.
func newSolve(run *method.Run) *solve {
	program := Relax(run.Problem, run.Team())
	if program == nil {
		return nil
	}
	s := &solve{run: run, program: program, solver: ipm.New(Lift(program), run.Team()), dual: proof.Dual{Fine: true}}
	s.solver.Stop, s.dual.Stop = s.halted, s.halted
	s.solver.Tolerance = min(max(gapShare*run.Gap, tightTolerance), firstTolerance)
	return s
}

func (s *solve) settle() method.Stop {
	run := s.run
	if run.Problem.Start != nil {
		run.Offer(run.Problem.Start, nil)
	}
	defer func() { run.Count(method.Counts{Iterations: int64(s.solver.Iterations), Work: s.work()}) }()
	switch s.solver.Solve() {
	case lp.Infeasible:
		s.refute(s.solver.Farkas())
	case lp.Unbounded:
		ray := slices.Clone(s.solver.Ray()[:run.Problem.Dim])
		s.findFeasible()
		if x := run.Record().X; x != nil {
			run.OfferRay(x, ray)
		}
	case lp.Stopped:
		s.offer()
		s.bound()
	default:
		s.finish()
	}
	if !s.done() && run.Record().X == nil {
		s.findFeasible()
	}
	if r := run.Record(); !s.done() && r.X != nil && math.IsInf(r.Bound, -1) {
		s.pivotToRay()
	}
	switch {
	case run.Settled():
		return method.GapClosed
	case s.halted():
		return method.Budget
	}
	return method.Numerical
}

func (s *solve) work() int64 { return s.solver.Work + s.dual.Work + s.pivoting }

// allowance returns the work that one stage of the finish may take.
func (s *solve) allowance() int64 { return max(leastStage, stageShare*s.solver.Work) }

func (s *solve) halted() bool {
	return s.run.Cancelled() || s.run.Advisory && float64(s.work()) >= s.run.Budget()
}

func (s *solve) done() bool { return s.run.Settled() || s.halted() }

// finish turns the solver's iterate into a point and a bound, by the cheapest means that close the gap.
func (s *solve) finish() {
	s.bound()
	if !s.solver.NearlyFeasible() {
		return
	}
	s.findPoint()
	for _, further := range []func(){s.correct, s.boundAtZero, s.tighten, s.nudge} {
		if !s.done() {
			further()
		}
	}
}

func (s *solve) offer() { s.run.Offer(s.solver.X()[:s.run.Problem.Dim], nil) }

// findPoint offers points beside the iterate until one is feasible and as good as it.
func (s *solve) findPoint() {
	aim := s.solver.Objective()
	aim += max(s.run.Gap/2, s.solver.Tolerance) * math.Abs(aim)
	good := func() bool { return s.run.Record().Objective <= aim || s.done() }
	s.solver.Snap()
	if hessian.IsZero(s.run.Problem.Objective) {
		s.crossOver()
		if good() {
			return
		}
	}
	CleanUp(s.solver, func() bool {
		s.offer()
		return good()
	})
}

// CleanUp moves the solver's snapped point onto one face after another, until it is good.
func CleanUp(solver *ipm.Solver, good func() bool) {
	for _, within := range snapLevels {
		if good() {
			return
		}
		solver.Project(within)
	}
	good()
}

// tighten goes on with the solve as far as round-off allows.
func (s *solve) tighten() {
	s.solver.Tolerance = tightTolerance
	s.solver.Resume()
	s.bound()
	if !s.done() {
		s.findPoint()
	}
	if !s.done() {
		s.correct()
	}
}

func (s *solve) refute(farkas []float64) {
	s.dual.MaxWork = s.dual.Work + s.allowance()
	s.run.RaiseBound(s.dual.Refute(s.program, farkas[:len(s.program.Rows)]))
}

// findFeasible seeks any point or a proof that there is none: by the simplex method, and then by a solve without the costs.
func (s *solve) findFeasible() {
	s.pivotToFeasible()
	if s.done() || s.run.Record().X != nil {
		return
	}
	for j := range s.program.Cost {
		s.solver.SetCost(j, 0)
	}
	if s.solver.Solve() == lp.Infeasible {
		s.refute(s.solver.Farkas())
	} else if s.solver.NearlyFeasible() {
		s.findPoint()
	}
}
