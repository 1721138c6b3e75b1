package mps

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var endless = math.Inf(1)

func written(t *testing.T, m *Model, o WriteOptions) (text string, warnings []string) {
	t.Helper()
	var out bytes.Buffer
	warnings, err := m.Write(&out, o)
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), warnings
}

func rewritten(t *testing.T, m *Model, o WriteOptions) *Model {
	t.Helper()
	text, _ := written(t, m, o)
	back, err := Read(strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return back
}

// listWholeNumbers returns p with the domain of each integer, which must lie in
// [−9, 9], as a list of points.
func listWholeNumbers(p *model.Problem) *model.Problem {
	listed := *p
	listed.Integer, listed.Domains = nil, slices.Clone(p.Domains)
	for j, d := range p.Domains {
		if !p.IsInteger(j) {
			continue
		}
		listed.Domains[j] = nil
		for v := -9.0; v <= 9; v++ {
			if d.Contains(v) {
				listed.Domains[j] = append(listed.Domains[j], sets.Interval{Lo: v, Hi: v})
			}
		}
	}
	return &listed
}

// wholeFamily has integers, counted from centers inside their ranges.
var wholeFamily = brute.Family{Name: "whole", Generate: func(rng *rand.Rand) *model.Problem {
	p := brute.Linear(rng)
	p.Integer = make([]bool, p.Dim)
	count := model.Limit{Index: rng.Perm(p.Dim)[:2], Center: make([]float64, p.Dim), Min: rng.IntN(3), Max: 2}
	for _, j := range count.Index {
		p.Integer[j], count.Center[j] = true, float64(rng.IntN(5)-2)/2
		p.Domains[j] = sets.Domain{{Lo: -float64(rng.IntN(6)) / 2, Hi: float64(rng.IntN(3))}, {Lo: 2.5, Hi: 3}}
	}
	p.Limits = append(p.Limits, count)
	return p
}}

// openFamily is strictly convex, on domains whose outer pieces may have no end.
var openFamily = brute.Family{Name: "open", Generate: func(rng *rand.Rand) *model.Problem {
	p := brute.General(rng)
	p.Objective.(*model.Quadratic).Diagonal = slices.Repeat([]float64{0.3}, p.Dim)
	for j, d := range p.Domains {
		hull := d.Hull()
		if hull.Hi > 0 && rng.IntN(3) == 0 {
			p.Domains[j] = append(p.Domains[j], sets.Interval{Lo: hull.Hi, Hi: endless})
		}
		if hull.Lo < 0 && rng.IntN(3) == 0 {
			p.Domains[j] = append(p.Domains[j], sets.Interval{Lo: -endless, Hi: hull.Lo})
		}
	}
	return p
}}

func TestExportKeepsTheOptimum(t *testing.T) {
	for _, family := range append([]brute.Family{wholeFamily, openFamily, wholeFamily.Grouped(), openFamily.Grouped()}, brute.Families...) {
		if family.Name == "scaled" { // it would test the solver, not the model
			continue
		}
		t.Run(family.Name, func(t *testing.T) {
			for seed := range 60 {
				p := family.Problem(seed)
				want := brute.Solve(listWholeNumbers(p))
				back := rewritten(t, &Model{Problem: p}, WriteOptions{LP: seed%2 == 0})
				got, err := ellzero.Solve(t.Context(), listWholeNumbers(back.Problem), ellzero.Options{Method: "exact", Gap: 1e-8, SkipConflict: true, Threads: 1})
				if err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				if got.Status == ellzero.Unknown || (got.X != nil) != want.Feasible() || got.X != nil && math.Abs(got.Objective-want.Value) > 1e-6*(1+math.Abs(want.Value)) {
					t.Errorf("seed %d: %v at %v, want %v", seed, got.Status, got.Objective, want.Value)
				}
			}
		})
	}
}

func TestExportTakesBigMFromRows(t *testing.T) {
	p := &model.Problem{
		Dim: 3, Names: []string{"a", "b", "c"}, Objective: &model.Quadratic{Linear: []float64{1, 1, 1}},
		Domains: []sets.Domain{sets.Between(0, endless), sets.ZeroOr(sets.Interval{Lo: 0.5, Hi: 100}), nil},
		Rows: []model.Row{
			{Name: "stock", Index: []int{0, 1}, Coef: []float64{2, 4}, Lo: -endless, Hi: 12},
			{Name: "near", Abs: &sets.L1{Weights: []float64{0, 0, 2}, Center: []float64{0, 0, 1}}, Lo: -endless, Hi: 8},
		},
		Limits: []model.Limit{model.AtMost(2)},
	}
	text, warnings := written(t, &Model{Problem: p}, WriteOptions{LP: true})
	for _, row := range []string{
		"a_max: + 1 a - 6 a_on <= 0", "b_min: + 1 b - 0.5 b_on >= 0", "b_max: + 1 b - 3 b_on <= 0",
		"c_min: + 1 c + 3 c_on >= 0", "c_max: + 1 c - 5 c_on <= 0", "max_nonzeros: + 1 a_on + 1 b_on + 1 c_on <= 2",
	} {
		if !strings.Contains(text, row) {
			t.Errorf("no row %q in\n%s", row, text)
		}
	}
	if warnings != nil {
		t.Errorf("warnings %q", warnings)
	}
}

func TestImpliedBoundsRoundOutward(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	exact := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	for range 1000 {
		a, b := rng.NormFloat64(), rng.ExpFloat64()
		for got, want := range map[float64]*big.Rat{
			sumUp(a, b):      new(big.Rat).Add(exact(a), exact(b)),
			productUp(a, b):  new(big.Rat).Mul(exact(a), exact(b)),
			quotientUp(a, b): new(big.Rat).Quo(exact(a), exact(b)),
		} {
			if exact(got).Cmp(want) < 0 || exact(math.Nextafter(got, -endless)).Cmp(want) >= 0 {
				t.Fatalf("of %v and %v: %v is not the first number from %v", a, b, got, want)
			}
		}
	}
}

func TestExportWarns(t *testing.T) {
	for want, c := range map[string]struct{ cost, hi, scale float64 }{
		"scale of 1e7":   {2e-5, 1, 0},
		"scale of 1e8":   {2e-6, 1, 10},
		"big-M is 1e+07": {1, 1e7, 0},
		"SOS1":           {1, endless, 0},
	} {
		p := &model.Problem{
			Dim: 3, Objective: &model.Quadratic{Diagonal: []float64{c.cost, 0, 0}},
			Domains: slices.Repeat([]sets.Domain{sets.Between(0, c.hi)}, 3), Limits: []model.Limit{model.AtMost(2)},
		}
		if _, got := written(t, &Model{Problem: p}, WriteOptions{Scale: c.scale}); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("warnings %q, want one with %q", got, want)
		}
	}
}

func TestExportScalesTheWholeObjective(t *testing.T) {
	p := &model.Problem{
		Dim: 1, Objective: &model.Quadratic{F: mat.NewDense(1, 1, []float64{2}), Target: []float64{3}, Constant: 1},
		Penalty: sets.L1{Weights: []float64{1}}, Costs: []float64{0.25}, Domains: []sets.Domain{sets.Between(0, 9)},
	}
	text, _ := written(t, &Model{Problem: p, Maximize: true}, WriteOptions{LP: true, Scale: 100})
	for _, want := range []string{"multiplied by 100:", "Maximize\n objective: + 600 x(0) - 100 x(0)_up - 100 x(0)_down - 25 x(0)_on + [ - 400 x(0)^2 ] / 2 - 550\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestExportRefuses(t *testing.T) {
	linear := &model.Quadratic{Linear: []float64{1e300}}
	nothing := func(_, _ []float64) error { return nil }
	smooth := model.Constraint{Size: 1, Eval: nothing, AddGradient: func(_, _, _ []float64) error { return nil }, Set: sets.Zero{}}
	for want, c := range map[string]struct {
		problem *model.Problem
		scale   float64
	}{
		"is nil":        {nil, 1},
		"as a function": {&model.Problem{Dim: 1, Objective: model.Func(linear.Eval)}, 1},
		"Constraints":   {&model.Problem{Dim: 1, Objective: linear, Constraints: []model.Constraint{smooth}}, 1},
		"a Set":         {&model.Problem{Dim: 1, Objective: linear, Set: sets.Zero{}}, 1},
		"overflow":      {&model.Problem{Dim: 1, Objective: linear}, 1e10},
		"Scale is -1":   {&model.Problem{Dim: 1, Objective: linear}, -1},
	} {
		var out bytes.Buffer
		_, err := (&Model{Problem: c.problem}).Write(&out, WriteOptions{Scale: c.scale})
		if !strings.Contains(fmt.Sprint(err), want) || out.Len() > 0 {
			t.Errorf("error %v after %d bytes, want %q", err, out.Len(), want)
		}
	}
}
