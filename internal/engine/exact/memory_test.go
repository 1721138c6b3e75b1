package exact

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func TestShrinkingFormsNoLargeMatrix(t *testing.T) {
	p := &model.Problem{
		Dim:       3,
		Objective: &model.Quadratic{F: mat.NewDense(3, 3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}), Target: []float64{1, 2, 3}},
		Limits:    []model.Limit{model.AtMost(1)},
	}
	// The root fixes the second padding and cannot drop the first.
	p = brute.Pad(p, miqp.MaxDense, sets.Between(0, math.Inf(1)))
	p = brute.Pad(p, miqp.MaxDense, sets.ZeroOr(sets.Interval{Lo: 1, Hi: 2}))
	run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-6})
	run.Offer(make([]float64, p.Dim), nil)
	for tree := New(run, miqp.Compile(p, kernel.Team{Threads: 1})); !run.Settled() && !tree.Done(); tree.Step() {
		if slices.ContainsFunc(tree.regions, func(g *region) bool { return g.p.Dim() > miqp.MaxDense && g.p.H.HasDense() }) {
			t.Fatal("a region holds a matrix of more than MaxDense rows")
		}
	}
	if best := run.Record(); !run.Settled() || math.Abs(best.Objective-2.5) > 1e-9 {
		t.Errorf("objective %v and bound %v, want 2.5", best.Objective, best.Bound)
	}
}

func TestAFullRowCacheIsAMemoryLimit(t *testing.T) {
	p := brute.Pad(brute.Deep.Problem(0), miqp.MaxDense, sets.Between(0, math.Inf(1)))
	tree := New(method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-6}), miqp.Compile(p, kernel.Team{Threads: 1}))
	tree.Step()
	tree.regions[0].cache.held.Store(maxCached)
	if !tree.Done() || tree.Obstacle() != method.Memory {
		t.Errorf("done is %v, and the obstacle %q", tree.Done(), tree.Obstacle())
	}
}

// levelEntries counts the entries that testMinors writes to its levels.
func levelEntries(candidates, left int) float64 {
	sum := 0.0
	for rest := candidates - 1; left > 3 && rest >= left-1; rest-- {
		sum += float64(rest*(rest+1)/2) + levelEntries(rest, left-1)
	}
	return sum
}

func TestEnumerationWorkCoversTheLevels(t *testing.T) {
	for _, c := range [][2]int{{100, 4}, {20, 10}, {40, 36}, {150, 148}, {400, 399}} {
		if got, least := enumerationWork(c[0], 0, c[1]), levelEntries(c[0], c[1]); got < least {
			t.Errorf("%d places for %d candidates: estimated %.3g, and the levels alone take %.3g", c[1], c[0], got, least)
		}
	}
}
