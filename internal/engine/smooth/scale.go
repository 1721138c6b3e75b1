package smooth

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/sets"
)

const (
	// maxProbed is the most variables, or entries of a constraint, that are measured one by one.
	maxProbed = 100
	// reach is how far above the typical entry of a constraint's gradient one may stand.
	reach = 8
)

// A gradientSize holds the sizes of the gradients of some entries of a block, which share a weight.
type gradientSize struct{ sizes, weight []float64 }

func (g gradientSize) setWeight() {
	weight := 1 / cmp.Or(kernel.Dot(g.sizes, g.sizes), 1)
	for i := range g.weight {
		g.weight[i] = weight
	}
}

// measure sets the scales of the variables, the weights of the blocks and z.
func (s *solver) measure(x []float64) error {
	s.scale = slices.Repeat([]float64{1}, len(x))
	rescale := s.lbfgs != nil && s.Set == nil && len(x) <= maxProbed
	var gradients []gradientSize // kept only if they set the scales, for they are dense
	err := s.gradientSizes(x, func(g gradientSize) {
		if rescale {
			gradients = append(gradients, gradientSize{slices.Clone(g.sizes), g.weight})
		} else {
			g.setWeight()
		}
	})
	if err != nil {
		return err
	}
	if rescale {
		diagonal, err := s.diagonal(x)
		if err != nil && !errors.Is(err, ErrNotFinite) {
			return err
		}
		if err == nil {
			s.equilibrate(diagonal, gradients)
		}
	}
	s.z = s.scaled(x)
	for _, g := range gradients {
		floats.Mul(g.sizes, s.scale)
		g.setWeight()
	}
	return s.gauge(x)
}

// diagonal returns the sizes of the second derivatives of f.
func (s *solver) diagonal(x []float64) ([]float64, error) {
	h := mat.NewSymDense(max(1, len(x)), nil)
	evaluations, err := Hessian(h, s.Objective, x, s.Lo, s.Hi, s.options.Stop)
	s.Evaluations += evaluations
	diagonal := make([]float64, len(x))
	for j := range diagonal {
		diagonal[j] = math.Abs(h.At(j, j))
	}
	return diagonal, err
}

// equilibrate gives each variable unit curvature, unless that would let it dwarf
// a constraint. One without curvature takes its scale from the constraints.
func (s *solver) equilibrate(diagonal []float64, gradients []gradientSize) {
	stiffness, entries := make([]float64, len(diagonal)), make([]float64, len(diagonal))
	for j, d := range diagonal {
		stiffness[j] = math.Sqrt(d)
	}
	usual := cmp.Or(order.MedianSize(stiffness), 1)
	for j := range s.scale {
		s.scale[j] = 1 / cmp.Or(stiffness[j], usual)
	}
	for range 3 {
		largest := make([]float64, len(diagonal))
		for _, g := range gradients {
			typical := cmp.Or(order.MedianSize(floats.MulTo(entries, g.sizes, s.scale)), 1)
			for j, a := range g.sizes {
				largest[j] = max(largest[j], a/typical)
			}
		}
		for j, a := range largest {
			if stiffness[j] > 0 {
				a = max(stiffness[j], a/reach)
			}
			s.scale[j] = 1 / cmp.Or(a, usual)
		}
	}
	for j, v := range s.scale {
		s.scale[j] = math.Ldexp(1, int(min(max(math.Round(math.Log2(v)), -100), 100)))
	}
}

// gradientSizes probes the Jacobians at x and, since one may vanish there, at a point beside it.
// The sizes last until visit returns.
func (s *solver) gradientSizes(x []float64, visit func(gradientSize)) error {
	sizes := make([]float64, len(x))
	rng, beside, grad := rand.New(rand.NewPCG(1, 1)), slices.Clone(x), make([]float64, len(x))
	unit := cmp.Or(order.MedianSize(x), 1)
	for j, v := range x {
		beside[j] += 0.1 * cmp.Or(v, unit) * rng.NormFloat64()
	}
	s.clamp(beside)
	for _, b := range s.blocks {
		group := b.Size
		if _, _, entrywise := Bounds(b.Set, b.Size); entrywise && b.Size <= maxProbed {
			group = 1
		}
		for from := 0; from < b.Size && !s.options.stopped(); from += group {
			clear(sizes)
			g := gradientSize{sizes, b.weight[from : from+group]}
			for _, at := range [][]float64{x, beside} {
				clear(b.next)
				clear(grad)
				for i := range group {
					b.next[from+i] = float64(2*rng.IntN(2)-1) / math.Sqrt(float64(group))
				}
				if err := b.AddGradient(grad, at, b.next); err != nil {
					return err
				}
				for j, a := range grad {
					if a = math.Abs(a); a > g.sizes[j] && a < math.Inf(1) {
						g.sizes[j] = a
					}
				}
			}
			visit(g)
		}
	}
	return nil
}

// gauge sets size, slope and curvature at x, the last by one secant. None is left zero.
func (s *solver) gauge(x []float64) error {
	n := len(x)
	grad, moved, change := make([]float64, n), slices.Clone(x), make([]float64, n)
	s.Evaluations += 2
	if _, err := Evaluate(s.Objective, x, grad); err != nil {
		return err
	}
	size := kernel.MaxAbs(s.z)
	for i := range s.blocks {
		b := s.blocks[i]
		b.y = nil
		term, err := b.penalty(x, 1)
		if err != nil {
			return err
		}
		size = max(size, math.Sqrt(2*term/float64(b.Size)))
	}
	s.size = cmp.Or(size, s.size, 1)
	for j := range moved {
		moved[j] -= math.Copysign(secantStep*s.size*s.scale[j], grad[j])
	}
	s.clamp(moved)
	_, err := Evaluate(s.Objective, moved, change)
	if err != nil && !errors.Is(err, ErrNotFinite) {
		return err
	}
	s.curvature = 0
	if err == nil {
		floats.Mul(floats.SubTo(change, change, grad), s.scale)
		s.curvature = kernel.MaxAbs(change) / (secantStep * s.size)
	}
	floats.Mul(grad, s.scale)
	s.slope = cmp.Or(max(kernel.MaxAbs(grad), 0.1*s.curvature*size), s.curvature, 1)
	s.curvature = max(s.curvature, leastCurvature*s.slope/s.size)
	return nil
}

// scaled returns x/scale, or nil for nil.
func (s *solver) scaled(x []float64) []float64 {
	if x == nil {
		return nil
	}
	return floats.DivTo(make([]float64, len(x)), x, s.scale)
}

func (s *solver) scaledL1(g *sets.L1) *sets.L1 {
	scaled := &sets.L1{Weights: slices.Clone(g.Weights), Center: make([]float64, len(s.scale))}
	floats.Mul(scaled.Weights, s.scale)
	copy(scaled.Center, s.scaled(g.Center))
	return scaled
}

// Bounds returns the ends of a set of the given size that bounds each entry alone, or false for any other.
func Bounds(set sets.Set, size int) (lo, hi []float64, ok bool) {
	switch set.(type) {
	case sets.Zero, *sets.Zero, sets.Orthant, *sets.Orthant, sets.Box, *sets.Box:
		lo, hi = slices.Repeat([]float64{math.Inf(-1)}, size), slices.Repeat([]float64{math.Inf(1)}, size)
		set.Project(lo, lo)
		set.Project(hi, hi)
		return lo, hi, true
	}
	return nil, nil, false
}
