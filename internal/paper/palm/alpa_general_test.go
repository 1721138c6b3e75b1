package palm_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// bowl is Σ cosh(x − target), times height.
func bowl(height float64, target ...float64) model.Func {
	return func(x, grad []float64) (sum float64, _ error) {
		for j, v := range x {
			sum += height * math.Cosh(v-target[j])
			if grad != nil {
				grad[j] = height * math.Sinh(v-target[j])
			}
		}
		return sum, nil
	}
}

// sphere is scale·(‖x‖² − 2) ∈ set.
func sphere(scale float64, set sets.Set) []model.Constraint {
	return []model.Constraint{{
		Name: "sphere", Size: 1, Set: set,
		Eval:        func(dst, x []float64) error { dst[0] = scale * (floats.Dot(x, x) - 2); return nil },
		AddGradient: func(dst, x, y []float64) error { floats.AddScaled(dst, 2*scale*y[0], x); return nil },
	}}
}

var nonpositive = sets.Box{Hi: []float64{0}}

// cappedL1 is the nonconvex Σ min(|x|, 1).
type cappedL1 struct{}

func (cappedL1) Value(x []float64) (sum float64) {
	for _, v := range x {
		sum += min(math.Abs(v), 1)
	}
	return sum
}

func (cappedL1) Prox(dst, x []float64, step float64) {
	for j, v := range x {
		shrunk := math.Copysign(max(math.Abs(v)-step, 0), v)
		dst[j] = v
		if step*math.Abs(shrunk)+(shrunk-v)*(shrunk-v)/2 < step {
			dst[j] = shrunk
		}
	}
}

func twoOfFour() *model.Problem {
	return &model.Problem{Dim: 4, Objective: bowl(1, 3, 0.5, -3, -0.2), Limits: []model.Limit{model.AtMost(2)}}
}

func TestKnownOptima(t *testing.T) {
	all := func(v float64) []float64 { return slices.Repeat([]float64{v}, 4) }
	for name, c := range map[string]struct {
		constraints []model.Constraint
		penalty     sets.Proximal
		size        float64 // of the optimum's two entries
	}{
		"equality":             {sphere(1, sets.Zero{}), nil, 1},
		"steep equality":       {sphere(1e5, sets.Zero{}), nil, 1},
		"flat inequality":      {sphere(1e-3, nonpositive), nil, 1},
		"reverse inequality":   {sphere(1, sets.Orthant{}), nil, 3},
		"l1":                   {nil, sets.L1{Weights: all(2)}, 3 - math.Asinh(2)},
		"l1 on a sphere":       {sphere(1, sets.Zero{}), sets.L1{Weights: all(0.5)}, 1},
		"box":                  {nil, sets.Box{Lo: all(-2), Hi: all(2)}, 2},
		"ball":                 {nil, sets.Indicator{Set: sets.Ball{Radius: math.Sqrt(8)}}, 2},
		"nonconvex":            {nil, cappedL1{}, 3},
		"nonconvex in a shell": {sphere(1, sets.Box{Lo: []float64{1}, Hi: []float64{6}}), cappedL1{}, 2},
	} {
		p := twoOfFour()
		p.Constraints, p.Penalty = c.constraints, c.penalty
		got, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: "alpa"})
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != ellzero.Feasible || got.Stop != ellzero.StopConverged || got.Warnings != nil ||
			!floats.EqualApprox(got.X, []float64{c.size, 0, -c.size, 0}, 1e-6) {
			t.Errorf("%s: %s, %s at %v with %q; want entries of %v", name, got.Status, got.Stop, got.X, got.Warnings, c.size)
		}
	}
}

// The reference scans the circle of every pair of variables.
func TestSphereAgainstEnumeration(t *testing.T) {
	const n, trials, angles = 7, 12, 2000
	misses := 0
	for seed := range uint64(trials) {
		rng, target := rand.New(rand.NewPCG(seed, 3)), make([]float64, n)
		for j := range target {
			target[j] = rng.NormFloat64()
		}
		height := math.Pow(1e6, float64(seed%3)-1)
		p := &model.Problem{Dim: n, Objective: bowl(height, target...), Constraints: sphere(1, sets.Zero{}), Limits: []model.Limit{model.AtMost(2)}}
		want := math.Inf(1)
		for i := range n {
			for j := range i {
				x := make([]float64, n)
				for a := range angles {
					sin, cos := math.Sincos(2 * math.Pi * float64(a) / angles)
					x[i], x[j] = math.Sqrt2*sin, math.Sqrt2*cos
					value, _ := p.Objective.Eval(x, nil)
					want = min(want, value)
				}
			}
		}
		got, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: "alpa"})
		if err != nil || got.X == nil || got.Objective < want*(1-1e-5) {
			t.Fatalf("seed %d: got %+v and %v, want %v", seed, got, err, want)
		}
		if got.Objective > want*(1+1e-9) {
			misses++
		}
	}
	if misses > trials/4 {
		t.Errorf("missed the optimum in %d of %d", misses, trials)
	}
}

// A fault spoils a callback's results, or returns an error.
type fault func(results []float64) error

var faults = []struct {
	words string
	fault fault
}{
	{"failed: no licence", func([]float64) error { return errors.New("no licence") }},
	{"is not finite", func(v []float64) error { v[0] = math.NaN(); return nil }},
	{"is not finite", func(v []float64) error { v[0] = math.Inf(1); return nil }},
}

// hook passes the results of the named callback of p through f.
func hook(p *model.Problem, callback string, f fault) {
	objective, c := p.Objective, p.Constraints[0]
	switch callback {
	case "the objective":
		p.Objective = model.Func(func(x, grad []float64) (float64, error) {
			value, _ := objective.Eval(x, grad)
			results := []float64{value}
			err := f(results)
			return results[0], err
		})
	case "the gradient of the objective":
		p.Objective = model.Func(func(x, grad []float64) (float64, error) {
			value, _ := objective.Eval(x, grad)
			if grad == nil {
				return value, nil
			}
			return value, f(grad)
		})
	case "sphere":
		p.Constraints[0].Eval = func(dst, x []float64) error { return errors.Join(c.Eval(dst, x), f(dst)) }
	case "the gradient of sphere":
		p.Constraints[0].AddGradient = func(dst, x, y []float64) error { return errors.Join(c.AddGradient(dst, x, y), f(dst)) }
	}
}

// after solves a problem whose callback is passed through f from the given call on.
func after(ctx context.Context, t *testing.T, name, callback string, first int64, f fault) (r *ellzero.Result, calls int64) {
	t.Helper()
	p := twoOfFour()
	p.Constraints, p.Start = sphere(1, nonpositive), []float64{0, 1, 0, 0}
	var count atomic.Int64
	hook(p, callback, func(results []float64) error {
		if count.Add(1) < first {
			return nil
		}
		return f(results)
	})
	if name == "ppalm" {
		p.Constraints = nil
	}
	r, err := ellzero.Solve(ctx, p, ellzero.Options{Method: name, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r, count.Load()
}

func TestFailingCallbacks(t *testing.T) {
	for _, name := range []string{"alpa", "ppalm", "sca", "sca-exp"} {
		for _, callback := range []string{"the objective", "the gradient of the objective", "sphere", "the gradient of sphere"} {
			if name == "ppalm" && strings.Contains(callback, "sphere") {
				continue
			}
			_, total := after(t.Context(), t, name, callback, math.MaxInt64, nil)
			for _, f := range faults {
				want := callback + " " + f.words
				if strings.HasPrefix(f.words, "failed") { // one call gives the objective and its gradient
					want = strings.Replace(want, "gradient of the ", "", 1)
				}
				for _, first := range []int64{1, 10, total / 3, total / 2} {
					got, _ := after(t.Context(), t, name, callback, first, f.fault)
					if got.Stop != ellzero.StopFailed || !strings.Contains(fmt.Sprint(got.Warnings), want) || first > 1 && got.X == nil {
						t.Errorf("%s, %s from call %d: %s at %v with %q", name, want, first, got.Stop, got.X, got.Warnings)
					}
				}
			}
		}
	}
}

func TestCancellationLeavesFewCalls(t *testing.T) {
	for _, name := range []string{"alpa", "ppalm", "sca"} {
		_, total := after(t.Context(), t, name, "the objective", math.MaxInt64, nil)
		for first := int64(10); first < total; first *= 2 {
			ctx, cancel := context.WithCancel(t.Context())
			got, calls := after(ctx, t, name, "the objective", first, func([]float64) error { cancel(); return nil })
			if got.Stop != ellzero.StopInterrupted || got.X == nil || got.Warnings != nil || calls > first+500 {
				t.Errorf("%s, cancelled at call %d of %d: %s at %v with %q", name, first, calls, got.Stop, got.X, got.Warnings)
			}
		}
	}
}

type brokenProx struct{ cappedL1 }

func (brokenProx) Prox(dst, _ []float64, _ float64) { dst[0] = math.NaN() }

// brokenValue is NaN once the first entry is large.
type brokenValue struct{ cappedL1 }

func (b brokenValue) Value(x []float64) float64 { return b.cappedL1.Value(x) + 0*math.Sqrt(2-x[0]) }

func TestWallsAndBrokenProximalMaps(t *testing.T) {
	for want, change := range map[string]func(*model.Problem){
		"the Prox of the penalty is not finite":  func(p *model.Problem) { p.Penalty = brokenProx{} },
		"the Value of the penalty is not finite": func(p *model.Problem) { p.Penalty = brokenValue{} },
		"the objective is not finite": func(p *model.Problem) {
			f := p.Objective
			p.Objective = model.Func(func(x, grad []float64) (float64, error) {
				value, err := f.Eval(x, grad)
				return value + 0*math.Sqrt(2-x[0]), err
			})
		},
	} {
		p := twoOfFour()
		change(p)
		got, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: "alpa"})
		if err != nil || got.Stop != ellzero.StopFailed || got.X == nil || !slices.Contains(got.Warnings, want) {
			t.Errorf("got %+v and %v, want %q", got, err, want)
		}
	}
}
