package interior

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/ipm"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var inf = math.Inf(1)

// Relax returns p as a program with the same optimum, or nil if it is not proved
// convex. Each absolute value is a further variable, which two rows hold above it.
func Relax(p *model.Problem, team kernel.Team) *proof.Program {
	g := proof.Relax(p, p.Objective.(*model.Quadratic), team)
	if g == nil {
		return nil
	}
	g.Diagonal = slices.Clip(g.Diagonal) // it is the caller's, and must not grow in place
	if penalty := cell.L1Penalty(p); penalty != nil {
		for t, weight := range distances(g, penalty) {
			g.Cost[t] = weight
		}
	}
	for i := range p.Rows {
		if p.Rows[i].Abs == nil {
			continue
		}
		row := g.Rows[i].Nonzeros()
		for t, weight := range distances(g, p.Rows[i].Abs) {
			row.Index, row.Value = append(row.Index, t), append(row.Value, weight)
		}
		g.Rows[i] = row
	}
	return g
}

// distances adds to g a variable for each term of norm, and yields it with its weight.
func distances(g *proof.Program, norm *sets.L1) func(yield func(int, float64) bool) {
	return func(yield func(int, float64) bool) {
		for j, weight := range norm.Weights {
			if weight == 0 {
				continue
			}
			t, center := g.AddVariable(0, inf), order.At(norm.Center, j)
			g.Rows = append(g.Rows,
				lp.Row{Index: []int{j, t}, Value: []float64{1, -1}, Lo: -inf, Hi: center},
				lp.Row{Index: []int{j, t}, Value: []float64{1, 1}, Lo: center, Hi: inf})
			if !yield(t, weight) {
				return
			}
		}
	}
}

// Lift returns g for the solver. Each square is of a further variable, which a further row defines, so FᵀF is never formed.
func Lift(g *proof.Program) ipm.Problem {
	n, more := len(g.Cost), len(g.Squares)
	extend := func(v []float64, with float64) []float64 {
		return slices.Concat(v, slices.Repeat([]float64{with}, more))
	}
	diagonal := make([]float64, n)
	copy(diagonal, g.Diagonal)
	p := ipm.Problem{
		Problem:  lp.Problem{Cost: extend(g.Cost, 0), Lower: extend(g.Lower, -inf), Upper: extend(g.Upper, inf), Rows: slices.Clip(g.Rows)},
		Diagonal: extend(diagonal, 1), Constant: g.Constant,
	}
	if g.Q != nil {
		p.Q = g.Q.Rows()
	}
	for i, square := range g.Squares {
		row := square.Nonzeros()
		row.Index, row.Value, row.Hi = append(row.Index, n+i), append(row.Value, -1), row.Lo
		p.Rows = append(p.Rows, row)
	}
	return p
}
