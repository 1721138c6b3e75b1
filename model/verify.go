package model

import (
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/sets"
)

// A Violation says which rule a point breaks.
type Violation struct {
	Rule   string
	Amount float64 // in the rule's own units
}

func (v *Violation) Error() string { return fmt.Sprintf("%s is violated by %.3g", v.Rule, v.Amount) }

// Verify checks x against the valid problem p as stated, with no help from any
// solver, and returns its objective. The error is a *Violation if x is
// infeasible; any other comes from a callback or from a value that is not finite.
func (p *Problem) Verify(x []float64) (_ float64, err error) {
	defer memory.Recover(&err)
	if len(x) != p.Dim {
		return 0, fmt.Errorf("x has %d entries: give %d", len(x), p.Dim)
	}
	for _, verify := range []func([]float64) error{p.verifyEntries, p.verifyLimits, p.verifyRows, p.verifyCaps, p.verifySets} {
		if err := verify(x); err != nil {
			return 0, err
		}
	}
	value, err := p.Objective.Eval(x, nil)
	if err != nil {
		return 0, within("the objective", err)
	}
	if !check.IsFinite(value) {
		return 0, fmt.Errorf("the objective is %v", value)
	}
	if p.Penalty != nil {
		penalty := p.Penalty.Value(x)
		if !check.IsFinite(penalty) {
			return 0, &Violation{"the domain of the penalty", penalty}
		}
		value += penalty
	}
	for j, cost := range p.Costs {
		if x[j] != 0 {
			value += cost
		}
	}
	return p.addTermsAndTail(value, x)
}

func (p *Problem) addTermsAndTail(value float64, x []float64) (float64, error) {
	value += sumTerms(p.Terms, x)
	if p.CVaR != nil {
		tail, err := p.CVaR.Eval(x, nil)
		if err != nil {
			return 0, within("the CVaR", err)
		}
		value += tail
	}
	if !check.IsFinite(value) {
		return 0, fmt.Errorf("the objective is %v", value)
	}
	return value, nil
}

func (p *Problem) verifyEntries(x []float64) error {
	if p.Domains == nil && p.Integer == nil && p.Steps == nil && check.IsFinite(kernel.MaxAbs(x)) {
		return nil
	}
	for j, v := range x {
		if nearest := p.Domain(j).Nearest(v); nearest != v || !check.IsFinite(v) {
			return &Violation{"the domain of " + p.Name(j), math.Abs(v - nearest)}
		}
		if whole := math.Round(v); whole != v && p.IsInteger(j) {
			return &Violation{"the integrality of " + p.Name(j), math.Abs(v - whole)}
		}
		if p.Steps != nil && !p.onStep(j, v) {
			return &Violation{"the step of " + p.Name(j), math.Abs(v - p.Steps[j].Nearest(v))}
		}
	}
	return nil
}

func (p *Problem) verifyLimits(x []float64) error {
	for i := range p.Limits {
		l := &p.Limits[i]
		if count := l.Count(x); count < l.Min || count > l.Max {
			return &Violation{p.LimitName(i), float64(max(l.Min-count, count-l.Max))}
		}
	}
	return nil
}

func (p *Problem) verifySets(x []float64) error {
	for i, c := range p.Constraints {
		g := make([]float64, c.Size)
		if err := c.Eval(g, x); err != nil {
			return within(p.constraintName(i), err)
		}
		if err := check.Finite("G(x)", g, c.Size); err != nil {
			return within(p.constraintName(i), err)
		}
		if err := verifyMember(p.constraintName(i), c.Set, g); err != nil {
			return err
		}
	}
	if p.Set == nil {
		return nil
	}
	return verifyMember("the set", p.Set, x)
}

func verifyMember(rule string, set sets.Set, v []float64) error {
	nearest := make([]float64, len(v))
	set.Project(nearest, v)
	kernel.Axpy(-1, v, nearest)
	if distance := kernel.MaxAbs(nearest); !(distance <= Tolerance*max(1, kernel.MaxAbs(v))) {
		return &Violation{rule, distance}
	}
	return nil
}
