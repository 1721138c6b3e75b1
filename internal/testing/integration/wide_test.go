package integration

import (
	"math"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// These trees are large enough to be shrunk, divided by count, retuned and enumerated.
func TestWideProblemsAgreeWithBruteForce(t *testing.T) {
	eachOf(t, brute.Wide, 40, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		checkSolved(t, p, raiseNodeLimit(t, p, want), want)
		misled := fromRunnerUp(t, *p, want)
		checkSolved(t, misled, raiseNodeLimit(t, misled, want), want)
		for _, name := range []string{"exact", "auto"} {
			one := solve(t, p, ellzero.Options{Method: name, Gap: gap, Threads: 1})
			checkSolved(t, p, one, want)
			two := solve(t, p, ellzero.Options{Method: name, Gap: gap, Threads: 2})
			if !slices.Equal(one.X, two.X) || one.Bound != two.Bound || one.Counts != two.Counts {
				t.Fatalf("%s on one thread: %s\non two: %s", name, describe(one), describe(two))
			}
		}
	})
}

// fromRunnerUp starts p from the best point that lacks one of the optimum's holdings. A bound
// is capped by the best point, so a false one shows only while that point is not the optimum.
func fromRunnerUp(t *testing.T, p model.Problem, want brute.Optimum) *model.Problem {
	if j := slices.IndexFunc(want.X, func(v float64) bool { return v != 0 }); j >= 0 {
		without := p
		without.Limits = append(slices.Clone(p.Limits), model.Limit{Index: []int{j}})
		p.Start = solve(t, &without, ellzero.Options{Method: "exact", Gap: gap}).X
	}
	return &p
}

// Beyond miqp.MaxDense the Hessian is served by rows. Padding with an isolated
// zero is fixed and dropped at the root; the other kind stays to the last node.
func TestPaddedProblemsAgreeWithBruteForce(t *testing.T) {
	paddings := []sets.Domain{sets.Between(0, math.Inf(1)), sets.ZeroOr(sets.Interval{Lo: 1, Hi: 2})}
	eachOf(t, []brute.Family{brute.Deep}, 20, func(t *testing.T, p *model.Problem) {
		if p.Objective.(*model.Quadratic).Q != nil {
			return
		}
		want := brute.Solve(p)
		for _, domain := range paddings {
			padded := brute.Pad(p, miqp.MaxDense, domain)
			r := solve(t, padded, ellzero.Options{Method: "exact", Gap: gap})
			if r.X != nil {
				r.X = r.X[:p.Dim]
			}
			checkSolved(t, p, r, want)
		}
	})
}
