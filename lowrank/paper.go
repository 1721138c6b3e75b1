package lowrank

import (
	"errors"
	"maps"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/model"
)

// An application is a problem of this package, as its methods need it.
type application interface {
	// search is auto.
	search(*method.Run) (method.Stop, error)
	// paper returns the start and the parameters that the paper gives the named method.
	paper(run *method.Run, name string) (start []float64, params map[string]string)
	// finish makes the last iterate of such a method feasible, and offers it.
	finish(run *method.Run, y []float64) error
}

// specialise returns what runs on a under the name of m.
func specialise(a application, m *method.Method) *method.Method {
	special := *m
	switch m.Name {
	case "auto":
		special.Fits, special.Solve = nil, a.search
	case "pd", "pdlm", "alm":
		special.Solve = func(run *method.Run) (method.Stop, error) { return runAsInPaper(run, a, m) }
	default:
		special.Refusals = nil
		special.Fits = func(*model.Problem) error { return errors.New("it cannot limit a rank") }
	}
	return &special
}

// runAsInPaper runs m from the paper's start, and then from that start with noise.
func runAsInPaper(run *method.Run, a application, m *method.Method) (stop method.Stop, err error) {
	start, params := a.paper(run, m.Name)
	maps.Copy(params, run.Params)
	for number := 0; number == 0 || number < run.Starts && !run.Cancelled(); number++ {
		from, rng := slices.Clone(start), run.Rand(number)
		for j := 0; number > 0 && j < len(from); j++ {
			from[j] += rng.NormFloat64()
		}
		var y []float64
		if y, stop, err = lastIterate(run, m, from, params); err == nil {
			err = a.finish(run, y)
		}
		if err != nil {
			return stop, err
		}
	}
	return stop, nil
}

// lastIterate runs one start of m and returns its last point in the set, or
// else the start. It does without the general polish, which on a set
// of low rank would solve the problem again by another method.
func lastIterate(run *method.Run, m *method.Method, start []float64, params map[string]string) ([]float64, method.Stop, error) {
	problem, settings, last := *run.Problem, run.Settings, slices.Clone(start)
	problem.Start = start
	settings.Starts, settings.Params, settings.Progress = 1, params, nil
	settings.LastIterate = func(y []float64) { copy(last, y) }
	inner := method.NewRun(run.Context, &problem, settings)
	stop, err := m.Run(inner)
	record := inner.Record()
	run.Count(record.Counts)
	for _, warning := range record.Warnings {
		run.Warnf("%s", warning)
	}
	return last, stop, err
}
