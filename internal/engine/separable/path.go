package separable

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A path follows the central path of a node, by Mehrotra's predictor and corrector ("On the
// implementation of a primal-dual interior point method").
//
// A piece [l, u] has weights p and q on its ends, with θ = p + q and z = lp + uq, and its
// curvature d costs the perspective ½dz²/θ. A variable's weights sum to 1. The point a = z/θ
// in the piece is an unknown of its own, at which the dual takes the tangent of ½dx²: unlike
// z/θ it moves smoothly as θ vanishes. Without curvature this is a linear program.
//
// Each scenario and each tie is a hinge: its value is split into an excess and a room, and
// its multiplier lies in a box. For a tie that makes the rule elastic, at a very high price.
type path struct {
	*node
	team kernel.Team
	work int64

	ends, moves   []ends    // of each piece: the iterate, and the direction
	hinges, turns []hinge   // the same for each scenario and tie
	pairs         int       // of a weight and its slack
	size          []float64 // of the terms of each hinge
	stiffness     []float64 // of each variable: 1 over the square of its likely size
	firstCentre   float64
	scale         float64 // of the terms of the objective

	// What evaluate derives from the iterate.
	x, y, value       []float64     // the variables; the multiplier and the value of each column
	gradients         kernel.Matrix // of the soft columns of each body, at their multipliers
	price, ownPrice   []float64     // of each variable, from the ties; from the objective's soft columns
	curvature         []float64     // of each variable, in the Lagrangian
	costs             []ends        // the Lagrangian's tangent at each end, in p and q
	primal, dual      float64
	gap, miss, centre float64 // the error in primal; the worst relative miss of a hinge; the mean product of a pair
	lean              float64 // what dual would lose with the open ends twice as far

	newton
}

// ends are the weights of a piece's ends, their slacks in the dual, and its point.
// A piece that is a point has only p.
type ends struct{ p, q, sp, sq, a float64 }

// A hinge has the value excess − room. Its multiplier y is below the top of its box by
// up, which pairs with excess, and above the bottom by down, which pairs with room.
type hinge struct{ excess, room, up, down, y float64 }

// weight returns a body's multiplier.
func (s *path) weight(b *body) float64 {
	if b.tie < 0 {
		return 1
	}
	return s.hinges[s.nSoft-s.factors+b.tie].y
}

// advance takes one step, and reports whether it could. A wary step stays
// nearer to the path, which ends the cycles that bold ones can fall into under a cap.
func (s *path) advance(wary bool) bool {
	if !s.factor() {
		return false
	}
	clear(s.moves)
	clear(s.turns)
	s.direct(0, 1, 0)
	length := min(1, s.longest())
	ratio := s.centreAfter(length) / s.centre
	sigma := min(max(ratio*ratio*ratio, leastCentring), mostCentring)
	second := 1.0
	if length < shortStep { // the predictor's terms would be far larger than those of any step that can be taken
		second = length
	}
	part := toBoundary
	if wary {
		sigma, part = max(sigma, waryCentring), waryToBoundary
	}
	// The misses fall no faster than the products, which keeps the
	// multipliers bounded where the rules leave no interior.
	s.direct(sigma*s.centre, 1-sigma, second)
	length = min(1, part*s.longest())
	if after := s.centreAfter(length); !(after > 0 && after < math.Inf(1)) {
		return false
	}
	s.move(length)
	return true
}

// longest returns the step at which a weight or a slack reaches zero.
func (s *path) longest() float64 {
	rate := tiny
	limit := func(v, dv float64) {
		if -dv > rate*v {
			rate = -dv / v
		}
	}
	for k := range s.ends {
		e, d := &s.ends[k], &s.moves[k]
		limit(e.p, d.p)
		limit(e.sp, d.sp)
		limit(e.q, d.q)
		limit(e.sq, d.sq)
	}
	for i := range s.hinges {
		h, d := &s.hinges[i], &s.turns[i]
		limit(h.excess, d.excess)
		limit(h.room, d.room)
		limit(h.up, d.up)
		limit(h.down, d.down)
	}
	return 1 / rate
}

func (s *path) centreAfter(t float64) float64 {
	sum := 0.0
	for k := range s.ends {
		e, d := &s.ends[k], &s.moves[k]
		sum += (e.p+t*d.p)*(e.sp+t*d.sp) + (e.q+t*d.q)*(e.sq+t*d.sq)
	}
	for i := range s.hinges {
		h, d := &s.hinges[i], &s.turns[i]
		sum += (h.excess+t*d.excess)*(h.up+t*d.up) + (h.room+t*d.room)*(h.down+t*d.down)
	}
	return sum / float64(s.pairs)
}

func (s *path) move(t float64) {
	for k := range s.ends {
		e, d, p := &s.ends[k], &s.moves[k], &s.pieces[k]
		e.p, e.q, e.sp, e.sq, e.a = e.p+t*d.p, e.q+t*d.q, e.sp+t*d.sp, e.sq+t*d.sq, e.a+t*d.a
		if e.a < p.lo {
			e.a = p.lo
		} else if e.a > p.hi {
			e.a = p.hi
		}
	}
	for i := range s.hinges {
		h, d := &s.hinges[i], &s.turns[i]
		*h = hinge{h.excess + t*d.excess, h.room + t*d.room, h.up + t*d.up, h.down + t*d.down, h.y + t*d.y}
	}
}
