package integration

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

func TestExactAgreesWithBruteForce(t *testing.T) {
	eachProblem(t, 500, func(t *testing.T, p *model.Problem) {
		checkSolved(t, p, solve(t, p, ellzero.Options{Method: "exact", Gap: gap}), brute.Solve(p))
	})
}

func TestAutoAgreesWithBruteForce(t *testing.T) {
	eachProblem(t, 350, func(t *testing.T, p *model.Problem) {
		checkSolved(t, p, solve(t, p, ellzero.Options{Gap: gap}), brute.Solve(p))
	})
}

func TestBoundHoldsAtAnyNodeLimit(t *testing.T) {
	eachProblem(t, 200, func(t *testing.T, p *model.Problem) { raiseNodeLimit(t, p, brute.Solve(p)) })
}

// raiseNodeLimit stops exact after each of its steps in turn, checks its claims, and returns its last result.
func raiseNodeLimit(t *testing.T, p *model.Problem, want brute.Optimum) *ellzero.Result {
	for nodes := int64(1); ; {
		r := solve(t, p, ellzero.Options{Method: "exact", Gap: gap, Params: map[string]string{"nodes": strconv.FormatInt(nodes, 10)}})
		checkClaims(t, p, r, want)
		if r.Stop != ellzero.StopIterations {
			return r
		}
		nodes = max(nodes, r.Counts.Nodes) + 1
	}
}

func TestDeepTreesAgreeWithBruteForce(t *testing.T) {
	eachOf(t, []brute.Family{brute.Deep}, 50, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		checkSolved(t, p, raiseNodeLimit(t, p, want), want)
		checkSolved(t, p, solve(t, p, ellzero.Options{Gap: gap}), want)
	})
}

// With a wide gap the tree prunes against points that are not the best, and
// the bound must still hold for the one that is.
func TestBoundHoldsWithAWideGap(t *testing.T) {
	const wide = 0.2
	eachProblem(t, 100, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		for _, name := range []string{"exact", "auto"} {
			r := solve(t, p, ellzero.Options{Method: name, Gap: wide})
			if r.Status == ellzero.Optimal {
				allowed := wide*math.Abs(r.Objective) + noise(p, r, want)
				if allowed == 0 { // every term is zero, and these problems' coefficients are about 1
					allowed = nearZeroGap
				}
				if r.Objective-r.Bound > allowed {
					t.Fatalf("%s left the gap open: %s", name, describe(r))
				}
				r.Status = ellzero.Feasible // all that it claims at the tests' own gap
			}
			checkClaims(t, p, r, want)
		}
	})
}

// At a twentieth of the usual effort, to keep the test quick.
func TestSearchNearlyAlwaysFindsTheOptimum(t *testing.T) {
	const mayMiss = 0.01
	var tried, missed atomic.Int64
	t.Cleanup(func() {
		if float64(missed.Load()) > mayMiss*float64(tried.Load()) {
			t.Errorf("missed %d optima of %d; -v lists them", missed.Load(), tried.Load())
		}
	})
	eachProblem(t, 100, func(t *testing.T, p *model.Problem) {
		r, want := solve(t, p, ellzero.Options{Method: "search", Effort: 0.05}), brute.Solve(p)
		checkClaims(t, p, r, want)
		if want.Feasible() {
			tried.Add(1)
		}
		if !reaches(p, r, want) {
			missed.Add(1)
			t.Logf("missed: got %s; the optimum is %.12g at %.6g", describe(r), want.Value, want.X)
		}
	})
}

func TestUnitsAndOrderChangeNothing(t *testing.T) {
	eachProblem(t, 40, func(t *testing.T, p *model.Problem) {
		rng := rand.New(rand.NewPCG(uint64(p.Dim), uint64(len(p.Rows))))
		changes := map[string]brute.Change{"order": {Order: rng.Perm(p.Dim)}}
		for _, factor := range []float64{1e-6, 1e6} {
			changes[fmt.Sprint("objective=", factor)] = brute.Change{Objective: factor}
			changes[fmt.Sprint("rows=", factor)] = brute.Change{Rows: slices.Repeat([]float64{factor}, len(p.Rows))}
			changes[fmt.Sprint("variables=", factor)] = brute.Change{Variables: slices.Repeat([]float64{factor}, p.Dim)}
		}
		want := brute.Solve(p)
		for _, name := range slices.Sorted(maps.Keys(changes)) {
			t.Run(name, func(t *testing.T) {
				change := changes[name]
				changed := change.Apply(p)
				checkSolved(t, changed, solve(t, changed, ellzero.Options{Gap: gap}), change.Optimum(want))
			})
		}
	})
}

func TestStartChangesNothing(t *testing.T) {
	eachProblem(t, 40, func(t *testing.T, p *model.Problem) {
		want := brute.Solve(p)
		for _, start := range [][]float64{want.X, make([]float64, p.Dim), slices.Repeat([]float64{-1e3}, p.Dim)} {
			p.Start = start
			for _, name := range []string{"exact", "auto"} {
				checkSolved(t, p, solve(t, p, ellzero.Options{Method: name, Gap: gap}), want)
			}
		}
	})
}
