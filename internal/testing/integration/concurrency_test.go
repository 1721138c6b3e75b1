package integration

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/countdown"
	"github.com/ellzero/ellzero/model"
)

// eachSmallCall runs test on every method of every workload, at a small size.
func eachSmallCall(t *testing.T, test func(*testing.T, call, ellzero.Options)) {
	for _, w := range workloads(200) {
		if slices.Contains([]string{"dense1200", "2500x1260", "10000x1260", "correlation2000"}, w.name) {
			continue // it differs from another only in size
		}
		run := w.build(t)
		for _, name := range w.methods {
			t.Run(w.name+"/"+name, func(t *testing.T) { test(t, run, ellzero.Options{Method: name, Effort: 0.01, Starts: 2, Threads: 2}) })
		}
	}
}

func TestWorkloadsCoverEveryMethod(t *testing.T) {
	for _, name := range ellzero.Methods() {
		if !slices.ContainsFunc(workloads(1), func(w workload) bool { return slices.Contains(w.methods, name) }) {
			t.Errorf("no workload runs %s", name)
		}
	}
}

func TestConcurrentCallsGiveTheSequentialAnswer(t *testing.T) {
	eachSmallCall(t, func(t *testing.T, run call, o ellzero.Options) {
		var (
			answers [4][]float64
			errs    [4]error
			callers sync.WaitGroup
		)
		for i := range answers { // first, so that they race for anything computed on first use
			callers.Go(func() { answers[i], errs[i] = run(t.Context(), o) })
		}
		callers.Wait()
		want, err := run(t.Context(), o)
		if err := errors.Join(append(errs[:], err)...); err != nil || len(want) == 0 {
			t.Fatalf("got %v, %v", want, err)
		}
		for _, got := range answers {
			if !slices.Equal(got, want) {
				t.Errorf("got %v beside others, and %v alone", got, want)
			}
		}
	})
}

func TestNoGoroutineOutlivesACall(t *testing.T) {
	eachSmallCall(t, func(t *testing.T, run call, o ellzero.Options) {
		for _, polls := range []int64{0, 3, 30, 300, math.MaxInt64} {
			ctx := countdown.New(t.Context(), polls)
			pprof.Do(t.Context(), pprof.Labels("call", t.Name()), func(context.Context) {
				if _, err := run(ctx, o); err != nil {
					t.Error(err)
				}
			})
			checkNoneLabelled(t)
		}
	})
}

// checkNoneLabelled fails if a goroutine that has inherited the test's label is
// still in the library. One that has just signalled its end is past that.
func checkNoneLabelled(t *testing.T) {
	var profile strings.Builder
	if err := pprof.Lookup("goroutine").WriteTo(&profile, 1); err != nil {
		t.Fatal(err)
	}
	for stack := range strings.SplitSeq(profile.String(), "\n\n") {
		if _, frames, ours := strings.Cut(stack, fmt.Sprintf("%q}", t.Name())); ours && strings.Contains(frames, "ellzero/") {
			t.Errorf("a goroutine is left:\n%s", stack)
		}
	}
}

func TestAPanicInACallbackReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, name := range ellzero.Methods() {
		p := minimumVariance(12, 20, 3, false)
		var left atomic.Int64
		fail := func() {
			if left.Add(-1) < 0 {
				panic(t)
			}
		}
		o, q := ellzero.Options{Method: name, Starts: 8, Threads: 4}, p.Objective
		switch name {
		case "dpa", "npg":
			p = onSimplex(12, 3)
			fallthrough
		case "exact", "search":
			o.Progress = func(ellzero.Progress) { fail() }
		default:
			left.Store(40) // past the set-up, which is on the caller's goroutine
			p.Objective = model.Func(func(x, grad []float64) (float64, error) { fail(); return q.Eval(x, grad) })
		}
		t.Run(name, func(sub *testing.T) {
			defer checkNoneLabelled(sub)
			defer func() {
				if cause := recover(); cause != t {
					sub.Errorf("recovered %v, want the callback's own value", cause)
				}
			}()
			pprof.Do(sub.Context(), pprof.Labels("call", sub.Name()), func(ctx context.Context) {
				_, err := ellzero.Solve(ctx, p, o)
				sub.Log(err)
			})
		})
	}
}

// The matrices here are large enough for their products and factors to be abandoned.
func TestAbandonedWorkClaimsNothingFalse(t *testing.T) {
	p := minimumVariance(800, 900, 2, true)
	q, least := p.Objective.(*model.Quadratic).Q, math.Inf(1)
	for i := range p.Dim {
		for j := range i {
			a, b, c := q.At(i, i), q.At(j, j), q.At(i, j)
			w := min(max((b-c)/(a+b-2*c), 0), 1)
			least = min(least, (a*w*w+2*c*w*(1-w)+b*(1-w)*(1-w))/2)
		}
	}
	for _, name := range []string{"auto", "exact"} {
		for polls := int64(0); polls < 5000; polls += 400 {
			ctx := countdown.New(t.Context(), polls)
			r, err := ellzero.Solve(ctx, p, ellzero.Options{Method: name, Effort: 0.01})
			if err != nil {
				t.Fatal(err)
			}
			if r.Bound > least*(1+1e-9) || r.Status == ellzero.Infeasible || r.Status == ellzero.Unbounded || r.Warnings != nil {
				t.Errorf("%s after %d polls: %s, %v; the optimum is %v", name, polls, describe(r), r.Warnings, least)
			}
		}
	}
}
