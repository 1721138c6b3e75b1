package brute

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Mixes lists the generators of problems with Terms, Steps, Caps or a CVaR, which suit [State].
var Mixes = []Family{
	{"terms", func(rng *rand.Rand) *model.Problem { return newSource(rng).mix(features{terms: true}) }},
	{"steps", func(rng *rand.Rand) *model.Problem { return newSource(rng).mix(features{steps: true}) }},
	{"caps", func(rng *rand.Rand) *model.Problem { return newSource(rng).mix(features{caps: true}) }},
	{"tails", func(rng *rand.Rand) *model.Problem { return newSource(rng).mix(features{tails: true}) }},
	{"everything", everything},
	{"fine", func(rng *rand.Rand) *model.Problem {
		return newSource(rng).mix(features{terms: true, steps: true, fine: true, caps: rng.IntN(3) == 0})
	}},
	{"whole", wholeMix},
	Family{"everything", everything}.Grouped(),
	{"rescaled", func(rng *rand.Rand) *model.Problem {
		return rescaled(rng, everything(rng), func() float64 { return math.Ldexp(1, 2*rng.IntN(2)*(rng.IntN(21)-10)) })
	}},
}

type features struct{ terms, steps, caps, tails, fine bool }

func everything(rng *rand.Rand) *model.Problem {
	s := newSource(rng)
	return s.mix(features{terms: s.chance(0.8), steps: s.chance(0.5), caps: s.chance(0.6), tails: s.chance(0.5)})
}

// wholeMix has integers of a few values each.
func wholeMix(rng *rand.Rand) *model.Problem {
	p := rescaled(rng, everything(rng), func() float64 { return 4 })
	for j, d := range p.Domains {
		p.Integer = append(p.Integer, p.Step(j).Size == 0 && d.Hull().Hi < inf && rng.IntN(2) == 0)
	}
	return p
}

// mix draws its rules about a point, so that most problems are feasible and most rules matter.
func (s source) mix(with features) *model.Problem {
	n := s.count(2, 5)
	if with.terms {
		n = s.count(2, 4)
	}
	if with.fine {
		n = s.count(2, 3)
	}
	p := &model.Problem{Dim: n, Objective: s.aim(n)}
	held, point := make([]float64, n), make([]float64, n)
	if with.steps {
		p.Steps = make([]model.Step, n)
	}
	for j := range n {
		p.Domains = append(p.Domains, s.sizes())
		held[j] = float64(s.IntN(2)) * s.uniform(0, 0.6)
		if s.chance(0.2) {
			p.Domains[j] = append(p.Domains[j], sets.Interval{Lo: held[j], Hi: held[j]})
		}
		point[j] = p.Domains[j].Nearest(float64(min(s.IntN(4), 1)) * s.uniform(-0.4, 0.9))
		if with.steps && (j == 0 || s.chance(0.7)) {
			step := model.Step{Origin: held[j], Size: s.uniform(0.1, 0.4)}
			if with.fine {
				step.Size /= 8
			}
			p.Steps[j], point[j] = step, math.FMA(math.Round((point[j]-held[j])/step.Size), step.Size, held[j])
		}
	}
	s.addCounts(p, held)
	s.addRows(p, held, point, with.terms)
	if with.terms && (len(p.Rows) == 0 || s.chance(0.7)) {
		p.Terms = s.terms(held, 0.3)
	}
	capAt := func(of model.Objective) {
		value := convexOf(of, n)(point, make([]float64, n))
		p.Caps = append(p.Caps, model.Cap{Name: fmt.Sprint("cap ", len(p.Caps)), Of: of, Max: value + 0.01 + math.Abs(value)*(s.Float64()-0.2)})
	}
	for more := with.caps; more; more = s.chance(0.25) {
		q := s.risk(n)
		if s.chance(0.5) {
			q.Linear, q.Constant = s.uniforms(n, -0.3, 0.3), s.uniform(0, 0.3)
		}
		if q.F != nil && s.chance(0.5) {
			rows, _ := q.F.Dims()
			q.Target = s.uniforms(rows, -0.5, 0.5)
		}
		capAt(q)
	}
	if with.tails && s.chance(0.6) {
		p.CVaR = s.tail(n)
	}
	if with.tails && (p.CVaR == nil || s.chance(0.3)) {
		capAt(s.tail(n))
	}
	if !with.steps && s.chance(0.15) { // a row alone bounds the first variable
		p.Domains[0] = append(p.Domains[0], sets.Interval{Lo: p.Domains[0].Hull().Hi, Hi: inf})
		p.Rows = append(p.Rows, model.Row{Name: "reach", Coef: constant(n, 1), Lo: -inf, Hi: 3})
	}
	return p
}

// aim returns a linear or a convex quadratic objective.
func (s source) aim(n int) *model.Quadratic {
	q := &model.Quadratic{}
	if s.chance(0.65) {
		q = s.risk(n)
	}
	if q.Q == nil && q.F == nil || s.chance(0.7) {
		q.Linear = s.uniforms(n, -1.5, 0.5)
	}
	if q.F != nil && s.chance(0.5) {
		rows, _ := q.F.Dims()
		q.Target = s.normals(rows)
	}
	return q
}

// sizes returns a domain within ±1.
func (s source) sizes() sets.Domain {
	least, most := float64(s.IntN(2))*s.uniform(0.05, 0.3), s.uniform(0.4, 1)
	switch s.IntN(6) {
	case 0:
		return sets.Between(-most, most)
	case 1:
		return sets.ZeroOr(sets.Interval{Lo: -most, Hi: -least}, sets.Interval{Lo: least, Hi: most})
	case 2:
		return sets.Between(least, most)
	}
	return sets.ZeroOr(sets.Interval{Lo: least, Hi: most})
}

// addCounts adds some of limits on holdings and on trades, and charges for both.
func (s source) addCounts(p *model.Problem, held []float64) {
	if s.chance(0.5) {
		l := model.AtMost(s.count(p.Dim/2, p.Dim))
		touches := func(in sets.Interval) bool { return in.Lo < in.Hi && in.Lo <= 0 && 0 <= in.Hi }
		if !slices.ContainsFunc(slices.Concat(p.Domains...), touches) {
			l.Min = s.count(0, l.Max)
		}
		p.Limits = append(p.Limits, l)
	}
	if s.chance(0.2) {
		p.Limits = append(p.Limits, model.Limit{Name: "trades", Index: s.Perm(p.Dim)[:s.count(2, p.Dim)], Center: held, Max: s.count(1, p.Dim)})
	}
	if s.chance(0.25) {
		p.Costs = s.uniforms(p.Dim, 0, 0.2)
	}
	if s.chance(0.2) {
		p.Penalty = sets.L1{Weights: s.uniforms(p.Dim, 0, 0.3), Center: held}
	}
}

// addRows adds equations, ranges and inequalities that the point meets or nearly meets.
func (s source) addRows(p *model.Problem, held, point []float64, withTerms bool) {
	for i := range s.count(0, 3) {
		r := model.Row{Name: fmt.Sprint("row ", i), Coef: constant(p.Dim, 1)}
		if i > 0 || s.chance(0.3) {
			r.Coef = s.normals(p.Dim)
		}
		kind := s.IntN(5)
		if withTerms && s.chance(0.6) {
			r.Terms = s.terms(held, 1)
			if s.chance(0.4) {
				r.Coef = nil
			}
		}
		if kind == 0 && s.chance(0.6) {
			r.Abs = &sets.L1{Weights: s.uniforms(p.Dim, 0, 1), Center: held}
		}
		level := total(func(j int, v float64) float64 {
			return entry(r.Coef, j)*v + distance(r.Abs, j, v) + termsAt(r.Terms, j, v)
		}, point)
		room := s.uniform(-0.1, 0.4)
		switch kind {
		case 0, 1:
			r.Lo, r.Hi = -inf, level+room
		case 2:
			r.Lo, r.Hi = level-room, inf
		case 3:
			r.Lo, r.Hi = level-math.Abs(room), level+s.uniform(0, 0.2)
		default:
			r.Lo, r.Hi = level, level
		}
		p.Rows = append(p.Rows, r)
	}
}

// terms returns fees, sizes, sizes above a threshold, kinked lines and pieces at random.
func (s source) terms(held []float64, size float64) (all []model.Term) {
	shape, alike := s.IntN(5), s.chance(0.5)
	for j, at := range held {
		if !alike {
			shape = s.IntN(6)
		}
		a, b := size*s.uniform(0.1, 1), size*s.uniform(0, 0.5)
		var pieces []model.Piece
		switch shape {
		case 0:
			pieces = []model.Piece{{Lo: at, Hi: at}, {Lo: -inf, Hi: at, Slope: -b, Offset: a/4 + b*at}, {Lo: at, Hi: inf, Slope: b, Offset: a/4 - b*at}}
		case 1:
			pieces = []model.Piece{{Lo: -inf, Slope: -a}, {Hi: inf, Slope: a}}
		case 2:
			edge := s.uniform(0.1, 0.5)
			pieces = []model.Piece{{Lo: -edge, Hi: edge}, {Lo: -inf, Slope: -a}, {Hi: inf, Slope: a}}
		case 3:
			knee, near, beyond := at-s.uniform(0.05, 0.3), size*s.normal(), size*s.normal()
			pieces = []model.Piece{{Lo: knee, Hi: at, Slope: near, Offset: -near * at}, {Lo: -inf, Hi: knee, Slope: beyond, Offset: near*(knee-at) - beyond*knee}}
		case 4:
			for range s.count(1, 2) {
				lo := s.uniform(-0.5, 0.7)
				pieces = append(pieces, model.Piece{Lo: lo, Hi: lo + float64(min(s.IntN(4), 1))*s.uniform(0.1, 0.6), Slope: size * s.normal(), Offset: size * s.normal() / 4})
			}
		default:
			continue
		}
		all = append(all, model.Term{Variable: j, Pieces: pieces})
	}
	return all
}

// tail returns a CVaR whose tail may be a part of one scenario, or a whole number of them.
func (s source) tail(n int) *model.CVaR {
	scenarios := s.count(1, 10)
	c := &model.CVaR{Loss: s.design(scenarios, n), Confidence: []float64{0.5, 0.75, 0.8, 0.95, 0.1 + 0.8*s.Float64()}[s.IntN(5)]}
	if s.chance(0.5) {
		c.Shift = s.normals(scenarios)
	}
	return c
}

// rescaled changes the units of p's objective, rows, caps and bounded variables
// by factors that are powers of four, so that ties stay ties.
func rescaled(rng *rand.Rand, p *model.Problem, factor func() float64) *model.Problem {
	u := units(constant(p.Dim, factor()))
	for j, d := range p.Domains {
		if rng.IntN(4) == 0 {
			u[j] = factor()
		}
		if math.IsInf(d.Hull().Hi, 0) {
			u[j] = 1
		}
		for k, in := range d {
			d[k] = sets.Interval{Lo: in.Lo * u[j], Hi: in.Hi * u[j]}
		}
		if p.Steps != nil {
			p.Steps[j] = model.Step{Origin: p.Steps[j].Origin * u[j], Size: p.Steps[j].Size * u[j]}
		}
	}
	by := factor()
	u.function(p.Objective, by)
	u.terms(p.Terms, by)
	p.Costs = times(p.Costs, by)
	if p.CVaR != nil {
		u.function(p.CVaR, by)
	}
	if p.Penalty != nil {
		p.Penalty = u.distance(penaltyOf(p), by)
	}
	for i := range p.Limits {
		p.Limits[i].Center = u.values(p.Limits[i].Center)
	}
	for i := range p.Rows {
		r, by := &p.Rows[i], factor()
		r.Coef, r.Abs, r.Lo, r.Hi = u.slopes(r.Coef, by), u.distance(r.Abs, by), by*r.Lo, by*r.Hi
		u.terms(r.Terms, by)
	}
	for i := range p.Caps {
		by := factor()
		u.function(p.Caps[i].Of, by)
		p.Caps[i].Max *= by
	}
	return p
}

// units multiply each variable. Their methods restate a part of a problem, and multiply its value.
type units []float64

func mapped(v []float64, f func(j int, v float64) float64) []float64 {
	if v == nil {
		return nil
	}
	return vector(len(v), func(j int) float64 { return f(j, v[j]) })
}

func times(v []float64, by float64) []float64 {
	return mapped(v, func(_ int, v float64) float64 { return by * v })
}

func (u units) values(v []float64) []float64 {
	return mapped(v, func(j int, v float64) float64 { return v * u[j] })
}

func (u units) slopes(v []float64, by float64) []float64 {
	return mapped(v, func(j int, v float64) float64 { return by * v / u[j] })
}

func (u units) distance(l *sets.L1, by float64) *sets.L1 {
	if l == nil {
		return nil
	}
	return &sets.L1{Weights: u.slopes(l.Weights, by), Center: u.values(l.Center)}
}

func (u units) terms(terms []model.Term, by float64) {
	for _, t := range terms {
		for k, c := range t.Pieces {
			unit := u[t.Variable]
			t.Pieces[k] = model.Piece{Lo: c.Lo * unit, Hi: c.Hi * unit, Slope: by * c.Slope / unit, Offset: by * c.Offset}
		}
	}
}

func (u units) matrix(m mat.Matrix, by float64) *mat.Dense {
	var scaled mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return by * v / u[j] }, m)
	return &scaled
}

func (u units) function(f model.Objective, by float64) {
	switch f := f.(type) {
	case *model.CVaR:
		f.Loss, f.Shift = u.matrix(f.Loss, by), times(f.Shift, by)
	case *model.Quadratic:
		f.Linear, f.Diagonal, f.Constant = u.slopes(f.Linear, by), u.slopes(u.slopes(f.Diagonal, by), 1), by*f.Constant
		if f.F != nil {
			f.F, f.Target = u.matrix(f.F, math.Sqrt(by)), times(f.Target, math.Sqrt(by))
		}
		if f.Q != nil {
			f.Q = mat.NewSymDense(len(u), u.matrix(u.matrix(f.Q, by).T(), 1).RawMatrix().Data)
		}
	}
}
