package sca

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A reduction is a problem with some variables fixed at zero and taken out. The
// objective keeps its value.
type reduction struct {
	problem *model.Problem
	kept    []int // the original variable of each of the problem's
	place   []int // the inverse of kept; −1 for a variable taken out
}

// reduce takes the dropped variables, which are not all, out of a quadratic problem.
func reduce(p *model.Problem, dropped []int) *reduction {
	r := &reduction{place: make([]int, p.Dim)}
	for _, j := range dropped {
		r.place[j] = -1
	}
	for j, at := range r.place {
		if at == 0 {
			r.place[j], r.kept = len(r.kept), append(r.kept, j)
		}
	}
	objective := r.quadratic(p.Objective.(*model.Quadratic))
	r.problem = &model.Problem{
		Dim: len(r.kept), Objective: objective, Domains: order.Gather(p.Domains, r.kept),
		Limits: []model.Limit{r.limit(p.Limits[0])},
	}
	if penalty := smooth.AsL1(p.Penalty); penalty != nil {
		g, rest := r.distance(penalty)
		r.problem.Penalty = g
		objective.Constant += rest
	}
	for i := range p.Rows {
		r.problem.Rows = append(r.problem.Rows, r.row(&p.Rows[i]))
	}
	return r
}

// expand returns x in the original variables, or nil for nil.
func (r *reduction) expand(x []float64) []float64 {
	if x == nil {
		return nil
	}
	full := make([]float64, len(r.place))
	for i, j := range r.kept {
		full[j] = x[i]
	}
	return full
}

func (r *reduction) quadratic(q *model.Quadratic) *model.Quadratic {
	part := &model.Quadratic{Target: q.Target, Diagonal: order.Gather(q.Diagonal, r.kept), Linear: order.Gather(q.Linear, r.kept), Constant: q.Constant}
	if q.Q != nil {
		dense := mat.NewSymDense(len(r.kept), nil)
		dense.SubsetSym(q.Q, r.kept)
		part.Q = dense
	}
	if q.F != nil {
		rows, _ := q.F.Dims()
		factor := mat.NewDense(rows, len(r.kept), nil)
		for i := range rows {
			for at, j := range r.kept {
				factor.Set(i, at, q.F.At(i, j))
			}
		}
		part.F = factor
	}
	return part
}

func (r *reduction) limit(l model.Limit) model.Limit {
	part := model.Limit{Name: l.Name, Max: l.Max}
	if l.Index != nil {
		part.Index = []int{}
	}
	for _, j := range l.Index {
		if r.place[j] >= 0 {
			part.Index = append(part.Index, r.place[j])
		}
	}
	return part
}

func (r *reduction) row(row *model.Row) model.Row {
	part := model.Row{Name: row.Name, Coef: make([]float64, len(r.kept)), Lo: row.Lo, Hi: row.Hi}
	for i, a := range row.Coef {
		if at := r.place[row.Variable(i)]; at >= 0 {
			part.Coef[at] = a
		}
	}
	if row.Abs != nil {
		abs, rest := r.distance(row.Abs)
		part.Abs, part.Hi = abs, row.Hi-rest
	}
	return part
}

// distance returns the terms of g in the kept variables, and the sum of the others at zero.
func (r *reduction) distance(g *sets.L1) (part *sets.L1, rest float64) {
	for j, center := range g.Center {
		if r.place[j] < 0 {
			rest += g.Weights[j] * math.Abs(center)
		}
	}
	return &sets.L1{Weights: order.Gather(g.Weights, r.kept), Center: order.Gather(g.Center, r.kept)}, rest
}
