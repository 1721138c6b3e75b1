package sca

import (
	"errors"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// general is the convex solver for a problem with callbacks.
type general struct {
	run      *method.Run
	watch    *method.Watch
	stages   *stages
	p        *model.Problem
	polisher *polish.Polisher
	start    []float64 // the last solution
}

func newGeneral(run *method.Run, w *method.Watch, stages *stages) *general {
	g := &general{run: run, watch: w, stages: stages, p: w.Problem, polisher: polish.New(w.Problem, run.Team()), start: make([]float64, w.Problem.Dim)}
	g.polisher.MaxWork = run.Budget()
	copy(g.start, g.p.Start)
	return g
}

func (g *general) stop() bool { return g.watch.Failed() || g.run.Cancelled() }

func (g *general) polish(x []float64) []float64 {
	x, work, ok := g.polisher.Point(x, g.stop)
	g.stages.Spend(work)
	if ok {
		return x
	}
	return nil
}

func (g *general) minimise(sub subproblem) (solution, bool) {
	s := newSignedParts(g.p, sub)
	z := g.startOf(s)
	f, each := s.problem.Objective, method.GradientWork(g.run.Problem)+method.ProjectionWork(len(z))
	s.problem.Objective = model.Func(func(z, grad []float64) (float64, error) {
		g.stages.Spend(each)
		return f.Eval(z, grad)
	})
	found := smooth.Solve(s.problem, z, nil, smooth.Options{Stop: func() bool { return g.stages.Spent() || g.stop() }})
	g.run.Count(method.Counts{Iterations: int64(found.Iterations)})
	at := solution{x: s.point(z), value: found.Value}
	if found.Status == smooth.Failed {
		g.watch.Fail(found.Err)
	}
	if found.Status == smooth.Diverged {
		at.value = math.Inf(-1)
	}
	if !found.Feasible || found.Status > smooth.Limit {
		return at, false
	}
	g.start = at.x
	if sub.row != nil {
		at.price = max(found.Rows[len(g.p.Rows)], 0)
	}
	var err error
	if at.slopes, err = g.slopes(at.x, found.Multipliers); err != nil {
		g.watch.Fail(err)
	}
	return at, err == nil
}

// startOf returns the last solution within the bounds of s or, if a callback is
// not finite there, as a logarithm is at zero, equal shares of one.
func (g *general) startOf(s *signedParts) []float64 {
	z := s.lift(g.start)
	_, err := s.problem.Objective.Eval(z, make([]float64, len(z)))
	for _, c := range s.problem.Constraints {
		err = errors.Join(err, c.Eval(make([]float64, c.Size), z))
	}
	if err == nil {
		return z
	}
	return s.lift(slices.Repeat([]float64{1 / float64(len(z))}, s.dim))
}

// slopes returns those of the Lagrangian of the problem's own rules at x.
func (g *general) slopes(x []float64, y smooth.Multipliers) ([]slopes, error) {
	gradient := make([]float64, len(x))
	if _, err := g.p.Objective.Eval(x, gradient); err != nil {
		return nil, err
	}
	for i, c := range g.p.Constraints {
		if err := c.AddGradient(gradient, x, y.Constraints[i]); err != nil {
			return nil, err
		}
	}
	for i, row := range g.p.Rows {
		for k, a := range row.Coef {
			gradient[row.Variable(k)] += y.Rows[i] * a
		}
	}
	all := make([]slopes, len(x))
	for j, v := range gradient {
		all[j] = slopes{v, v}
	}
	addKinks(all, x, smooth.AsL1(g.p.Penalty), 1)
	for i, row := range g.p.Rows {
		addKinks(all, x, row.Abs, y.Rows[i])
	}
	return all, nil
}

// addKinks adds the slopes of factor·abs, which may be nil.
func addKinks(all []slopes, x []float64, abs *sets.L1, factor float64) {
	for j := 0; abs != nil && j < len(x); j++ {
		all[j].addAbs(factor*abs.Weights[j], x[j]-center(abs, j))
	}
}

func center(abs *sets.L1, j int) float64 {
	if abs.Center == nil {
		return 0
	}
	return abs.Center[j]
}
