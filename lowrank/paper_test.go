package lowrank

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
)

func TestPaperMethodsReachProvedCorrelation(t *testing.T) {
	a := decaying(20)
	best := nearest(t.Context(), t, a, 3, ellzero.Options{})
	if best.Status != ellzero.Optimal {
		t.Fatalf("auto ends %s", best.Status)
	}
	for _, o := range []ellzero.Options{
		{Method: "pd"}, {Method: "pdlm", Starts: 2}, {Method: "alm"},
		{Method: "pdlm", Params: map[string]string{"step": "cg"}},
		{Method: "pd", Params: map[string]string{"step": "exact-constrained"}},
	} {
		c := nearest(t.Context(), t, a, 3, o)
		if c.Objective < best.Bound || c.Objective > 1.001*best.Objective || c.Status != ellzero.Feasible || c.Stop != ellzero.StopConverged || c.Residuals.Feasibility > 1e-5 {
			t.Errorf("%s %v: %s, %s at %v with %+v, want %v", o.Method, o.Params, c.Status, c.Stop, c.Objective, c.Residuals, best.Objective)
		}
	}
}

func TestPaperMethodsGetNoHelp(t *testing.T) {
	a := decaying(20)
	best := nearest(t.Context(), t, a, 3, ellzero.Options{})
	c := nearest(t.Context(), t, a, 3, ellzero.Options{Method: "pd", Params: map[string]string{"inner-limit": "1", "outer-limit": "1"}})
	if c.Objective < 1.01*best.Objective || c.Stop != ellzero.StopIterations || c.Counts.Iterations != 1 {
		t.Errorf("one iteration gives %v (%s, %+v) against the optimum %v", c.Objective, c.Stop, c.Counts, best.Objective)
	}
}

func TestPaperMethodsAgreeOnMultitask(t *testing.T) {
	tasks := related(4, 40, 1)
	best, _ := fitted(t, tasks, 1, 0.5, ellzero.Options{})
	for _, name := range []string{"pd", "pdlm", "alm"} {
		m, _ := fitted(t, tasks, 1, 0.5, ellzero.Options{Method: name})
		if m.Objective < best.Objective-1e-9 || m.Objective > 1.002*best.Objective {
			t.Errorf("%s gives %v (%s) and auto %v", name, m.Objective, m.Stop, best.Objective)
		}
	}
}

func TestExactStepIsStationary(t *testing.T) {
	const n = 4
	rng := rand.New(rand.NewPCG(13, 14))
	d, _ := newDistance(noisy(rng, n, 1), 2)
	center, _ := readTarget(noisy(rng, n, 2), 2)
	s := &model.Subproblem{Tau: 3, Center: center.Data, Shifts: [][]float64{{1, -2, 0, 0.5}}}
	x, grad := make([]float64, n*n), make([]float64, n*n)
	if err := d.Step(x, s); err != nil {
		t.Fatal(err)
	}
	for j := range grad {
		grad[j] = x[j] - d.a.Data[j] + s.Tau*(x[j]-s.Center[j])
		if j/n == j%n {
			grad[j] += s.Tau * (x[j] - 1 + s.Shifts[0][j/n])
		}
	}
	if floats.Norm(grad, 2) > 1e-13 {
		t.Errorf("the gradient is %v", grad)
	}
}
