package auto

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
)

// pivotShare is the part of the effort, or of 1 if that is less, that the simplex tree gets for a first point.
const pivotShare = 0.05

// rulesOf returns the rows, limits and domains of p, with no objective.
func rulesOf(p *model.Problem) *model.Problem {
	return &model.Problem{Dim: p.Dim, Objective: &model.Quadratic{}, Rows: p.Rows, Limits: p.Limits, Domains: p.Domains, Integer: p.Integer}
}

// meetRules returns a point that meets the rows, limits and domains, or nil.
// It passes on to the run any proof that there is none: that needs no objective.
func meetRules(run *method.Run, effort float64, solve func(*method.Run) (method.Stop, error)) ([]float64, method.Stop, error) {
	inner := run.Aside(rulesOf(run.Problem), effort)
	stop, err := (&method.Method{Solve: solve}).Run(inner)
	record := inner.Record()
	run.Count(record.Counts)
	if math.IsInf(record.Bound, 1) {
		run.RaiseBound(inner.Proved())
	}
	return record.X, stop, err
}

// pivotToPoint is a short meetRules by the simplex tree, whose nodes cost far less than a move of the search among many rows.
func pivotToPoint(run *method.Run) []float64 {
	if !linear.Suits(rulesOf(run.Problem)) {
		return nil
	}
	tree := func(inner *method.Run) (method.Stop, error) { return linear.Solve(inner, math.MaxInt64), nil }
	x, _, _ := meetRules(run, pivotShare*min(run.Budget()/method.WorkBudget, 1), tree) // the tree has no errors
	return x
}
