package brute

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Change restates a problem in other units and another order. The factors
// are positive, and fields left at zero change nothing.
type Change struct {
	Objective float64   // multiplies the objective, and so the optimum
	Rows      []float64 // multiply the rows
	Variables []float64 // new variable j is Variables[j]·x[Order[j]]
	Order     []int
}

// Apply returns the restated copy of a problem that suits [Solve], without its Start and Names.
func (c Change) Apply(p *model.Problem) *model.Problem {
	c.complete(p.Dim)
	if c.Rows == nil {
		c.Rows = constant(len(p.Rows), 1)
	}
	n := p.Dim
	out := &model.Problem{Dim: n, Objective: c.quadratic(p.Objective.(*model.Quadratic)), Costs: c.vector(p.Costs, c.Objective, 0)}
	if g := penaltyOf(p); g != nil {
		out.Penalty = c.l1(g, c.Objective)
	}
	for r, row := range p.Rows {
		coef, factor := make([]float64, n), c.Rows[r]
		for i, a := range row.Coef {
			coef[row.Variable(i)] = a
		}
		out.Rows = append(out.Rows, model.Row{
			Name: row.Name, Coef: c.vector(coef, factor, -1), Abs: c.l1(row.Abs, factor), Lo: factor * row.Lo, Hi: factor * row.Hi,
		})
	}
	for _, l := range p.Limits {
		l.Index, l.Center = slices.Clone(l.Index), c.vector(l.Center, 1, 1)
		for i, j := range l.Index {
			l.Index[i] = slices.Index(c.Order, j)
		}
		if labels := l.Groups; labels != nil {
			l.Groups = make([]int, n)
			for j := range labels {
				l.Groups[j] = labels[c.Order[j]]
			}
		}
		out.Limits = append(out.Limits, l)
	}
	for j := range p.Domains {
		var d sets.Domain
		for _, in := range p.Domains[c.Order[j]] {
			d = append(d, sets.Interval{Lo: in.Lo * c.Variables[j], Hi: in.Hi * c.Variables[j]})
		}
		out.Domains = append(out.Domains, d)
	}
	return out
}

// Optimum restates the optimum of a problem to which the change is applied.
func (c Change) Optimum(o Optimum) Optimum {
	c.complete(len(o.X))
	return Optimum{c.vector(o.X, 1, 1), c.Objective * o.Value}
}

func (c *Change) complete(n int) {
	c.Objective = cmp.Or(c.Objective, 1)
	if c.Variables == nil {
		c.Variables = constant(n, 1)
	}
	for j := len(c.Order); j < n; j++ {
		c.Order = append(c.Order, j)
	}
}

// vector restates data whose unit is that of the variables to the given power.
func (c Change) vector(v []float64, factor, power float64) []float64 {
	if v == nil {
		return nil
	}
	return vector(len(v), func(j int) float64 { return factor * v[c.Order[j]] * math.Pow(c.Variables[j], power) })
}

func (c Change) l1(g *sets.L1, factor float64) *sets.L1 {
	if g == nil {
		return nil
	}
	return &sets.L1{Weights: c.vector(g.Weights, factor, -1), Center: c.vector(g.Center, 1, 1)}
}

func (c Change) quadratic(q *model.Quadratic) *model.Quadratic {
	n, root := len(c.Order), math.Sqrt(c.Objective)
	out := &model.Quadratic{
		Diagonal: c.vector(q.Diagonal, c.Objective, -2), Linear: c.vector(q.Linear, c.Objective, -1), Constant: c.Objective * q.Constant,
	}
	if q.Q != nil {
		dense := mat.NewSymDense(n, nil)
		for i := range n {
			for j, v := range c.vector(mat.Row(nil, c.Order[i], q.Q), c.Objective/c.Variables[i], -1) {
				dense.SetSym(i, j, v)
			}
		}
		out.Q = dense
	}
	if q.F != nil {
		f := mat.DenseCopyOf(q.F)
		for i := range f.RawMatrix().Rows {
			f.SetRow(i, c.vector(f.RawRowView(i), root, -1))
		}
		out.F = f
	}
	for _, t := range q.Target {
		out.Target = append(out.Target, root*t)
	}
	return out
}
