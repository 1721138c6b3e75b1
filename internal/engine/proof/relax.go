package proof

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// Rules returns the linear rows of p and the hulls of its domains, with a zero
// objective. A row's absolute values, which only an upper side may have, are left out.
func Rules(p *model.Problem) *Program {
	g := &Program{Problem: lp.Problem{Cost: make([]float64, p.Dim), Lower: make([]float64, p.Dim), Upper: make([]float64, p.Dim)}}
	for j := range p.Dim {
		hull := p.Domain(j).Hull()
		g.Lower[j], g.Upper[j] = hull.Lo, hull.Hi
	}
	for i := range p.Rows {
		r := &p.Rows[i]
		row := lp.Row{Index: r.Index, Value: r.Coef, Lo: r.Lo, Hi: r.Hi}
		if len(r.Terms) > 0 { // they may have either sign
			row.Lo, row.Hi = math.Inf(-1), math.Inf(1)
		}
		g.Rows = append(g.Rows, row)
	}
	return g
}

// Relax returns the Rules of p with its objective q, which leaves out only what
// is never negative. It returns nil if q.Q is not semidefinite to round-off,
// or if p has Terms or a CVaR, which may be negative.
func Relax(p *model.Problem, q *model.Quadratic, team kernel.Team) *Program {
	if len(p.Terms) > 0 || p.CVaR != nil {
		return nil
	}
	g := Rules(p)
	copy(g.Cost, q.Linear)
	g.Constant, g.Diagonal = q.Constant, q.Diagonal
	if q.F != nil {
		g.Squares = rowsOf(q.F, team)
		for i, t := range q.Target {
			g.Squares[i].Lo = t
		}
	}
	if q.Q != nil {
		open := func(j int) bool { return !(g.Upper[j]-g.Lower[j] < far) }
		g.Q = newSemidefinite(rowsOf(q.Q, team), open, team)
		if g.Q == nil {
			return nil
		}
	}
	return g
}

// rowsOf shares the rows of a dense or a sparse matrix, and copies the nonzeros of any other.
func rowsOf(m mat.Matrix, team kernel.Team) []lp.Row {
	count, n := m.Dims()
	rows := make([]lp.Row, count)
	symmetric, _ := m.(mat.Symmetric)
	if s := sparse.Of(symmetric); s != nil {
		for i := range rows {
			rows[i].Index, rows[i].Value = s.Row(i)
		}
		return rows
	}
	line := make([]float64, n)
	for i := range rows {
		if dense, ok := m.(*mat.Dense); ok {
			rows[i].Value = dense.RawRowView(i)
			continue
		}
		team.Poll(count, n)
		likely := len(rows[max(i-1, 0)].Value)
		index, value := make([]int, 0, likely), make([]float64, 0, likely)
		for j, v := range mat.Row(line, i, m) {
			if v != 0 {
				index, value = append(index, j), append(value, v)
			}
		}
		rows[i].Index, rows[i].Value = index, value
	}
	return rows
}
