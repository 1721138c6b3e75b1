package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A Program is the problem
//
//	minimise   Costᵀx + Constant + ½Σ (Squares[i]·x − Squares[i].Lo)² + ½Σ Diagonal[j]·x[j]² + ½xᵀQx
//	subject to Rows, Lower ≤ x ≤ Upper.
//
// All but Cost, Lower and Upper may be left out. Checks only read it.
type Program struct {
	lp.Problem
	Constant float64
	Squares  []lp.Row
	Diagonal []float64
	Q        *Semidefinite
}

// AddVariable adds a variable that is in no row and has no cost, and returns its index.
func (p *Program) AddVariable(lo, hi float64) int {
	p.Cost, p.Lower, p.Upper = append(p.Cost, 0), append(p.Lower, lo), append(p.Upper, hi)
	if p.Diagonal != nil {
		p.Diagonal = append(p.Diagonal, 0)
	}
	if p.Q != nil {
		p.Q.rows, p.Q.spare = append(p.Q.rows, lp.Row{}), append(p.Q.spare, 0)
	}
	return len(p.Cost) - 1
}

// Rows returns the rows of the matrix, which must not be changed.
func (q *Semidefinite) Rows() []lp.Row { return q.rows }

// curvature returns a lower bound on the coefficient of ½x[j]² that the tangent leaves.
func (p *Program) curvature(j int) float64 {
	if p.Diagonal == nil && p.Q == nil {
		return 0
	}
	var d Ball
	if p.Diagonal != nil {
		d = Exact(p.Diagonal[j])
	}
	if p.Q != nil {
		d = d.Add(Exact(p.Q.spare[j]))
	}
	return d.Lo()
}

// lines returns the vectors that the multipliers of a [Dual] weigh: the rows, the squares and the rows of Q.
func (p *Program) lines(yield func(int, *lp.Row) bool) {
	groups, i := [3][]lp.Row{p.Rows, p.Squares}, 0
	if p.Q != nil {
		groups[2] = p.Q.rows
	}
	for _, group := range groups {
		for k := range group {
			if !yield(i, &group[k]) {
				return
			}
			i++
		}
	}
}

// dot returns a ball that holds r·x for every x in the balls.
func dot(r *lp.Row, x []Ball) Ball {
	var sum Ball
	size := 0.0
	for k, a := range r.Value {
		v := x[r.Variable(k)]
		sum.Mid, sum.Rad, size = sum.Mid+a*v.Mid, sum.Rad+math.Abs(a)*v.Rad, size+math.Abs(a*v.Mid)
	}
	g := Gamma(len(r.Value))
	sum.Rad = sum.Rad*(1+g) + g*size
	return sum
}

// addLine adds t times the line to mid, and weight times its sizes to rad.
func addLine(mid, rad []float64, r *lp.Row, t, weight float64) {
	if r.Index == nil {
		kernel.Axpy(t, r.Value, mid[:len(r.Value)])
		for j, a := range r.Value {
			rad[j] += weight * math.Abs(a)
		}
		return
	}
	for k, j := range r.Index {
		mid[j] += t * r.Value[k]
		rad[j] += weight * math.Abs(r.Value[k])
	}
}

// Least returns a number that s·v + ½d·v² is not below, for any slope s from
// slopeLo to slopeHi and any v from lo to hi.
func Least(slopeLo, slopeHi, d, lo, hi float64) float64 {
	switch {
	case lo >= 0:
		return leastAt(slopeLo, d, lo, hi)
	case hi <= 0:
		return leastAt(slopeHi, d, lo, hi)
	}
	return min(leastAt(slopeHi, d, lo, 0), leastAt(slopeLo, d, 0, hi))
}

func leastAt(s, d, lo, hi float64) float64 {
	switch {
	case d < 0:
		return min(valueAt(s, d, lo), valueAt(s, d, hi))
	case d == 0 && s == 0:
		return 0
	case lo == hi || d == 0 && s > 0 || d*lo-widen*math.Abs(d*lo) > -s:
		return valueAt(s, d, lo)
	case d == 0 || d*hi+widen*math.Abs(d*hi) < -s:
		return valueAt(s, d, hi)
	}
	return orNone(-s * (s / d) / 2 * (1 + widen))
}

func valueAt(s, d, v float64) float64 {
	if v == 0 {
		return 0
	}
	linear, square := s*v, d*v*v/2
	return orNone(linear + square - widen*(math.Abs(linear)+math.Abs(square)))
}

// orNone returns −Inf for what has overflowed.
func orNone(v float64) float64 {
	if !(v <= math.MaxFloat64) {
		return math.Inf(-1)
	}
	return v
}
