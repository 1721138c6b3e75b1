package grouped_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// selections have more groups than the usual families, and some have bounds, Q or a repeated column.
var selections = brute.Family{Name: "selection", Generate: func(rng *rand.Rand) *model.Problem {
	const n, rows = 11, 14
	f, q := mat.NewDense(rows, n, nil), &model.Quadratic{}
	f.Apply(func(int, int, float64) float64 { return float64(rng.IntN(9) - 4) }, f)
	if rng.IntN(5) == 0 {
		f.SetCol(3, mat.Col(nil, 7, f))
	}
	for range rows {
		q.Target = append(q.Target, float64(rng.IntN(21)-10))
	}
	q.F = f
	if rng.IntN(3) == 0 {
		var gram mat.SymDense
		gram.SymOuterK(1, f.T())
		linear := make([]float64, n)
		_, _ = q.Eval(make([]float64, n), linear)
		q = &model.Quadratic{Q: &gram, Linear: linear}
	}
	p := &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{{Index: rng.Perm(n)[rng.IntN(2):], Max: rng.IntN(4)}}}
	if rng.IntN(3) == 0 {
		p.Domains = make([]sets.Domain, n)
		for _, j := range rng.Perm(n)[:4] {
			p.Domains[j] = sets.Between(-float64(rng.IntN(2))/4, 0.5)
		}
	}
	return p
}}

func TestAgainstEnumeration(t *testing.T) {
	for _, family := range append([]brute.Family{selections, brute.IntegerQP}, brute.Families[:5]...) {
		const problems = 20
		found, feasible := 0, 0
		for seed := range problems {
			p := family.Grouped().Problem(seed)
			want := brute.Solve(p)
			slack := 0.0
			if want.Feasible() {
				feasible, slack = feasible+1, 1e-7*brute.Size(p, want.X)+1e-12
			}
			for name, effort := range map[string]float64{"auto": 1, "exact": 1, "search": 0.003} {
				r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name, Effort: effort, Gap: 1e-9, Threads: 1, SkipConflict: true})
				if err != nil {
					t.Fatalf("%s %d by %s: %v", family.Name, seed, name, err)
				}
				best := r.X != nil && math.Abs(r.Objective-want.Value) <= slack
				switch {
				case r.Bound > want.Value+slack || r.X != nil && r.Objective < want.Value-slack:
					t.Errorf("%s %d by %s: %v and bound %v, but the optimum is %v", family.Name, seed, name, r.Objective, r.Bound, want.Value)
				case name == "search":
					if best {
						found++
					}
				case want.Feasible() && (!best || r.Status != ellzero.Optimal), !want.Feasible() && r.Status != ellzero.Infeasible:
					t.Errorf("%s %d by %s: %s at %v (%s), want a proof of %v", family.Name, seed, name, r.Status, r.Objective, r.Stop, want.Value)
				}
			}
		}
		if 10*found < 9*feasible {
			t.Errorf("%s: the search found %d of %d optima", family.Name, found, feasible)
		}
	}
}

func TestTheTwoOraclesAgree(t *testing.T) {
	for seed := range 20 {
		p := brute.Family{Generate: brute.Linear}.Grouped().Problem(seed)
		a, b := brute.Solve(p).Value, math.Inf(1)
		if exact := brute.Exact(p).Value; exact != nil {
			b, _ = exact.Float64()
		}
		if a != b && !(math.Abs(a-b) <= 1e-8*(1+math.Abs(a))) {
			t.Errorf("seed %d: %v by faces and %v in fractions", seed, a, b)
		}
	}
}

func TestRefusals(t *testing.T) {
	q := &model.Quadratic{Diagonal: []float64{1, 1, 1}, Linear: []float64{1, 2, 3}}
	for _, c := range []struct {
		method    string
		objective model.Objective
		groups    []int
		want      string
	}{
		{"pd", q, []int{0, 0, 1}, "not groups"},
		{"auto", model.Func(q.Eval), []int{0, 0, 1}, "with a limit on groups it needs a quadratic objective"},
		{"auto", q, []int{0, 0}, "Groups"},
	} {
		p := &model.Problem{Dim: 3, Objective: c.objective, Limits: []model.Limit{{Max: 1, Groups: c.groups}}}
		if _, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: c.method}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.method, err, c.want)
		}
	}
}
