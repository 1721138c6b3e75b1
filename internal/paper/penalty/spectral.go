package penalty

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A spectral is the nonmonotone spectral projected gradient method (Birgin,
// Martínez and Raydan, "Nonmonotone spectral projected gradient methods on convex
// sets"). Each trial step costs one gradient and one projection on D.
type spectral struct {
	*state
	spectralSettings
	at, trial    point // at.x is Y
	move, change []float64
	values       []float64 // of q at the last memory + 1 iterates, oldest first
}

// A point is a member of D with q, its cost within q, and the gradient of the rest.
type point struct {
	x, grad     []float64
	value, cost float64
}

func newSpectral(s *state, set spectralSettings) *spectral {
	vector := func() []float64 { return make([]float64, len(s.X)) }
	copy(s.X, s.Y)
	return &spectral{
		state: s, spectralSettings: set, move: vector(), change: vector(),
		at: point{x: s.Y, grad: vector()}, trial: point{x: vector(), grad: vector()},
	}
}

// minimize takes projected steps until the values in memory agree.
func (s *spectral) minimize() (solved bool, err error) {
	s.at.cost = s.Cost(s.Y)
	if err := s.evaluate(&s.at); err != nil {
		return false, err
	}
	s.values = append(s.values[:0], s.at.value)
	gamma := s.gamma0
	for range s.InnerLimit {
		if gamma, err = s.search(gamma); gamma == 0 {
			return err == nil, err
		}
		gamma = s.accept(gamma)
		if slices.Max(s.values)-slices.Min(s.values) <= s.InnerTol {
			return true, nil
		}
		if s.halted() {
			break
		}
	}
	return false, nil
}

// search raises γ until the projection of x − ∇q/γ, which it leaves in trial,
// lies enough below the worst value in memory. It returns γ, or 0 if none does.
func (s *spectral) search(gamma float64) (float64, error) {
	worst := slices.Max(s.values[max(0, len(s.values)-s.memory):])
	s.Blocked = false
	ceiling := max(gamma, gammaCeiling*(s.Curvature+s.Tau))
	for ; gamma <= ceiling && !s.Run.Cancelled(); gamma *= s.gammaGrowth {
		promise, err := s.project(gamma)
		if err != nil {
			return 0, err
		}
		if promise <= 0 { // x is its own projection
			break
		}
		err = s.evaluate(&s.trial)
		switch {
		case errors.Is(err, errNotFinite):
			s.Blocked = true
		case err != nil:
			return 0, err
		case s.trial.value < worst-s.sigma*promise:
			return gamma, nil
		}
		if size := kernel.MaxAbs(s.move); size <= moveRoundOff*max(s.Length, kernel.MaxAbs(s.Y)) {
			// The fall that this slope promises at the usual step.
			s.record(gamma * size)
			return 0, s.stalled(s.at.value, promise*gamma/(s.Curvature+s.Tau))
		}
	}
	s.record(gamma * kernel.MaxAbs(s.move))
	return 0, nil
}

// project finds the trial point for the step 1/γ, leaves its offset in move,
// and returns the fall in q that the gradient promises there.
func (s *spectral) project(gamma float64) (promise float64, err error) {
	copy(s.move, s.Y)
	kernel.Axpy(-1/gamma, s.at.grad, s.move)
	s.trial.cost, err = s.Project(s.trial.x, s.move, 1/gamma)
	floats.SubTo(s.move, s.trial.x, s.Y)
	return s.at.cost - s.trial.cost - kernel.Dot(s.at.grad, s.move), err
}

// accept moves to the trial point and returns the next γ, which is Barzilai
// and Borwein's: the curvature along the move.
func (s *spectral) accept(gamma float64) float64 {
	floats.SubTo(s.change, s.trial.grad, s.at.grad)
	curvature := kernel.Dot(s.move, s.change) / kernel.Dot(s.move, s.move)
	kernel.Axpy(-gamma, s.move, s.change) // now in ∇q plus the normal cone of D
	s.record(kernel.MaxAbs(s.change))

	copy(s.Y, s.trial.x)
	copy(s.X, s.trial.x)
	s.at.grad, s.trial.grad = s.trial.grad, s.at.grad
	s.at.value, s.at.cost = s.trial.value, s.trial.cost
	if s.values = append(s.values, s.at.value); len(s.values)-1 > s.memory {
		s.values = slices.Delete(s.values, 0, 1)
	}
	if !(curvature > s.gammaMin) {
		return s.gammaMin
	}
	return min(curvature, s.gammaMax)
}

func (s *spectral) evaluate(p *point) (err error) {
	p.value, err = s.termsInX(p.x, p.grad)
	p.value += p.cost
	return err
}
