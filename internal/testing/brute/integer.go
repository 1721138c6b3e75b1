package brute

import (
	"math"
	"math/rand/v2"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// LinearFamilies lists the generators whose objectives are linear.
var LinearFamilies = []Family{
	{"linear", Linear},
	{"sparse", sparseLP},
	{"integer", func(rng *rand.Rand) *model.Problem { return withIntegers(rng, Linear(rng)) }},
	{"mixed", mixedLP},
}

// IntegerQP generates quadratic problems with integers.
var IntegerQP = Family{"integer-qp", func(rng *rand.Rand) *model.Problem { return withIntegers(rng, General(rng)) }}

// withIntegers makes integers of most variables that have a small range.
func withIntegers(rng *rand.Rand, p *model.Problem) *model.Problem {
	p.Integer = make([]bool, p.Dim)
	for j := range p.Integer {
		hull := p.Domain(j).Hull()
		p.Integer[j] = hull.Hi-hull.Lo < 10 && rng.IntN(3) > 0
	}
	return p
}

// sparseLP returns a linear program in x ≥ 0 with a count limit. Some variables
// have upper bounds, a row implies them for others, and the rest have none.
func sparseLP(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n, k := s.count(6, 9), s.count(2, 3)
	q := &model.Quadratic{Linear: s.normals(n)}
	p := &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(k)}}
	budget := model.Row{Coef: make([]float64, n), Lo: -inf, Hi: float64(2 * k)}
	for j := range n {
		most := inf
		switch s.IntN(5) {
		case 0:
			q.Linear[j] = math.Abs(q.Linear[j])
		case 1:
			budget.Coef[j] = s.uniform(0.5, 2)
		default:
			most = s.uniform(1, 3)
		}
		p.Domains = append(p.Domains, sets.Between(0, most))
	}
	point := make([]float64, n)
	for _, j := range s.Perm(n)[:k+s.IntN(4)/3] {
		point[j] = s.uniform(0, 1)
	}
	p.Rows = append(s.sparseRows(point, s.count(1, 4)), budget)
	return p
}

// mixedLP returns a linear program with integers, semi-continuous variables,
// costs and sets of which one member may be nonzero.
func mixedLP(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(5, 7)
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Linear: s.normals(n), Constant: s.normal()}, Integer: make([]bool, n)}
	point := make([]float64, n)
	for j := range n {
		d := sets.Between(-float64(s.IntN(2)), s.uniform(1, 4))
		if s.chance(0.3) {
			d = sets.ZeroOr(sets.Interval{Lo: s.uniform(0.5, 2), Hi: s.uniform(2, 4)})
		}
		p.Domains, p.Integer[j] = append(p.Domains, d), s.chance(0.6)
		point[j] = d.Nearest(float64(s.IntN(2) * s.IntN(3)))
	}
	p.Rows = s.sparseRows(point, s.count(2, 4))
	if s.chance(0.5) {
		p.Costs = s.uniforms(n, 0, 1)
	}
	for range s.IntN(3) {
		p.Limits = append(p.Limits, model.Limit{Index: s.Perm(n)[:s.count(2, 3)], Max: 1})
	}
	return p
}

// sparseRows returns equations and inequalities that the point meets.
func (s source) sparseRows(point []float64, count int) []model.Row {
	rows := make([]model.Row, count)
	for i := range rows {
		row := &rows[i]
		row.Index = s.subset(len(point))
		row.Coef = s.normals(len(row.Index))
		row.Lo, row.Hi = row.Value(point), row.Value(point)
		if s.chance(0.7) {
			row.Lo, row.Hi = -inf, row.Hi+s.uniform(0, 1)
		}
	}
	return rows
}
