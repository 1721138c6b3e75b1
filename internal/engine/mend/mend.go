// Package mend removes the round-off that keeps a solver's point from passing
// the verifier. A solver's error is relative to its largest numbers, and the
// verifier's tolerance to each row's own terms: so x − y = 0 fails with 1e-17 in
// x alone, and x + Mz ≤ M + b with the last digit of M in x.
//
// Tiny entries are set to zero, and the point is projected on each row that it
// misses in turn (Kaczmarz's method), in a norm that weighs changes by the entries'
// own sizes and so keeps zeros. It costs at most some tens of passes over the rows,
// and one for a point that is not nearly feasible.
package mend

import (
	"errors"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/compensated"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// Verify is p.Verify, but if only round-off keeps x from passing it returns a
// point beside x that does. Otherwise it returns x, which it never changes.
func Verify(p *model.Problem, x []float64) (point []float64, objective float64, err error) {
	objective, err = p.Verify(x)
	if violation := new(model.Violation); !errors.As(err, &violation) || !nearlyFeasible(p, x) {
		return x, objective, err
	}
	m, largest := mender{Problem: p, x: make([]float64, len(x)), held: held(p, x)}, kernel.MaxAbs(x)
	for _, level := range dustLevels {
		for j, v := range x {
			m.x[j] = v
			if math.Abs(v) <= level*largest && !m.held[j] && p.Domain(j).Contains(0) {
				m.x[j] = 0
			}
		}
		for range maxSweeps {
			if !m.sweep() {
				break
			}
		}
		if value, err := p.Verify(m.x); err == nil {
			return m.x, value, nil
		}
	}
	return x, objective, err
}

// nearlyFeasible reports whether x meets the limits, and misses some rows but none by more than round-off.
func nearlyFeasible(p *model.Problem, x []float64) bool {
	largest, missed := kernel.MaxAbs(x), false
	var terms []term
	for i := range p.Rows {
		var miss, scale float64
		terms, miss = linearise(terms[:0], &p.Rows[i], x)
		if miss == 0 {
			continue
		}
		for _, t := range terms {
			scale += math.Abs(t.slope * x[t.j])
			if !p.IsInteger(t.j) && p.Step(t.j).Size == 0 {
				scale = max(scale, math.Abs(t.slope)*largest)
			}
		}
		if !(math.Abs(miss) <= reach*scale) {
			return false
		}
		missed = true
	}
	return missed && !slices.ContainsFunc(p.Limits, func(l model.Limit) bool { return l.Count(x) > l.Max })
}

// held marks the variables that must not move: integers, those with a step, and
// those at the center of a limit or the end of a piece, where a term may jump.
func held(p *model.Problem, x []float64) []bool {
	marks := make([]bool, len(x))
	copy(marks, p.Integer)
	for _, l := range p.Limits {
		for j, center := range l.Center {
			marks[j] = marks[j] || x[j] == center
		}
	}
	for j, step := range p.Steps {
		marks[j] = marks[j] || step.Size != 0
	}
	markEnds := func(terms []model.Term) {
		for _, t := range terms {
			v := x[t.Variable]
			marks[t.Variable] = marks[t.Variable] || slices.ContainsFunc(t.Pieces, func(piece model.Piece) bool { return v == piece.Lo || v == piece.Hi })
		}
	}
	markEnds(p.Terms)
	for i := range p.Rows {
		markEnds(p.Rows[i].Terms)
	}
	return marks
}

// A term is the slope of a row in a variable that is not zero.
type term struct {
	j     int
	slope float64
}

// linearise appends the terms of r at x, and returns by how much r is above Hi, or (if negative) below Lo.
func linearise(terms []term, r *model.Row, x []float64) (_ []term, miss float64) {
	var sum compensated.Sum
	for k, a := range r.Coef {
		if j := r.Variable(k); x[j] != 0 && a != 0 {
			terms, sum = append(terms, term{j, a}), sum.Plus(a, x[j])
		}
	}
	for i := range r.Terms {
		j := r.Terms[i].Variable
		piece := r.Terms[i].At(x[j])
		sum = sum.Plus(piece.Slope, x[j]).Plus(piece.Offset, 1)
		if x[j] != 0 && piece.Slope != 0 {
			terms = append(terms, term{j, piece.Slope})
		}
	}
	if r.Abs != nil {
		for j, weight := range r.Abs.Weights {
			distance := x[j]
			if r.Abs.Center != nil {
				distance -= r.Abs.Center[j]
			}
			if distance != 0 && weight != 0 {
				terms, sum = append(terms, term{j, math.Copysign(weight, distance)}), sum.Plus(weight, math.Abs(distance))
			}
		}
	}
	if above := sum.Plus(-1, r.Hi).Value(); above > 0 { // NaN for an open side
		return terms, above
	}
	if below := sum.Plus(-1, r.Lo).Value(); below < 0 {
		return terms, below
	}
	return terms, 0
}

// combined sums, in place, the terms of each variable, which a projection would otherwise move too far.
func combined(terms []term) []term {
	slices.SortStableFunc(terms, func(a, b term) int { return a.j - b.j })
	sums := terms[:0]
	for _, t := range terms {
		if n := len(sums); n > 0 && sums[n-1].j == t.j {
			sums[n-1].slope += t.slope
		} else {
			sums = append(sums, t)
		}
	}
	return sums
}

type mender struct {
	*model.Problem
	x     []float64
	held  []bool
	terms []term
}

// sweep projects on each row that is missed, and reports whether anything moved.
func (m *mender) sweep() (moved bool) {
	for i := range m.Rows {
		var miss float64
		m.terms, miss = linearise(m.terms[:0], &m.Rows[i], m.x)
		if miss != 0 && m.project(miss) {
			moved = true
		}
	}
	return moved
}

// project takes miss off the row whose terms are at hand, by the variables that can move that way.
func (m *mender) project(miss float64) bool {
	size, norm := 0.0, 0.0
	movable := m.terms[:0]
	for _, t := range combined(m.terms) {
		v := m.x[t.j]
		beside := math.Nextafter(v, math.Copysign(math.Inf(1), -miss*t.slope))
		if !m.held[t.j] && m.Domain(t.j).Contains(beside) {
			movable = append(movable, t)
			size, norm = size+math.Abs(t.slope*v), math.Hypot(norm, t.slope*v)
		}
	}
	if norm == 0 || math.Abs(miss) <= aim*size {
		return false
	}
	for _, t := range movable {
		v := m.x[t.j]
		kept := 1 - miss/norm*(t.slope*v/norm)
		if math.Abs(kept) <= cancellation {
			m.x[t.j] = m.Domain(t.j).Nearest(0)
		} else {
			m.x[t.j] = m.Domain(t.j).Nearest(kept * v)
		}
	}
	return true
}
