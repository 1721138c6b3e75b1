package ellzero_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestMisuseIsAnError(t *testing.T) {
	nan := math.NaN()
	withNaN := []float64{1, nan}
	objective := func(q model.Quadratic) model.Problem { return model.Problem{Objective: &q} }
	for _, c := range []struct {
		problem model.Problem
		options ellzero.Options
		want    string
	}{
		{problem: objective(model.Quadratic{Q: mat.NewDiagDense(2, withNaN)}), want: "NaN"},
		{problem: objective(model.Quadratic{F: mat.NewDense(1, 2, withNaN)}), want: "NaN"},
		{problem: objective(model.Quadratic{Linear: withNaN}), want: "NaN"},
		{problem: objective(model.Quadratic{Diagonal: []float64{1, -1}}), want: "Diagonal"},
		{problem: objective(model.Quadratic{Q: mat.NewSymDense(3, nil)}), want: "2×2"},
		{problem: model.Problem{Objective: (*model.Quadratic)(nil)}, want: "no Objective"},
		{problem: model.Problem{Costs: withNaN}, want: "Costs"},
		{problem: model.Problem{Start: withNaN}, want: "Start"},
		{problem: model.Problem{Rows: []model.Row{{Name: "budget", Coef: withNaN}}}, want: "budget"},
		{problem: model.Problem{Rows: []model.Row{{Name: "budget", Coef: []float64{1, 1}, Lo: nan}}}, want: "budget"},
		{problem: model.Problem{Rows: []model.Row{{Index: []int{2}, Coef: []float64{1}}}}, want: "Index"},
		{problem: model.Problem{Domains: []sets.Domain{nil, sets.Between(2, 1)}}, want: "x[1]"},
		{problem: model.Problem{Limits: []model.Limit{model.AtMost(-1)}}, want: "Max is -1"},
		{problem: model.Problem{Limits: []model.Limit{{Min: 1, Max: 2}}}, want: "gap in its domain"},
		{problem: model.Problem{Penalty: sets.L1{Weights: withNaN}}, want: "Penalty"},
		{options: ellzero.Options{Method: "simplex"}, want: "use one of auto"},
		{options: ellzero.Options{Gap: nan}, want: "gap"},
		{options: ellzero.Options{Effort: nan}, want: "effort"},
		{options: ellzero.Options{Threads: -1}, want: "threads"},
		{options: ellzero.Options{Starts: -1}, want: "starts"},
		{options: ellzero.Options{TimeLimit: -time.Second}, want: "time limit"},
		{options: ellzero.Options{Method: "exact", Params: map[string]string{"nodes": "0"}}, want: "nodes"},
		{options: ellzero.Options{Method: "exact", Params: map[string]string{"depth": "3"}}, want: "depth"},
		{
			problem: model.Problem{Objective: model.Func(func(x, _ []float64) (float64, error) { return x[0], nil })},
			options: ellzero.Options{Method: "exact"}, want: "quadratic objective",
		},
	} {
		c.problem.Dim = 2
		if c.problem.Objective == nil {
			c.problem.Objective = &model.Quadratic{}
		}
		if r, err := ellzero.Solve(t.Context(), &c.problem, c.options); r != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want one with %q", err, c.want)
		}
	}
	if _, err := ellzero.Solve(t.Context(), nil, ellzero.Options{}); err == nil {
		t.Error("a nil problem was accepted")
	}
}
