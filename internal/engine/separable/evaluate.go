package separable

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// evaluate derives the values, the multipliers and the errors from the iterate.
func (s *path) evaluate() {
	s.evaluatePrimal()
	s.evaluateDual()
	s.miss = 0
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
		s.miss = max(s.miss, miss/s.size[i])
		sum += h.excess*h.up + h.room*h.down
	}
	for k := range s.ends {
		e := &s.ends[k]
		sum += e.p*e.sp + e.q*e.sq
	}
	s.gap, s.centre = max(math.Abs(s.primal-s.dual), sum), sum/float64(max(1, s.pairs))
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
