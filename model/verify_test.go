package model_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func blank(dim int) *model.Problem { return &model.Problem{Dim: dim, Objective: &model.Quadratic{}} }

// Whole numbers make every rule exact, so it can be restated in integers.
func TestVerifyAgainstIntegerArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	small := func() int { return rng.IntN(5) - 2 }
	outcomes := map[string]int{}
	for range 5000 {
		a, b, c, center, coef, lo := small(), small(), small(), small(), small(), small()
		scale := math.Pow(10, float64(6*small()))
		p := &model.Problem{
			Dim:       3,
			Objective: &model.Quadratic{Linear: []float64{1, 2, 3}},
			Penalty:   sets.L1{Weights: []float64{0, 5, 0}},
			Costs:     []float64{0, 0, 7},
			Domains:   []sets.Domain{sets.ZeroOr(sets.Interval{Lo: -2, Hi: -1}, sets.Interval{Lo: 2, Hi: 2}), nil, nil},
			Limits:    []model.Limit{{Index: []int{2, 1}, Center: []float64{0, float64(center), 0}, Max: 1}},
			Rows: []model.Row{
				{Index: []int{2, 0}, Coef: []float64{scale * float64(coef), scale}, Lo: scale * float64(lo), Hi: 3 * scale},
				{Name: "turnover", Abs: &sets.L1{Weights: []float64{scale, scale, 0}}, Lo: math.Inf(-1), Hi: 3 * scale},
			},
		}
		want, value := "", a+2*b+3*c+5*max(b, -b)+7*min(c*c, 1)
		switch {
		case a == 1:
			want = "the domain of x[0]"
		case b != center && c != 0:
			want = "limit 0"
		case coef*c+a < lo || coef*c+a > 3:
			want = "row 0"
		case max(a, -a)+max(b, -b) > 3:
			want = "turnover"
		}
		got, err := p.Verify([]float64{float64(a), float64(b), float64(c)})
		violation := new(model.Violation)
		errors.As(err, &violation)
		if violation.Rule != want || want == "" && got != float64(value) {
			t.Fatalf("at %d %d %d: got %v, %v; want %d, %q", a, b, c, got, err, value, want)
		}
		outcomes[want]++
	}
	if len(outcomes) != 5 {
		t.Errorf("not every outcome was met: %v", outcomes)
	}
}

func TestRowToleranceIgnoresScale(t *testing.T) {
	for _, scale := range []float64{1e-9, 1, 1e9} {
		p := blank(2)
		p.Rows = []model.Row{{Coef: []float64{scale, scale}, Lo: scale, Hi: scale}}
		for miss, feasible := range map[float64]bool{1e-10: true, -1e-10: true, 1e-8: false, -1e-8: false} {
			if _, err := p.Verify([]float64{0.5, 0.5 + miss}); (err == nil) != feasible {
				t.Errorf("scale %g, miss %g: got %v", scale, miss, err)
			}
		}
	}
}

func TestVerifyTellsViolationsFromFailures(t *testing.T) {
	constraint := func(g float64, err error) []model.Constraint {
		return []model.Constraint{{Size: 1, Set: sets.Sparse{}, Eval: func(dst, _ []float64) error { dst[0] = g; return err }}}
	}
	objective := func(value float64, err error) model.Func {
		return func(_, _ []float64) (float64, error) { return value, err }
	}
	broken := errors.New("broken")
	for name, c := range map[string]struct {
		change    func(*model.Problem)
		violation bool
	}{
		"set":               {func(p *model.Problem) { p.Set = sets.Sparse{} }, true},
		"penalty":           {func(p *model.Problem) { p.Penalty = sets.Sparse{} }, true},
		"minimum":           {func(p *model.Problem) { p.Limits = []model.Limit{{Min: 2, Max: 2}} }, true},
		"constraint":        {func(p *model.Problem) { p.Constraints = constraint(1, nil) }, true},
		"NaN constraint":    {func(p *model.Problem) { p.Constraints = constraint(math.NaN(), nil) }, false},
		"broken constraint": {func(p *model.Problem) { p.Constraints = constraint(0, broken) }, false},
		"NaN objective":     {func(p *model.Problem) { p.Objective = objective(math.NaN(), nil) }, false},
		"broken objective":  {func(p *model.Problem) { p.Objective = objective(0, broken) }, false},
		"length":            {func(p *model.Problem) { p.Dim = 3 }, false},
	} {
		p := blank(2)
		c.change(p)
		_, err := p.Verify([]float64{1, 0})
		if violation := new(model.Violation); err == nil || errors.As(err, &violation) != c.violation {
			t.Errorf("%s: got %v", name, err)
		}
	}
	for _, v := range []float64{math.NaN(), math.Inf(1)} {
		if _, err := blank(1).Verify([]float64{v}); err == nil {
			t.Errorf("x = %v passed", v)
		}
	}
}

func TestNoConstantLetsAVariableThrough(t *testing.T) {
	for _, big := range []float64{1e3, 1e6, 1e9 + 0.5, 1e12, 1e12 + 0.25} {
		for name, c := range map[string]struct {
			row         model.Row
			z1, z2, end float64 // end is the most that x may be
		}{
			"off":          {model.Row{Coef: []float64{1, -big, 0}}, 0, 0, 0},
			"cancelling":   {model.Row{Coef: []float64{1, -big, big}}, 1, 1, 0},
			"complemented": {model.Row{Coef: []float64{1, big, 0}, Hi: big + 2}, 1, 0, 2},
			"absolute":     {model.Row{Coef: []float64{0, -big, 0}, Abs: &sets.L1{Weights: []float64{1, 0, 0}}}, 0, 0, 0},
		} {
			for _, integer := range []bool{true, false} {
				p, points := blank(3), sets.ZeroOr(sets.Interval{Lo: 1, Hi: 1})
				c.row.Lo = math.Inf(-1)
				p.Rows, p.Domains = []model.Row{c.row}, []sets.Domain{nil, points, points}
				if integer {
					p.Domains, p.Integer = nil, []bool{false, true, true}
				}
				for over, feasible := range map[float64]bool{0: true, 1e-8: false, 0.5: false} {
					if _, err := p.Verify([]float64{c.end + over, c.z1, c.z2}); (err == nil) != feasible {
						t.Errorf("%s, M = %g, x over by %g: got %v", name, big, over, err)
					}
				}
			}
		}
	}
}

func TestDecimalsOfWholeNumbersAddUp(t *testing.T) {
	p := blank(2)
	p.Integer = []bool{true, true}
	for n, total := range map[float64]float64{1: 0.3, 1e11 + 1: 30000000000.3} {
		p.Rows = []model.Row{{Coef: []float64{0.1, 0.2}, Lo: total, Hi: total}}
		for extra, feasible := range map[float64]bool{0: true, 1: false} {
			if _, err := p.Verify([]float64{n + extra, n}); (err == nil) != feasible {
				t.Errorf("%g and %g more: got %v", n, extra, err)
			}
		}
	}
}

func TestOnlyDustInASideIsReadAsZero(t *testing.T) {
	p := blank(3)
	for side, feasible := range map[float64]bool{3e-14: true, -3e-14: true, 1e-10: false} {
		p.Rows = []model.Row{{Coef: []float64{1, -1e12, 0}, Lo: side, Hi: side}}
		if _, err := p.Verify([]float64{0, 0, 1}); (err == nil) != feasible {
			t.Errorf("side %g: got %v", side, err)
		}
	}
}
