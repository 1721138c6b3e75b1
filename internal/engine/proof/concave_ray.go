package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
)

// curvesAway is Descends for a ray along which Q need not vanish. The objective
// falls without limit if it curves down along the ray, or if every term of the
// curvature is zero and the slope at x is negative. x is only nearly on its rows,
// so in the second case the slope must owe nothing to a variable that is in one.
func (b *Budget) curvesAway(p *Program, source *model.Problem, x, ray []float64) bool {
	if p.Q == nil {
		return false
	}
	d := b.recede(p, (&Program{Problem: p.Problem}).lines, nil, ray)
	if d == nil {
		return false
	}
	inRow := make([]bool, len(x))
	for i := range p.Rows {
		for k, a := range p.Rows[i].Value {
			inRow[p.Rows[i].Variable(k)] = inRow[p.Rows[i].Variable(k)] || a != 0
		}
	}
	var curvature Ball
	slope, size, level := dot(&lp.Row{Value: p.Cost}, d), 0.0, true
	add := func(term Ball) { curvature, size, level = curvature.Add(term), size+math.Abs(term.Mid), false }
	for i := range p.Squares {
		if touches(&p.Squares[i], d) {
			product := dot(&p.Squares[i], d)
			add(product.Mul(product))
		}
	}
	for j := range d {
		moves := d[j] != Ball{}
		if moves && p.Diagonal != nil && p.Diagonal[j] != 0 {
			add(d[j].Mul(d[j]).Times(p.Diagonal[j]))
		}
		if !touches(&p.Q.rows[j], d) {
			continue
		}
		product := dot(&p.Q.rows[j], d)
		if moves {
			add(product.Mul(d[j]))
			size += dotSize(&p.Q.rows[j], d) * math.Abs(d[j].Mid)
		} else {
			slope, level = slope.Add(product.Times(x[j])), level && !inRow[j] && source.Domain(j).Contains(x[j])
		}
	}
	if level {
		return slope.Hi() < -tiny && !slices.ContainsFunc(source.Rows, func(r model.Row) bool { return r.Abs != nil })
	}
	return curvature.Hi() < -max(plainCurvature*size, tiny)
}

// touches reports whether some product in r·x is not exactly zero.
func touches(r *lp.Row, x []Ball) bool {
	for k, a := range r.Value {
		if a != 0 && x[r.Variable(k)] != (Ball{}) {
			return true
		}
	}
	return false
}

// dotSize returns about the sum of the sizes of the products in r·x.
func dotSize(r *lp.Row, x []Ball) (size float64) {
	for k, a := range r.Value {
		size += math.Abs(a * x[r.Variable(k)].Mid)
	}
	return size
}
