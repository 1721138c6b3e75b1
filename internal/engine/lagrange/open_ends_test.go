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
