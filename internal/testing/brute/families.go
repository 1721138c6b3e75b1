package brute

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Family generates convex problems of one kind that suit [Solve]. Some are infeasible.
type Family struct {
	Name     string
	Generate func(*rand.Rand) *model.Problem
}

// Problem returns the family's problem with the given number.
func (f Family) Problem(seed int) *model.Problem {
	return f.Generate(rand.New(rand.NewPCG(uint64(seed), 0)))
}

// Families lists the generators.
var Families = []Family{
	{"portfolio", Portfolio},
	{"regression", Regression},
	{"rebalance", Rebalance},
	{"general", General},
	{"linear", Linear},
	{"scaled", badlyScaled},
}

// Grouped returns the family with limits that count random groups of variables.
func (f Family) Grouped() Family {
	return Family{"grouped-" + f.Name, func(rng *rand.Rand) *model.Problem {
		p := f.Generate(rng)
		for i := range p.Limits {
			l := &p.Limits[i]
			l.Max = max(l.Min, l.Max-rng.IntN(2))
			for range p.Dim {
				l.Groups = append(l.Groups, rng.IntN(2+p.Dim/2)-1)
			}
		}
		return p
	}}
}

var inf = math.Inf(1)

// Portfolio returns a fully invested portfolio problem with some of shorts,
// minimum sizes, caps, holding costs, a count limit and a required return.
func Portfolio(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	return s.portfolio(s.count(4, 8))
}

func (s source) portfolio(n int) *model.Problem {
	q, returns := s.risk(n), s.uniforms(n, -0.2, 1)
	p := &model.Problem{Dim: n, Objective: q, Rows: []model.Row{{Name: "budget", Coef: constant(n, 1), Lo: 1, Hi: 1}}}
	shorts, alike := s.chance(0.3), s.chance(0.6)
	least, most := 0.0, inf
	floors, caps := s.chance(0.5), s.chance(0.6) || shorts && s.chance(0.7)
	for j := range n {
		if floors && (j == 0 || !alike) {
			least = s.uniform(0.02, 0.35)
		}
		if caps && (j == 0 || !alike) {
			most = s.uniform(0.35, 0.9)
		}
		d := sets.ZeroOr(sets.Interval{Lo: least, Hi: most})
		if shorts {
			d = append(d, sets.Interval{Lo: -most, Hi: -least})
		}
		p.Domains = append(p.Domains, d)
	}
	switch level := s.uniform(0.2, 0.8); s.IntN(5) {
	case 0:
		p.Rows = append(p.Rows, model.Row{Name: "return", Coef: returns, Lo: level, Hi: inf})
	case 1:
		p.Rows = append(p.Rows, model.Row{Name: "return", Coef: returns, Lo: level, Hi: level})
	case 2:
		if caps || !shorts { // or else it may be unbounded
			q.Linear = vector(n, func(j int) float64 { return -returns[j] })
		}
	}
	if s.chance(0.3) {
		p.Costs = s.uniforms(n, 0, 0.1)
	}
	if s.chance(0.8) || n > 5 {
		p.Limits = []model.Limit{model.AtMost(s.count(2, 4))}
		if shorts && n > 6 || s.chance(0.05) {
			p.Limits[0].Max--
		}
	}
	return p
}

// Rebalance returns a portfolio problem that starts from holdings, with some
// of trading costs, a turnover row, a limit on trades and rules for a group.
func Rebalance(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(4, 5)
	p := s.portfolio(n)
	held, index := make([]float64, n), s.subset(n)
	for _, j := range index {
		held[j] = 1 / float64(len(index))
	}
	if s.chance(0.5) {
		p.Penalty = sets.L1{Weights: s.uniforms(n, 0, 0.3), Center: held}
	}
	if s.chance(0.5) {
		turnover := &sets.L1{Weights: constant(n, 1), Center: held}
		p.Rows = append(p.Rows, model.Row{Name: "turnover", Abs: turnover, Lo: -inf, Hi: s.uniform(0.3, 1.6)})
	}
	if s.chance(0.5) {
		p.Limits = append(p.Limits, model.Limit{Name: "trades", Center: held, Max: s.count(2, 4)})
	}
	group := s.subset(n)
	if s.chance(0.3) {
		p.Rows = append(p.Rows, model.Row{Name: "group", Index: group, Coef: constant(len(group), 1), Lo: s.uniform(0, 0.3), Hi: s.uniform(0.4, 1)})
	}
	if s.chance(0.3) {
		p.Limits = append(p.Limits, model.Limit{Name: "group count", Index: s.subset(n), Max: s.count(1, 2)})
	}
	return p
}

// Regression returns a best-subset problem without rows, perhaps with fewer
// observations than variables, a ridge, an ℓ₁ penalty or signs.
func Regression(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(4, 8)
	rows := s.count(2, 3*n)
	f, planted := s.design(rows, n), make([]float64, n)
	for _, j := range s.subset(n) {
		planted[j] = s.normal()
	}
	noise := []float64{0, 0.01, 1, 1}[s.IntN(4)]
	target := vector(rows, func(i int) float64 { return dot(mat.Row(nil, i, f), planted) + noise*s.normal() })
	q := &model.Quadratic{F: f, Target: target}
	p := &model.Problem{Dim: n, Objective: q}
	if s.chance(0.3) {
		q.Diagonal = constant(n, s.uniform(0.01, 2))
	}
	if s.chance(0.2) {
		p.Penalty = &sets.L1{Weights: s.uniforms(n, 0, 1)}
	}
	if s.chance(0.2) {
		p.Domains = slices.Repeat([]sets.Domain{sets.Between(0, inf)}, n)
	}
	if s.chance(0.35) {
		p.Costs = constant(n, s.uniform(0.01, 2))
	}
	if p.Costs == nil || s.chance(0.3) {
		p.Limits = []model.Limit{model.AtMost(s.count(1, n-2))}
		if s.chance(0.2) { // an intercept
			p.Limits[0].Index = s.Perm(n)[1:]
		}
	}
	return p
}

// General returns a mix of everything, on bounded domains that may hold points and lack zero.
func General(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(3, 5)
	q := s.risk(n)
	q.Linear, q.Constant = s.normals(n), s.normal()
	return s.general(n, q)
}

// Linear is General with a linear objective.
func Linear(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(3, 5)
	q := &model.Quadratic{}
	if s.chance(0.85) {
		q.Linear = s.normals(n)
	}
	return s.general(n, q)
}

// general builds rows about a point of the domains, so that most problems are feasible.
func (s source) general(n int, q *model.Quadratic) *model.Problem {
	p := &model.Problem{Dim: n, Objective: q}
	gaps := s.chance(0.4)
	for range n {
		p.Domains = append(p.Domains, s.domain(gaps))
	}
	point := vector(n, func(j int) float64 { return p.Domains[j].Nearest(s.normal() * float64(s.IntN(2))) })
	center := vector(n, func(j int) float64 { return p.Domains[j].Nearest(s.normal() * float64(s.IntN(2))) })
	for range s.count(0, 3) {
		p.Rows = append(p.Rows, s.row(point, center))
	}
	if s.chance(0.3) {
		p.Costs = vector(n, func(int) float64 { return max(s.normal(), 0) })
	}
	if s.chance(0.3) {
		p.Penalty = sets.L1{Weights: s.uniforms(n, 0, 1), Center: center}
	}
	for range s.count(1, 3) {
		l, size := model.Limit{}, n
		if s.chance(0.5) {
			l.Index = s.subset(n)
			size = len(l.Index)
		}
		l.Max = s.count(size/2, size)
		if s.chance(0.25) {
			l.Center = center
		} else if gaps && s.chance(0.7) {
			l.Min = s.count(1, l.Max)
			if s.chance(0.3) {
				l.Max = model.Unlimited
			}
		}
		p.Limits = append(p.Limits, l)
	}
	return p
}

// domain returns a bounded domain; with gap, one in which zero is isolated or absent.
func (s source) domain(gap bool) sets.Domain {
	lo := s.uniform(0.1, 1)
	hi := lo + s.uniform(0.1, 1.5)
	kinds := []sets.Domain{
		sets.ZeroOr(sets.Interval{Lo: lo, Hi: hi}),
		sets.ZeroOr(sets.Interval{Lo: -hi, Hi: -lo}),
		sets.ZeroOr(sets.Interval{Lo: lo, Hi: hi}, sets.Interval{Lo: -hi, Hi: -lo}),
		sets.ZeroOr(sets.Interval{Lo: 1, Hi: 1}),
		sets.ZeroOr(sets.Interval{Lo: lo, Hi: lo}, sets.Interval{Lo: hi, Hi: hi}, sets.Interval{Lo: -lo, Hi: -lo}),
		sets.ZeroOr(sets.Interval{Lo: hi, Hi: hi + 1}, sets.Interval{Lo: lo / 2, Hi: lo}),
		{{Lo: lo, Hi: hi}, {Lo: -lo, Hi: -lo}},
	}
	if !gap {
		kinds = append(kinds, sets.Between(0, hi), sets.Between(-lo, hi), sets.Between(-hi, 0), sets.Domain{{Lo: 0, Hi: hi}, {Lo: -lo, Hi: lo}})
	}
	return kinds[s.IntN(len(kinds))]
}

// row returns a row that holds at the point.
func (s source) row(point, center []float64) model.Row {
	n := len(point)
	row := model.Row{Coef: s.normals(n)}
	if s.chance(0.4) {
		row.Index = s.subset(n)
		row.Coef = row.Coef[:len(row.Index)]
	}
	if s.chance(0.2) {
		row.Abs = &sets.L1{Weights: s.uniforms(n, 0, 2)}
		if s.chance(0.5) {
			row.Abs.Center = center
		}
	}
	value := row.Value(point)
	row.Lo, row.Hi = value-math.Abs(s.normal()), value+math.Abs(s.normal())
	switch side := s.IntN(4); {
	case side == 0 || row.Abs != nil:
		row.Lo = -inf
	case side == 1:
		row.Hi = inf
	case side == 2:
		row.Lo, row.Hi = value, value
	}
	return row
}

// badlyScaled returns a problem of another family in which the objective and
// each row are multiplied by up to 1e±6, and each variable by up to 1e±2.
func badlyScaled(rng *rand.Rand) *model.Problem {
	p := []func(*rand.Rand) *model.Problem{Portfolio, Portfolio, Regression, Rebalance, General, Linear}[rng.IntN(6)](rng)
	power := func(most float64) float64 { return math.Pow(10, most*(2*rng.Float64()-1)) }
	return Change{
		Objective: power(6),
		Rows:      vector(len(p.Rows), func(int) float64 { return power(6) }),
		Variables: vector(p.Dim, func(int) float64 { return power(2) }),
	}.Apply(p)
}

// Deep generates problems of 10 to 13 variables, whose trees have several
// levels. Each takes [Solve] some tens of milliseconds.
var Deep = Family{"deep", func(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	n := s.count(10, 13)
	q := s.risk(n)
	p := &model.Problem{Dim: n, Objective: q, Limits: []model.Limit{model.AtMost(s.count(4, 5))}}
	if s.chance(0.3) {
		p.Costs = s.uniforms(n, 0, 0.02)
	}
	if s.chance(0.3) { // a regression
		rows := s.count(n-2, 2*n)
		q.Q, q.F, q.Target = nil, s.design(rows, n), s.normals(rows)
		return p
	}
	p.Rows = []model.Row{{Name: "budget", Coef: constant(n, 1), Lo: 1, Hi: 1}}
	if s.chance(0.5) {
		p.Rows = append(p.Rows, model.Row{Name: "return", Coef: s.uniforms(n, 0, 1), Lo: 0.55, Hi: inf})
	}
	kinds := []sets.Domain{nil, sets.Between(0, inf), sets.Between(0, 0.3), sets.ZeroOr(sets.Interval{Lo: s.uniform(0.05, 0.2), Hi: inf})}
	p.Domains = slices.Repeat([]sets.Domain{kinds[s.IntN(len(kinds))]}, n)
	return p
}}
