// Package smooth finds local minima of smooth functions: by L-BFGS within
// bounds, by PANOC with any proximal term, and under constraints by an
// augmented Lagrangian around either.
package smooth

import (
	"errors"
	"fmt"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// ErrNotFinite is wrapped by the error for a callback that gave NaN or an
// infinity where no shorter step could avoid it.
var ErrNotFinite = errors.New("not finite")

// Options say when a minimisation ends. The zero value runs to round-off.
type Options struct {
	// Tol is the stationarity, in the largest entry, that counts as converged.
	Tol float64
	// RelTol is the same as a fraction of the stationarity at the start. Either suffices.
	RelTol float64
	// MaxIter limits the steps; 0 means 1000.
	MaxIter int
	// Stop, unless nil, is asked before every evaluation but the first.
	Stop func() bool
	// Team may abandon a long projection.
	Team kernel.Team
}

const defaultMaxIter = 1000

func (o *Options) stopped() bool { return o.Stop != nil && o.Stop() }

// Status says why a minimisation ended.
type Status int

// The statuses.
const (
	Converged Status = iota
	Stalled          // round-off hides any further progress
	Limit            // MaxIter was reached
	Stopped          // Stop said so
	Diverged         // the iterates ran off towards infinity
	Failed           // Err says how
)

// A Result describes the point that a minimisation has left in x, which is
// the last that it accepted, whatever the status.
type Result struct {
	Status                  Status
	Value                   float64 // with the nonsmooth term
	Stationarity            float64
	Iterations, Evaluations int
	Err                     error // set if and only if the status is Failed
}

// Evaluate is f.Eval, with an error that wraps ErrNotFinite if the value or the gradient is not.
func Evaluate(f model.Objective, x, grad []float64) (float64, error) {
	value, err := f.Eval(x, grad)
	switch {
	case err != nil:
		return value, err
	case !check.IsFinite(value):
		return value, errValue
	case !check.IsFinite(kernel.MaxAbs(grad)):
		return value, errGradient
	}
	return value, nil
}

var (
	errValue    = fmt.Errorf("the value of a function is %w", ErrNotFinite)
	errGradient = fmt.Errorf("the gradient of a function is %w", ErrNotFinite)
	errProx     = fmt.Errorf("a projection or proximal map is %w", ErrNotFinite)
)

// A progress counts the steps since the value or the stationarity last fell.
type progress struct {
	value, stationarity float64
	idle                int
}

// stalled records a step and reports whether too many have gained nothing.
func (p *progress) stalled(value, stationarity float64) bool {
	const patience = 12
	p.idle++
	if value < p.value-valueRoundOff*max(value, -value) {
		p.value, p.idle = value, 0
	}
	if stationarity < 0.9*p.stationarity {
		p.stationarity, p.idle = stationarity, 0
	}
	return p.idle > patience
}
