package penalty

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	trialLimit  = 60 // evaluations in one line search
	lbfgsMemory = 10
	retreat     = 0.25 // shortens a step that met values that are not finite
)

// A descent takes the x-step by an unconstrained method.
type descent struct {
	*alternation
	directions   optimize.NextDirectioner // for CG and BFGS, which begin each x-step afresh
	memory       *smooth.Memory           // for L-BFGS; it is kept, since y does not change the Hessian in x
	search       optimize.Linesearcher
	tol, forcing float64
	limit        int
	aimWork      int64 // of one direction

	direction []float64
	trial     optimize.Location
	steepest  float64 // the last step along −∇ₓq, which the next such search begins with
}

func newDescent(a *alternation, name string, tol, forcing float64, limit int) *descent {
	vector := func() []float64 { return make([]float64, len(a.X)) }
	d := &descent{
		alternation: a, tol: tol, forcing: forcing, limit: limit, steepest: 1 / (a.Curvature + a.Tau),
		direction: vector(), trial: optimize.Location{X: vector(), Gradient: vector()},
		search: &optimize.MoreThuente{DecreaseFactor: armijo, CurvatureFactor: 0.9},
	}
	switch name {
	case "gradient":
		d.search = &optimize.Backtracking{DecreaseFactor: armijo, MinimumStepSize: math.SmallestNonzeroFloat64}
	case "cg":
		d.search = &optimize.MoreThuente{DecreaseFactor: armijo, CurvatureFactor: 0.1}
		d.directions = &optimize.CG{
			Variant: new(optimize.PolakRibierePolyak), IterationRestartFactor: 6, AngleRestartThreshold: -0.9,
			InitialStep: &optimize.FirstOrderStepSize{MinStepSize: shortestCGStep, MaxStepSize: longestCGStep},
		}
	case "bfgs":
		d.directions, d.aimWork = new(optimize.BFGS), 10*int64(len(a.X)*len(a.X))
	default:
		d.memory, d.aimWork = smooth.NewMemory(len(a.X), lbfgsMemory), 4*lbfgsMemory*int64(len(a.X))
	}
	return d
}

// take descends until ‖∇ₓq‖ ≤ tol or has shrunk by the factor forcing, for at most
// limit steps. It tries one step in any case, so that a loose tol cannot freeze x.
func (d *descent) take() error {
	tol := max(d.tol, d.forcing*kernel.Norm(d.at.Gradient))
	for k := 0; k < d.limit && !d.halted(); k++ {
		if k > 0 && kernel.Dot(d.at.Gradient, d.at.Gradient) <= tol*tol {
			break
		}
		step, steepest := d.aim(k == 0)
		slope := kernel.Dot(d.at.Gradient, d.direction)
		taken, err := d.lineSearch(slope, step)
		switch {
		case err != nil:
			return err
		case taken == 0 && d.memory != nil && !steepest:
			d.memory.Reset()
		case taken == 0 && steepest: // the step may date from a far smaller τ, and would promise too much
			return d.stalled(d.at.F, -min(step, 1/(d.Curvature+d.Tau))*slope)
		case taken == 0:
			return nil
		case steepest:
			d.steepest = taken
		}
	}
	return nil
}

// aim sets the direction. It returns the first step to try, and whether the direction is −∇ₓq.
func (d *descent) aim(first bool) (step float64, steepest bool) {
	d.meter.Spend(d.aimWork)
	if d.directions != nil && first {
		d.directions.InitDirection(&d.at, d.direction)
		return d.steepest, true
	} else if d.directions != nil {
		return d.directions.NextDirection(&d.at, d.direction), false
	}
	floats.ScaleTo(d.direction, -1, d.at.Gradient)
	if d.memory == nil || d.memory.Len() == 0 {
		return 2 * d.steepest, true // Armijo's search can only shorten it
	}
	d.memory.Apply(d.direction)
	return 1, false
}

// lineSearch moves along the direction and returns the step, which is zero if
// it found no lower point.
func (d *descent) lineSearch(slope, step float64) (float64, error) {
	if !(slope < 0 && step > 0 && check.IsFinite(step*slope)) {
		return 0, nil
	}
	d.Blocked = false
	d.search.Init(d.at.F, slope, step)
	for trial := 1; trial <= trialLimit && !d.Run.Cancelled(); trial++ {
		copy(d.trial.X, d.X)
		kernel.Axpy(step, d.direction, d.trial.X)
		if err := d.evaluate(&d.trial); errors.Is(err, errNotFinite) {
			d.Blocked, step = true, max(retreat*step, math.SmallestNonzeroFloat64)
			d.search.Init(d.at.F, slope, step)
			continue
		} else if err != nil {
			return 0, err
		}
		op, next, err := d.search.Iterate(d.trial.F, kernel.Dot(d.trial.Gradient, d.direction))
		over := op == optimize.MajorIteration || err != nil || !(next > 0) || trial == trialLimit
		if d.trial.F < d.at.F && (over || d.Blocked) {
			d.accept()
			return step, nil
		}
		if over || -next*slope < unitRoundOff*math.Abs(d.at.F) {
			break
		}
		step = next
	}
	return 0, nil
}

// accept moves to the trial point.
func (d *descent) accept() {
	if d.memory != nil {
		move, change := d.memory.Next()
		floats.SubTo(move, d.trial.X, d.X)
		floats.SubTo(change, d.trial.Gradient, d.at.Gradient)
		d.memory.Push()
	}
	copy(d.X, d.trial.X)
	d.at.F, d.at.Gradient, d.trial.Gradient = d.trial.F, d.trial.Gradient, d.at.Gradient
}
