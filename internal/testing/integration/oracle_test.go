package integration

import (
	"context"
	"flag"
	"fmt"
	"math"
	"runtime/debug"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

var breadth = flag.Float64("breadth", 1, "multiplies the number of seeded problems")

const (
	gap = 1e-6
	// hang is the time after which a solve of a few variables is taken to be stuck.
	hang = 10 * time.Second
)

// eachProblem runs test on the first count problems of every family, each as a
// subtest such as portfolio/0017.
func eachProblem(t *testing.T, count int, test func(*testing.T, *model.Problem)) {
	eachOf(t, brute.Families, count, test)
}

func eachOf(t *testing.T, families []brute.Family, count int, test func(*testing.T, *model.Problem)) {
	if testing.Short() {
		count /= 5
	}
	for _, family := range families {
		t.Run(family.Name, func(t *testing.T) {
			t.Parallel()
			for seed := range int(*breadth * float64(count)) {
				t.Run(fmt.Sprintf("%04d", seed), func(t *testing.T) { test(t, family.Problem(seed)) })
			}
		})
	}
}

// solve is Solve that fails the one test on an error, a hang or a panic.
func solve(t *testing.T, p *model.Problem, o ellzero.Options) *ellzero.Result {
	t.Helper()
	defer func() {
		if cause := recover(); cause != nil {
			t.Fatalf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	ctx, cancel := context.WithTimeout(t.Context(), hang)
	defer cancel()
	r, err := ellzero.Solve(ctx, p, o)
	if err != nil {
		t.Fatal(err)
	}
	if ctx.Err() != nil {
		t.Fatalf("still running after %v: %s", hang, describe(r))
	}
	return r
}

func describe(r *ellzero.Result) string {
	return fmt.Sprintf("%s (%s) with objective %.12g, bound %.12g, %d nodes, x = %.6g", r.Status, r.Stop, r.Objective, r.Bound, r.Counts.Nodes, r.X)
}

// noise is how far round-off and the verifier's tolerance on rows can set the
// result's objective and the optimum apart.
func noise(p *model.Problem, r *ellzero.Result, want brute.Optimum) float64 {
	if !want.Feasible() {
		return 0
	}
	return 1e-8*math.Abs(want.Value) + 1e-10*max(brute.Size(p, want.X), brute.Size(p, r.X))
}

// reaches reports whether the result is as good as the optimum, within the gap.
func reaches(p *model.Problem, r *ellzero.Result, want brute.Optimum) bool {
	return r.Objective <= want.Value+gap*math.Abs(want.Value)+noise(p, r, want)
}

// checkClaims fails unless all that the result says is true.
func checkClaims(t *testing.T, p *model.Problem, r *ellzero.Result, want brute.Optimum) {
	t.Helper()
	fail := func(fault string) {
		t.Helper()
		t.Fatalf("%s: got %s; the optimum is %.12g at %.6g", fault, describe(r), want.Value, want.X)
	}
	if hasPoint := r.Status == ellzero.Optimal || r.Status == ellzero.Feasible; hasPoint != (r.X != nil) {
		fail("the status and the point disagree")
	}
	if r.X != nil {
		if value, err := p.Verify(r.X); err != nil || value != r.Objective {
			fail(fmt.Sprintf("the verifier says %v, %v", value, err))
		}
	}
	switch {
	case r.Status == ellzero.Unbounded:
		fail("falsely unbounded")
	case r.Status == ellzero.Infeasible && want.Feasible():
		fail("falsely infeasible")
	case r.Status == ellzero.Optimal && !reaches(p, r, want):
		fail("falsely optimal")
	case !(r.Bound <= want.Value+noise(p, r, want)):
		fail("false bound")
	case r.Objective < want.Value-noise(p, r, want):
		fail("better than brute force")
	}
}

// checkSolved fails unless the result is the optimum or infeasibility, and proved.
func checkSolved(t *testing.T, p *model.Problem, r *ellzero.Result, want brute.Optimum) {
	t.Helper()
	checkClaims(t, p, r, want)
	if !reaches(p, r, want) {
		t.Fatalf("missed: got %s; the optimum is %.12g at %.6g", describe(r), want.Value, want.X)
	}
	if r.Status != ellzero.Optimal && r.Status != ellzero.Infeasible {
		t.Fatalf("not proved: got %s; the optimum is %.12g", describe(r), want.Value)
	}
}
