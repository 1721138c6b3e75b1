package integration

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// tiedPairs maximises the sum of variables in [0, 1] that are equal in pairs. With
// two pairs and k = 2 it is Example 5.3 of Zhao, Luo, Li, Qi and Xiu.
func tiedPairs(pairs, k int) *model.Problem {
	n := 2 * pairs
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: slices.Repeat([]float64{-1}, n)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n), Limits: []model.Limit{model.AtMost(k)}}
	for j := 0; j < n; j += 2 {
		p.Rows = append(p.Rows, model.Row{Index: []int{j, j + 1}, Coef: []float64{1, -1}})
	}
	return p
}

func TestAutoSettlesTiesAndDualityGaps(t *testing.T) {
	for _, c := range [][2]int{{2, 2}, {1, 1}, {10, 6}, {10, 3}} {
		r, want := solve(t, tiedPairs(c[0], c[1]), ellzero.Options{}), -float64(c[1]/2*2)
		if r.Status != ellzero.Optimal || math.Abs(r.Objective-want) > 1e-9 {
			t.Errorf("%d pairs and k = %d: %s, want %v", c[0], c[1], describe(r), want)
		}
	}
}

func TestAutoRunsTheDualMethodOnDenseRows(t *testing.T) {
	const n, m, k = 300, 100, 8
	rng := rand.New(rand.NewPCG(1, 1))
	planted, cost := make([]float64, n), slices.Repeat([]float64{1}, n)
	for _, j := range rng.Perm(n)[:k] {
		planted[j], cost[j] = 0.1+0.8*rng.Float64(), 0
	}
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: cost},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 1)}, n), Limits: []model.Limit{model.AtMost(k)}}
	for range m {
		row := model.Row{Coef: make([]float64, n)}
		for j := range row.Coef {
			row.Coef[j] = rng.NormFloat64()
		}
		row.Lo, row.Hi = row.Value(planted), row.Value(planted)
		p.Rows = append(p.Rows, row)
	}
	for name, dual := range map[string]bool{"auto": true, "exact": false} {
		r := solve(t, p, ellzero.Options{Method: name})
		if r.Status != ellzero.Optimal || r.Objective != 0 || dual != (r.Counts.Projections > 0) {
			t.Errorf("%s: %s at %v after %+v", name, r.Status, r.Objective, r.Counts)
		}
	}
}
