package smooth

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// A block is a constraint G(x) ∈ C with its multipliers.
type block struct {
	model.Constraint
	// weight makes the entries of G into squared distances in z. Its entries
	// differ only if the projection on C takes each alone.
	weight  []float64
	y, next []float64 // the multipliers, and their update at the last point evaluated
	nearest []float64
}

func newBlock(c model.Constraint) block {
	return block{Constraint: c, weight: slices.Repeat([]float64{1}, c.Size),
		y: make([]float64, c.Size), next: make([]float64, c.Size), nearest: make([]float64, c.Size)}
}

// A lagrangian is, as a function of z = x/scale,
//
//	f(x) + Σ ½ρ·weight·dist²(G(x) + y/(ρ·weight), C).
type lagrangian struct {
	f        model.Objective // nil is zero
	blocks   []block
	rho      float64
	scale, x []float64 // scale holds powers of two, so bounds and kinks are met exactly
}

var errConstraint = fmt.Errorf("a constraint is %w", ErrNotFinite)

// original returns z as x, in a slice that the next call overwrites.
func (l *lagrangian) original(z []float64) []float64 {
	for j, v := range z {
		l.x[j] = v * l.scale[j]
	}
	return l.x
}

// Eval implements model.Objective.
func (l *lagrangian) Eval(z, grad []float64) (value float64, err error) {
	x := l.original(z)
	if l.f == nil {
		clear(grad)
	} else if value, err = Evaluate(l.f, x, grad); err != nil {
		return value, err
	}
	for i := range l.blocks {
		b := &l.blocks[i]
		term, err := b.penalty(x, l.rho)
		if err == nil && term > 0 {
			err = b.AddGradient(grad, x, b.next)
		}
		if err != nil {
			return value, err
		}
		value += term
	}
	for j := range grad {
		grad[j] *= l.scale[j]
	}
	return value, nil
}

// penalty returns the block's term of the Lagrangian and sets next.
func (b *block) penalty(x []float64, rho float64) (float64, error) {
	if err := b.Eval(b.next, x); err != nil {
		return 0, err
	}
	if !check.IsFinite(kernel.MaxAbs(b.next)) {
		return 0, errConstraint
	}
	for i, y := range b.y {
		b.next[i] += y / (rho * b.weight[i])
	}
	b.Set.Project(b.nearest, b.next)
	sum := 0.0
	for i, near := range b.nearest {
		excess := b.next[i] - near
		b.next[i] = rho * b.weight[i] * excess
		sum += b.next[i] * excess / 2
	}
	if !check.IsFinite(sum) {
		return 0, errProx
	}
	return sum, nil
}

// update takes the step in the multipliers. It returns the greatest distance in
// z from a constraint, or from the edge of one whose multiplier is not zero.
func (l *lagrangian) update(z []float64) (miss float64, err error) {
	x := l.original(z)
	for i := range l.blocks {
		b := &l.blocks[i]
		if _, err := b.penalty(x, l.rho); err != nil {
			return 0, err
		}
		for k, y := range b.next {
			miss = max(miss, math.Abs(y-b.y[k])/(l.rho*math.Sqrt(b.weight[k])))
		}
		copy(b.y, b.next)
	}
	return miss, nil
}

// distances returns l without its objective and multipliers.
func (l lagrangian) distances() lagrangian {
	l.f, l.rho, l.blocks = nil, 1, slices.Clone(l.blocks)
	for i := range l.blocks {
		l.blocks[i].y = nil
	}
	return l
}
