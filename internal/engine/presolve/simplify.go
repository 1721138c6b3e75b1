package presolve

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Simplify returns a valid problem without its empty, singleton, forcing and
// redundant rows and its fixed variables, or nil if it finds nothing to do
// (Andersen and Andersen, "Presolving in linear programming"). It costs a few
// passes over the rows, and shares all that it does not change.
func Simplify(p *model.Problem) *Reduction {
	if len(p.Rows) == 0 || miqp.Form(p) != nil {
		return nil
	}
	r := &Reduction{Problem: tighten(p), dim: p.Dim}
	leaving := removable(r.Problem)
	if leaving == nil && r.Problem == p {
		return nil
	}
	for j := range p.Dim {
		if leaving == nil || !leaving[j] {
			r.kept = append(r.kept, j)
		}
	}
	if leaving != nil {
		r.fixed = make([]float64, p.Dim)
		for j, leaves := range leaving {
			if leaves {
				r.fixed[j] = r.Problem.Domain(j)[0].Lo
			}
		}
		r.Problem = restrict(substitute(r.Problem, leaving, r.fixed), r.kept)
	}
	return r
}

// removable marks the fixed variables that can leave without changing what a row
// or a limit means. It returns nil if they are not worth a copy of the problem.
func removable(p *model.Problem) []bool {
	q := p.Objective.(*model.Quadratic)
	coupled := q.Q != nil || q.F != nil
	leaving, x := make([]bool, p.Dim), make([]float64, p.Dim)
	for j, d := range p.Domains {
		if hull := d.Hull(); hull.Lo == hull.Hi {
			x[j] = hull.Lo
			leaving[j] = (x[j] == 0 || !coupled) && (isWhole(x[j]) || !p.IsInteger(j))
		}
	}
	if !slices.Contains(leaving, true) {
		return nil
	}
	keepKinked(leaving, x, cell.L1Penalty(p))
	for _, l := range listed(p.Limits, p.Dim) {
		for _, j := range l.Index {
			leaving[j] = leaving[j] && l.Min == 0 && x[j] == order.At(l.Center, j)
		}
	}
	for i := range p.Rows {
		keepKinked(leaving, x, p.Rows[i].Abs)
		keepRounded(leaving, x, &p.Rows[i])
	}
	if !slices.Contains(leaving, false) {
		leaving[0] = false // a problem has a variable
	}
	count := len(slices.DeleteFunc(slices.Clone(leaving), func(leaves bool) bool { return !leaves }))
	_, denseF := q.F.(*mat.Dense)
	if count == 0 || coupled && float64(count) < worthACopy*float64(p.Dim) || q.F != nil && !denseF {
		return nil
	}
	return leaving
}

// keepKinked keeps the variables for which g, which may be nil, is not zero at x.
func keepKinked(leaving []bool, x []float64, g *sets.L1) {
	if g == nil {
		return
	}
	for j, w := range g.Weights {
		leaving[j] = leaving[j] && (w == 0 || x[j] == order.At(g.Center, j))
	}
}

// keepRounded keeps the nonzero variables of r unless their terms can move to its sides.
func keepRounded(leaving []bool, x []float64, r *model.Row) {
	var moved tally
	for k, a := range r.Coef {
		if j := r.Variable(k); leaving[j] && a != 0 {
			moved.add(a, x[j])
		}
	}
	if moved.leaves(r) {
		return
	}
	for k, a := range r.Coef {
		if j := r.Variable(k); a != 0 && x[j] != 0 {
			leaving[j] = false
		}
	}
}

// substitute takes the leaving variables, whose values x holds, out of the rows
// and limits. Their part of the objective joins its constant, rounded down.
func substitute(p *model.Problem, leaving []bool, x []float64) *model.Problem {
	sub, q := *p, *p.Objective.(*model.Quadratic)
	constant := proof.Exact(q.Constant)
	for j, v := range x {
		if v != 0 {
			slope := proof.Exact(order.At(q.Diagonal, j)).Times(v).Times(0.5).Add(proof.Exact(order.At(q.Linear, j)))
			constant = constant.Add(slope.Times(v)).Add(proof.Exact(order.At(p.Costs, j)))
		}
	}
	q.Constant, sub.Objective = constant.Lo(), &q
	sub.Rows, sub.Limits = slices.Clone(p.Rows), nil
	for i := range sub.Rows {
		r := &sub.Rows[i]
		r.Coef = slices.Clone(r.Coef)
		for k, a := range r.Coef {
			if j := r.Variable(k); leaving[j] {
				r.Lo, r.Hi, r.Coef[k] = r.Lo-a*x[j], r.Hi-a*x[j], 0
			}
		}
	}
	for _, l := range listed(p.Limits, p.Dim) {
		l.Index = slices.DeleteFunc(slices.Clone(l.Index), func(j int) bool { return leaving[j] })
		if len(l.Index) > 0 {
			sub.Limits = append(sub.Limits, l)
		}
	}
	return &sub
}
