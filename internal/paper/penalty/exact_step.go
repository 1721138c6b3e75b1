package penalty

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// An exactStep asks the objective for the minimiser in x.
type exactStep struct {
	*alternation
	stepper    model.Stepper
	subproblem model.Subproblem
}

func newExactStep(a *alternation, stepper model.Stepper, constrained bool) *exactStep {
	e := &exactStep{a, stepper, model.Subproblem{Center: a.center, Constrained: constrained}}
	for i := 0; i < len(a.Soft) && !constrained; i++ {
		e.subproblem.Shifts = append(e.subproblem.Shifts, make([]float64, a.Soft[i].Size))
	}
	return e
}

func (e *exactStep) take() error {
	e.subproblem.Tau = e.Tau
	for i, shift := range e.subproblem.Shifts {
		floats.ScaleTo(shift, 1/e.Tau, e.Terms[i].Multipliers())
	}
	if err := e.stepper.Step(e.X, &e.subproblem); err != nil {
		return fmt.Errorf("the exact step: %w", err)
	}
	if !check.IsFinite(kernel.Dot(e.X, e.X)) {
		copy(e.X, e.Y)
		return errors.New("the exact step is NaN or infinite")
	}
	err := e.evaluate(&e.at)
	if e.subproblem.Constrained { // the constraints' own multipliers cancel it
		clear(e.at.Gradient)
	}
	return err
}
