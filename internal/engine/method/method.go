// Package method is the contract between Solve and the algorithms: what a
// method is given, and how it reports.
package method

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
)

// ErrNonconvex is wrapped by a method that needs a convex objective.
var ErrNonconvex = errors.New("nonconvex (its matrix is not positive semidefinite)")

// A Method is one named algorithm.
type Method struct {
	Name string
	// Params lists the names that Run.Params may hold.
	Params []string
	// Supports is what the method can solve. [Method.Check] refuses all else.
	Supports Features
	// Refusals explains missing features where the usual words or order do not suit.
	Refusals []Refusal
	// Fits, which may be nil, holds finer conditions of shape or size. It says in
	// a clause such as "it needs finite bounds" which one fails, or returns nil.
	Fits func(*model.Problem) error
	// Solve reports points and bounds through the run. It returns soon after
	// the run is cancelled, and the caller then overrides the Stop. An error
	// means misuse, such as a parameter out of range.
	Solve func(*Run) (Stop, error)
}

// Run calls Solve, and is where a method ends whose work [Run.Team] abandons,
// or that asks for a matrix that the memory cannot hold. Every new run is
// started through it.
func (m *Method) Run(run *Run) (stop Stop, err error) {
	stop = Interrupted
	finish := func() { kernel.Finishes(func() { stop, err = m.Solve(run) }) }
	if exhausted := memory.Guard(finish); exhausted != nil {
		run.Warnf("%v", exhausted)
		return Memory, nil
	}
	return stop, err
}

// Stop says why a method ended.
type Stop string

// The reasons to stop.
const (
	GapClosed   Stop = "gap closed"
	Proved      Stop = "proved"
	Budget      Stop = "budget"
	Converged   Stop = "converged"
	Iterations  Stop = "iteration limit"
	Numerical   Stop = "numerical limit"
	Memory      Stop = "memory limit"
	Failed      Stop = "failed"
	TimeLimit   Stop = "time limit"
	Interrupted Stop = "interrupt"
)

// Params reads a method's own parameters and remembers the first bad one.
type Params struct {
	values map[string]string
	err    error
}

// CheckParams returns an error if values names a parameter that m lacks.
func (m *Method) CheckParams(values map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch {
		case len(m.Params) == 0:
			return fmt.Errorf("method %s has no parameters: remove %s or name a method that has it", m.Name, name)
		case !slices.Contains(m.Params, name):
			return fmt.Errorf("method %s has no parameter %q: use one of %s", m.Name, name, strings.Join(m.Params, ", "))
		}
	}
	return nil
}

// Err returns the first error met by the readers.
func (p *Params) Err() error { return p.err }

// Has reports whether the parameter was given.
func (p *Params) Has(name string) bool {
	_, given := p.values[name]
	return given
}

// Float returns a parameter that lies strictly between above and below.
func (p *Params) Float(name string, fallback, above, below float64) float64 {
	if !p.Has(name) {
		return fallback
	}
	v, err := strconv.ParseFloat(p.values[name], 64)
	if err == nil && v > above && v < below {
		return v
	}
	want := fmt.Sprintf("a number above %g", above)
	if check.IsFinite(below) {
		want += fmt.Sprintf(" and below %g", below)
	}
	p.fail(name, want)
	return fallback
}

// Int returns a whole parameter that is at least least.
func (p *Params) Int(name string, fallback, least int) int {
	if !p.Has(name) {
		return fallback
	}
	v, err := strconv.Atoi(p.values[name])
	if err != nil || v < least {
		p.fail(name, fmt.Sprintf("a whole number, %d or more", least))
		return fallback
	}
	return v
}

// Choice returns a parameter that is one of choices; the first is the default.
func (p *Params) Choice(name string, choices ...string) string {
	if !p.Has(name) {
		return choices[0]
	}
	if !slices.Contains(choices, p.values[name]) {
		p.fail(name, "one of "+strings.Join(choices, ", "))
		return choices[0]
	}
	return p.values[name]
}

func (p *Params) fail(name, want string) {
	if p.err == nil {
		p.err = fmt.Errorf("parameter %s is %q: give %s", name, p.values[name], want)
	}
}
