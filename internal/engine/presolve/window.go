package presolve

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// Window returns p, which has miqp's form, in the variables free, ascending, with the others held
// at the feasible point x, which is its start. Its objective differs by a constant.
// Its sides are rounded, so it serves to find points and proves nothing about p.
func Window(p *model.Problem, x []float64, free []int) *model.Problem {
	outside, inside := slices.Clone(x), make([]bool, p.Dim)
	for _, j := range free {
		outside[j], inside[j] = 0, true
	}
	q, gradient := *p.Objective.(*model.Quadratic), make([]float64, p.Dim)
	_, _ = q.Eval(outside, gradient) // a Quadratic never fails
	q.Linear, q.Target, q.Constant = gradient, nil, 0
	sub := *p
	sub.Objective, sub.Start, sub.Rows, sub.Limits = &q, x, nil, nil
	for i := range p.Rows {
		if row := rowWithin(&p.Rows[i], x, inside); row.Coef != nil || row.Abs != nil {
			sub.Rows = append(sub.Rows, row)
		}
	}
	for _, l := range listed(p.Limits, p.Dim) {
		all := l.Count(x)
		if l.Index = slices.DeleteFunc(slices.Clone(l.Index), func(j int) bool { return !inside[j] }); len(l.Index) > 0 {
			held := all - l.Count(x)
			l.Min, l.Max = max(l.Min-held, 0), min(l.Max-held, len(l.Index))
			sub.Limits = append(sub.Limits, l)
		}
	}
	return restrict(&sub, free)
}

// rowWithin returns the part of r in the variables inside, with the room that x leaves it.
func rowWithin(r *model.Row, x []float64, inside []bool) model.Row {
	part := model.Row{Name: r.Name, Abs: r.Abs}
	now := 0.0
	for k, a := range r.Coef {
		if j := r.Variable(k); inside[j] && a != 0 {
			part.Index, part.Coef, now = append(part.Index, j), append(part.Coef, a), now+a*x[j]
		}
	}
	if part.Coef == nil && r.Abs == nil {
		return part
	}
	if r.Abs != nil {
		for j, w := range r.Abs.Weights {
			if inside[j] {
				now += w * math.Abs(x[j]-order.At(r.Abs.Center, j))
			}
		}
	}
	part.Lo, part.Hi = now, now
	if r.Lo < r.Hi {
		value := r.Value(x)
		part.Lo, part.Hi = now-max(value-r.Lo, 0), now+max(r.Hi-value, 0)
	}
	return part
}
