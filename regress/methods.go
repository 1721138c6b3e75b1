package regress

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A first attempt at a proof may take trialShare of the budget or, with many
// rows, as much of it as trialSteps Newton steps on all columns.
const trialShare, trialSteps = 0.1, 200

// Specialise adds the tree to auto where it may give a proof, and makes exact the tree alone.
func (l *logistic) Specialise(m *method.Method) *method.Method {
	special := *m
	switch m.Name {
	case "auto":
		special.Solve = func(run *method.Run) (method.Stop, error) { return l.searchAndProve(run, m) }
	case "exact":
		special.Supports, special.Fits = m.Supports|method.Callback, nil
		special.Solve = func(run *method.Run) (method.Stop, error) { return newTree(run, l).solve(), nil }
	}
	return &special
}

func (l *logistic) searchAndProve(run *method.Run, search *method.Method) (method.Stop, error) {
	t := newTree(run, l)
	l.selectForward(run, t.root)
	if run.Record().Objective <= l.floor() {
		return method.Converged, nil
	}
	if !t.withinReach() {
		return search.Solve(run)
	}
	// What is beyond the usual budget goes to the proof.
	run.Effort = min(run.Effort, 1)
	// A small tree is done sooner than the search would be.
	trial := newTree(run, l)
	trial.budget = min(trial.budget, max(trialShare*trial.budget, trialSteps*l.stepWork(min(len(l.columns), widestFit))))
	if trial.solve() == method.Converged {
		return method.Converged, nil
	}
	if _, err := search.Solve(run); err != nil {
		return "", err
	}
	return t.solve(), nil
}

// selectForward offers models that grow by the steepest column, so that a run which is cut short has a fair one.
// It is forward selection, as in orthogonal matching pursuit: one gradient and one fit for each column added.
func (l *logistic) selectForward(run *method.Run, root node) {
	x, grad, work := make([]float64, len(l.columns)), make([]float64, len(l.columns)), 0.0
	spend := func(step float64) bool {
		work += step
		return work >= run.Effort*method.WorkBudget || run.Cancelled()
	}
	defer func() { run.Count(method.Counts{Work: int64(work)}) }()
	taken := make([]bool, len(x))
	for index := slices.Clone(root.held); ; {
		m := l.restrict(index).newton(order.Gather(x, index), nil, spend)
		x = l.scatter(index, m.x)
		if run.Offer(x, nil) <= l.floor() || len(index) == len(root.held)+root.places || spend(float64(l.Work())) {
			return
		}
		_, slopes := l.evaluate(x)
		l.gradient(grad, x, slopes)
		next, steepest := -1, 0.0
		for _, j := range root.candidates {
			r, g := l.rules[j], grad[j]
			if !taken[j] && math.Abs(g) > steepest && (g < 0 && r.Hi > 0 || g > 0 && r.Lo < 0) {
				next, steepest = j, math.Abs(g)
			}
		}
		if next < 0 {
			return
		}
		index, taken[next] = append(index, next), true
	}
}
