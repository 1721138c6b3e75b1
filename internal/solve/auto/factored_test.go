package auto

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
)

func recordOf(t *testing.T, solve func(*method.Run) (method.Stop, error), p *model.Problem, s method.Settings) method.Record {
	t.Helper()
	run := method.NewRun(context.Background(), p, s)
	if _, err := (&method.Method{Solve: solve}).Run(run); err != nil {
		t.Fatal(err)
	}
	return run.Record()
}

// The path is taken by force, on problems that are small enough to enumerate.
func TestFactorModelsMatchBruteForce(t *testing.T) {
	for seed := range 24 {
		goal := []string{"variance", "return", "long-short", "tracking"}[seed%4]
		p := brute.FactorModel(rand.New(rand.NewPCG(uint64(seed), 1)), 10, 3, 2+seed%3, goal)
		want := brute.Solve(p).Value
		got := recordOf(t, solveFactored, p, method.Settings{Threads: 1, Effort: 1, Gap: 1e-6})
		if slack := 2e-6 * math.Abs(want); math.Abs(got.Objective-want) > slack || got.Bound > want+slack/1e3 || got.Bound < want-slack {
			t.Errorf("seed %d: objective %.10g and bound %.10g, want %.10g", seed, got.Objective, got.Bound, want)
		}
	}
}

func TestLargeFactorModelsGetASmallGapOnAnyThreads(t *testing.T) {
	for _, goal := range []string{"long-short", "tracking"} {
		p := brute.FactorModel(rand.New(rand.NewPCG(1, 2)), 1000, 20, 60, goal)
		if !isFactored(p) {
			t.Fatalf("%s is not taken for a factor model", goal)
		}
		one := recordOf(t, solve, p, method.Settings{Threads: 1, Effort: 0.03, Gap: 1e-4})
		if gap := (one.Objective - one.Bound) / one.Objective; !(gap >= 0 && gap < 0.02) {
			t.Errorf("%s: the gap is %g", goal, gap)
		}
		if two := recordOf(t, solve, p, method.Settings{Threads: 2, Effort: 0.03, Gap: 1e-4}); !slices.Equal(one.X, two.X) || one.Bound != two.Bound {
			t.Errorf("%s: the result depends on the threads", goal)
		}
	}
}

func TestLargeFactorModelWithClashingRulesIsRefuted(t *testing.T) {
	p := brute.FactorModel(rand.New(rand.NewPCG(1, 2)), 1000, 20, 60, "variance")
	p.Domains[0][1].Hi = 1.0 / 61 // which every asset shares
	if got := recordOf(t, solve, p, method.Settings{Threads: 1, Effort: 1}); !math.IsInf(got.Bound, 1) {
		t.Errorf("the bound is %g", got.Bound)
	}
}
