// Package large finds points and a bound for a large sparse convex problem with
// limits, costs, gaps or integers. Use it where a tree cannot afford its nodes.
//
// It costs some tens of interior-point solves. The root relaxation gives the
// bound, through package proof. Points come from rounding it, from reweighting
// and from a dive, and are improved a window at a time. It does not branch, so
// it proves a point optimal only where the root does.
package large

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/interior"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/ipm"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// Needed reports whether p has something to branch on, and is too large for miqp's
// dense matrices, or has many sparse rows and integers with too many values to list.
func Needed(p *model.Problem) bool {
	return miqp.Form(p) == nil && (miqp.TooLarge(p) || Pays(p) && miqp.Fits(p) != nil) && !interior.Fits(p)
}

// Pays reports whether p has something to branch on and many rows, and is sparse throughout.
func Pays(p *model.Problem) bool {
	if len(p.Rows) < manyRows || miqp.Form(p) != nil || interior.Fits(p) {
		return false
	}
	entries := 0
	for i := range p.Rows {
		entries += len(p.Rows[i].Coef)
	}
	q := p.Objective.(*model.Quadratic)
	return entries <= shortRow*len(p.Rows) && q.F == nil && (q.Q == nil || sparse.Of(q.Q) != nil)
}

// A solver is the work on one problem.
type solver struct {
	run       *method.Run
	program   *proof.Program // for the checker, within the bounds that the rows imply
	convex    ipm.Problem    // the same for the interior-point method, within the stated bounds
	curvature []float64      // per variable, the part of the Hessian that is its alone
	choices   *proof.Choices
	members   [][]int // per limit, the variables that may count
	forced    []int   // and the number that must
	discrete  []int   // the variables with a choice
	prices    []float64
	graph     *graph
	settled   map[uint64]bool // per pattern that has been solved, whether it is feasible

	declined bool // a factor has filled in, and the problem is left to a tree
	budget   float64
	work     int64
	passWork int64 // of one pass over the problem
}

// Solve works on the run's problem, which has miqp's Form, for about the given work.
// Unless the run is advisory, the first relaxation and its rounding are finished whatever that is.
// But if a factor fills in and a tree can take the problem, it ends at once, with method.Numerical.
// small solves the windows. The only error is method.ErrNonconvex.
func Solve(run *method.Run, budget float64, small *method.Method) (method.Stop, error) {
	s := newSolver(run)
	if s == nil {
		return "", method.ErrNonconvex
	}
	if run.Problem.Start != nil {
		run.Offer(run.Problem.Start, nil)
	}
	if run.Advisory {
		s.budget = budget
	}
	var root *relaxation
	if !run.Settled() {
		root = s.root()
	}
	if root != nil {
		s.roundRoot(root, false)
	}
	s.budget = budget
	if root != nil {
		s.findPoints(root)
	}
	if run.Record().X != nil && s.discrete != nil {
		s.improve(small)
	}
	switch {
	case run.Settled():
		return method.GapClosed, nil
	case s.declined:
		return method.Numerical, nil
	case s.halted():
		return method.Budget, nil
	case root == nil:
		return method.Numerical, nil
	}
	return method.Converged, nil
}

// newSolver returns nil if the objective is not proved convex. It settles the run if the domains alone clash.
func newSolver(run *method.Run) *solver {
	p := run.Problem
	s := &solver{run: run, program: interior.Relax(p, run.Team()), budget: math.Inf(1), settled: map[uint64]bool{}}
	if s.program == nil {
		return nil
	}
	s.convex = interior.Lift(s.program)
	s.splitHessian()
	lo, hi := implied.Bounds(p, run.Cancelled)
	copy(s.program.Lower, lo)
	copy(s.program.Upper, hi)
	s.choices = choicesOf(p, lo, hi)
	s.members, s.prices = make([][]int, len(s.choices.Counts)), make([]float64, len(s.choices.Counts))
	for j, cells := range s.choices.Cells {
		if len(cells) == 0 {
			run.RaiseBound(proof.Vacuous())
			return s
		}
		if len(cells) > 1 || p.IsInteger(j) {
			s.discrete = append(s.discrete, j)
		}
		for _, l := range counted(cells) {
			s.members[l] = append(s.members[l], j)
		}
	}
	run.RaiseBound(proof.Overfull(p))
	s.forced, s.graph = s.forcedBy(s.choices.Cells), newGraph(p.Dim, s.convex.Rows, s.convex.Q)
	for _, row := range slices.Concat(s.convex.Rows, s.convex.Q) {
		s.passWork += entryWork * int64(1+len(row.Value))
	}
	return s
}

// splitHessian gives every variable a row of Q that can grow, and sets curvature.
func (s *solver) splitHessian() {
	n := len(s.convex.Cost)
	rows, all := make([]lp.Row, n), make([]int, n)
	copy(rows, s.convex.Q)
	s.curvature, s.convex.Q = slices.Clone(s.convex.Diagonal), rows
	for j := range rows {
		all[j] = j
		row := &rows[j]
		if row.Index == nil {
			row.Index = all[:len(row.Value)]
		}
		if len(row.Value) == 1 && row.Variable(0) == j {
			s.curvature[j] += row.Value[0]
		}
	}
}

func (s *solver) spend(work int64, iterations int) {
	s.work += work
	s.run.Count(method.Counts{Work: work, Iterations: int64(iterations)})
}

func (s *solver) halted() bool {
	return s.declined || float64(s.work) >= s.budget || s.run.Over()
}

// findPoints solves the root again while new prices strengthen it, and then tries the dearer ways to a point.
func (s *solver) findPoints(root *relaxation) {
	priced := func(t toggle) bool { return s.curvature[t.j] > 0 && t.charge(s.prices) != t.cost }
	for pass := 1; pass < rootPasses && slices.ContainsFunc(root.toggles, priced); pass++ {
		before := s.run.Record().Bound
		next := s.root()
		if next == nil {
			break
		}
		root = next
		s.roundRoot(root, false)
		if after := s.run.Record(); after.Bound-before < worthAPass*(min(after.Objective, after.Bound+math.Abs(after.Bound))-before) {
			break
		}
	}
	s.roundRoot(root, true)
	s.roundOneWay(root)
	if root.toggles != nil {
		s.within(reweightShare, func() { s.reweight(root) })
	}
	descend := func() { (&dive{solver: s}).descend(s.choices.Cells, root, math.MaxInt) }
	if s.run.Record().X == nil {
		descend()
	} else if slices.Contains(s.run.Problem.Integer, true) {
		s.within(diveShare, descend)
	}
}

// within runs a stage on a share of the work that is left.
func (s *solver) within(share float64, stage func()) {
	whole := s.budget
	s.budget = float64(s.work) + share*(whole-float64(s.work))
	stage()
	s.budget = whole
}

// roundRoot rounds by one rule after another: by all, or until one gives a point.
func (s *solver) roundRoot(root *relaxation, all bool) {
	for _, by := range [...]rule{s.summedUp(0.5), above(0), above(0.5)} {
		if s.halted() || s.settle(s.round(s.choices.Cells, root, by)) && !all {
			return
		}
	}
}

// roundOneWay rounds every integer up, and then down, while there is no point. Errors of
// one sign are what continuous variables can take up in a model of covering or of packing.
func (s *solver) roundOneWay(root *relaxation) {
	for _, whole := range [...]func(float64) float64{math.Ceil, math.Floor} {
		if s.halted() || s.run.Record().X != nil || !slices.Contains(s.run.Problem.Integer, true) {
			return
		}
		rounded := *root
		rounded.x = slices.Clone(root.x)
		for j, integer := range s.run.Problem.Integer {
			if integer && math.Abs(root.x[j]-math.Round(root.x[j])) > decided {
				rounded.x[j] = whole(root.x[j])
			}
		}
		s.settle(s.round(s.choices.Cells, &rounded, above(decided)))
	}
}

// settle offers the best point of a pattern, which may be nil, with one cell for each
// variable. It reports whether that is feasible, and solves no pattern twice.
func (s *solver) settle(chosen pattern) (feasible bool) {
	if chosen == nil {
		return false
	}
	key := chosen.hash()
	if feasible, known := s.settled[key]; known {
		return feasible
	}
	r, dim := s.hulls(chosen), s.run.Problem.Dim
	if s.solve(r, settledTolerance) {
		before := r.engine.Work
		r.engine.Snap()
		interior.CleanUp(r.engine, func() bool {
			s.spend(s.passWork, 0)
			feasible = !math.IsInf(s.run.Offer(r.engine.X()[:dim], nil), 1)
			return feasible || s.run.Cancelled()
		})
		s.spend(r.engine.Work-before, 0)
	}
	if feasible && r.ray != nil {
		s.run.OfferRay(r.engine.X()[:dim], r.ray[:dim])
	}
	if !s.halted() {
		s.settled[key] = feasible
	}
	return feasible
}
