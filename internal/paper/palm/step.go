package palm

import (
	"cmp"
	"errors"
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// backtrackLimit bounds the doublings of the Lipschitz constant in one step.
	backtrackLimit = 200
	// rungOffset puts one rung just above the largest curvature, where a single
	// step removes what longer ones have stirred up in that direction.
	rungOffset = 1.01
)

var (
	errNoDescent = errors.New("no step lowers the objective: check the gradients with Problem.CheckDerivatives")
	errCancelled = errors.New("cancelled")
	errProx      = method.NotFinite("the Prox of the penalty")
	errPenalty   = method.NotFinite("the Value of the penalty")
)

// minimize runs PALM on Ψ and reports whether x and y came to rest within the
// limit on iterations. It allocates nothing.
func (s *state) minimize() (solved bool, err error) {
	if err := s.evaluate(&s.at); err != nil {
		return false, err
	}
	if s.factored != nil {
		s.factored.moveTo(s.at.x)
	}
	for range s.innerLimit {
		xSize, ySize := s.size(s.at.x), s.size(s.y)
		xMove, xStiffness, err := s.stepX()
		if err != nil {
			return false, err
		}
		yMove, yStiffness := s.stepY()
		s.counts.Iterations++
		s.residuals.Stationarity = s.Unit * max(xStiffness*xMove, yStiffness*yMove)
		// Moves are judged as if the step had been the papers' fixed one.
		stretch := s.gamma1 * (s.Lipschitz + s.Rho) / xStiffness
		if max(xMove/xSize, yMove/ySize) <= stretch*s.innerTol {
			return true, nil
		}
		if s.stuck(xStiffness, xMove) && yMove/ySize <= s.innerTol {
			if xStiffness*xMove > suspectSlope*(s.Curvature+s.Rho)*s.Length {
				s.run.Warnf("%v", errNoDescent)
			}
			return true, nil
		}
		if s.meter.Halted() || s.diverged() {
			break
		}
	}
	return false, nil
}

// stepX sets x to the prox of g at x − ∇ₓΨ/t, with t = γ₁(L + ρ), and returns
// the largest move and t. A step that does not lower Ψ enough is taken again:
// with a safe γ₁ if that was below 1, and then with a larger L. So is
// one that meets NaN or an infinity, unless only a step of round-off avoids it.
func (s *state) stepX() (move, t float64, err error) {
	s.setSlopeX()
	roundOff := s.roundOff()
	gamma := s.gamma1
	var obstacle error
	for try := range backtrackLimit {
		if try > 0 && s.run.Cancelled() {
			return 0, t, errCancelled
		}
		t = gamma * (s.local + s.Rho)
		var bend float64
		if bend, err = s.tryX(t); errors.Is(err, smooth.ErrNotFinite) {
			s.local, obstacle = 2*s.local+s.Rho, err
			continue
		} else if err != nil {
			return 0, 0, err
		}
		squared := kernel.Dot(s.move, s.move)
		rise := s.linearRise(t, squared)
		switch {
		case obstacle != nil && s.stuck(t, kernel.MaxAbs(s.move)):
			return 0, 0, obstacle
		case math.IsNaN(rise):
			return 0, 0, errPenalty
		case rise+bend+s.Rho/2*squared <= roundOff-armijo*t*squared:
			if s.adaptive && math.Abs(bend) > roundOff {
				s.local = s.rung(2 * bend / squared)
			}
			s.acceptX()
			return kernel.MaxAbs(s.move), t, nil
		case gamma < 1:
			gamma = safeGamma
		default:
			s.local = max(2*s.local, s.rung(min(2*bend/squared, 1024*t)))
		}
	}
	return 0, 0, cmp.Or(obstacle, errNoDescent)
}

// roundOff returns the round-off in a value of Ψ.
func (s *state) roundOff() float64 {
	return valueRoundOff * (math.Abs(s.at.value) + s.Curvature*s.Length*s.Length)
}

// stuck reports whether backtracking has left a step whose gain is lost in round-off.
func (s *state) stuck(t, move float64) bool {
	return t > stuckFactor*s.gamma1*(s.Lipschitz+s.Rho) && t*move*move <= s.roundOff()
}

// setSlopeX stores ∇ₓΨ in slope.
func (s *state) setSlopeX() {
	copy(s.slope, s.eta)
	kernel.Axpy(s.Rho, s.at.x, s.slope)
	kernel.Axpy(-s.Rho, s.y, s.slope)
	if s.factored != nil {
		s.meter.Spend(s.Work)
		s.factored.addGradient(s.slope, s.at.x)
	} else {
		kernel.Axpy(1, s.at.grad, s.slope)
	}
}

// acceptX moves to the trial point.
func (s *state) acceptX() {
	if s.factored == nil {
		s.at, s.trial = s.trial, s.at
		return
	}
	s.at.x, s.trial.x = s.trial.x, s.at.x
	s.factored.accept()
}

// rung rounds a measured curvature up to the Lipschitz constant times a power
// of two. A curvature far below ρ makes no difference to the step.
func (s *state) rung(curvature float64) float64 {
	_, exponent := math.Frexp(max(curvature, s.Rho/16) / s.Lipschitz / rungOffset)
	return math.Ldexp(rungOffset*s.Lipschitz, exponent)
}

// tryX finds the trial point for the step 1/t and leaves its offset in move. It
// returns how far the smooth terms in x alone lie above their tangent there.
func (s *state) tryX(t float64) (bend float64, err error) {
	x := s.trial.x
	copy(x, s.at.x)
	kernel.Axpy(-1/t, s.slope, x)
	if penalty := s.Canonical.Penalty; penalty != nil {
		penalty.Prox(x, x, 1/t)
		s.meter.Spend(method.ProjectionWork(len(x)))
		if !check.IsFinite(kernel.MaxAbs(x)) {
			return 0, errProx
		}
	} else {
		s.meter.Spend(s.projector.Project(x))
	}
	kernel.Subtract(s.move, x, s.at.x)
	if s.factored != nil {
		return s.factored.bend(s.move, t, s.projector)
	}
	err = s.evaluate(&s.trial)
	return s.trial.value - s.at.value - kernel.Dot(s.at.grad, s.move), err
}

// linearRise bounds ∇ₓΨᵀmove plus the change in g. For a projection on a convex
// set, that is −t‖move‖².
func (s *state) linearRise(t, squared float64) float64 {
	if s.Canonical.Penalty == nil {
		return -t * squared
	}
	return kernel.Dot(s.slope, s.move) + s.Penalty(s.trial.x) - s.Penalty(s.at.x)
}

// stepY sets y to the prox of h at y − ∇ᵧΨ/t, with t = γ₂ρ, and returns the
// largest move and t. A step with γ₂ < 1 is guarded as in stepX.
func (s *state) stepY() (move, t float64) {
	s.tieFree(s.y)
	kernel.Subtract(s.slope, s.y, s.at.x)
	kernel.Scale(s.Rho, s.slope)
	kernel.Axpy(-1, s.eta, s.slope)
	t = s.gamma2 * s.Rho
	s.tryY(t)
	if s.gamma2 < 1 {
		squared := kernel.Dot(s.move, s.move)
		rise := kernel.Dot(s.slope, s.move) + s.Rho/2*squared + s.Cost(s.nextY) - s.Cost(s.y)
		if rise > -armijo*t*squared {
			t = safeGamma * s.Rho
			s.tryY(t)
		}
	}
	s.y, s.nextY = s.nextY, s.y
	return kernel.MaxAbs(s.move), t
}

// tryY computes nextY for the step 1/t and leaves its offset in move.
func (s *state) tryY(t float64) {
	copy(s.nextY, s.y)
	kernel.Axpy(-1/t, s.slope, s.nextY)
	s.Hard.Prox(s.nextY, s.nextY, 1/t)
	kernel.Subtract(s.move, s.nextY, s.y)
	s.counts.Projections++
	s.meter.Spend(method.ProjectionWork(len(s.y)))
}
