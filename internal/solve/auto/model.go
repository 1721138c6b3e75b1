package auto

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// model returns the problem near a point as one that miqp fits, in the variables
// of the window: the Hessian of the Lagrangian made positive definite, and the
// constraints linearised. The Set, and any penalty but an ℓ1 distance, are left
// to the polish. It returns nil if there is an error or the run is cancelled.
func (e *explorer) model(at *local, window []int) (*model.Problem, error) {
	source := *e.problem
	source.Set = nil
	if smooth.AsL1(source.Penalty) == nil {
		source.Penalty = nil
	}
	p, x, n := polish.Restrict(&source, window), order.Gather(at.X, window), len(window)
	grad, lo, hi := make([]float64, n), make([]float64, n), make([]float64, n)
	if _, err := smooth.Evaluate(p.Objective, x, grad); err != nil {
		return nil, err
	}
	for i := range x {
		hull := p.Domain(i).Hull()
		lo[i], hi[i] = hull.Lo, hull.Hi
	}
	h := mat.NewSymDense(n, nil)
	evaluations, err := smooth.Hessian(h, lagrangian(p, at.Constraints), x, lo, hi, e.run.Cancelled)
	e.charge(int64(evaluations)*smooth.Work(p.Objective, n)+int64(n*n*n), nil)
	if err != nil || !e.convexify(h, kernel.MaxAbs(grad)/cmp.Or(kernel.MaxAbs(x), 1)) {
		return nil, err
	}
	for i := range p.Constraints {
		var y []float64
		if i < len(at.Constraints) {
			y = at.Constraints[i]
		}
		rows, err := linearise(&p.Constraints[i], x, y)
		if err != nil {
			return nil, err
		}
		p.Rows = append(p.Rows, rows...)
	}
	for i := range grad {
		grad[i] -= kernel.Dot(mat.Row(nil, i, h), x)
	}
	p.Objective, p.Constraints, p.Start = &model.Quadratic{Q: h, Linear: grad}, nil, x
	if p.Validate() != nil { // a derivative is not finite
		return nil, smooth.ErrNotFinite
	}
	return p, nil
}

// lagrangian returns a function with the gradient of f + Σ y[i]ᵀG_i, and the value of f.
func lagrangian(p *model.Problem, y [][]float64) model.Objective {
	if len(p.Constraints) == 0 || len(y) == 0 {
		return p.Objective
	}
	return model.Func(func(x, grad []float64) (float64, error) {
		value, err := p.Objective.Eval(x, grad)
		for i := 0; i < len(p.Constraints) && err == nil; i++ {
			err = p.Constraints[i].AddGradient(grad, x, y[i])
		}
		return value, err
	})
}

// convexify adds to h about the least multiple of its own diagonal that makes it
// positive definite. fallback is a curvature to go by where there is none. Each
// trial costs a Cholesky factorisation (Nocedal and Wright, "Numerical Optimization").
func (e *explorer) convexify(h *mat.SymDense, fallback float64) bool {
	n := h.SymmetricDim()
	sizes, factor := make([]float64, n), kernel.NewMatrix(n, n)
	for i := range sizes {
		sizes[i] = math.Abs(h.At(i, i))
	}
	usual := cmp.Or(slices.Sorted(slices.Values(sizes))[n/2], fallback, 1)
	for shift := firstShift; shift < maxShift && check.IsFinite(usual) && !e.run.Cancelled(); shift = max(4*shift, min(100*shift, smallShift)) {
		for i := range n {
			mat.Row(factor.Row(i), i, h)
			factor.Row(i)[i] += shift / 2 * cmp.Or(sizes[i], usual)
		}
		if kernel.Cholesky(factor, 1) {
			for i := range n {
				h.SetSym(i, i, h.At(i, i)+shift*cmp.Or(sizes[i], usual))
			}
			return true
		}
	}
	return false
}

// maxLinearised is the most rows that one constraint becomes.
const maxLinearised = 100

// linearise returns G(x) + J(v − x) ∈ C as rows in v: one per entry if C bounds
// each alone, and otherwise the half-space that supports C along the multiplier y.
func linearise(c *model.Constraint, x, y []float64) ([]model.Row, error) {
	g := make([]float64, c.Size)
	if err := c.Eval(g, x); err != nil {
		return nil, err
	}
	along := func(direction []float64, lo, hi float64) (model.Row, error) {
		coef := make([]float64, len(x))
		err := c.AddGradient(coef, x, direction)
		shift := kernel.Dot(coef, x) - kernel.Dot(direction, g)
		return model.Row{Coef: coef, Lo: lo + shift, Hi: hi + shift}, err
	}
	lo, hi, entrywise := smooth.Bounds(c.Set, c.Size)
	if !entrywise || c.Size > maxLinearised {
		if kernel.MaxAbs(y) == 0 {
			return nil, nil
		}
		nearest := make([]float64, c.Size)
		c.Set.Project(nearest, g)
		row, err := along(y, math.Inf(-1), kernel.Dot(y, nearest))
		return []model.Row{row}, err
	}
	rows := make([]model.Row, c.Size)
	for i := range rows {
		unit := make([]float64, c.Size)
		unit[i] = 1
		var err error
		if rows[i], err = along(unit, lo[i], hi[i]); err != nil {
			return nil, err
		}
	}
	return rows, nil
}
