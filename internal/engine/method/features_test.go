package method

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// plain uses no feature, though it holds vectors of zeros.
func plain() *model.Problem {
	return &model.Problem{
		Dim: 2, Objective: &model.Quadratic{Linear: []float64{1, 2}, Diagonal: []float64{0, 0}},
		Costs: []float64{0, 0}, Integer: []bool{false, false},
		Rows:   []model.Row{{Coef: []float64{1, 1}, Hi: 1}, {Coef: []float64{1, 0}, Hi: 1}},
		Limits: []model.Limit{{Max: 1, Center: []float64{0, 0}}},
	}
}

func TestEachFeatureIsRefusedUnlessDeclared(t *testing.T) {
	if err := new(Method).Check(plain()); err != nil {
		t.Fatal(err)
	}
	clauses := map[string]bool{}
	for feature, use := range map[Features]func(*model.Problem){
		Callback:      func(p *model.Problem) { p.Objective = model.Func(p.Objective.Eval) },
		Curvature:     func(p *model.Problem) { p.Objective = &model.Quadratic{Diagonal: []float64{0, 1}} },
		Penalty:       func(p *model.Problem) { p.Penalty = sets.Box{} },
		Costs:         func(p *model.Problem) { p.Costs[1] = 1 },
		Constraints:   func(p *model.Problem) { p.Constraints = make([]model.Constraint, 1) },
		Integers:      func(p *model.Problem) { p.Integer[1] = true },
		Set:           func(p *model.Problem) { p.Set = sets.Orthant{} },
		AbsRows:       func(p *model.Problem) { p.Rows[1].Abs = new(sets.L1) },
		NoLimit:       func(p *model.Problem) { p.Limits = nil },
		SeveralLimits: func(p *model.Problem) { p.Limits = append(p.Limits, model.AtMost(2)) },
		MinCount:      func(p *model.Problem) { p.Limits[0].Min = 1 },
		Center:        func(p *model.Problem) { p.Limits[0].Center[1] = -1 },
		Groups:        func(p *model.Problem) { p.Limits[0].Groups = []int{0, 0} },
	} {
		p := plain()
		use(p)
		if err := (&Method{Supports: feature}).Check(p); err != nil || !feature.Cover(p) {
			t.Errorf("feature %b is declared, and refused: %v", feature, err)
		}
		err := (&Method{Supports: ^feature}).Check(p)
		if err == nil || clauses[err.Error()] || (^feature).Cover(p) {
			t.Errorf("feature %b is not declared: got %v, want a refusal of its own", feature, err)
		}
		clauses[fmt.Sprint(err)] = true
	}
}

// A field that the table forgets is what a new field of the model looks like.
func TestNewFieldIsRefusedByEveryMethod(t *testing.T) {
	p := plain()
	p.Start, p.Constraints = []float64{0, 1}, []model.Constraint{{Size: 1}}
	m := &Method{Supports: ^Features(0)}
	for part, name := range map[reflect.Type]string{
		reflect.TypeFor[model.Problem]():    "Start",
		reflect.TypeFor[model.Quadratic]():  "Linear",
		reflect.TypeFor[model.Row]():        "Hi",
		reflect.TypeFor[model.Limit]():      "Max",
		reflect.TypeFor[model.Constraint](): "Size",
	} {
		delete(fields[part], name)
		used, unused := m.Check(p), m.Check(&model.Problem{Dim: 1, Objective: new(model.Quadratic)})
		fields[part][name] = basic
		if want := "it does not support " + part.Name() + "." + name; fmt.Sprint(used) != want || unused != nil {
			t.Errorf("got %v in use and %v at zero, want %q and nil", used, unused, want)
		}
	}
}

func TestOrderOfRefusals(t *testing.T) {
	p := plain()
	p.Integer[0], p.Costs[0], p.Limits[0].Min, p.Set = true, 1, 1, sets.Orthant{}
	m := &Method{
		Refusals: []Refusal{{Costs | Penalty, "its own words"}, {Of: MinCount}},
		Fits:     func(*model.Problem) error { return errors.New("its shape") },
	}
	for _, step := range []struct {
		want string
		cure func()
	}{
		{"it takes no integer variables, and x[0] is one", func() { m.Supports |= Integers }},
		{"its own words", func() { m.Supports |= Costs }},
		{"it takes no minimum number of nonzeros", func() { m.Supports |= MinCount }},
		{"its shape", func() { m.Fits = nil }},
		{"it takes a limit and domains, not a general Set", func() { m.Supports |= Set }},
	} {
		if err := m.Check(p); fmt.Sprint(err) != step.want {
			t.Errorf("got %v, want %q", err, step.want)
		}
		step.cure()
	}
	if err := m.Check(p); err != nil {
		t.Error(err)
	}
}
