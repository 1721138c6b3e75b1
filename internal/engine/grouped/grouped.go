// Package grouped lets a method that counts single variables solve problems whose
// limits count groups. Nothing behind it ever sees a group.
//
// Any such problem can be restated with a switch for each group: see
// presolve.Ungroup. But to enter, a group then needs a move for each member, and a
// relaxation must be solved at every node. So the choice of the best few groups for a
// convex objective, with no rules but domains, has a search and a tree of its own.
// They move whole groups by Cholesky steps, and leave only the last fit to the method.
package grouped

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/model"
)

// secondShare is the part of the budget that switches get, after dependent columns have stopped the tree's proof.
const secondShare = 0.05

// Proving returns m, which gives bounds, with support for groups.
func Proving(m *method.Method) *method.Method { return extend(m, true) }

// Searching returns m, which gives none, with support for groups.
func Searching(m *method.Method) *method.Method { return extend(m, false) }

func extend(m *method.Method, proves bool) *method.Method {
	with := *m
	with.Supports |= method.Groups
	with.Fits = func(p *model.Problem) error {
		if !hasGroups(p) {
			return m.Fits(p)
		}
		if err := cell.Form(p); err != nil {
			return fmt.Errorf("with a limit on groups %w", err)
		}
		if isSelection(p) {
			return nil
		}
		return m.Check(presolve.Ungroup(p))
	}
	with.Solve = func(run *method.Run) (method.Stop, error) {
		switch {
		case !hasGroups(run.Problem):
			return m.Solve(run)
		case !isSelection(run.Problem) || !isConvex(run):
			return bySwitches(run, m)
		}
		stop, err := choose(run, m, proves)
		if stop != method.Numerical || err != nil {
			return stop, err
		}
		// The method may prove by exact arithmetic what Cholesky steps cannot.
		run.Effort = secondShare * min(run.Budget()/method.WorkBudget, 1)
		if _, err := bySwitches(run, m); err != nil || !run.Settled() {
			return stop, err
		}
		return method.GapClosed, nil
	}
	return &with
}

func hasGroups(p *model.Problem) bool {
	return slices.ContainsFunc(p.Limits, func(l model.Limit) bool { return l.Groups != nil })
}

func bySwitches(run *method.Run, m *method.Method) (method.Stop, error) {
	p := *run.Problem
	if best := run.Record().X; best != nil {
		p.Start = best
	}
	single := presolve.Ungroup(&p)
	if err := m.Check(single); err != nil {
		return "", fmt.Errorf("method %s does not fit this problem: %w", m.Name, err)
	}
	return run.Restate(m, single, func(x []float64) []float64 { return slices.Clone(x[:p.Dim]) })
}

// choose solves a selection.
func choose(run *method.Run, m *method.Method, proves bool) (method.Stop, error) {
	params := run.ReadParams()
	maxNodes := int64(params.Int("nodes", math.MaxInt, 1))
	if err := params.Err(); err != nil {
		return "", err
	}
	s := newSelection(run, m)
	defer func() { run.Count(method.Counts{Work: s.work()}) }()
	if !proves {
		s.search(run.Budget(), int(patience*min(run.Budget()/method.WorkBudget, mostEffort)))
		if s.halted() {
			return method.Budget, s.err
		}
		return method.Converged, s.err
	}
	best := s.search(searchShare*min(run.Budget(), mostEffort*method.WorkBudget), patience)
	stop := prove(s, best, maxNodes)
	return stop, s.err
}
