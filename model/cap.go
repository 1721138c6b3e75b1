package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A Cap requires Of(x) ≤ Max. Of is a convex *Quadratic or a *CVaR. Unlike a
// Constraint, a cap keeps the bound and the proof of optimality.
type Cap struct {
	Name string
	Of   Objective
	Max  float64
}

// CapName returns the name of cap i, or else "cap i".
func (p *Problem) CapName(i int) string { return label(p.Caps[i].Name, "cap", i) }

func (c *Cap) validate(dim int) error {
	if !check.IsFinite(c.Max) {
		return fmt.Errorf("the Max is %v: give a finite number, or leave the cap out", c.Max)
	}
	if check.IsNil(c.Of) {
		return errors.New("it has no Of: give a *Quadratic or a *CVaR")
	}
	switch f := c.Of.(type) {
	case *Quadratic:
		return f.validate(dim)
	case *CVaR:
		return f.validate(dim)
	}
	return fmt.Errorf("its Of is a %T: give a *Quadratic or a *CVaR, or state the rule as a Constraint", c.Of)
}

// verifyCaps allows each cap a part of its own terms at x, so its units do not matter.
func (p *Problem) verifyCaps(x []float64) error {
	for i, c := range p.Caps {
		value, err := c.Of.Eval(x, nil)
		if err != nil {
			return within(p.CapName(i), err)
		}
		if excess := value - c.Max; !check.IsFinite(value) || excess > 0 && excess > c.allowance(x) {
			return &Violation{p.CapName(i), excess}
		}
	}
	return nil
}

func (c *Cap) allowance(x []float64) float64 {
	allowed := decimalRoundOff * math.Abs(c.Max)
	switch f := c.Of.(type) {
	case *Quadratic:
		allowed += f.allowance(x)
	case *CVaR:
		allowed += f.allowance(x)
	}
	return allowed
}

// allowance is Tolerance times each part but the Constant, which may be large and
// is exact. A form that vanishes at x is still allowed the round-off within it.
func (q *Quadratic) allowance(x []float64) float64 {
	support := supportOf(x)
	parts := math.Abs(q.evalMatrix(x, nil, support)) + q.evalFactor(x, nil, support)
	spread := 0.0 // its square bounds |x|ᵀ|Q||x|, as Q is semidefinite
	for _, j := range support {
		if q.Diagonal != nil {
			parts += q.Diagonal[j] * x[j] * x[j] / 2
		}
		if q.Linear != nil {
			parts += math.Abs(q.Linear[j] * x[j])
		}
		if q.Q != nil {
			spread += math.Sqrt(math.Abs(q.Q.At(j, j))) * math.Abs(x[j])
		}
	}
	allowed := Tolerance*parts + decimalRoundOff*(math.Abs(q.Constant)+spread*spread)
	if q.F != nil {
		rows, _ := q.F.Dims()
		for i := range rows {
			residual := Tolerance * rowSize(q.F, i, x, support)
			allowed += residual * residual / 2
		}
	}
	return allowed
}

// allowance is what the scenarios of the tail would be allowed as rows.
func (c *CVaR) allowance(x []float64) (allowed float64) {
	support := supportOf(x)
	for s, weight := range c.weights(c.losses(x)) {
		if weight > 0 {
			allowed += weight * (Tolerance*rowSize(c.Loss, s, x, support) + decimalRoundOff*math.Abs(order.At(c.Shift, s)))
		}
	}
	return allowed
}
