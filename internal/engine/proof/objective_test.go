package proof

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestStepped(t *testing.T) {
	for _, c := range []struct{ bound, offset, step, want float64 }{
		{2.1, 0, 1, 3}, {-2.9, 0.25, 0.5, -2.75}, {3, 0, 1, 3}, {3 + 1e-9, 0, 1, 3 + 1e-9},
		{1e12 + 0.5, 0, 1, 1e12 + 0.5}, {math.Inf(1), 0, 1, math.Inf(1)}, {math.Inf(-1), 0, 1, math.Inf(-1)},
	} {
		if got := (Bound{c.bound, true}).Stepped(c.offset, c.step).Value(); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestOverfull(t *testing.T) {
	p := &model.Problem{Dim: 3, Domains: []sets.Domain{sets.Between(1, 2), sets.Between(-2, -1), nil}}
	for _, c := range []struct {
		limit model.Limit
		want  bool
	}{
		{model.AtMost(1), true},
		{model.AtMost(2), false},
		{model.Limit{Max: 1, Index: []int{0, 2}}, false},
		{model.Limit{Max: 1, Center: []float64{1.5, 0, 7}}, false},
	} {
		p.Limits = []model.Limit{c.limit}
		if got := Overfull(p) == Vacuous(); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
