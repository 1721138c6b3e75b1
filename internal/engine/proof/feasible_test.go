package proof

import (
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestFeasibleTakesNoTolerance(t *testing.T) {
	const third = 1.0 / 3 // a little below the fraction
	short, zero := sets.Domain{{Lo: 0, Hi: third}}, sets.Domain{{}}
	wide := sets.Domain{{Lo: 0, Hi: 1}}
	for name, c := range map[string]struct {
		domains []sets.Domain
		most    int
		want    bool
	}{
		"the variable can move":     {[]sets.Domain{wide, zero}, 1, true},
		"it is at its end":          {[]sets.Domain{short, zero}, 2, false},
		"another can enter":         {[]sets.Domain{short, wide}, 2, true},
		"the limit keeps that out":  {[]sets.Domain{short, wide}, 1, false},
		"neither variable can move": {[]sets.Domain{{{Lo: third, Hi: third}}, zero}, 2, false},
	} {
		p := &model.Problem{Dim: 2, Domains: c.domains, Limits: []model.Limit{model.AtMost(c.most)},
			Rows: []model.Row{{Coef: []float64{3, 1}, Lo: 1, Hi: 1}}}
		if got := new(Budget).Feasible(p, []float64{third, 0}, nil); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestFeasibleCountsGroups(t *testing.T) {
	for _, c := range []struct {
		least, most int
		want        bool
	}{{0, 1, true}, {1, 1, true}, {2, 2, false}, {0, 0, false}} {
		p := &model.Problem{Dim: 3, Limits: []model.Limit{{Groups: []int{7, 7, 8}, Min: c.least, Max: c.most}},
			Domains: []sets.Domain{sets.Between(1, 2), sets.Between(1, 2), {{}}}}
		if got := new(Budget).Feasible(p, []float64{1, 2, 0}, nil); got != c.want {
			t.Errorf("one group under a limit from %d to %d: got %v", c.least, c.most, got)
		}
	}
}
