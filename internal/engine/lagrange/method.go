// Package lagrange solves problems with terms, steps, caps, a CVaR or integers of wide range,
// by branch and bound on the relaxation of package separable. The objective and the caps must
// be convex. A node costs one relaxation, and the number of nodes can grow exponentially.
//
// It branches on the cells of a variable, on a count, and last on a step. Every node
// that is closed and every value that is dropped rests on a bound from package
// proof, or on the rows with outward rounding.
//
// Open nodes wait in a pool. Each step explores the most promising of them, in
// parallel and for a fixed amount of counted work, so the tree is the same on any
// number of threads.
package lagrange

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/hessian"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/separable"
	"github.com/ellzero/ellzero/model"
)

// own are the features that only this package supports.
const own = method.Terms | method.Steps | method.Caps | method.Tail

// Auto returns m with support for those problems, by heuristics and the tree in turn.
func Auto(m *method.Method) *method.Method { return extend(m, alternate, true) }

// Exact is Auto with the tree alone. The parameter nodes stops it at about that many.
func Exact(m *method.Method) *method.Method { return extend(m, prove, false) }

// Search is Auto with the heuristics alone, once there is a point.
func Search(m *method.Method) *method.Method { return extend(m, search, true) }

func extend(m *method.Method, drive func(t *tree) method.Stop, opens bool) *method.Method {
	with := *m
	with.Supports |= own
	with.Fits = func(p *model.Problem) error {
		if cell.IsPlain(p) && integerRange(p, m) != wide {
			return m.Fits(p)
		}
		return fits(p)
	}
	with.Solve = func(run *method.Run) (method.Stop, error) {
		if cell.IsPlain(run.Problem) {
			return solvePlain(run, m, drive, opens)
		}
		if err := checkConvex(run); err != nil {
			return "", err
		}
		return solve(run, drive)
	}
	return &with
}

// solve drives a tree on the run's problem, which is convex.
func solve(run *method.Run, drive func(t *tree) method.Stop) (method.Stop, error) {
	params := run.ReadParams()
	maxNodes := int64(params.Int("nodes", math.MaxInt, 1))
	if err := params.Err(); err != nil {
		return "", err
	}
	if run.Problem.Start != nil {
		run.Offer(run.Problem.Start, nil)
	}
	t := newTree(run, separable.Compile(run.Problem, run.Team()), maxNodes)
	defer t.explain()
	return drive(t), nil
}

func fits(p *model.Problem) error {
	if err := cell.Form(p); err != nil {
		return fmt.Errorf("with terms, steps, caps or a CVaR %w", err)
	}
	return nil
}

func checkConvex(run *method.Run) error {
	p := run.Problem
	convex := func(f model.Objective) bool {
		q, ok := f.(*model.Quadratic)
		return !ok || q.Q == nil || hessian.New(q, p.Dim, run.Team()).Convex()
	}
	if !convex(p.Objective) {
		return fmt.Errorf("a problem with terms, steps, caps or a CVaR needs a convex objective, and this one is %w: make it convex", method.ErrNonconvex)
	}
	for c := range p.Caps {
		if !convex(p.Caps[c].Of) {
			return fmt.Errorf("%s must cap a convex function, and this one is %w: make it convex", p.CapName(c), method.ErrNonconvex)
		}
	}
	return nil
}
