package penalty

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/paper/composite"
	"github.com/ellzero/ellzero/sets"
)

var (
	// errNotFinite comes from a point that a search should step back from.
	errNotFinite = errors.New("the objective, a constraint or one of their gradients is NaN or infinite")

	errNoDescent  = errors.New("no step lowers the objective: check its gradient and those of the constraints")
	errProjection = errors.New("the projection on the set is NaN or infinite")
)

// A state is the iterate of one start.
type state struct {
	*problem
	Tau       float64
	X, Y, Eta []float64 // Y lies in D
	Terms     []*composite.Term
	// Blocked says that the last step was cut short by values that are not finite.
	Blocked bool

	set       sets.Set // D, or nil if that is Hard
	meter     *method.Meter
	scratch   []float64
	counts    method.Counts
	residuals method.Residuals
}

func (p *problem) newState(start []float64, tau float64, meter *method.Meter) *state {
	n := len(start)
	s := &state{problem: p, meter: meter, Tau: tau, X: start, Y: slices.Clone(start), Eta: make([]float64, n), scratch: make([]float64, n)}
	if set := p.Run.Problem.Set; set != nil {
		s.set = p.Run.Warm(set)
	}
	for i, c := range p.Soft {
		slope := 1.0
		if p.Weighted {
			slope = p.Slopes[i]
		}
		c.Set = p.Run.Warm(c.Set)
		s.Terms = append(s.Terms, composite.NewTerm(c, slope))
	}
	return s
}

// iterate is the outer loop. The error comes with method.Failed.
func (s *state) iterate() (method.Stop, error) {
	if _, err := s.Project(s.scratch, s.X, 0); err != nil {
		return method.Failed, err
	}
	copy(s.Y, s.scratch)
	inner, last := s.newInner(s), math.Inf(1)
	for k := range s.outerLimit {
		if k&(k-1) == 0 { // something to return if a callback fails for good
			s.offer(s.Y)
		}
		s.Blocked = false
		solved, err := inner.minimize()
		if s.diverged() {
			return method.Numerical, nil
		} else if err != nil {
			return method.Failed, err
		}
		violation, err := s.updateMultipliers()
		converged := solved && violation <= s.outerTol
		switch {
		case err != nil:
			return method.Failed, err
		case s.Run.Cancelled():
			return method.Interrupted, nil
		case s.meter.Spent() && !converged:
			return method.Budget, nil
		case s.Blocked && (converged || s.Tau >= s.tauMax):
			return method.Failed, errNotFinite
		case converged:
			return method.Converged, nil
		case (s.variant.Constraints || s.variant.Coupling) && violation <= s.shrink*last:
		case s.Tau >= s.tauMax:
			return method.Numerical, nil
		default:
			s.Tau = min(s.growth*s.Tau, s.tauMax)
		}
		last = violation
	}
	return method.Iterations, nil
}

// updateMultipliers takes the safeguarded first-order step in the multipliers
// that are kept. It returns ‖x − y‖ + ‖G(x) − Π(G(x) + λ/τ)‖ from before that step.
func (s *state) updateMultipliers() (float64, error) {
	if len(s.Terms) > 0 { // their last point may have been a rejected trial
		if _, err := s.termsInX(s.X, s.scratch); err != nil {
			return 0, err
		}
	}
	copy(s.scratch, s.X)
	kernel.Axpy(-1, s.Y, s.scratch)
	s.residuals.Feasibility = kernel.MaxAbs(s.scratch)
	coupling, constraints := kernel.Dot(s.scratch, s.scratch), 0.0
	if s.variant.Coupling {
		for j, gap := range s.scratch {
			s.Eta[j] = min(max(s.Eta[j]+s.Tau*gap, -s.multiplierMax), s.multiplierMax)
		}
	}
	for _, t := range s.Terms {
		violation := t.Violation(s.Tau)
		s.residuals.Feasibility = max(s.residuals.Feasibility, kernel.MaxAbs(violation))
		constraints += kernel.Dot(violation, violation)
		if s.variant.Constraints {
			t.Update(s.multiplierMax)
		}
	}
	return math.Sqrt(coupling) + math.Sqrt(constraints), nil
}

// termsInX returns the terms of q in x alone and stores their gradient in grad.
func (s *state) termsInX(x, grad []float64) (float64, error) {
	s.meter.Spend(s.Work)
	value, err := s.Objective.Eval(x, grad)
	if err != nil {
		return 0, fmt.Errorf("the objective: %w", err)
	}
	for i, t := range s.Terms {
		part, err := t.Add(grad, x, s.Tau)
		if err != nil {
			return 0, fmt.Errorf("%s: %w", cmp.Or(s.Soft[i].Name, fmt.Sprint("constraint ", i)), err)
		}
		value += part
	}
	if !check.IsFinite(value + kernel.Dot(grad, grad)) {
		return 0, errNotFinite
	}
	return value, nil
}

// Project stores in y a minimiser over D of step·cost(y) + ½‖y − v‖², and
// returns its cost.
func (s *state) Project(y, v []float64, step float64) (cost float64, err error) {
	s.counts.Projections++
	s.meter.Spend(method.ProjectionWork(len(y)))
	if s.set != nil {
		s.set.Project(y, v)
	} else {
		s.Hard.Prox(y, v, step)
	}
	if !check.IsFinite(kernel.Dot(y, y)) {
		return 0, errProjection
	}
	return s.Cost(y), nil
}

// Cost returns cost(y) at a point of D.
func (s *state) Cost(y []float64) float64 {
	if s.Hard.Costs == nil {
		return 0
	}
	return s.Hard.Value(y)
}

// record counts an inner iteration that ended with this residual.
func (s *state) record(stationarity float64) {
	s.counts.Iterations++
	s.residuals.Stationarity = s.Unit * stationarity
}

// diverged reports whether x has run off, as it does when q has no lower bound:
// f is unbounded, or curves down by more than τ makes up for.
func (s *state) diverged() bool { return s.ranOff(s.X) }

func (s *state) ranOff(x []float64) bool { return kernel.MaxAbs(x) > divergedSize*s.Length }

// halted reports whether an inner method must return now.
func (s *state) halted() bool { return s.meter.Halted() || s.diverged() }

// stalled judges a search that found nothing below value where the gradient
// promised this fall. It returns nil if there is another cause than a wrong gradient.
func (s *state) stalled(value, promised float64) error {
	if s.Blocked || s.Run.Cancelled() || promised <= stallTol*(math.Abs(value)+s.Curvature*s.Length*s.Length) {
		return nil
	}
	return errNoDescent
}
