package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/sets"
)

// Validate returns an error if p is malformed: a wrong length, a NaN, a
// missing function. A problem that is merely infeasible is valid.
func (p *Problem) Validate() error {
	switch {
	case p == nil:
		return errors.New("the problem is nil")
	case p.Dim < 1:
		return fmt.Errorf("the Dim is %d: give the number of variables", p.Dim)
	case check.IsNil(p.Objective):
		return errors.New("the problem has no Objective: give a *Quadratic or a Func")
	}
	if err := check.First(
		check.Length("Names", p.Names, p.Dim),
		check.Length("Domains", p.Domains, p.Dim),
		check.Length("Integer", p.Integer, p.Dim),
		check.Length("Steps", p.Steps, p.Dim),
		validateTerms(p.Terms, p.Dim),
		check.NonNegative("Costs", p.Costs, p.Dim),
		check.Finite("Start", p.Start, p.Dim),
		within("Penalty", checkPart(p.Penalty, p.Dim)),
		within("Set", checkPart(p.Set, p.Dim)),
	); err != nil {
		return err
	}
	if err := validateObjective(p.Objective, p.Dim); err != nil {
		return within("Objective", err)
	}
	if p.CVaR != nil {
		if err := p.CVaR.validate(p.Dim); err != nil {
			return within("CVaR", err)
		}
	}
	for j, d := range p.Domains {
		if err := d.Validate(); err != nil {
			return within("the domain of "+p.Name(j), err)
		}
	}
	for j := range p.Steps {
		if err := p.validateStep(j); err != nil {
			return within("the step of "+p.Name(j), err)
		}
	}
	return p.validateRules()
}

// validateObjective checks the kinds of objective that are data rather than code.
func validateObjective(f Objective, dim int) error {
	switch f := f.(type) {
	case *Quadratic:
		return f.validate(dim)
	case *CVaR:
		return errors.New("a CVaR is not smooth: give it as Problem.CVaR, beside an Objective such as &Quadratic{}")
	}
	return nil
}

func (p *Problem) validateRules() error {
	for i := range p.Rows {
		if err := p.Rows[i].validate(p.Dim); err != nil {
			return within(p.RowName(i), err)
		}
	}
	for i := range p.Caps {
		if err := p.Caps[i].validate(p.Dim); err != nil {
			return within(p.CapName(i), err)
		}
	}
	for i := range p.Constraints {
		if err := p.Constraints[i].validate(); err != nil {
			return within(p.constraintName(i), err)
		}
	}
	for i := range p.Limits {
		if err := p.Limits[i].validate(p); err != nil {
			return within(p.LimitName(i), err)
		}
	}
	return nil
}

// RowName returns the name of row i, or else "row i".
func (p *Problem) RowName(i int) string { return label(p.Rows[i].Name, "row", i) }

// LimitName returns the name of limit i, or else "limit i".
func (p *Problem) LimitName(i int) string { return label(p.Limits[i].Name, "limit", i) }

func (p *Problem) constraintName(i int) string { return label(p.Constraints[i].Name, "constraint", i) }

func label(name, kind string, i int) string {
	if name != "" {
		return name
	}
	return fmt.Sprintf("%s %d", kind, i)
}

func within(part string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", part, err)
}

// checkPart lets a set or proximal function check itself, if it can.
func checkPart(part any, dim int) error {
	if part != nil && check.IsNil(part) {
		return errors.New("it holds a nil pointer: leave the field unset")
	}
	if c, ok := part.(sets.Checker); ok {
		return c.Check(dim)
	}
	return nil
}

func (r *Row) validate(dim int) error {
	if err := sets.Between(r.Lo, r.Hi).Validate(); err != nil {
		return err
	}
	if r.Abs != nil {
		if !math.IsInf(r.Lo, -1) {
			return errors.New("a row with Abs is convex only from above: set Lo to math.Inf(-1)")
		}
		if err := r.Abs.Check(dim); err != nil {
			return within("Abs", err)
		}
	}
	if err := validateTerms(r.Terms, dim); err != nil {
		return err
	}
	if r.Index == nil {
		return check.Finite("Coef", r.Coef, dim)
	}
	return check.First(
		check.Length("Index", r.Index, len(r.Coef)),
		check.Index("Index", r.Index, dim),
		check.Finite("Coef", r.Coef, len(r.Index)))
}

func (c *Constraint) validate() error {
	switch {
	case c.Size < 1:
		return fmt.Errorf("the Size is %d: give the length of G(x)", c.Size)
	case c.Eval == nil || c.AddGradient == nil || c.Set == nil:
		return errors.New("give all of Eval, AddGradient and Set")
	}
	return within("Set", checkPart(c.Set, c.Size))
}

func (l *Limit) validate(p *Problem) error {
	if l.Min < 0 || l.Max < l.Min {
		return fmt.Errorf("the Min is %d and the Max is %d: give 0 ≤ Min ≤ Max (Unlimited for no maximum)", l.Min, l.Max)
	}
	err := check.First(check.Index("Index", l.Index, p.Dim), check.Finite("Center", l.Center, p.Dim), check.Length("Groups", l.Groups, p.Dim))
	if err != nil || l.Min == 0 {
		return err
	}
	for _, j := range order.OrAll(l.Index, p.Dim) {
		center, touches := order.At(l.Center, j), len(p.Domain(j)) == 0
		for _, in := range p.Domain(j) {
			touches = touches || in.Lo < in.Hi && in.Lo <= center && center <= in.Hi
		}
		if touches && !p.IsInteger(j) && p.Step(j).Size == 0 {
			return fmt.Errorf("%s can come arbitrarily near %g, so Min means nothing: leave a gap in its domain", p.Name(j), center)
		}
	}
	return nil
}
