package method

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// firstEntry is the problem of minimising x[0] ≥ 1, whatever x[1] is.
func firstEntry() *model.Problem {
	return &model.Problem{
		Dim: 2, Objective: &model.Quadratic{Linear: []float64{1, 0}},
		Domains: []sets.Domain{sets.Between(1, math.Inf(1)), nil},
	}
}

func TestRecordIgnoresThreadsAndOrder(t *testing.T) {
	const starts = 200
	draw := func(rng *rand.Rand) []float64 { return []float64{float64(rng.IntN(4)), rng.Float64()} }
	for _, threads := range []int{1, 2, 8} {
		run := NewRun(t.Context(), firstEntry(), Settings{Threads: threads, Starts: starts, Seed: 5})
		run.EachStart(1, func(start int, rng *rand.Rand, _ *Meter) Stop {
			x := draw(rng)
			run.Offer(x, &Residuals{Stationarity: x[1]})
			clear(x) // the run must have its own copy
			run.Count(Counts{1, 2, 3, 4, 5})
			run.Warnf("kind %d", 1-start%2)
			return Converged
		})
		want := []float64{1, 0}
		for start := range starts {
			if x := draw(run.Rand(start)); x[0] == 1 {
				want[1] = max(want[1], x[1])
			}
		}
		got := run.Record()
		if !slices.Equal(got.X, want) || got.Objective != 1 || got.Residuals.Stationarity != want[1] ||
			got.Counts != (Counts{starts, 2 * starts, 3 * starts, 4 * starts, 5 * starts}) ||
			!slices.Equal(got.Warnings, []string{"kind 0", "kind 1"}) {
			t.Errorf("%d threads: got %+v, want X = %v", threads, got, want)
		}
	}
}

func TestCancellationEndsTheStarts(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ran := 0
	NewRun(ctx, firstEntry(), Settings{Threads: 1}).EachStart(10, func(int, *rand.Rand, *Meter) Stop {
		ran++
		if ran == 3 {
			cancel()
		}
		return Converged
	})
	if ran != 3 {
		t.Errorf("%d starts ran, want 3", ran)
	}
}

// atLeast returns the bound on a constant objective.
func atLeast(v float64) proof.Bound {
	return new(proof.Dual).Prove(&proof.Program{Constant: v}, nil, nil, 0)
}

func TestSettledNeedsABoundWithinTheGap(t *testing.T) {
	run := NewRun(t.Context(), firstEntry(), Settings{Gap: 0.01})
	run.RaiseBound(atLeast(98))
	if run.Settled() {
		t.Error("settled without a point")
	}
	run.Offer([]float64{100, 0}, nil)
	if run.Settled() {
		t.Error("settled at a gap of 2%")
	}
	run.RaiseBound(atLeast(99.5))
	run.RaiseBound(atLeast(0))
	if !run.Settled() {
		t.Error("not settled at a gap of 0.5%")
	}
	for name, prove := range map[string]func(*Run){
		"infeasible": func(r *Run) { r.RaiseBound(proof.Vacuous()) },
		"unbounded":  func(r *Run) { r.OfferRay([]float64{0, 0}, []float64{-1, 0}) },
	} {
		run := NewRun(t.Context(), &model.Problem{Dim: 2, Objective: &model.Quadratic{Linear: []float64{1, 0}}}, Settings{})
		prove(run)
		if !run.Settled() {
			t.Errorf("not settled when %s", name)
		}
	}
}

func TestTraceIsThinnedAndEndsAtTheBest(t *testing.T) {
	events := 0
	run := NewRun(t.Context(), firstEntry(), Settings{Progress: func(Event) { events++ }})
	for v := 3 * maxTrace; v > 0; v-- {
		run.Offer([]float64{float64(v), 0}, nil)
	}
	trace := run.Record().Trace
	if events != 3*maxTrace || len(trace) > maxTrace || trace[0].Objective != 3*maxTrace || trace[len(trace)-1].Objective != 1 {
		t.Errorf("%d events left a trace of %d, from %v to %v", events, len(trace), trace[0], trace[len(trace)-1])
	}
}

func TestFailedCallbackIsAWarning(t *testing.T) {
	p := firstEntry()
	p.Objective = model.Func(func(_, _ []float64) (float64, error) { return 0, errors.New("broken") })
	run := NewRun(t.Context(), p, Settings{})
	if value := run.Offer([]float64{1, 0}, nil); !math.IsInf(value, 1) || len(run.Record().Warnings) != 1 {
		t.Errorf("got %v and %+v", value, run.Record())
	}
}
