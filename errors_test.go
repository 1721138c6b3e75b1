package ellzero

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestRefusalsOfNonconvexObjectivesMatch(t *testing.T) {
	p := &model.Problem{
		Dim:       2,
		Objective: &model.Quadratic{Q: mat.NewSymDense(2, []float64{1, 0, 0, -1})},
		Domains:   []sets.Domain{sets.Between(0, 1), sets.Between(0, 1)},
		Limits:    []model.Limit{model.AtMost(1)},
	}
	for _, name := range []string{"exact", "sca", "l1"} {
		if _, err := Solve(t.Context(), p, Options{Method: name}); !errors.Is(err, ErrNonconvex) {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
}

func TestStopsAreThoseOfTheMethods(t *testing.T) {
	for inner, public := range map[method.Stop]Stop{
		method.GapClosed: StopGapClosed, method.Proved: StopProved, method.Budget: StopBudget,
		method.Converged: StopConverged, method.Iterations: StopIterations, method.Numerical: StopNumerical,
		method.Memory: StopMemory, method.Failed: StopFailed, method.TimeLimit: StopTimeLimit,
		method.Interrupted: StopInterrupted,
	} {
		if Stop(inner) != public {
			t.Errorf("methods report %q for %q", inner, public)
		}
	}
}
