package proof

import (
	"math"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/lp"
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

func TestSubstitutedCancelsBigConstants(t *testing.T) {
	inf := math.Inf(1)
	p := &Program{Problem: lp.Problem{Cost: []float64{1, 0, 0}, Lower: []float64{0, 1, 1}, Upper: []float64{9, 1, 1},
		Rows: []lp.Row{{Value: []float64{1, 1e15, -1e15}, Lo: 0.3, Hi: inf}, {Value: []float64{1, 0.1, 1e15}, Lo: -inf, Hi: 0}}}}
	g := p.Substituted()
	if got := new(Dual).Prove(g, nil, []float64{-1, 0}, 0).Value(); got > 0.3 || got < 0.3-1e-12 {
		t.Errorf("the bound is %v, want just below 0.3", got)
	}
	if row := g.Rows[1]; row.Lo != -inf || row.Hi < -1e15 || row.Hi > -1e15+1 {
		t.Errorf("got %+v, want an upper side just above −1e15 − 0.1", row)
	}
}
