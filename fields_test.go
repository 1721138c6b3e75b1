package ellzero_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/engine/interior"
	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// bait is a problem that every wrapper wants to restate: it has a switch with a big M,
// a fixed variable, a row of one variable and short decimals. Its optimum is (3, 2, 1, 1).
func bait() *model.Problem {
	below := math.Inf(-1)
	return &model.Problem{
		Dim: 4, Objective: &model.Quadratic{Diagonal: []float64{1, 1, 0, 0}, Linear: []float64{-3.1, -2.2, 0.1, 0.3}},
		Domains: []sets.Domain{sets.Between(0, 4), sets.Between(0, 4), sets.Between(0, 1), sets.Between(1, 1)},
		Integer: []bool{true, true, true, false},
		Rows: []model.Row{
			{Name: "sum", Coef: []float64{0.1, 0.1, 0, 0}, Lo: below, Hi: 0.65},
			{Name: "switch", Index: []int{1, 2}, Coef: []float64{1, -1000}, Lo: below},
			{Name: "single", Index: []int{0}, Coef: []float64{1}, Lo: below, Hi: 3},
		},
	}
}

var (
	jump = []model.Term{{Variable: 0, Pieces: []model.Piece{{Lo: 2.5, Hi: 4, Offset: 2}}}, {Variable: 3, Pieces: []model.Piece{{Lo: 1, Hi: 1, Offset: 0.125}}}}
	tail = &model.CVaR{Loss: mat.NewDense(2, 4, []float64{1, 0, 0, 0, 0, 1, 0, 0}), Confidence: 0.5}
)

// uses gives, for each field of a Problem and a Row, a use that changes the optimum of bait.
// It is nil for those that bait has, that state nothing, or that no method takes beside integers.
var uses = map[string]func(p *model.Problem){
	"Problem.Dim": nil, "Problem.Objective": nil, "Problem.Rows": nil, "Problem.Domains": nil, "Problem.Integer": nil,
	"Problem.Start": nil, "Problem.Names": nil, "Problem.Constraints": nil, "Problem.Set": nil,
	"Row.Name": nil, "Row.Index": nil, "Row.Coef": nil, "Row.Lo": nil, "Row.Hi": nil,

	"Problem.Penalty": func(p *model.Problem) { p.Penalty = sets.L1{Weights: []float64{1, 0, 0, 1}} },
	"Problem.Costs":   func(p *model.Problem) { p.Costs = []float64{0, 3, 0, 1} },
	"Problem.Terms":   func(p *model.Problem) { p.Terms = jump },
	"Problem.CVaR":    func(p *model.Problem) { p.CVaR = tail },
	"Problem.Limits":  func(p *model.Problem) { p.Limits = append(p.Limits, model.Limit{Index: []int{0, 1}, Max: 1}) },
	"Problem.Steps": func(p *model.Problem) {
		p.Integer[0], p.Steps = false, []model.Step{{Origin: 0.5, Size: 2}, {}, {}, {}}
	},
	"Problem.Caps": func(p *model.Problem) {
		p.Caps = []model.Cap{{Name: "worst", Of: tail, Max: 2.25}, {Name: "ball", Of: &model.Quadratic{Diagonal: []float64{2, 2, 0, 0}}, Max: 7}}
	},
	"Row.Abs": func(p *model.Problem) { p.Rows[2].Abs = &sets.L1{Weights: []float64{0, 0, 0, 1}} },
	"Row.Terms": func(p *model.Problem) {
		p.Rows[2].Terms = []model.Term{{Pieces: []model.Piece{{Lo: 1.5, Hi: 3.5, Offset: 2}, {Lo: 4, Hi: 4, Offset: -1}}}}
	},
}

var beyondPlain = []string{"Problem.Terms", "Problem.CVaR", "Problem.Steps", "Problem.Caps", "Row.Terms"}

// leastOnHalves returns the optimum of a variant of bait by trying every point.
func leastOnHalves(p *model.Problem) float64 {
	least := math.Inf(1)
	for k := range 9 * 5 * 2 {
		if value, err := p.Verify([]float64{float64(k%9) / 2, float64(k / 9 % 5), float64(k / 45), 1}); err == nil {
			least = min(least, value)
		}
	}
	return least
}

func TestNoWrapperDropsAField(t *testing.T) {
	for _, part := range []reflect.Type{reflect.TypeFor[model.Problem](), reflect.TypeFor[model.Row]()} {
		for i := range part.NumField() {
			name := part.Name() + "." + part.Field(i).Name
			use, listed := uses[name]
			if !listed {
				t.Errorf("%s is new: add a use of it", name)
			}
			if use != nil {
				t.Run(name, func(t *testing.T) { checkUse(t, use) })
			}
		}
	}
}

func checkUse(t *testing.T, use func(*model.Problem)) {
	for _, limits := range [][]model.Limit{nil, {{Max: 2, Groups: []int{0, 1, 1, 0}}}} {
		p := bait()
		p.Limits = limits
		without := leastOnHalves(p)
		use(p)
		want := leastOnHalves(p)
		if math.Abs(want-without) < 0.01 {
			t.Fatalf("the use changes nothing")
		}
		for _, name := range []string{"auto", "exact", "search"} {
			r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name, Threads: 1, Effort: 0.01})
			if err != nil {
				t.Fatal(err)
			}
			if r.X == nil || name != "search" && (r.Status != ellzero.Optimal || math.Abs(r.Objective-want) > 1e-9) || r.Bound > want+1e-9 {
				t.Errorf("%s with limits %v: %v at %v with bound %v, want %v", name, limits, r.Status, r.Objective, r.Bound, want)
			}
		}
	}
}

func TestConflictsBlameCapsAndKeepSteps(t *testing.T) {
	p := bait()
	for _, name := range []string{"Problem.Terms", "Problem.CVaR", "Problem.Steps", "Problem.Caps"} {
		uses[name](p)
	}
	p.Rows = append(p.Rows, model.Row{Name: "least", Terms: []model.Term{{Pieces: []model.Piece{{Lo: 1, Hi: 4, Slope: 1}}}}, Lo: 1, Hi: math.Inf(1)})
	r, err := ellzero.Solve(t.Context(), p, ellzero.Options{Threads: 1})
	if err != nil || r.Status != ellzero.Infeasible || !slices.Equal(r.Conflict, []string{"least", "worst"}) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestMethodsRefuseWhatTheyWouldIgnore(t *testing.T) {
	smooth := model.Func((&model.Quadratic{Diagonal: []float64{1, 1, 1, 1}}).Eval)
	for _, field := range beyondPlain {
		p := bait()
		uses[field](p)
		p.Objective, p.Integer, p.Limits = smooth, nil, []model.Limit{model.AtMost(3)}
		for _, name := range ellzero.Methods() {
			if _, err := ellzero.Solve(t.Context(), p, ellzero.Options{Method: name}); err == nil {
				t.Errorf("%s takes %s beside a callback", name, field)
			}
		}
	}
}

// The methods send these problems elsewhere first, so the parts are asked directly.
func TestPartsForPlainProblemsDeclineOthers(t *testing.T) {
	falling := func() *model.Problem {
		p := bait()
		p.Objective, p.Domains[3] = &model.Quadratic{Linear: []float64{0, 0, 0, -1}}, nil
		return p
	}
	for part, takes := range map[string]func(use func(*model.Problem)) bool{
		"Reduce":      on(bait, func(p *model.Problem) bool { return presolve.Reduce(p) != nil }),
		"Simplify":    on(bait, func(p *model.Problem) bool { return presolve.Simplify(p) != nil }),
		"miqp.Fits":   on(bait, func(p *model.Problem) bool { return miqp.Fits(p) == nil }),
		"linear":      on(falling, linear.Suits),
		"interior":    on(bait, func(p *model.Problem) bool { p.Integer = nil; return interior.Fits(p) }),
		"exact start": on(bait, func(p *model.Problem) bool { return new(proof.Budget).Feasible(p, []float64{0, 0, 0, 1}, nil) }),
		"ray": on(falling, func(p *model.Problem) bool {
			return new(proof.Budget).Falls(p, []float64{0, 0, 0, 1}, []float64{0, 0, 0, 1}, kernel.Team{})
		}),
	} {
		if !takes(func(*model.Problem) {}) {
			t.Errorf("%s declines the plain problem", part)
		}
		for _, field := range beyondPlain {
			if takes(uses[field]) {
				t.Errorf("%s takes %s", part, field)
			}
		}
	}
}

func on(problem func() *model.Problem, takes func(*model.Problem) bool) func(use func(*model.Problem)) bool {
	return func(use func(*model.Problem)) bool {
		p := problem()
		use(p)
		return takes(p)
	}
}
