package method

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/ellzero/ellzero/model"
)

// Features is a set of the things that a problem may use and a method may lack.
type Features uint32

// The features. A new one joins none of the unions below: each method opts in.
const (
	Callback      Features = 1 << iota // an objective that is not a model.Quadratic
	Curvature                          // Q, F or Diagonal in one that is
	Penalty                            // Problem.Penalty
	Costs                              // Problem.Costs
	Constraints                        // Problem.Constraints
	Integers                           // Problem.Integer
	Set                                // Problem.Set
	AbsRows                            // Row.Abs
	NoLimit                            // no Limit at all
	SeveralLimits                      // more than one
	MinCount                           // Limit.Min
	Center                             // Limit.Center
	Groups                             // Limit.Groups
	Terms                              // Problem.Terms or Row.Terms
	Steps                              // Problem.Steps
	Caps                               // Problem.Caps
	Tail                               // Problem.CVaR

	AnyObjective = Callback | Curvature
	AnyLimits    = NoLimit | SeveralLimits | MinCount | Center
)

// basic marks a field that every method either honours or rules out in its Fits.
const basic Features = 0

// fields gives the feature that each field of the model stands for. A problem
// that uses a field which is missing here is refused by every method.
var fields = map[reflect.Type]map[string]Features{
	reflect.TypeFor[model.Problem](): {
		"Dim": basic, "Objective": basic, "Rows": basic, "Limits": basic, "Domains": basic, "Start": basic, "Names": basic,
		"Penalty": Penalty, "Costs": Costs, "Constraints": Constraints, "Integer": Integers, "Set": Set,
		"Terms": Terms, "Steps": Steps, "Caps": Caps, "CVaR": Tail,
	},
	reflect.TypeFor[model.Quadratic](): {
		"Target": basic, "Linear": basic, "Constant": basic,
		"Q": Curvature, "F": Curvature, "Diagonal": Curvature,
	},
	reflect.TypeFor[model.Row](): {
		"Name": basic, "Index": basic, "Coef": basic, "Lo": basic, "Hi": basic,
		"Abs": AbsRows, "Terms": Terms,
	},
	reflect.TypeFor[model.Limit](): {
		"Name": basic, "Index": basic, "Max": basic,
		"Min": MinCount, "Center": Center, "Groups": Groups,
	},
	reflect.TypeFor[model.Constraint](): {
		"Name": basic, "Size": basic, "Eval": basic, "AddGradient": basic, "Set": basic,
	},
}

// A Refusal says why a method lacks some features, in a clause such as "it
// needs a linear objective". An empty Clause stands for the usual one.
type Refusal struct {
	Of     Features
	Clause string
}

var usualRefusals = []Refusal{
	{Callback, "it needs a quadratic objective"},
	{Curvature, "it needs a linear objective"},
	{Penalty, "it takes no Penalty"},
	{Constraints, "it takes linear rows but no Constraints"},
	{AbsRows, "it takes only linear rows, without absolute values"},
	{Set, "it takes a limit and domains, not a general Set"},
	{NoLimit, "it needs a limit on the number of nonzeros"},
	{SeveralLimits, "it takes one limit on the number of nonzeros, not several"},
	{MinCount, "it takes no minimum number of nonzeros"},
	{Center, "it counts nonzeros, not changes from a center"},
	{Groups, "it counts single variables, not groups"},
	{Costs, "it takes a limit on the nonzeros, not a cost for each"},
	{Terms, "it takes no piecewise-affine Terms"},
	{Steps, "it takes no Steps"},
	{Caps, "it takes no Caps"},
	{Tail, "it takes no CVaR"},
}

// Check says why m cannot solve p, or returns nil. Of several reasons it gives
// the first among integers, m.Refusals, m.Fits and any other missing feature.
func (m *Method) Check(p *model.Problem) error {
	used, err := featuresOf(p)
	if err != nil {
		return err
	}
	missing := used &^ m.Supports
	if missing&Integers != 0 {
		return fmt.Errorf("it takes no integer variables, and %s is one", p.Name(slices.Index(p.Integer, true)))
	}
	for _, r := range m.Refusals {
		switch {
		case missing&r.Of == 0:
		case r.Clause == "":
			return usualRefusal(missing & r.Of)
		default:
			return errors.New(r.Clause)
		}
	}
	if m.Fits != nil {
		if err := m.Fits(p); err != nil {
			return err
		}
	}
	if missing != 0 {
		return usualRefusal(missing)
	}
	return nil
}

func usualRefusal(missing Features) error {
	for _, r := range usualRefusals {
		if missing&r.Of != 0 {
			return errors.New(r.Clause)
		}
	}
	return errors.New("it lacks a feature that the problem uses")
}

// Cover reports whether p uses no feature outside f.
func (f Features) Cover(p *model.Problem) bool {
	used, err := featuresOf(p)
	return err == nil && used&^f == 0
}

// featuresOf returns the features that p uses, or an error that names a field which has none.
func featuresOf(p *model.Problem) (Features, error) {
	var used Features
	switch n := len(p.Limits); {
	case n == 0:
		used = NoLimit
	case n > 1:
		used = SeveralLimits
	}
	lists := []any{[]model.Problem{*p}, p.Rows, p.Limits, p.Constraints}
	if q, ok := p.Objective.(*model.Quadratic); ok {
		lists = append(lists, []model.Quadratic{*q})
	} else {
		used |= Callback
	}
	for _, list := range lists {
		more, err := featuresIn(reflect.ValueOf(list))
		if err != nil {
			return 0, err
		}
		used |= more
	}
	return used, nil
}

// featuresIn is featuresOf for a slice of one of the model's structs.
func featuresIn(list reflect.Value) (Features, error) {
	var used Features
	part := list.Type().Elem()
	for i := range part.NumField() {
		name := part.Field(i).Name
		feature, known := fields[part][name]
		if known && feature == basic {
			continue
		}
		for k := range list.Len() {
			if !inUse(list.Index(k).Field(i)) {
				continue
			}
			if !known {
				return 0, fmt.Errorf("it does not support %s.%s", part.Name(), name)
			}
			used |= feature
			break
		}
	}
	return used, nil
}

// inUse reports whether a field says anything. A vector of zeros does not.
func inUse(field reflect.Value) bool {
	if field.Kind() != reflect.Slice {
		return !field.IsZero()
	}
	if field.CanInterface() {
		switch v := field.Interface().(type) {
		case []float64:
			return slices.ContainsFunc(v, func(a float64) bool { return a != 0 })
		case []bool:
			return slices.Contains(v, true)
		case []model.Step:
			return slices.ContainsFunc(v, func(s model.Step) bool { return s.Size != 0 })
		}
	}
	return field.Len() > 0
}
