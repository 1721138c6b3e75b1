package sca

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// signedParts is a subproblem in variables z that make its count row linear, so that
// zeros are bounds and are met exactly. A variable that may take either sign has
// a positive and a negative part, and one that is fixed at zero has none.
type signedParts struct {
	problem *smooth.Problem
	dim     int
	of      []int // the variable of which each z is a part, ascending
}

func newSignedParts(p *model.Problem, sub subproblem) *signedParts {
	s := &signedParts{problem: new(smooth.Problem), dim: p.Dim}
	q := s.problem
	add := func(j int, lo, hi float64) { s.of, q.Lo, q.Hi = append(s.of, j), append(q.Lo, lo), append(q.Hi, hi) }
	for j, in := range sub.bounds {
		switch {
		case sub.row != nil && sub.row.abs[j] > 0 && in.Lo < 0 && in.Hi > 0:
			add(j, 0, in.Hi)
			add(j, in.Lo, 0)
		case in != sets.Interval{} || j == 0: // z is never empty
			add(j, in.Lo, in.Hi)
		}
	}
	offset := 0.0
	if penalty := smooth.AsL1(p.Penalty); penalty != nil {
		q.Penalty, offset = s.distance(penalty)
	}
	q.Objective = s.objective(p.Objective, offset)
	for _, c := range p.Constraints {
		q.Constraints = append(q.Constraints, s.constraint(c))
	}
	for i := range p.Rows {
		q.Rows = append(q.Rows, s.row(&p.Rows[i]))
	}
	if sub.row != nil {
		q.Rows = append(q.Rows, s.count(sub.row))
	}
	return s
}

// point returns the x that z stands for.
func (s *signedParts) point(z []float64) []float64 {
	x := make([]float64, s.dim)
	for i, j := range s.of {
		x[j] += z[i]
	}
	return x
}

// lift returns the z within the bounds that is nearest to standing for x.
func (s *signedParts) lift(x []float64) []float64 {
	z := order.Gather(x, s.of)
	for i, v := range z {
		z[i] = min(max(v, s.problem.Lo[i]), s.problem.Hi[i])
	}
	return z
}

func (s *signedParts) objective(f model.Objective, offset float64) model.Func {
	full := make([]float64, s.dim)
	return func(z, grad []float64) (float64, error) {
		if grad == nil {
			value, err := f.Eval(s.point(z), nil)
			return value + offset, err
		}
		value, err := f.Eval(s.point(z), full)
		for i, j := range s.of {
			grad[i] = full[j]
		}
		return value + offset, err
	}
}

func (s *signedParts) constraint(c model.Constraint) model.Constraint {
	part, full := c, make([]float64, s.dim)
	part.Eval = func(dst, z []float64) error { return c.Eval(dst, s.point(z)) }
	part.AddGradient = func(dst, z, y []float64) error {
		clear(full)
		err := c.AddGradient(full, s.point(z), y)
		for i, j := range s.of {
			dst[i] += full[j]
		}
		return err
	}
	return part
}

func (s *signedParts) row(row *model.Row) model.Row {
	part := model.Row{Lo: row.Lo, Hi: row.Hi}
	if row.Index == nil && len(row.Coef) > 0 {
		part.Coef = order.Gather(row.Coef, s.of)
	} else {
		part.Index = []int{}
	}
	for k, j := range row.Index {
		for i, _ := slices.BinarySearch(s.of, j); i < len(s.of) && s.of[i] == j; i++ {
			part.Index, part.Coef = append(part.Index, i), append(part.Coef, row.Coef[k])
		}
	}
	if row.Abs != nil {
		abs, rest := s.distance(row.Abs)
		part.Abs, part.Hi = abs, row.Hi-rest
	}
	return part
}

// distance returns part and rest with part(z) + rest = abs(x) where no variable has
// two nonzero parts. Elsewhere it is more, so no minimiser gains by having them.
func (s *signedParts) distance(abs *sets.L1) (part *sets.L1, rest float64) {
	part = &sets.L1{Weights: order.Gather(abs.Weights, s.of), Center: make([]float64, len(s.of))}
	rest = abs.Value(make([]float64, s.dim))
	for i, j := range s.of {
		part.Center[i] = center(abs, j)
		rest -= abs.Weights[j] * math.Abs(part.Center[i])
	}
	return part, rest
}

func (s *signedParts) count(row *countRow) model.Row {
	coef := order.Gather(row.linear, s.of)
	for i, j := range s.of {
		if s.problem.Lo[i] < 0 {
			coef[i] -= row.abs[j]
		} else {
			coef[i] += row.abs[j]
		}
	}
	return model.Row{Coef: coef, Lo: math.Inf(-1), Hi: row.most}
}
