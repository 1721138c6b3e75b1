package regress

import (
	"github.com/ellzero/ellzero/internal/engine/method"
)

// A first attempt at a proof may take trialShare of the budget or, with many
// rows, as much of it as trialSteps Newton steps on all columns.
const trialShare, trialSteps = 0.1, 200

// Specialise adds the tree to auto where it may give a proof, and makes exact the tree alone.
func (l *logistic) Specialise(m *method.Method) *method.Method {
	special := *m
	switch m.Name {
	case "auto":
		special.Fits = nil
		special.Solve = func(run *method.Run) (method.Stop, error) { return l.searchAndProve(run, m) }
	case "exact":
		special.Supports, special.Fits = m.Supports|method.Callback, nil
		special.Solve = func(run *method.Run) (method.Stop, error) { return newTree(run, l).solve(), nil }
	}
	return &special
}

func (l *logistic) searchAndProve(run *method.Run, auto *method.Method) (method.Stop, error) {
	t := newTree(run, l)
	steps := &stepwise{run, l, t.root, run.NewMeter()}
	defer steps.meter.Close()
	grown, search := steps.forward(), auto.Solve
	if t.root.width() > len(t.root.held)+len(t.root.candidates) {
		search = func(*method.Run) (method.Stop, error) { return steps.swap(grown), nil }
	}
	if run.Record().Objective <= l.floor() {
		return method.Converged, nil
	}
	if !t.withinReach() {
		return search(run)
	}
	// What is beyond the usual budget goes to the proof.
	run.Effort = min(run.Effort, 1)
	// A small tree is done sooner than the search would be.
	trial := newTree(run, l)
	trial.budget = min(trial.budget, max(trialShare*trial.budget, trialSteps*l.stepWork(min(len(l.columns), widestFit))))
	if trial.solve() == method.Converged {
		return method.Converged, nil
	}
	if _, err := search(run); err != nil {
		return "", err
	}
	return t.solve(), nil
}
