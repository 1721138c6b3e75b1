package separable

import (
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// newton holds the linearised conditions of a path, with each variable's own unknowns eliminated.
//
// A piece answers a change of prices in two independent modes: its share θ changes, and
// its point slides. Each mode has a weight, and a coordinate in x and in each link. The
// links' coordinates are regressed on that in x, by those weights. The coefficients join
// the variable's row of the system, and the residuals' covariance goes to the ties' block.
// All weights are sums of positive terms, so none loses digits as the path nears its end.
type newton struct {
	system
	modes       []modes
	residuals   []residual // of each entry
	heaviest    []int      // the piece of each variable whose share has the greatest weight
	trueWeights []float64  // of each variable, before restrain
	parts       []float64  // scratch: one per soft column
	column      []float64  // scratch: one per variable
}

type modes struct {
	share, slide float64 // weights
	place        float64 // the coordinate of the share in x, less the variable's mean; that of the slide is 1
	along        float64 // where the share acts, as a part of the way from lo to hi
	upper        float64 // the upper end's part of the ends' weights
	bend         float64 // the part of a slide that the curvature stops
	apart        float64 // from a to the ends' weighted mean
	give         float64 // curvature/(θ + curvature·the ends' weighted variance)

	// From the last right-hand side.
	shareCost, slideCost float64
	tp, tq, drift        float64 // what the products are to gain; z − θa
}

type residual struct{ share, slide float64 }

// factor linearises at the iterate, and reports whether the system could be factored.
func (s *path) factor() bool {
	s.modes, s.residuals, s.heaviest = reuse.Slice(s.modes, len(s.pieces)), reuse.Slice(s.residuals, len(s.entries)), reuse.Slice(s.heaviest, len(s.x))
	s.trueWeights = reuse.Slice(s.trueWeights, len(s.x))
	s.reset(s.soft, s.linear)
	for j := range s.variables {
		s.weighModes(j)
		if s.variables[j].links > 0 {
			s.regressLinks(j)
		}
	}
	for i, h := range s.hinges {
		give := h.excess/h.up + h.room/h.down
		if t := s.factors + i - s.nSoft; t >= 0 {
			s.block.Row(t)[t] += give
		} else {
			s.give[s.factors+i] = give
		}
	}
	for k := range s.bodies {
		b := &s.bodies[k]
		gradient := s.gradients.Row(k)
		if b.tail == nil {
			for i := b.first; i < b.end; i++ {
				s.give[i] = 1 / s.weight(b)
			}
		} else if b.tie >= 0 {
			gradient = s.smoothTail(b)
		}
		for j := 0; j < len(gradient) && b.tie >= 0; j++ {
			s.hard.Row(j)[b.tie] += gradient[j]
		}
	}
	s.restrain()
	s.work += int64(pieceWork*len(s.pieces) + entryWork*len(s.entries) + hingeWork*len(s.hinges))
	return s.system.factor(s.team, &s.work)
}

// restrain adds a proximal term to each variable. A range that is far wider than the
// values in it would otherwise give a weight that swamps the others' digits.
func (s *path) restrain() {
	for j, w := range s.trueWeights {
		s.weights[j] = w / (1 + w*s.stiffness[j]*max(restraint*s.centre, leastRestraint*s.firstCentre))
	}
}

// The work of a step, beside the system's, in multiplications of a matrix product.
const pieceWork, entryWork, hingeWork = 500, 100, 200

func (s *path) weighModes(j int) {
	v, d := &s.variables[j], s.curvature[j]
	heaviest, total, weight := v.first, 0.0, tiny
	for k := v.first; k < v.end; k++ {
		p, e, m := &s.pieces[k], &s.ends[k], &s.modes[k]
		if e.q == 0 {
			m.share, m.slide, m.along, m.place = e.p/e.sp, 0, 0, p.lo
		} else {
			low, high, width, share := e.p/e.sp, e.q/e.sq, p.hi-p.lo, e.p+e.q
			m.upper = high / (low + high)
			variance := low * m.upper * width * width
			inverse := 1 / (share + d*variance)
			m.give, m.bend, m.slide = d*inverse, d*variance*inverse, variance*share*inverse
			m.apart = p.lo - e.a + m.upper*width
			m.share = (low + high) / (1 + (low+high)*m.apart*m.apart*m.give)
			m.along = m.upper - m.bend*m.apart/width
			m.place = p.lo + m.along*width
		}
		total, weight = total+m.share, weight+m.slide
		if m.share > s.modes[heaviest].share {
			heaviest = k
		}
	}
	modes := s.modes[v.first:v.end]
	origin, mean := s.modes[heaviest].place, 0.0
	for k := range modes {
		mean += modes[k].share * (modes[k].place - origin)
	}
	mean /= total
	for k := range modes {
		m := &modes[k]
		m.place = m.place - origin - mean
		weight += m.share * m.place * m.place
	}
	s.heaviest[j], s.trueWeights[j] = heaviest, weight
}

func (s *path) regressLinks(j int) {
	v := &s.variables[j]
	links, modes := s.links[v.firstLink:][:v.links], s.modes[v.first:v.end]
	entries, residuals := s.entries[v.firstEntry:], s.residuals[v.firstEntry:]
	for t, l := range links {
		for k := range modes {
			p, a, e := &s.pieces[v.first+k], s.ends[v.first+k].a, entries[k*len(links)+t]
			slope := e.slope + l.diagonal*a
			residuals[k*len(links)+t] = residual{e.level - l.diagonal*a*a/2 + slope*(p.lo+modes[k].along*(p.hi-p.lo)), slope}
		}
		origin := residuals[(s.heaviest[j]-v.first)*len(links)+t].share
		total, mean, covariance := 0.0, 0.0, 0.0
		for k := range modes {
			m, r := &modes[k], &residuals[k*len(links)+t]
			r.share -= origin
			total, mean, covariance = total+m.share, mean+m.share*r.share, covariance+m.share*m.place*r.share+m.slide*r.slide
		}
		mean /= total
		coefficient := covariance / s.trueWeights[j]
		s.hard.Row(j)[l.tie] += coefficient
		for k := range modes {
			m, r := &modes[k], &residuals[k*len(links)+t]
			r.share, r.slide = r.share-mean-coefficient*m.place, r.slide-coefficient
		}
		for u, other := range links[:t+1] {
			sum := 0.0
			for k := range modes {
				r, q := &residuals[k*len(links)+t], &residuals[k*len(links)+u]
				sum += modes[k].share*r.share*q.share + modes[k].slide*r.slide*q.slide
			}
			s.block.Row(max(l.tie, other.tie))[min(l.tie, other.tie)] += sum
		}
	}
}

// inTail returns the part of a change in a hinge's value that goes to its excess.
func (h *hinge) inTail() float64 { return h.excess * h.down / (h.excess*h.down + h.room*h.up) }

// smoothTail returns the gradient of a capped tail, as the hinges smooth it. Each scenario's
// multiplier is then measured from the part of the cap's that it follows, which parts the two.
func (s *path) smoothTail(b *body) []float64 {
	s.parts, s.column = reuse.Slice(s.parts, b.end-b.first), reuse.Slice(s.column, len(s.x))
	for i := range s.parts {
		h := &s.hinges[b.first-s.factors+i]
		s.parts[i] = b.tail.Most * h.inTail()
		s.block.Row(b.tie)[b.tie] += b.tail.Most * s.parts[i] * h.room / h.down
	}
	kernel.MulVec(s.column, s.soft.View(0, b.first, len(s.x), len(s.parts)), s.parts)
	return s.column
}

// direct sets the direction that takes each product to target and removes a part of each hinge's miss.
// It allows for the second-order terms of the direction that it replaces, times second.
func (s *path) direct(target, part, second float64) {
	clear(s.sides)
	for j := range s.variables {
		s.priceModes(j, target, second)
	}
	for i := range s.hinges {
		h, d := &s.hinges[i], &s.turns[i]
		// Until the system is solved, a turn's up and down hold what the products are to gain.
		d.up, d.down = target-h.excess*h.up-second*d.excess*d.up, target-h.room*h.down-second*d.room*d.down
		s.sides[s.factors+i] += d.up/h.up - d.down/h.down - part*(s.value[s.factors+i]-h.excess+h.room)
	}
	for _, b := range s.bodies {
		for i := b.first; i < b.end && b.tail != nil && b.tie >= 0; i++ {
			h := &s.hinges[i-s.factors]
			s.sides[s.nSoft+b.tie] -= b.tail.Most * (s.turns[i-s.factors].up/h.up - h.inTail()*s.sides[i])
		}
	}

	s.solve(&s.work)

	for j := range s.variables {
		s.recoverModes(j)
	}
	for t := range s.ties {
		s.recoverHinge(s.nSoft-s.factors+t, 0)
	}
	for _, b := range s.bodies {
		for i := b.first; i < b.end && b.tail != nil; i++ {
			rise := 0.0
			if b.tie >= 0 {
				rise = b.tail.Most * s.dy[s.nSoft+b.tie]
			}
			s.recoverHinge(i-s.factors, rise)
		}
	}
}

// priceModes sets the right-hand side for variable j.
func (s *path) priceModes(j int, target, second float64) {
	v, d := &s.variables[j], s.curvature[j]
	for k := v.first; k < v.end; k++ {
		p, e, c, m, last := &s.pieces[k], &s.ends[k], &s.costs[k], &s.modes[k], &s.moves[k]
		aim := target - second*last.p*last.sp
		m.tp, m.shareCost, m.slideCost = aim-e.p*e.sp, c.p-aim/e.p, 0
		if e.q == 0 {
			continue
		}
		aim = target - second*last.q*last.sq
		rise := c.q - aim/e.q - m.shareCost
		m.tq, m.drift = aim-e.q*e.sq, e.p*(p.lo-e.a)+e.q*(p.hi-e.a)-second*(last.p+last.q)*last.a
		m.shareCost += m.along*rise + m.give*m.apart*m.drift - second*d*last.a*last.a/2
		m.slideCost = rise/(p.hi-p.lo) + d*m.drift/(e.p+e.q)
	}
	modes := s.modes[v.first:v.end]
	origin, total, mean, cost := s.modes[s.heaviest[j]].shareCost, 0.0, 0.0, 0.0
	for k := range modes {
		m := &modes[k]
		m.shareCost -= origin
		total, mean, cost = total+m.share, mean+m.share*m.shareCost, cost+m.share*m.place*m.shareCost+m.slide*m.slideCost
	}
	mean, cost = mean/total, cost/s.trueWeights[j]
	s.prices[j] = cost
	links, residuals := s.links[v.firstLink:][:v.links], s.residuals[v.firstEntry:]
	for k := range modes {
		m := &modes[k]
		m.shareCost, m.slideCost = m.shareCost-mean-cost*m.place, m.slideCost-cost
		for t := range links {
			s.sides[s.nSoft+links[t].tie] += m.share*m.shareCost*residuals[t].share + m.slide*m.slideCost*residuals[t].slide
		}
		residuals = residuals[len(links):]
	}
}

// recoverModes sets the direction of variable j's pieces, from that of the variable and of the ties.
func (s *path) recoverModes(j int) {
	v := &s.variables[j]
	links, residuals, dy := s.links[v.firstLink:][:v.links], s.residuals[v.firstEntry:], s.dy[s.nSoft:]
	pull, others := s.dx[j]/s.trueWeights[j], 0.0
	for k := v.first; k < v.end; k++ {
		m, d := &s.modes[k], &s.moves[k]
		share, slide := pull*m.place-m.shareCost, pull-m.slideCost
		for t := range links {
			share, slide = share-dy[links[t].tie]*residuals[t].share, slide-dy[links[t].tie]*residuals[t].slide
		}
		residuals = residuals[len(links):]
		d.p, d.q = m.share*share, m.slide*slide
		if k != s.heaviest[j] {
			others += d.p
		}
	}
	s.moves[s.heaviest[j]].p = -others
	for k := v.first; k < v.end; k++ {
		p, e, m, d := &s.pieces[k], &s.ends[k], &s.modes[k], &s.moves[k]
		if e.q > 0 {
			share, slide := d.p, d.q-m.bend*m.apart*d.p
			d.a = (slide + m.apart*share + m.drift) / (e.p + e.q)
			slide /= p.hi - p.lo
			d.p, d.q = share*e.p*e.sq/(e.p*e.sq+e.q*e.sp)-slide, share*m.upper+slide
			d.sq = (m.tq - e.sq*d.q) / e.q
		} else {
			d.q = 0
		}
		d.sp = (m.tp - e.sp*d.p) / e.p
	}
}

// recoverHinge sets the direction of hinge i, the top of whose box rises by rise.
func (s *path) recoverHinge(i int, rise float64) {
	h, d := &s.hinges[i], &s.turns[i]
	dy := s.dy[s.factors+i]
	if rise != 0 {
		dy += rise * h.inTail()
	}
	*d = hinge{excess: (d.up - h.excess*(rise-dy)) / h.up, room: (d.down - h.room*dy) / h.down, up: rise - dy, down: dy, y: dy}
}
