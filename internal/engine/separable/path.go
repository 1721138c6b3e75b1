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

// start sets a point whose pairs all have the same product, and that is as near
// to zero as the rules make likely. It does not depend on the units of anything.
func (s *path) start() {
	n, columns := len(s.variables), len(s.offset)
	s.ends, s.moves, s.costs = resize(s.ends, len(s.pieces)), resize(s.moves, len(s.pieces)), resize(s.costs, len(s.pieces))
	s.hinges, s.turns = resize(s.hinges, columns-s.factors), resize(s.turns, columns-s.factors)
	s.x, s.price, s.ownPrice, s.curvature = resize(s.x, n), resize(s.price, n), resize(s.ownPrice, n), resize(s.curvature, n)
	s.y, s.value, s.size = resize(s.y, columns), resize(s.value, columns), zeros(s.size, columns-s.factors)
	reshape(&s.gradients, len(s.bodies), n)
	clear(s.hinges)

	s.startWeights()
	s.evaluatePrimal()
	s.startSizes()
	mu := s.startCentre()
	for k := range s.ends {
		e := &s.ends[k]
		e.sp = mu / e.p
		if e.q > 0 {
			e.sq = mu / e.q
		}
	}
	s.startHinges(mu)
	s.firstCentre, s.stiffness = mu, resize(s.stiffness, n)
	for j, v := range s.variables {
		size := v.hi - v.lo
		if s.isOpen && v.source >= 0 {
			size = min(size, s.far/reach)
		}
		s.stiffness[j] = 1 / max(size*size, tiny)
	}
	for _, b := range s.bodies {
		if b.tail != nil {
			s.stiffness[b.threshold] = 1 / math.Pow(s.size[b.first-s.factors], 2)
		}
	}
}

func (s *path) startWeights() {
	s.pairs = 2 * len(s.hinges)
	for _, v := range s.variables {
		anchor, near := min(max(0, v.lo), v.hi), v.hi-v.lo
		if v.source >= 0 {
			if s.isOpen {
				near = min(near, s.far/reach)
			}
			near *= s.depth
		}
		near, sum := max(near, tiny), 0.0
		for k := v.first; k < v.end; k++ {
			p, e := &s.pieces[k], &s.ends[k]
			*e = ends{p: near / (near + math.Abs(p.lo-anchor)), a: p.lo}
			s.pairs++
			if p.lo < p.hi {
				e.q = near / (near + math.Abs(p.hi-anchor))
				e.a += (p.hi - p.lo) * e.q / (e.p + e.q)
				s.pairs++
			}
			sum += e.p + e.q
		}
		for k := v.first; k < v.end; k++ {
			s.ends[k].p /= sum
			s.ends[k].q /= sum
		}
	}
}

// startSizes measures the terms of each hinge.
func (s *path) startSizes() {
	ties := s.size[s.nSoft-s.factors:]
	for j, v := range s.variables {
		size := 0.0
		for k := v.first; k < v.end; k++ {
			p, e := &s.pieces[k], &s.ends[k]
			z := e.p*math.Abs(p.lo) + e.q*math.Abs(p.hi)
			if s.isOpen {
				z = min(z, s.unit)
			}
			size += z
			for t, l := range s.links[v.firstLink:][:v.links] {
				entry := s.entries[v.firstEntry+(k-v.first)*v.links+t]
				ties[l.tie] += math.Abs(entry.level)*(e.p+e.q) + (math.Abs(entry.slope)+l.diagonal*math.Abs(e.a)/2)*z
			}
		}
		if v.source < 0 {
			size = 0
		}
		for t, a := range s.linear.Row(j) {
			ties[t] += math.Abs(a) * size
		}
		for _, b := range s.bodies {
			if b.tail != nil {
				s.size[b.first-s.factors] += kernel.MaxAbs(s.soft.Row(j)[b.first:b.end]) * size / 4
			}
		}
	}
	for _, b := range s.bodies {
		size := 0.0
		if b.tail != nil {
			size = s.size[b.first-s.factors] + kernel.MaxAbs(s.offset[b.first:b.end])
			if size == 0 {
				size = 1
			}
			for k := b.first; k < b.end; k++ {
				s.size[k-s.factors] = size
			}
		} else {
			size = kernel.Dot(s.value[b.first:b.end], s.value[b.first:b.end]) / 2
		}
		if b.tie >= 0 {
			ties[b.tie] += size
		}
	}
	for t := range ties {
		ties[t] += math.Abs(s.offset[s.nSoft+t])
		if ties[t] == 0 {
			ties[t] = 1
		}
	}
}

// startCentre returns the first product of a pair, from what each variable could gain alone.
func (s *path) startCentre() float64 {
	s.evaluateDual()
	total := 0.0
	for _, v := range s.variables {
		for k := v.first; k < v.end && v.source >= 0; k++ {
			total += s.ends[k].p*s.costs[k].p + s.ends[k].q*s.costs[k].q
		}
	}
	for _, b := range s.bodies {
		if b.tail != nil && b.tie < 0 {
			total += s.size[b.first-s.factors]
		}
	}
	s.scale = total + math.Abs(s.constant) + kernel.Dot(s.offset[:s.bodies[0].end], s.offset[:s.bodies[0].end])
	total = max(total, startShare*math.Abs(s.primal-s.constant), fairGap*s.scale)
	if total < tiny {
		total, s.scale = 1, 1
	}
	return startFactor * total / float64(max(1, len(s.variables)))
}

var startShare, startFactor, startRoom = 0.1, 1.0, 1.0

func (s *path) startHinges(mu float64) {
	first := s.nSoft - s.factors
	for t, tie := range s.ties {
		h, size := &s.hinges[first+t], s.size[first+t]
		top := elasticPrice * mu * float64(1+len(s.variables)) / size
		near := mu / (startRoom * size / math.Sqrt(float64(1+len(s.variables))))
		switch {
		case tie.upper && tie.lower:
			h.up, h.down = top, top
		case tie.upper:
			h.up, h.down, h.y = top, near, near
		default:
			h.up, h.down, h.y = near, top, -near
		}
		h.excess, h.room = mu/h.up, mu/h.down
	}
	for _, b := range s.bodies {
		if b.tail == nil {
			continue
		}
		top, y := s.weight(&b)*b.tail.Most, s.weight(&b)*min(1/float64(b.end-b.first), b.tail.Most/2)
		for k := b.first; k < b.end; k++ {
			s.hinges[k-s.factors] = hinge{excess: mu / (top - y), room: mu / y, up: top - y, down: y, y: y}
		}
	}
}

// weight returns a body's multiplier.
func (s *path) weight(b *body) float64 {
	if b.tie < 0 {
		return 1
	}
	return s.hinges[s.nSoft-s.factors+b.tie].y
}

// evaluate derives the values, the multipliers and the errors from the iterate.
func (s *path) evaluate() {
	s.evaluatePrimal()
	s.evaluateDual()
	s.gap, s.miss = math.Abs(s.primal-s.dual), 0
	sum := 0.0
	for i, h := range s.hinges {
		v := s.value[s.factors+i]
		miss := math.Abs(v - h.excess + h.room)
		if t := s.factors + i - s.nSoft; t >= 0 {
			miss = 0
			if v > 0 && s.ties[t].upper || v < 0 && s.ties[t].lower {
				miss = math.Abs(v)
			}
		}
		s.gap, s.miss = s.gap+math.Abs(h.y)*miss, max(s.miss, miss/s.size[i])
		sum += h.excess*h.up + h.room*h.down
	}
	for k := range s.ends {
		e := &s.ends[k]
		sum += e.p*e.sp + e.q*e.sq
	}
	s.centre = sum / float64(max(1, s.pairs))
}

func (s *path) evaluatePrimal() {
	copy(s.value, s.offset)
	ties := s.value[s.nSoft:]
	primal := s.constant
	for j := range s.variables {
		v := &s.variables[j]
		links, entries := s.links[v.firstLink:][:v.links], s.entries[v.firstEntry:]
		x, squares := 0.0, 0.0
		for k := v.first; k < v.end; k++ {
			p, e := &s.pieces[k], &s.ends[k]
			share, z := e.p+e.q, e.p*p.lo+e.q*p.hi
			x, squares = x+z, squares+z*z/(2*share)
			primal += p.level*share + p.slope*z
			for t := range links {
				ties[links[t].tie] += entries[t].level*share + entries[t].slope*z
			}
			entries = entries[len(links):]
		}
		s.x[j] = x
		primal += v.diagonal * squares
		for _, l := range links {
			ties[l.tie] += l.diagonal * squares
		}
	}
	kernel.AddMulVecT(s.value[:s.nSoft], s.soft, s.x)
	kernel.AddMulVecT(ties, s.linear, s.x)
	for _, b := range s.bodies {
		own := 0.0
		if b.tail == nil {
			own = kernel.Dot(s.value[b.first:b.end], s.value[b.first:b.end]) / 2
		} else {
			for _, h := range s.hinges[b.first-s.factors : b.end-s.factors] {
				own += b.tail.Most * h.excess
			}
		}
		if b.tie < 0 {
			primal += own
		} else {
			ties[b.tie] += own
		}
	}
	s.primal = primal
}

// evaluateDual prices the variables, and finds the least value of the Lagrangian.
func (s *path) evaluateDual() {
	for i, h := range s.hinges {
		s.y[s.factors+i] = h.y
	}
	kernel.MulVec(s.price, s.linear, s.y[s.nSoft:])
	clear(s.ownPrice)
	for k := range s.bodies {
		b := &s.bodies[k]
		at, weight := s.y[b.first:b.end], 1.0
		if b.tail == nil {
			copy(at, s.value[b.first:b.end]) // the multipliers are these times the body's weight
			weight = s.weight(b)
		}
		if len(at) == 0 {
			clear(s.gradients.Row(k))
			continue
		}
		kernel.MulVec(s.gradients.Row(k), s.soft.View(0, b.first, len(s.x), len(at)), at)
		if b.tie < 0 {
			kernel.Axpy(1, s.gradients.Row(k), s.ownPrice)
		} else {
			kernel.Axpy(weight, s.gradients.Row(k), s.price)
		}
	}
	s.dual, _ = s.lagrangian(1)
}

// refutes reports whether the multipliers are a Farkas vector, even with the open ends further out by a factor.
func (s *path) refutes(further float64) bool {
	value, size := s.lagrangian(0)
	refuted := value-further*s.lean > clash*size
	s.dual, _ = s.lagrangian(1)
	return refuted
}

// lagrangian returns the least value of the Lagrangian with the objective times weight, and
// the size of its terms. It sets the curvatures, the lean and the costs, each variable's least being 0.
func (s *path) lagrangian(weight float64) (value, size float64) {
	y := s.y[s.nSoft:]
	value, s.lean = weight*s.constant, 0
	for t, v := range y {
		value, size = value+v*s.offset[s.nSoft+t], size+math.Abs(v*s.offset[s.nSoft+t])
	}
	for k := range s.bodies {
		b := &s.bodies[k]
		at := s.y[b.first:b.end]
		own := kernel.Dot(at, s.offset[b.first:b.end])
		if b.tail == nil {
			own = s.weight(b) * (own - kernel.Dot(at, at)/2)
		}
		if b.tie < 0 {
			own *= weight
		}
		value, size = value+own, size+math.Abs(own)
	}
	for j := range s.variables {
		v := &s.variables[j]
		links, entries := s.links[v.firstLink:][:v.links], s.entries[v.firstEntry:]
		price, d := s.price[j]+weight*s.ownPrice[j], weight*v.diagonal
		for _, l := range links {
			d += y[l.tie] * l.diagonal
		}
		least, floor, lean := math.Inf(1), math.Inf(1), 0.0
		for k := v.first; k < v.end; k++ {
			p, a := &s.pieces[k], s.ends[k].a
			level, slope := weight*p.level, weight*p.slope+price
			for t := range links {
				level, slope = level+y[links[t].tie]*entries[t].level, slope+y[links[t].tie]*entries[t].slope
			}
			entries = entries[len(links):]
			x := p.lo
			if slope+d*p.hi <= 0 {
				x = p.hi
			} else if slope+d*p.lo < 0 {
				x = -slope / d
			}
			if own := level + x*(slope+d*x/2); own < least {
				least = own
			}
			if s.isOpen && math.Abs(x) >= s.far && v.source >= 0 && p.lo < p.hi {
				lean = max(lean, -x*(slope+d*x))
			}
			level, slope = level-d*a*a/2, slope+d*a
			c := &s.costs[k]
			c.p, c.q = level+slope*p.lo, level+slope*p.hi
			if c.p < floor {
				floor = c.p
			}
			if c.q < floor {
				floor = c.q
			}
		}
		for k := v.first; k < v.end; k++ {
			s.costs[k].p -= floor
			s.costs[k].q -= floor
		}
		s.curvature[j], s.lean = d, s.lean+lean
		value, size = value+least, size+math.Abs(least)
	}
	return value, size
}

// advance takes one step, and reports whether it could.
func (s *path) advance() bool {
	if !s.factor() {
		return false
	}
	s.direct(0, 1, false)
	length := min(1, s.longest())
	ratio := s.centreAfter(length) / s.centre
	sigma := min(max(ratio*ratio*ratio, 1e-6), 0.9)
	s.second = 1
	if length < shortStep {
		s.second = length
	}
	// The misses fall no faster than the products, which keeps the
	// multipliers bounded where the rules leave no interior.
	s.direct(sigma*s.centre, 1-sigma, true)
	length = min(1, toBoundary*s.longest())
	if Trace != nil {
		Trace(s.primal, s.dual, s.miss, s.centre, sigma, length)
	}
	if after := s.centreAfter(length); !(after > 0 && after < math.Inf(1)) {
		return false
	}
	s.move(length)
	return true
}

var Trace func(...any)
var shortStep = 0.2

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
