package palm

import (
	"errors"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/paper/composite"
)

// A state is the iterate of one start. A method's outer loop calls next until
// it returns false, and changes ρ and the multipliers in between.
type state struct {
	Rho float64

	*composite.Problem
	*settings
	run       *method.Run
	meter     *method.Meter
	watch     *method.Watch
	projector composite.Projector
	terms     []*composite.Term
	factored  *factored // if set, the steps leave the value and gradient of at behind

	at, trial point
	y, eta    []float64
	local     float64 // the Lipschitz constant in use for the gradient of a point
	feasible  []float64
	ceiling   float64 // Υ, which is no less than the objective at feasible

	slope, move, nextY []float64 // scratch

	subproblems int
	counts      method.Counts
	residuals   method.Residuals
	stop        method.Stop // empty while the start runs
}

// A point is an x with the value and gradient of the smooth terms in x alone.
type point struct {
	x, grad []float64
	value   float64
}

var errNotFinite = method.NotFinite("the augmented Lagrangian")

func (s *solver) newState(start []float64, rho float64) *state {
	vector := func() []float64 { return make([]float64, len(start)) }
	st := &state{
		Rho: rho, Problem: s.Problem, settings: s.settings, run: s.run, meter: s.meter, watch: s.watch, projector: s.Rows.Projector(),
		at: point{x: vector(), grad: vector()}, trial: point{x: vector(), grad: vector()},
		y: vector(), eta: vector(), slope: vector(), move: vector(), nextY: vector(),
		local: s.Lipschitz,
	}
	for i, c := range s.Soft {
		st.terms = append(st.terms, composite.NewTerm(c, s.Slopes[i]))
	}
	if s.CanFactor() {
		st.factored = newFactored(s.Problem)
	}
	st.moveTo(start)
	return st
}

// moveTo puts x in the domain of g and y in the hard set, both near start.
func (s *state) moveTo(start []float64) {
	copy(s.at.x, start)
	composite.RoundAll(s.at.x, 1)
	s.Hard.Project(s.y, s.at.x)
	s.meter.Spend(s.projector.Project(s.at.x))
	s.tieFree(s.y)
}

func (s *state) tieFree(y []float64) {
	for _, j := range s.Free {
		y[j] = s.at.x[j]
	}
}

// next solves the subproblem at the present ρ and multipliers, and reports
// whether another is needed.
func (s *state) next() bool {
	if s.stop != "" {
		return false
	}
	solved, err := s.minimize()
	s.subproblems++
	s.residuals.Feasibility = s.violation(kernel.MaxAbs)
	switch {
	case err != nil && !errors.Is(err, errCancelled):
		s.fail(err)
	case s.run.Cancelled():
		s.stop = method.Interrupted
	case s.residuals.Feasibility <= s.outerTol*s.size(s.y) && solved:
		s.stop = method.Converged
	case s.meter.Spent():
		s.stop = method.Budget
	case s.subproblems >= s.outerLimit:
		s.stop = method.Iterations
	case s.Rho >= s.rhoLimit || s.diverged():
		s.stop = method.Numerical
	}
	return s.stop == ""
}

func (s *state) fail(err error) {
	s.stop = method.Failed
	s.watch.Fail(err)
}

// diverged reports whether x has run off, as it does when Ψ has no lower bound:
// f is unbounded, or curves down by more than ρ makes up for.
func (s *state) diverged() bool { return kernel.MaxAbs(s.at.x) > divergedSize*s.Length }

// size is what changes in v are measured against.
func (s *state) size(v []float64) float64 { return max(kernel.MaxAbs(v), s.Length) }

// violation returns the largest measure of x − y and of the soft constraints.
func (s *state) violation(measure func([]float64) float64) float64 {
	kernel.Subtract(s.move, s.at.x, s.y)
	worst := measure(s.move)
	for i := range s.terms {
		worst = max(worst, measure(s.terms[i].Violation(s.Rho)))
	}
	return worst
}

// updateMultipliers takes the first-order step in η and μ. It returns the
// largest Euclidean norms among the violations and among the new multipliers.
func (s *state) updateMultipliers() (violation, multiplier float64) {
	violation = s.violation(kernel.Norm)
	kernel.Subtract(s.move, s.at.x, s.y)
	kernel.Axpy(s.Rho, s.move, s.eta)
	multiplier = kernel.Norm(s.eta)
	for i, t := range s.terms {
		t.Update(math.Inf(1))
		multiplier = max(multiplier, s.Slopes[i]*kernel.Norm(t.Multipliers()))
	}
	return violation, multiplier
}

// lagrangian returns Ψ at the iterate.
func (s *state) lagrangian() float64 {
	if err := s.evaluate(&s.at); err != nil {
		s.fail(err)
	}
	return s.at.value + s.Penalty(s.at.x) + s.coupling(s.at.x, s.y) + s.Cost(s.y)
}

// anchor records a feasible point with its objective, and sets Υ.
func (s *state) anchor(feasible []float64, objective float64) {
	s.feasible, s.ceiling = slices.Clone(feasible), max(objective/s.Unit, s.lagrangian())
}

// restartIfAstray returns to the feasible point if Ψ has risen above Υ. That
// keeps Ψ bounded, which forces limit points to be feasible. It does nothing if
// no feasible point is known.
func (s *state) restartIfAstray() {
	if s.feasible != nil && s.lagrangian() > s.ceiling {
		s.moveTo(s.feasible)
	}
}

// evaluate fills in the value and the gradient at p.x.
func (s *state) evaluate(p *point) (err error) {
	s.meter.Spend(s.Work)
	if p.value, err = s.Objective.Eval(p.x, p.grad); err != nil {
		return err
	}
	for i := range s.terms {
		value, err := s.terms[i].Add(p.grad, p.x, s.Rho)
		if err != nil {
			return err
		}
		p.value += value
	}
	if !check.IsFinite(p.value + kernel.MaxAbs(p.grad)) {
		return errNotFinite
	}
	return nil
}

// coupling returns ηᵀ(x − y) + ρ/2·‖x − y‖². It overwrites move.
func (s *state) coupling(x, y []float64) float64 {
	kernel.Subtract(s.move, x, y)
	return kernel.Dot(s.eta, s.move) + s.Rho/2*kernel.Dot(s.move, s.move)
}
