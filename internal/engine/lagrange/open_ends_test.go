package lagrange

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Each problem has free variables, and a point exactly if its cap is at least 1.
func TestCapsAreRefutedBesideOpenEnds(t *testing.T) {
	const n = 12
	rng := rand.New(rand.NewPCG(1, 2))
	half, f := mat.NewDense(2*n, n, nil), mat.NewDense(2, n, nil)
	for _, m := range []*mat.Dense{half, f} {
		m.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, m)
	}
	var mirrored, loss mat.Dense // its losses have the mean 1 at every point
	mirrored.Scale(-1, half)
	loss.Stack(half, &mirrored)
	tail := &model.CVaR{Loss: &loss, Shift: slices.Repeat([]float64{1}, 4*n), Confidence: 0.75}
	for _, most := range []float64{0.99, 1.01} {
		for name, p := range map[string]*model.Problem{
			"a CVaR":                 {Caps: []model.Cap{{Of: tail, Max: most}}},
			"two singular variances": {Caps: []model.Cap{{Of: &model.Quadratic{F: f}, Max: most}, {Of: &model.Quadratic{F: f, Target: []float64{2, 2}}, Max: most}}},
		} {
			p.Dim, p.Objective = n, &model.Quadratic{}
			run, stop := solveWith(t.Context(), t, treeAlone, p, method.Settings{Effort: 0.01})
			if r := run.Record(); math.IsInf(r.Bound, 1) != (most < 1) || (r.X == nil) != (most < 1) {
				t.Errorf("%s at most %g: %s with %v and the bound %v", name, most, stop, r.Objective, r.Bound)
			}
		}
	}
}

// With mirrored losses, no point has a CVaR below that of zero, which is zero.
func TestCVaROfZeroIsProved(t *testing.T) {
	loss := mat.NewDense(6, 3, []float64{0.1, 0.3, -0.7, -0.1, -0.3, 0.7, 0.9, 0.2, 0.4, -0.9, -0.2, -0.4, 0.3, -0.6, 0.1, -0.3, 0.6, -0.1})
	p := &model.Problem{Dim: 3, Objective: &model.Quadratic{}, CVaR: &model.CVaR{Loss: loss, Confidence: 0.6},
		Domains: slices.Repeat([]sets.Domain{{{Lo: -1, Hi: 1}}}, 3)}
	if run, stop := solveWith(t.Context(), t, treeAlone, p, method.Settings{Gap: 1e-4}); !run.Settled() || run.Record().Objective != 0 {
		t.Errorf("%s with %v and the bound %v", stop, run.Record().Objective, run.Record().Bound)
	}
}

// People write a large number for "no bound".
func TestFarEndsAreAsGoodAsOpenOnes(t *testing.T) {
	const n = 5
	loss := mat.NewDense(3, n, []float64{1, -2, 0.5, 1, 3, -1, 1, 2, -3, 1, 0.5, 1, -1, 2, -2})
	solve := func(end float64) *method.Run {
		p := &model.Problem{Dim: n, Objective: &model.Quadratic{Diagonal: []float64{1, 2, 3, 4, 5}, Linear: []float64{-1, 1, -2, 0.5, -3}},
			Caps: []model.Cap{{Of: &model.CVaR{Loss: loss, Confidence: 0.5}, Max: 0.6}}, Limits: []model.Limit{model.AtMost(3)},
			Rows: []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 0.9, Hi: 1.1}}, Domains: slices.Repeat([]sets.Domain{{{Lo: -end, Hi: end}}}, n)}
		run, _ := solveWith(t.Context(), t, withHeuristics, p, method.Settings{Effort: 0.02, Gap: 1e-6})
		return run
	}
	want := solve(10).Record().Objective
	for _, end := range []float64{math.Inf(1), 1e9, 1e15, 1e20, 1e30, 1e200, math.MaxFloat64} {
		if run := solve(end); !run.Settled() || !(math.Abs(run.Record().Objective-want) <= 2e-6*math.Abs(want)) {
			t.Errorf("ends at %g: %v with the bound %v, want %v", end, run.Record().Objective, run.Record().Bound, want)
		}
	}
}
