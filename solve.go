package ellzero

import (
	"context"
	"errors"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
)

// Solve minimises p. It returns an error only for misuse: a malformed problem,
// a bad option or a method that does not fit. Infeasibility is a status, and
// when ctx ends the best point so far is returned.
//
// The same problem and options give the same answer at any number of threads,
// unless a time limit or ctx cut the run. Solve is safe for concurrent use.
func Solve(ctx context.Context, p *model.Problem, o Options) (_ *Result, err error) {
	defer memory.Recover(&err)
	if err := errors.Join(p.Validate(), o.validate()); err != nil {
		return nil, err
	}
	m, err := choose(o.Method, p)
	if err != nil {
		return nil, err
	}
	if err := m.CheckParams(o.Params); err != nil {
		return nil, err
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	run := method.NewRun(ctx, p, o.settings())
	stop, err := m.Run(run)
	if err != nil {
		return nil, err
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		stop = method.TimeLimit
	} else if ctx.Err() != nil {
		stop = method.Interrupted
	}
	r := newResult(m.Name, run, stop)
	if r.Status == Infeasible && !o.SkipConflict {
		r.Conflict, r.Elapsed = findConflict(ctx, p, o), run.Elapsed()
	}
	return r, nil
}
