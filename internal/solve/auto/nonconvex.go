package auto

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/search"
	"github.com/ellzero/ellzero/model"
)

// solveNonconvex searches a quadratic problem that the tree cannot bound. It can
// still prove that there is no feasible point, or no least one.
func solveNonconvex(run *method.Run, p *miqp.Problem) (method.Stop, error) {
	s := search.New(run, p)
	s.Nonconvex = true
	s.Round()
	if run.Record().X == nil && !run.Settled() {
		x, stop, err := meetRules(run, run.Problem)
		if x == nil {
			return stop, err
		}
		run.Offer(x, nil)
		s.Seed(p.Scaled(x))
	}
	stop := s.Finish()
	if !run.Settled() {
		run.Warnf("the objective is not convex, so the answer is a local one and has no bound")
	}
	return stop, nil
}

// meetRules returns a point that meets the rows, limits and domains of p, which
// the run's feasible points all meet. Without one it says why it stopped, and
// passes on to the run any proof that there is none: that needs no objective.
func meetRules(run *method.Run, p *model.Problem) ([]float64, method.Stop, error) {
	rules := &model.Problem{Dim: p.Dim, Objective: &model.Quadratic{}, Rows: p.Rows, Limits: p.Limits, Domains: p.Domains, Integer: p.Integer}
	if fits(rules) != nil || miqp.Form(rules) != nil {
		return nil, method.Converged, nil
	}
	settings := run.Settings
	settings.Progress = nil
	inner := method.NewRun(run.Context, rules, settings)
	stop, err := (&method.Method{Solve: solve}).Run(inner)
	record := inner.Record()
	run.Count(record.Counts)
	if math.IsInf(record.Bound, 1) {
		run.RaiseBound(inner.Proved())
	}
	return record.X, stop, err
}
