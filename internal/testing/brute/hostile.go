package brute

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Hostile lists generators of problems in 2 to 6 variables on which floating
// point misleads. They suit [Exact], and not [Solve].
var Hostile = []Family{
	{"mixed", func(rng *rand.Rand) *model.Problem { return newSource(rng).mixed() }},
	{"big-m", bigM},
	{"twins", twins},
	{"cash", cash},
	{"singular", func(rng *rand.Rand) *model.Problem { return singular(source{rng, true}) }},
	{"gram", func(rng *rand.Rand) *model.Problem { return singular(source{rng, false}) }},
	{"magnitudes", magnitudes},
	{"rays", rays},
}

func (s source) power(lo, hi int) float64 { return math.Pow10(s.count(lo, hi)) }

// gram returns FᵀF as a Q: exact if the source is coarse, and otherwise rounded.
func gram(f *mat.Dense) *model.Quadratic {
	var q mat.SymDense
	q.SymOuterK(1, f.T())
	return &model.Quadratic{Q: &q}
}

// convex returns a linear objective, or a semidefinite one in any of its forms.
func (s source) convex(n int) *model.Quadratic {
	rank := s.count(1, n+1)
	q := &model.Quadratic{}
	switch s.IntN(4) {
	case 0:
		q = gram(source{s.Rand, true}.design(rank, n))
	case 1, 2:
		q.F, q.Target = s.design(rank, n), s.normals(rank)
	}
	if s.chance(0.25) {
		q.Diagonal = s.uniforms(n, 0, 1)
	}
	q.Linear = s.normals(n)
	return q
}

func (s source) mixed() *model.Problem {
	n := s.count(2, 5)
	return s.ruled(n, s.convex(n), 0.15)
}

// ruled puts q under rules of every kind, leaving the given share of variables
// free. The rows are drawn about a point of the domains.
func (s source) ruled(n int, q *model.Quadratic, free float64) *model.Problem {
	p := &model.Problem{Dim: n, Objective: q, Integer: make([]bool, n)}
	point, center := make([]float64, n), make([]float64, n)
	var gapped []int
	for j := range n {
		lo := s.uniform(0.1, 1)
		d := sets.Between(-lo, s.uniform(1, 4))
		switch kind := s.IntN(6); {
		case s.chance(free):
			d = sets.Between(-inf, inf)
		case kind == 0:
			d = sets.Between(0, inf)
		case kind == 1:
			d, p.Integer[j], lo = sets.Between(-1, float64(s.count(1, 3))), true, 1
		case kind <= 3:
			d, gapped = sets.ZeroOr(sets.Interval{Lo: lo, Hi: lo + s.uniform(0, 3)}), append(gapped, j)
			if s.chance(0.3) {
				d = append(d, sets.Interval{Lo: -2, Hi: -lo})
			}
		}
		p.Domains = append(p.Domains, d)
		point[j], center[j] = lo*float64(s.IntN(2)), lo*float64(s.IntN(2))
	}
	for range s.IntN(3) {
		row := model.Row{Coef: s.normals(n), Lo: -inf, Hi: inf}
		at := dot(row.Coef, point)
		switch s.IntN(5) {
		case 0:
			row.Lo, row.Hi = at, at
		case 1:
			row.Lo = at - s.uniform(-0.5, 1)
		case 2:
			row.Abs, row.Hi = &sets.L1{Weights: s.uniforms(n, 0, 1), Center: center}, at+s.uniform(0, 3)
		default:
			row.Hi = at + s.uniform(-0.5, 1)
		}
		p.Rows = append(p.Rows, row)
	}
	switch kind := s.IntN(6); {
	case kind == 0:
		p.Limits = []model.Limit{{Center: center, Max: s.count(1, n-1)}}
	case kind == 1 && gapped != nil:
		p.Limits = []model.Limit{{Index: gapped, Min: 1, Max: s.count(1, len(gapped))}}
	case kind <= 4:
		p.Limits = []model.Limit{model.AtMost(s.count(1, n-1))}
	}
	if s.chance(0.25) {
		p.Costs = s.uniforms(n, 0, 1)
	}
	if s.chance(0.15) {
		p.Penalty = sets.L1{Weights: s.uniforms(n, 0, 1), Center: center}
	}
	return p
}

// bigM gives each of two or three amounts a binary switch, by a row with a
// constant of up to 1e12. A switch may be on at 1 or at 0, and its amount signed.
func bigM(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	k := s.count(2, 3)
	n, big, demand := 2*k, s.power(2, 12), s.uniform(0.1, 2)
	q := &model.Quadratic{Linear: append(s.uniforms(k, 0, 3), s.uniforms(k, 0, s.power(0, 2))...)}
	if s.chance(0.5) {
		q.Diagonal = append(s.uniforms(k, 0, 3), make([]float64, k)...)
	}
	total := model.Row{Coef: append(constant(k, 1), make([]float64, k)...), Lo: demand, Hi: inf}
	if s.chance(0.5) {
		total.Hi = demand
	}
	p := &model.Problem{Dim: n, Objective: q, Domains: make([]sets.Domain, n), Integer: make([]bool, n), Rows: []model.Row{total}}
	count := model.Row{Coef: make([]float64, n), Lo: -inf, Hi: float64(s.count(1, k))}
	for j := range k {
		z, on, side := k+j, 1.0, 0.0
		if s.chance(0.15) {
			on, side = -1, big
			count.Hi--
		}
		count.Coef[z], q.Linear[z] = on, on*q.Linear[z]
		p.Domains[j], p.Domains[z], p.Integer[z] = sets.Between(0, inf), sets.Between(0, 1), true
		p.Rows = append(p.Rows, model.Row{Index: []int{j, z}, Coef: []float64{1, -on * big}, Lo: -inf, Hi: side})
		switch s.IntN(6) {
		case 0:
			p.Domains[j] = sets.Between(-inf, inf)
			p.Rows = append(p.Rows, model.Row{Index: []int{j, z}, Coef: []float64{-1, -on * big}, Lo: -inf, Hi: side})
		case 1:
			p.Domains[j] = sets.Between(0, s.uniform(0.1, 2))
		}
	}
	if s.chance(0.6) {
		p.Rows = append(p.Rows, count)
	}
	return p
}

// twins is a regression in which a column repeats another in other units, to
// some digits, and one may be constant.
func twins(rng *rand.Rand) *model.Problem {
	s := source{Rand: rng}
	n := s.count(3, 5)
	rows, order := s.count(n-1, 2*n), s.Perm(n)
	f, unit, blur := s.design(rows, n), s.uniform(0.3, 3), s.power(-16, -3)
	for i := range rows {
		f.Set(i, order[0], unit*f.At(i, order[1])+blur*s.normal())
	}
	if s.chance(0.4) {
		f.SetCol(order[2], constant(rows, s.power(-4, 2)))
	}
	q := &model.Quadratic{F: f, Target: s.normals(rows)}
	if s.chance(0.3) {
		return s.ruled(n, q, 0.5)
	}
	return &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(s.count(1, n-1))}}
}

// cash is a portfolio in which one asset's centred returns are zero, or only round-off.
func cash(rng *rand.Rand) *model.Problem {
	s := source{Rand: rng}
	n := s.count(3, 5)
	periods := s.count(2, 2*n)
	f := s.design(periods, n)
	f.Scale(s.power(-2, 0), f)
	f.SetCol(s.IntN(n), constant(periods, float64(s.IntN(3))*s.power(-20, -10)))
	p := &model.Problem{
		Dim: n, Objective: &model.Quadratic{F: f},
		Rows: []model.Row{{Coef: constant(n, 1), Lo: 1, Hi: 1}}, Limits: []model.Limit{model.AtMost(s.count(2, n-1))},
	}
	if s.chance(0.3) {
		p.Objective = gram(f)
	}
	holding := sets.ZeroOr(sets.Interval{Lo: 0.01 * float64(s.IntN(3)), Hi: 0.25 * float64(s.count(2, 4))})
	for range n {
		p.Domains = append(p.Domains, holding)
	}
	if s.chance(0.3) {
		p.Rows = append(p.Rows, model.Row{Coef: s.uniforms(n, 0, 0.01), Lo: 0.004, Hi: inf})
	}
	return p
}

// singular sets free variables beside a Q of low rank. The linear part may lie
// in its range, so that the flat directions are level.
func singular(s source) *model.Problem {
	n := s.count(2, 6)
	rank := s.count(1, n-1)
	f := s.design(rank, n)
	if s.chance(0.3) {
		f.SetCol(s.IntN(n), make([]float64, rank))
	}
	q, target := gram(f), s.normals(rank)
	q.Linear = s.normals(n)
	if s.chance(0.5) {
		q.Linear = vector(n, func(j int) float64 { return dot(target, mat.Col(nil, j, f)) })
	}
	return s.ruled(n, q, 0.5)
}

// magnitudes spreads coefficients over ten orders of magnitude: by a change of
// units, which scaling can undo, or one by one, which it cannot.
func magnitudes(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	p := s.mixed()
	if s.chance(0.5) {
		unit := func(int) float64 { return math.Ldexp(1, s.count(-17, 17)) }
		change := Change{Objective: math.Ldexp(1, 2*s.count(-8, 8)), Rows: vector(len(p.Rows), unit), Variables: vector(p.Dim, unit)}
		return change.Apply(p)
	}
	q := p.Objective.(*model.Quadratic)
	parts := [][]float64{q.Linear, q.Diagonal, p.Costs}
	for _, row := range p.Rows {
		parts = append(parts, row.Coef)
	}
	for _, part := range parts {
		for j := range part {
			part[j] *= s.power(-5, 5)
		}
	}
	return p
}

// rays has a variable with no curvature and a slope that may be tiny, which
// loosens every row as it falls. A far bound or a faint row may stop it.
func rays(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(2, 5)
	j, rank := s.IntN(n), s.count(1, n)
	q := &model.Quadratic{Linear: s.normals(n)}
	if s.chance(0.7) {
		f := s.design(rank, n)
		f.SetCol(j, make([]float64, rank))
		q.F = f
	}
	q.Linear[j] = s.power(-12, 0)
	p := s.ruled(n, q, 0.1)
	p.Domains[j], p.Integer[j] = sets.Between(-inf, inf), false
	for l := range p.Limits {
		p.Limits[l].Min = 0 // which needs the gap that the domain may just have lost
	}
	for _, row := range p.Rows {
		row.Coef[j] = 0
		if row.Lo == -inf {
			row.Coef[j] = s.uniform(0, 2)
		}
	}
	switch s.IntN(4) {
	case 0:
		p.Domains[j] = sets.Between(-s.power(3, 12), inf)
	case 1:
		p.Rows = append(p.Rows, model.Row{Index: []int{j, (j + 1) % n}, Coef: []float64{s.power(-10, -2), 1}, Lo: -1, Hi: inf})
	}
	return p
}
