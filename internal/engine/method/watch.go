package method

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/ellzero/ellzero/internal/engine/mend"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// A Watch follows the callbacks of one run. It is safe for concurrent use.
type Watch struct {
	// Problem is the run's, with callbacks that report their errors to Fail. For
	// NaN or an infinity they only return an error that wraps smooth.ErrNotFinite,
	// since a shorter step may avoid it.
	Problem *model.Problem

	run    *Run
	failed atomic.Bool
}

// NewWatch starts to watch a run.
func NewWatch(run *Run) *Watch {
	p := new(*run.Problem)
	w := &Watch{Problem: p, run: run}
	if _, ours := p.Objective.(*model.Quadratic); !ours {
		p.Objective = w.objective(p.Objective)
	}
	p.Constraints = slices.Clone(p.Constraints)
	for i, c := range p.Constraints {
		if c.Name == "" {
			c.Name = fmt.Sprintf("constraint %d", i)
		}
		p.Constraints[i] = w.constraint(c)
	}
	return w
}

// Fail records an error that ended part of the run.
func (w *Watch) Fail(err error) {
	w.failed.Store(true)
	if named := new(failure); errors.As(err, &named) {
		err = named // the same words, whoever passed it on
	}
	w.run.Warnf("%v", err)
}

// Failed reports whether Fail has been called.
func (w *Watch) Failed() bool { return w.failed.Load() }

// Offer is the run's Offer, and reports whether x is feasible.
func (w *Watch) Offer(x []float64, residuals *Residuals) bool {
	x, _, err := mend.Verify(w.Problem, x)
	if err == nil {
		feasible := check.IsFinite(w.run.Offer(x, residuals))
		if !feasible { // a callback has changed its answer, and the run has warned of it
			w.failed.Store(true)
		}
		return feasible
	}
	if violation := new(model.Violation); !errors.As(err, &violation) {
		w.Fail(err)
	}
	return false
}

// A failure is an error with the name of its callback.
type failure struct {
	callback string
	err      error
}

func (f *failure) Error() string {
	if errors.Is(f.err, smooth.ErrNotFinite) {
		return f.callback + " is not finite"
	}
	return f.callback + " failed: " + f.err.Error()
}

func (f *failure) Unwrap() error { return f.err }

// NotFinite returns the error for a callback that gave NaN or an infinity.
func NotFinite(callback string) error { return &failure{callback, smooth.ErrNotFinite} }

// judge returns what is wrong with a callback's error and results, if anything.
func (w *Watch) judge(callback string, err error, results ...float64) error {
	if err != nil {
		err = &failure{callback, err}
		w.Fail(err)
	} else if !check.IsFinite(kernel.MaxAbs(results)) {
		err = NotFinite(callback)
	}
	return err
}

func (w *Watch) objective(f model.Objective) model.Func {
	return func(x, grad []float64) (float64, error) {
		value, err := f.Eval(x, grad)
		if err == nil && !check.IsFinite(value) {
			return value, NotFinite("the objective")
		}
		if err != nil {
			return value, w.judge("the objective", err)
		}
		return value, w.judge("the gradient of the objective", nil, grad...)
	}
}

func (w *Watch) constraint(c model.Constraint) model.Constraint {
	watched, gradient := c, "the gradient of "+c.Name
	watched.Eval = func(dst, x []float64) error { return w.judge(c.Name, c.Eval(dst, x), dst...) }
	watched.AddGradient = func(dst, x, y []float64) error {
		if !check.IsFinite(kernel.MaxAbs(y)) {
			return NotFinite("the projection on the Set of " + c.Name)
		}
		return w.judge(gradient, c.AddGradient(dst, x, y), dst...)
	}
	return watched
}
