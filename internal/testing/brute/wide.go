package brute

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Wide lists generators of problems with 14 to 40 variables, of which so few
// can be nonzero that [Solve] takes some tens of milliseconds.
var Wide = []Family{{"buyin", buyIn}, {"few", few}}

// buyIn returns a portfolio problem whose holdings are limited by their minimum sizes alone.
func buyIn(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(14, 20)
	p := s.invested(n)
	for range n {
		p.Domains = append(p.Domains, sets.ZeroOr(sets.Interval{Lo: s.uniform(0.2, 0.32), Hi: inf}))
	}
	if s.chance(0.2) {
		p.Limits = []model.Limit{{Index: s.subset(n), Min: s.count(0, 1), Max: s.count(1, 2)}}
	}
	return p
}

// few returns a regression or a portfolio problem with a limit of 2 to 5.
func few(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	k := s.count(2, 5)
	n := s.count(14, []int{2: 40, 3: 26, 4: 17, 5: 14}[k])
	p := s.invested(n)
	if s.chance(0.5) {
		rows := s.count(n/2, 2*n)
		p.Objective, p.Rows = &model.Quadratic{F: s.design(rows, n), Target: s.normals(rows)}, nil
	}
	if s.chance(0.5) {
		p.Domains = slices.Repeat([]sets.Domain{sets.Between(0, inf)}, n)
	}
	if s.chance(0.2) {
		p.Costs = s.uniforms(n, 0, 0.02)
	}
	p.Limits = []model.Limit{model.AtMost(k)}
	return p
}

// invested returns a least-variance problem with a budget and perhaps a required
// return. Often most of the variance is specific, which makes the diagonal matter.
func (s source) invested(n int) *model.Problem {
	q := s.risk(n)
	if s.chance(0.5) {
		dense := mat.NewSymDense(n, nil)
		dense.SymOuterK(0.01, s.design(3, n).T())
		for j := range n {
			dense.SetSym(j, j, dense.At(j, j)+s.uniform(1, 2))
		}
		q = &model.Quadratic{Q: dense}
	}
	p := &model.Problem{Dim: n, Objective: q, Rows: []model.Row{{Name: "budget", Coef: constant(n, 1), Lo: 1, Hi: 1}}}
	if s.chance(0.6) {
		p.Rows = append(p.Rows, model.Row{Name: "return", Coef: s.uniforms(n, 0, 1), Lo: s.uniform(0.5, 0.8), Hi: inf})
	}
	return p
}

// Pad returns p with further variables that are zero at the optimum, which so
// keeps its value: they are in no row, add to the objective whenever they leave
// zero, and lie in the given domain, which holds zero and nothing negative.
// p must have an F and no Q, Penalty or Abs.
func Pad(p *model.Problem, extra int, domain sets.Domain) *model.Problem {
	n, q := p.Dim, *p.Objective.(*model.Quadratic)
	extend := func(v []float64, fill float64) []float64 {
		return append(vector(n, func(j int) float64 { return entry(v, j) }), constant(extra, fill)...)
	}
	rows, _ := q.F.Dims()
	f := mat.NewDense(rows, n+extra, nil)
	f.Copy(q.F)
	q.F, q.Linear, q.Diagonal = f, extend(q.Linear, 100), extend(q.Diagonal, 1)

	out := &model.Problem{Dim: n + extra, Objective: &q, Costs: extend(p.Costs, 0), Rows: slices.Clone(p.Rows), Limits: slices.Clone(p.Limits)}
	var own []int
	for j := range n {
		own, out.Domains = append(own, j), append(out.Domains, p.Domain(j))
	}
	out.Domains = append(out.Domains, slices.Repeat([]sets.Domain{domain}, extra)...)
	for r, row := range out.Rows {
		if row.Index == nil {
			out.Rows[r].Index = own
		}
	}
	for l, limit := range out.Limits {
		if limit.Groups != nil {
			out.Limits[l].Groups = slices.Concat(limit.Groups, make([]int, extra))
		}
		if limit.Index == nil {
			out.Limits[l].Index = own
		}
	}
	return out
}
