package exact

import (
	"fmt"
	"math"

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

func fits(p *model.Problem) error {
	if linear.Suits(p) {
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
	if linear.Suits(run.Problem) {
		return linear.Solve(run, nodes), nil
	}
	p := miqp.Compile(run.Problem, run.Team())
	if !p.Convex() {
		return "", fmt.Errorf("method exact needs a convex objective, and this one is %w: use auto, which searches without a bound", method.ErrNonconvex)
	}
	if run.Problem.Start != nil {
		run.Offer(run.Problem.Start, nil)
	}
	t := New(run, p)
	for !run.Settled() && !run.Cancelled() {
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
