package brute

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

// An exactForm holds a problem's objective and rows with nothing rounded.
type exactForm struct {
	hessian, rows [][]dyadic
	linear        []dyadic
	constant      dyadic
}

func newExactForm(p *model.Problem) exactForm {
	q, n := p.Objective.(*model.Quadratic), p.Dim
	f := exactForm{table[dyadic](n, n), table[dyadic](len(p.Rows), n), dyadics(q.Linear, n), exactly(q.Constant)}
	for i := range n {
		if q.Q != nil {
			f.hessian[i] = dyadics(mat.Row(nil, i, q.Q), n)
		}
		f.hessian[i][i] = f.hessian[i][i].plus(exactly(entry(q.Diagonal, i)))
	}
	if q.F != nil {
		rows, _ := q.F.Dims()
		for t := range rows {
			row, target := dyadics(mat.Row(nil, t, q.F), n), exactly(entry(q.Target, t))
			f.constant = f.constant.plus(half.times(target).times(target))
			for i, a := range row {
				f.linear[i] = f.linear[i].minus(a.times(target))
				for j, b := range row {
					f.hessian[i][j] = f.hessian[i][j].plus(a.times(b))
				}
			}
		}
	}
	for r, row := range p.Rows {
		for i, a := range row.Coef {
			f.rows[r][row.Variable(i)] = exactly(a)
		}
	}
	return f
}

// convexify raises the Hessian's diagonal until it is semidefinite, and reports whether it had to.
func (f *exactForm) convexify() (raised bool) {
	for step := 0x1p-52; !semidefinite(f.hessian); step *= 2 {
		certify(step < roundOff, "convexity")
		for j, row := range f.hessian {
			row[j] = row[j].plus(row[j].times(exactly(step)))
		}
		raised = true
	}
	return raised
}

// Misses returns the most by which x misses a row, evaluated exactly: as a part
// of the terms present, and as a part of what is left of them once those of the
// integers have been moved to the row's side, where big constants cancel.
// In a row with only integers in use nothing is left but the miss itself, so there
// the second does not count a miss that rounding the decimals to binary explains.
func Misses(p *model.Problem, x []float64) (ofTerms, ofRest float64) {
	f, point := newExactForm(p), dyadics(x, p.Dim)
	part := func(miss, size dyadic) float64 {
		if size.sign() == 0 {
			return inf
		}
		v, _ := miss.over(size).Float64()
		return v
	}
	for r, row := range p.Rows {
		var value, terms, whole, rest, decimals dyadic
		for j, v := range point {
			term := f.rows[r][j].times(v)
			size := term.abs()
			if row.Abs != nil {
				distance := exactly(row.Abs.Weights[j]).times(v.minus(exactly(entry(row.Abs.Center, j))).abs())
				term, size = term.plus(distance), size.plus(distance)
			}
			value, terms = value.plus(term), terms.plus(size)
			if p.IsInteger(j) {
				whole = whole.plus(term)
				if a := f.rows[r][j]; !a.over(exactly(1)).IsInt() {
					decimals = decimals.plus(a.times(v).abs())
				}
			} else {
				rest = rest.plus(size)
			}
		}
		for k, side := range []float64{row.Lo, row.Hi} {
			if math.IsInf(side, 0) {
				continue
			}
			if miss := (move{down: k == 1}).signed(exactly(side).minus(value)); miss.sign() > 0 {
				ofTerms = max(ofTerms, part(miss, terms))
				rounded := decimals
				if side != math.Trunc(side) {
					rounded = rounded.plus(exactly(side).abs())
				}
				if rest.sign() != 0 || part(miss, rounded) > halfUlp {
					ofRest = max(ofRest, part(miss, rest.plus(exactly(side).minus(whole).abs())))
				}
			}
		}
	}
	return ofTerms, ofRest
}
