package smooth

import (
	"errors"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// maxTrials bounds the evaluations of one line search.
const maxTrials = 60

// search looks along the projection of x + t·d for a point that meets the weak
// Wolfe conditions, leaves it in kept and returns Converged. Where values differ
// by round-off alone the slopes decide, as in Hager and Zhang's approximate conditions.
func (l *LBFGS) search(f model.Objective, edge float64, o *Options, r *Result) Status {
	status, t, short, long := Stalled, 1.0, 0.0, math.Inf(1)
	var undefined error // set while no trial has been finite
	for trial, finite := 0, false; trial < maxTrials; trial++ {
		if o.stopped() {
			return Stopped
		}
		step := l.move(t)
		before, next := kernel.Dot(l.slope, step), (short+t)/2
		if before < 0 {
			err := l.evaluate(f, &l.trial, r)
			if err != nil && !errors.Is(err, ErrNotFinite) {
				r.Err = err
				return Failed
			}
			rise := l.trial.value - l.point.value
			after := before + kernel.Dot(l.trial.grad, step) - kernel.Dot(l.point.grad, step)
			if finite = finite || err == nil; finite {
				undefined = nil
			} else {
				undefined = err
			}
			switch {
			case err != nil:
				next = short + (t-short)/8
			case rise <= armijo*before || rise <= valueRoundOff*math.Abs(l.point.value) && after <= -0.8*before:
				l.kept, l.trial, status = l.trial, l.kept, Converged
				if after >= wolfe*before || t >= edge {
					return status
				}
				short, t = t, min(8*t, (t+long)/2)
				continue
			case short == 0:
				next = t * min(max(-before/(2*(rise-before)), 0.02), 0.5)
			}
		} else if t <= edge {
			break
		}
		if status == Converged && t-short < bracketTol*t {
			break
		}
		if next < edge && edge < t { // let a variable reach its bound rather than creep towards it
			next = edge
		}
		long, t = t, next
		if trial == maxTrials/2 {
			t = min(t, edge)
		}
	}
	if undefined != nil && l.memory.Len() == 0 {
		r.Err = undefined
		return Failed
	}
	return status
}

// move sets the trial point and returns its difference from the current one.
func (l *LBFGS) move(t float64) []float64 {
	x := l.trial.x
	copy(x, l.point.x)
	kernel.Axpy(t, l.d, x)
	if !l.free() {
		for j, v := range x {
			x[j] = min(max(v, l.floor[j]), l.ceiling[j])
		}
	}
	step, _ := l.memory.Next()
	copy(step, x)
	kernel.Axpy(-1, l.point.x, step)
	return step
}
