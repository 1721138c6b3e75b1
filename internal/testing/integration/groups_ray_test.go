package integration

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestRayFromAPointThatHoldsAWholeGroup(t *testing.T) {
	for name, diagonal := range map[string][]float64{"linear": nil, "convex": {1, 1, 0, 1}} {
		p := &model.Problem{
			Dim: 4, Objective: &model.Quadratic{Diagonal: diagonal, Linear: []float64{1, 1, -1, 0}},
			Domains: []sets.Domain{sets.Between(1, 2), sets.Between(1, 2), sets.Between(0, math.Inf(1)), sets.Between(0, 1)},
			Limits:  []model.Limit{{Groups: []int{0, 0, 0, 1}, Max: 1}},
		}
		if r := solve(t, p, ellzero.Options{}); r.Status != ellzero.Unbounded {
			t.Errorf("%s: %s", name, describe(r))
		}
	}
}
