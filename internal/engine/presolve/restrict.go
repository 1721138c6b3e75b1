package presolve

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// restrict returns p in the kept variables. The others must be in none of its
// rows, caps and limits, and their terms leave the objective. What was sparse stays so.
// A vector or matrix of p may be short, if variables were added: the rest is zero.
func restrict(p *model.Problem, kept []int) *model.Problem {
	position := slices.Repeat([]int{-1}, p.Dim)
	for i, j := range kept {
		position[j] = i
	}
	sub := &model.Problem{
		Dim: len(kept), Objective: restrictQuadratic(p.Objective.(*model.Quadratic), kept),
		Costs: unlessZero(gather(p.Costs, kept)), Integer: unlessZero(gather(p.Integer, kept)),
		Domains: gather(p.Domains, kept), Start: gather(p.Start, kept), Names: gather(p.Names, kept),
		Steps: unlessZero(gather(p.Steps, kept)), Terms: restrictTerms(p.Terms, position), CVaR: restrictCVaR(p.CVaR, kept),
	}
	for _, c := range p.Caps {
		switch of := c.Of.(type) {
		case *model.Quadratic:
			c.Of = restrictQuadratic(of, kept)
		case *model.CVaR:
			c.Of = restrictCVaR(of, kept)
		}
		sub.Caps = append(sub.Caps, c)
	}
	if penalty := restrictL1(cell.L1Penalty(p), kept); penalty != nil {
		sub.Penalty = penalty
	}
	for _, r := range p.Rows {
		row := model.Row{Name: r.Name, Abs: restrictL1(r.Abs, kept), Terms: restrictTerms(r.Terms, position), Lo: r.Lo, Hi: r.Hi}
		for k, a := range r.Coef {
			if a != 0 {
				row.Index, row.Coef = append(row.Index, position[r.Variable(k)]), append(row.Coef, a)
			}
		}
		sub.Rows = append(sub.Rows, row)
	}
	for _, l := range p.Limits {
		l.Index, l.Center = gather(position, l.Index), gather(l.Center, kept)
		if len(l.Index) == sub.Dim {
			l.Index = nil
		}
		sub.Limits = append(sub.Limits, l)
	}
	return sub
}

// gather returns the kept entries of v, or nil if v is.
func gather[T any](v []T, kept []int) []T {
	if len(v) == 0 {
		return nil
	}
	part := make([]T, len(kept))
	for i, j := range kept {
		if j < len(v) {
			part[i] = v[j]
		}
	}
	return part
}

// unlessZero returns v, or nil if all its entries are zero.
func unlessZero[T comparable](v []T) []T {
	var zero T
	if slices.ContainsFunc(v, func(a T) bool { return a != zero }) {
		return v
	}
	return nil
}

func restrictL1(l *sets.L1, kept []int) *sets.L1 {
	if l == nil {
		return nil
	}
	return &sets.L1{Weights: gather(l.Weights, kept), Center: gather(l.Center, kept)}
}

func restrictQuadratic(q *model.Quadratic, kept []int) *model.Quadratic {
	sub := &model.Quadratic{Target: q.Target, Constant: q.Constant,
		Diagonal: gather(q.Diagonal, kept), Linear: gather(q.Linear, kept)}
	if h := sparse.Of(q.Q); h != nil {
		sub.Q = h.Minor(kept)
	} else if q.Q != nil {
		sub.Q = minor{q.Q, kept}
	}
	if _, dense := q.Q.(mat.RawSymmetricer); dense {
		part := mat.NewSymDense(len(kept), nil)
		part.CopySym(sub.Q)
		sub.Q = part
	}
	if q.F != nil {
		sub.F = gatherColumns(q.F, kept)
	}
	return sub
}

func restrictTerms(terms []model.Term, position []int) (kept []model.Term) {
	for _, t := range terms {
		if t.Variable = position[t.Variable]; t.Variable >= 0 {
			kept = append(kept, t)
		}
	}
	return kept
}

func restrictCVaR(c *model.CVaR, kept []int) *model.CVaR {
	if c == nil {
		return nil
	}
	sub := *c
	sub.Loss = gatherColumns(c.Loss, kept)
	return &sub
}

func gatherColumns(m mat.Matrix, kept []int) *mat.Dense {
	rows, cols := m.Dims()
	part := mat.NewDense(rows, len(kept), nil)
	for i := range rows {
		for k, j := range kept {
			if j < cols {
				part.Set(i, k, m.At(i, j))
			}
		}
	}
	return part
}

// A minor is a view of some rows of a matrix, and of the same columns.
type minor struct {
	whole mat.Symmetric
	kept  []int
}

func (m minor) SymmetricDim() int { return len(m.kept) }
func (m minor) Dims() (r, c int)  { return len(m.kept), len(m.kept) }
func (m minor) T() mat.Matrix     { return m }

func (m minor) At(i, j int) float64 {
	i, j = m.kept[i], m.kept[j]
	if max(i, j) >= m.whole.SymmetricDim() {
		return 0
	}
	return m.whole.At(i, j)
}
