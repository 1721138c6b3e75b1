package proof

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestRaysOfIndefiniteObjectives(t *testing.T) {
	form := func(a, b, c float64) *mat.SymDense { return mat.NewSymDense(2, []float64{a, b, b, c}) }
	product, origin := &model.Quadratic{Q: form(0, 1, 0)}, []float64{0, 0}
	strip := []sets.Domain{sets.Between(-1, 1), sets.Between(0, math.Inf(1))}
	for name, c := range map[string]struct {
		p      model.Problem
		x, ray []float64
		want   bool
	}{
		"down":           {model.Problem{Objective: product}, origin, []float64{1, -1}, true},
		"up":             {model.Problem{Objective: product}, origin, []float64{1, 1}, false},
		"over a limit":   {model.Problem{Objective: product, Limits: []model.Limit{model.AtMost(1)}}, origin, []float64{1, -1}, false},
		"off a row":      {model.Problem{Objective: product, Rows: []model.Row{{Coef: []float64{1, -1}}}}, origin, []float64{1, -1}, false},
		"with a ridge":   {model.Problem{Objective: &model.Quadratic{Q: form(0, 1, 0), Diagonal: []float64{2, 2}}}, origin, []float64{1, -1}, false},
		"with a factor":  {model.Problem{Objective: &model.Quadratic{Q: form(0, 1, 0), F: mat.NewDense(1, 2, []float64{1, -1})}}, origin, []float64{1, -1}, false},
		"round-off":      {model.Problem{Objective: &model.Quadratic{Q: form(1, 1+1e-13, 1)}}, origin, []float64{1, -1}, false},
		"level, falling": {model.Problem{Objective: product, Domains: strip}, []float64{-1, 0}, []float64{0, 1}, true},
		"level, rising":  {model.Problem{Objective: product, Domains: strip}, []float64{1, 0}, []float64{0, 1}, false},
	} {
		c.p.Dim = 2
		if got := new(Budget).Falls(&c.p, c.x, c.ray, kernel.Team{Threads: 1}) && new(Budget).Feasible(&c.p, c.x, c.ray); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
