package separable

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// start sets a point whose pairs all have the same product, and that is as near
// to zero as the rules make likely. It does not depend on the units of anything.
func (s *path) start() {
	n, columns := len(s.variables), len(s.offset)
	s.ends, s.moves, s.costs = reuse.Slice(s.ends, len(s.pieces)), reuse.Slice(s.moves, len(s.pieces)), reuse.Slice(s.costs, len(s.pieces))
	s.hinges, s.turns = reuse.Slice(s.hinges, columns-s.factors), reuse.Slice(s.turns, columns-s.factors)
	s.x, s.price, s.ownPrice, s.curvature = reuse.Slice(s.x, n), reuse.Slice(s.price, n), reuse.Slice(s.ownPrice, n), reuse.Slice(s.curvature, n)
	s.y, s.value, s.size = reuse.Slice(s.y, columns), reuse.Slice(s.value, columns), reuse.Zeros(s.size, columns-s.factors)
	reuse.Matrix(&s.gradients, len(s.bodies), n)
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
	s.firstCentre = mu
	s.startStiffness()
}

func (s *path) startStiffness() {
	s.stiffness = reuse.Slice(s.stiffness, len(s.variables))
	for j, v := range s.variables {
		size := v.hi - v.lo
		if s.isOpen && v.source >= 0 {
			size = min(size, s.far/reach)
		}
		s.stiffness[j] = 1 / max(size*size, tiny)
	}
	for _, b := range s.bodies {
		if b.tail != nil {
			size := s.size[b.first-s.factors]
			s.stiffness[b.threshold] = 1 / (size * size)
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
	total = max(total, 0.1*math.Abs(s.primal-s.constant), fairGap*s.scale)
	if total < tiny {
		total, s.scale = 1, 1
	}
	return 0.5 * total / float64(max(1, len(s.variables)))
}

func (s *path) startHinges(mu float64) {
	first := s.nSoft - s.factors
	for t, tie := range s.ties {
		h, size := &s.hinges[first+t], s.size[first+t]
		top := elasticPrice * mu * float64(1+len(s.variables)) / size
		near := mu * math.Sqrt(float64(1+len(s.variables))) / size
		if tie.cap >= 0 && s.p.Caps[tie.cap].Tail != nil { // so that the scenarios' excesses add up to about the cap's size
			near = max(near, mu*float64(len(s.p.Caps[tie.cap].Tail.Shift))/size)
		}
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
