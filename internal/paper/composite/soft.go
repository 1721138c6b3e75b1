package composite

import (
	"cmp"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// rowConstraint states a linear row, divided by the size of its coefficients, as G(x) ∈ C.
func rowConstraint(row model.Row, size func(coef []float64) float64) model.Constraint {
	length := cmp.Or(size(row.Coef), 1)
	return model.Constraint{
		Size: 1,
		Eval: func(dst, x []float64) error {
			dst[0] = row.Value(x) / length
			return nil
		},
		AddGradient: func(dst, _, y []float64) error {
			addRow(dst, y[0]/length, &row)
			return nil
		},
		Set: interval{row.Lo / length, row.Hi / length},
	}
}

type interval sets.Interval

func (in interval) Project(dst, x []float64) { dst[0] = min(max(x[0], in.Lo), in.Hi) }

// absConstraint states a row with Abs as x ∈ C. The row is not smooth, but the
// squared distance to the convex set that it bounds is.
func absConstraint(row model.Row, dim int) model.Constraint {
	return model.Constraint{
		Size: dim,
		Eval: func(dst, x []float64) error {
			copy(dst, x)
			return nil
		},
		AddGradient: func(dst, _, y []float64) error {
			kernel.Axpy(1, y, dst)
			return nil
		},
		Set: &smooth.KinkedRow{Coef: dense(row, dim), Abs: row.Abs, Hi: row.Hi},
	}
}

// A Term is one constraint's part of the augmented Lagrangian. Its ρ is
// divided by slope², as if G had been scaled to a Jacobian of unit size.
type Term struct {
	model.Constraint
	slope      float64
	multiplier []float64 // μ
	shifted    []float64 // z = G(x) + μ/ρ
	pull       []float64 // ρ(z − Π(z)), which is also the next μ
}

// NewTerm returns the term of c for one goroutine, with multipliers of zero.
func NewTerm(c model.Constraint, slope float64) *Term {
	return &Term{c, slope, make([]float64, c.Size), make([]float64, c.Size), make([]float64, c.Size)}
}

// Add returns the term's value at x and adds its gradient to grad.
func (t *Term) Add(grad, x []float64, rho float64) (float64, error) {
	if err := t.Eval(t.shifted, x); err != nil {
		return 0, err
	}
	rho /= t.slope * t.slope
	kernel.Axpy(1/rho, t.multiplier, t.shifted)
	t.Set.Project(t.pull, t.shifted)
	for i, z := range t.shifted {
		t.pull[i] = rho * (z - t.pull[i])
	}
	value := (kernel.Dot(t.pull, t.pull) - kernel.Dot(t.multiplier, t.multiplier)) / (2 * rho)
	return value, t.AddGradient(grad, x, t.pull)
}

// Violation returns (G(x) − Π(z))/slope at the last x, which vanishes just when the
// constraint holds and μ is complementary to it. It overwrites z.
func (t *Term) Violation(rho float64) []float64 {
	kernel.Subtract(t.shifted, t.pull, t.multiplier)
	kernel.Scale(t.slope/rho, t.shifted)
	return t.shifted
}

// Update takes the first-order step in μ from the last x, and keeps μ within ±bound.
func (t *Term) Update(bound float64) {
	bound /= t.slope
	for i, pull := range t.pull {
		t.multiplier[i] = min(max(pull, -bound), bound)
	}
}

// Multipliers returns μ, which must not be changed.
func (t *Term) Multipliers() []float64 { return t.multiplier }
