// Package implied finds the bounds that a problem's rows put on its variables.
//
// This is bound tightening from the least activity of a row (Savelsbergh,
// "Preprocessing and probing techniques for mixed integer programming
// problems"). Use it where a finite range is needed and the domain gives none. A
// pass is linear in the rows' entries; an LP for each variable could give tighter bounds.
package implied

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
)

const (
	passes = 8
	// After firstPasses a continuous variable's finite bounds stay, or rows that feed each other would shrink them to round-off.
	firstPasses = 2
)

// Bounds returns a box that holds every feasible point: the hulls of the
// domains, narrowed by one row at a time. It takes a few passes over the rows.
// Once stop, which may be nil, returns true the box is returned as it is.
func Bounds(p *model.Problem, stop func() bool) (lo, hi []float64) {
	b := box{p: p, lo: make([]float64, p.Dim), hi: make([]float64, p.Dim)}
	for j := range p.Dim {
		hull := p.Domain(j).Hull()
		b.lo[j], b.hi[j] = hull.Lo, hull.Hi
		if p.IsInteger(j) {
			b.lo[j], b.hi[j] = math.Ceil(hull.Lo), math.Floor(hull.Hi)
		}
	}
	for pass := range passes {
		b.gained, b.late = false, pass >= firstPasses
		for i := range p.Rows {
			if stop != nil && stop() {
				return b.lo, b.hi
			}
			row := &p.Rows[i]
			b.narrow(row, 1, row.Hi) // Abs only adds to the left side
			b.narrow(row, -1, -row.Lo)
		}
		if !b.gained {
			break
		}
	}
	return b.lo, b.hi
}

type box struct {
	p            *model.Problem
	lo, hi       []float64
	gained, late bool
}

// narrow applies sign·row·x ≤ side.
func (b *box) narrow(row *model.Row, sign, side float64) {
	if len(row.Terms) > 0 && !math.IsInf(side, 1) {
		side = b.lessTerms(row.Terms, sign, side)
	}
	slack := NewSlack(row, sign, side, b.lo, b.hi, rowTolerance+proof.Gamma(len(row.Coef)))
	if !slack.Binds() {
		return
	}
	for k, a := range row.Coef {
		j := row.Variable(k)
		lo, hi := slack.Allows(sign*a, b.lo[j], b.hi[j])
		if b.p.IsInteger(j) {
			lo, hi = math.Ceil(lo-model.Tolerance), math.Floor(hi+model.Tolerance)
		} else {
			noise := noiseMargins * slack.margin / math.Abs(a)
			if math.Abs(lo) < noise || b.late && !math.IsInf(b.lo[j], 0) {
				lo = b.lo[j]
			}
			if math.Abs(hi) < noise || b.late && !math.IsInf(b.hi[j], 0) {
				hi = b.hi[j]
			}
		}
		if lo <= hi && (lo > b.lo[j] || hi < b.hi[j]) {
			b.gained = b.gained || !(hi-lo > worthAPass*(b.hi[j]-b.lo[j]))
			b.lo[j], b.hi[j] = max(lo, b.lo[j]), min(hi, b.hi[j])
		}
	}
}

// lessTerms returns a number that side − sign·Σ terms is not above in the box.
func (b *box) lessTerms(terms []model.Term, sign, side float64) float64 {
	room, size := side, math.Abs(side)
	for _, t := range terms {
		least, widest := 0.0, 0.0 // a term is zero where it has no piece
		for _, piece := range t.Pieces {
			lo, hi := max(piece.Lo, b.lo[t.Variable]), min(piece.Hi, b.hi[t.Variable])
			if lo > hi {
				continue
			}
			product := 0.0
			if piece.Slope != 0 {
				product = min(sign*piece.Slope*lo, sign*piece.Slope*hi)
			}
			least, widest = min(least, product+sign*piece.Offset), max(widest, math.Abs(product)+math.Abs(piece.Offset))
		}
		room, size = room-least, size+widest
	}
	return room + (rowTolerance+proof.Gamma(len(terms)+2))*size
}

// A Slack is the room in an inequality when each of its terms is at its least.
type Slack struct {
	room     float64 // without the terms that have no least
	margin   float64 // the part of room that is given away
	infinite int     // the number of terms that have no least
	widest   float64 // the greatest range of a term
}

// NewSlack returns the slack of sign·row.Coef·x ≤ side over a box, widened by
// tolerance times the size of the terms.
func NewSlack(row *model.Row, sign, side float64, lo, hi []float64, tolerance float64) Slack {
	if math.IsInf(side, 1) {
		return Slack{infinite: 2}
	}
	s, size := Slack{room: side}, math.Abs(side)
	for k, a := range row.Coef {
		if a == 0 {
			continue
		}
		j := row.Variable(k)
		least, most := sign*a*lo[j], sign*a*hi[j]
		if least > most {
			least, most = most, least
		}
		if most-least > s.widest {
			s.widest = most - least
		}
		if least >= -math.MaxFloat64 {
			s.room, size = s.room-least, size+math.Abs(least)
		} else if s.infinite++; s.infinite > 1 {
			break
		}
	}
	s.margin = tolerance * size
	s.room += s.margin
	return s
}

// Violated reports whether no point of the box meets the inequality.
func (s Slack) Violated() bool { return s.infinite == 0 && s.room < 0 }

// Binds reports whether the inequality can be met and may narrow the box.
func (s Slack) Binds() bool {
	return s.infinite == 1 || s.infinite == 0 && 0 <= s.room && s.room < s.widest
}

// Allows returns what is left of the range of a variable whose term is a·x. The slack must bind.
func (s Slack) Allows(a, lo, hi float64) (float64, float64) {
	from := lo
	if a < 0 {
		from = hi
	}
	if math.IsInf(from, 0) {
		from = 0
	} else if s.infinite > 0 {
		return lo, hi
	}
	switch end := from + s.room/a; {
	case a > 0 && end < hi:
		return lo, end
	case a < 0 && end > lo:
		return end, hi
	}
	return lo, hi
}
