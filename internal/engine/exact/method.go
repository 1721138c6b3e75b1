package exact

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/engine/interior"
	"github.com/ellzero/ellzero/internal/engine/large"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/model"
)

// Method is branch and bound alone. The parameter nodes stops it at about that many.
var Method = &method.Method{
	Name: "exact", Params: []string{"nodes"}, Fits: fits, Solve: solve,
	Supports: method.Curvature | method.Penalty | method.Costs | method.Integers | method.AbsRows | method.AnyLimits,
}

var errNonconvex = fmt.Errorf("method exact needs a convex objective, and this one is %w: use auto, which searches without a bound", method.ErrNonconvex)

func fits(p *model.Problem) error {
	if linear.Suits(p) || interior.Fits(p) || large.Needed(p) {
		return nil
	}
	return miqp.Fits(p)
}

func solve(run *method.Run) (method.Stop, error) {
	params := run.ReadParams()
	nodes := int64(params.Int("nodes", math.MaxInt, 1))
	if err := params.Err(); err != nil {
		return "", err
	}
	tree := func(run *method.Run) (method.Stop, error) { return grow(run, nodes) }
	if linear.Suits(run.Problem) || !large.Needed(run.Problem) {
		return interior.Beside(tree)(run)
	}
	stop, err := large.Solve(run, run.Budget(), &method.Method{Fits: miqp.Fits, Solve: tree})
	if err != nil {
		return "", errNonconvex
	}
	return stop, nil
}

// grow works on the tree that suits the problem, up to about the given number of nodes.
func grow(run *method.Run, nodes int64) (method.Stop, error) {
	if linear.Suits(run.Problem) {
		return linear.Solve(run, nodes), nil
	}
	if miqp.Fits(run.Problem) != nil { // it was let in for the interior-point method, which found it nonconvex
		return "", errNonconvex
	}
	p := miqp.Compile(run.Problem, run.Team())
	if !p.Convex() {
		return "", errNonconvex
	}
	if run.Problem.Start != nil {
		run.Offer(run.Problem.Start, nil)
	}
	t := New(run, p)
	for !run.Over() {
		switch {
		case t.Done():
			return t.Obstacle(), nil
		case t.Nodes >= nodes:
			return method.Iterations, nil
		case float64(t.Work) >= run.Budget() && (run.Advisory || !p.Continuum()):
			return method.Budget, nil
		}
		t.Step()
	}
	return method.GapClosed, nil
}
