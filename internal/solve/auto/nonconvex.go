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
		x, stop, err := meetRules(run)
		if err != nil || run.Settled() {
			return stop, err
		}
		if x != nil {
			run.Offer(x, nil)
			s.Seed(p.Scaled(x))
			s.Round() // even if the budget is spent, for x owes nothing to the objective
		}
	}
	stop := s.Finish()
	if !run.Settled() {
		run.Warnf("the objective is not convex, so the answer is a local one and has no bound")
	}
	return stop, nil
}

// meetRules returns a point that meets the rows, limits and domains, or nil.
// It passes on to the run any proof that there is none: that needs no objective.
func meetRules(run *method.Run) ([]float64, method.Stop, error) {
	p := run.Problem
	rules := &model.Problem{Dim: p.Dim, Objective: &model.Quadratic{}, Rows: p.Rows, Limits: p.Limits, Domains: p.Domains, Integer: p.Integer}
	settings := run.Settings
	settings.Progress = nil
	inner := method.NewRun(run.Context, rules, settings)
	stop, err := (&method.Method{Solve: solveByObjective}).Run(inner)
	record := inner.Record()
	run.Count(record.Counts)
	if math.IsInf(record.Bound, 1) {
		run.RaiseBound(inner.Proved())
	}
	return record.X, stop, err
}
