package integration

import (
	"math"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/interior"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// continuous returns p without all that is discrete.
func continuous(p *model.Problem) *model.Problem {
	relaxed := *p
	relaxed.Limits, relaxed.Costs, relaxed.Integer, relaxed.Domains = nil, nil, nil, slices.Clone(p.Domains)
	for j, d := range relaxed.Domains {
		relaxed.Domains[j] = sets.Domain{d.Hull()}
	}
	return &relaxed
}

// No problem that an oracle can solve is large enough for auto to choose the interior-point method, so here it runs alone.
func TestClaimsHoldForTheInteriorPointMethod(t *testing.T) {
	solves, unproved := 0, 0
	for seed := *first; seed < *first+*problems; seed++ {
		family := brute.Hostile[seed%len(brute.Hostile)]
		p := continuous(family.Problem(seed))
		if p.Validate() != nil || !interior.Fits(p) {
			continue
		}
		want := brute.Exact(p)
		run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: method.DefaultGap, Effort: 1})
		if _, err := (&method.Method{Solve: interior.Solve}).Run(run); err != nil && !want.Indefinite {
			t.Errorf("seed %d (%s): %v", seed, family.Name, err)
		}
		record := run.Record()
		r := &ellzero.Result{Status: ellzero.Unknown, X: record.X, Objective: record.Objective, Bound: min(record.Bound, record.Objective)}
		switch {
		case record.Unbounded:
			r.Status, r.X, r.Bound = ellzero.Unbounded, nil, math.Inf(-1)
		case run.Settled() && r.X == nil:
			r.Status, r.Bound = ellzero.Infeasible, math.Inf(-1)
		case run.Settled():
			r.Status = ellzero.Optimal
		case r.X != nil:
			r.Status = ellzero.Feasible
		}
		if _, fault := judge(p, r, want); fault != "" {
			t.Errorf("seed %d (%s): %s: got %s; %s", seed, family.Name, fault, describe(r), describeTruth(want))
		}
		// These two turn on differences near round-off, which auto leaves to exact arithmetic. Their claims must hold, but none is required.
		if family.Name == "twins" || family.Name == "cash" {
			continue
		}
		solves++
		if !run.Settled() && !want.Indefinite {
			unproved++
			t.Logf("seed %d (%s): %s; %s", seed, family.Name, describe(r), describeTruth(want))
		}
	}
	if 50*unproved > solves || solves == 0 {
		t.Errorf("%d of %d solves proved nothing", unproved, solves)
	}
}
