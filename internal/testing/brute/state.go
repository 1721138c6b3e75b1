package brute

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// far stands for the end of a domain that has none.
const far = 8

// State returns the definitions of a convex problem that may have Terms, Steps,
// Caps and a CVaR. Its rows must keep a variable with an endless domain within ±8.
func State(p *model.Problem) *Statement {
	s := &Statement{Risk: convexOf(p.Objective, p.Dim), Allows: func(j int, v float64) bool { return admits(p, j, v) }}
	if p.CVaR != nil {
		smooth, tail, part := s.Risk, convexOf(p.CVaR, p.Dim), make([]float64, p.Dim)
		s.Risk = func(x, grad []float64) float64 {
			value := smooth(x, grad) + tail(x, part)
			for j, g := range part {
				grad[j] += g
			}
			return value
		}
	}
	s.Cost = func(j int, v float64) float64 {
		return entry(p.Costs, j)*differs(v, 0) + distance(penaltyOf(p), j, v) + termsAt(p.Terms, j, v)
	}
	for i, r := range p.Rows {
		coef := make([]float64, p.Dim)
		for k, a := range r.Coef {
			coef[r.Variable(k)] = a
		}
		s.Sums = append(s.Sums, Sum{p.RowName(i), r.Lo, r.Hi, func(j int, v float64) float64 {
			return coef[j]*v + distance(r.Abs, j, v) + termsAt(r.Terms, j, v)
		}})
	}
	for i, l := range p.Limits {
		count := Sum{p.LimitName(i), float64(l.Min), float64(l.Max), func(j int, v float64) float64 {
			if l.Index != nil && !slices.Contains(l.Index, j) {
				return 0
			}
			return differs(v, entry(l.Center, j))
		}}
		if l.Groups != nil {
			count.Hi = inf
			s.Patterns = append(s.Patterns, func(x []float64) bool {
				groups := groupsAmong(&l, len(x), func(j int) bool { return count.Term(j, x[j]) > 0 })
				return l.Min <= groups && groups <= l.Max
			})
		}
		s.Sums = append(s.Sums, count)
	}
	for i, c := range p.Caps {
		s.Ceilings = append(s.Ceilings, Ceiling{p.CapName(i), convexOf(c.Of, p.Dim), c.Max})
	}
	for j := range p.Dim {
		s.Marks = append(s.Marks, marksOf(p, j))
	}
	return s
}

func convexOf(f model.Objective, n int) Convex {
	if c, ok := f.(*model.CVaR); ok {
		scenarios, _ := c.Loss.Dims()
		loss := make([][]float64, scenarios)
		for t := range loss {
			loss[t] = mat.Row(nil, t, c.Loss)
		}
		return Tail(loss, c.Shift, c.Confidence)
	}
	linear := make([]float64, n)
	constant, _ := f.Eval(make([]float64, n), linear) // a Quadratic never fails
	return Form(Hessian(f.(*model.Quadratic), n), linear, constant)
}

func differs(v, center float64) float64 {
	if v == center {
		return 0
	}
	return 1
}

func distance(l *sets.L1, j int, v float64) float64 {
	if l == nil {
		return 0
	}
	return l.Weights[j] * math.Abs(v-entry(l.Center, j))
}

func termsAt(terms []model.Term, j int, v float64) (sum float64) {
	for _, t := range terms {
		if at := slices.IndexFunc(t.Pieces, func(c model.Piece) bool { return c.Lo <= v && v <= c.Hi }); t.Variable == j && at >= 0 {
			sum += t.Pieces[at].Slope*v + t.Pieces[at].Offset
		}
	}
	return sum
}

func admits(p *model.Problem, j int, v float64) bool {
	if !p.Domain(j).Contains(v) || p.IsInteger(j) && v != math.Round(v) {
		return false
	}
	s := p.Step(j)
	return s.Size == 0 || v == math.FMA(math.Round((v-s.Origin)/s.Size), s.Size, s.Origin) || slices.Contains(p.Domain(j), sets.Interval{Lo: v, Hi: v})
}

// marksOf returns every value of variable j at which anything happens.
func marksOf(p *model.Problem, j int) []float64 {
	hull := p.Domain(j).Hull()
	if math.IsInf(hull.Lo, 0) {
		hull.Lo = -far
	}
	if math.IsInf(hull.Hi, 0) {
		hull.Hi = far
	}
	marks, terms, distances := []float64{hull.Lo, hull.Hi, 0}, slices.Clone(p.Terms), []*sets.L1{penaltyOf(p)}
	for _, in := range p.Domain(j) {
		marks = append(marks, in.Lo, in.Hi)
	}
	for _, l := range p.Limits {
		marks = append(marks, entry(l.Center, j))
	}
	for _, r := range p.Rows {
		terms, distances = append(terms, r.Terms...), append(distances, r.Abs)
	}
	for _, l := range distances {
		if l != nil {
			marks = append(marks, entry(l.Center, j))
		}
	}
	for _, t := range terms {
		for _, c := range t.Pieces {
			if t.Variable == j {
				marks = append(marks, c.Lo, c.Hi)
			}
		}
	}
	s := p.Step(j)
	if p.IsInteger(j) {
		s = model.Step{Size: 1}
	}
	for k := math.Floor((hull.Lo - s.Origin) / s.Size); s.Size > 0 && k <= (hull.Hi-s.Origin)/s.Size+1; k++ {
		marks = append(marks, math.FMA(k, s.Size, s.Origin))
	}
	return slices.DeleteFunc(marks, func(v float64) bool { return v < hull.Lo || v > hull.Hi })
}
