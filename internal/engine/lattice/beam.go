package lattice

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A beam is the memory of combine.
type beam struct {
	// The moves of the last sweep, downwards and upwards, and their gains at the rules' prices.
	moves [2][]move
	gains [2][]float64

	core  []link
	cross []kernel.Matrix // per form: what two links add beyond their own changes; empty for a tail
	saved []savedValue
}

type savedValue struct {
	rule  *rule
	value float64
}

// A link is one of the cheapest moves, with what it changes if it is made alone.
type link struct {
	move
	cost   float64
	rules  []int
	change []float64
}

// A chain is a set of links, on different variables.
type chain struct {
	links [maxDepth]int // ascending; those past the length are 0
	size  int
	score float64
}

func (b *beam) forget() {
	for side := range b.moves {
		b.moves[side], b.gains[side] = b.moves[side][:0], b.gains[side][:0]
	}
}

func (b *beam) consider(m move, up bool, cost float64) {
	side := 0
	if up {
		side = 1
	}
	if !math.IsNaN(cost) {
		b.moves[side], b.gains[side] = append(b.moves[side], m), append(b.gains[side], -cost)
	}
}

// combine looks for descents that move several variables at once, and reports whether it made any.
// It follows a sweep that found none. Rules that bind, and correlation, make them common.
//
// It is a beam search over the cheapest moves: all pairs, and then one more link
// on each of the chains that are best under the soft charges. With the Gram matrix
// of those moves, a chain is priced in time that depends only on its last link's rules.
func (s *Search) combine() (moved bool) {
	s.chooseCore()
	level := make([]chain, len(s.beam.core))
	for a := range level {
		level[a] = chain{links: [maxDepth]int{a}, size: 1}
	}
	descents := shortlist{most: maxDescents, worst: -s.noise()}
	s.meet(&descents)
	for size := 2; size <= maxDepth && len(descents.chains) == 0 && !s.halted(); size++ {
		next := shortlist{most: beamWidth, worst: math.Inf(1)}
		for _, c := range level {
			s.extend(c, &next, &descents)
		}
		level = next.chains
	}
	for _, c := range descents.chains {
		var moves [maxDepth]move
		for at, a := range c.links[:c.size] {
			moves[at] = s.beam.core[a].move
		}
		moved = s.try(moves[:c.size]...) || moved
	}
	return moved
}

// chooseCore takes as many moves up as down, so that poor prices cannot leave it one-sided.
func (s *Search) chooseCore() {
	b := &s.beam
	b.core = b.core[:0]
	for side, gains := range b.gains {
		for _, at := range order.Largest(gains, min(coreSize/2, len(gains))) {
			m := b.moves[side][at]
			s.look(m.j)
			cost, rules := s.cost(m), s.variables[m.j].rules
			b.core = append(b.core, link{m, cost, rules, slices.Clone(s.change[:len(rules)])})
		}
		s.work += selectWork * int64(len(gains))
	}
	n := len(b.core)
	b.cross = make([]kernel.Matrix, len(s.forms))
	for i := range s.forms {
		f := &s.forms[i]
		if f.tail != nil || len(f.image) == 0 {
			continue
		}
		images := kernel.NewMatrix(n, len(f.image))
		for a, l := range b.core {
			kernel.Axpy(l.to-s.x[l.j], f.column(l.j), images.Row(a))
		}
		b.cross[i] = kernel.NewMatrix(n, n)
		kernel.Gram(b.cross[i], images, 1)
		s.work += int64(n * n * (len(f.image) + callWork) / 2)
	}
}

// extend prices c with each further link. It lists the results by their soft
// charges in next, and those that are descents in descents.
func (s *Search) extend(c chain, next, descents *shortlist) {
	links := c.links[:c.size]
	cost, soft, hard := s.suppose(links)
	defer s.retract()
	first := 0
	if c.size == 1 { // each pair once
		first = links[0] + 1
	}
	for a := first; a < len(s.beam.core); a++ {
		if s.beam.clashes(a, links) {
			continue
		}
		linkCost, linkSoft, linkHard := s.priceLink(a, links)
		if score := cost + linkCost + soft + linkSoft; score < next.worst && c.size+1 < maxDepth {
			next.add(c.with(a, score))
		}
		// The charges of a chain cancel only to round-off.
		if score := cost + linkCost + hard + linkHard; score < descents.worst && hard+linkHard <= sumRoundOff*math.Abs(hard) {
			descents.add(c.with(a, score))
		}
	}
}

// clashes reports whether link a moves the variable of one of the links.
func (b *beam) clashes(a int, links []int) bool {
	for _, other := range links {
		if b.core[other].j == b.core[a].j {
			return true
		}
	}
	return false
}

// suppose gives the rules their values after the links, until retract, and returns
// what the links add to the objective and the charges.
func (s *Search) suppose(links []int) (cost, soft, hard float64) {
	b := &s.beam
	for at, a := range links {
		linkCost, linkSoft, linkHard := s.priceLink(a, links[:at])
		cost, soft, hard = cost+linkCost, soft+linkSoft, hard+linkHard
		for k, i := range b.core[a].rules {
			r := &s.rules[i]
			b.saved = append(b.saved, savedValue{r, r.value})
			r.value += s.linkChange(a, k)
		}
	}
	return cost, soft, hard
}

func (s *Search) retract() {
	for _, saved := range slices.Backward(s.beam.saved) {
		saved.rule.value = saved.value
	}
	s.beam.saved = s.beam.saved[:0]
}

// priceLink returns what link a adds to the objective and the charges after
// the given links, which the rules' values include. It sets the change of each cap.
func (s *Search) priceLink(a int, after []int) (cost, soft, hard float64) {
	l := &s.beam.core[a]
	cost = l.cost
	copy(s.change, l.change[:len(s.capSlope)])
	for i := range s.beam.cross {
		cross, sum := &s.beam.cross[i], 0.0
		if cross.Rows == 0 {
			continue
		}
		for _, b := range after {
			sum += cross.Data[b*cross.Stride+a]
		}
		if rule := s.forms[i].rule; rule == inObjective {
			cost += sum
		} else {
			s.change[rule] += sum
		}
	}
	for at, i := range l.rules {
		r, d := &s.rules[i], s.linkChange(a, at)
		soft, hard = soft+r.soft(d), hard+r.hard(d)
	}
	s.work += variableWork + ruleWork*int64(len(l.rules))
	return cost, soft, hard
}

// linkChange returns the change in the rule at the given position of link a, which was the last priced.
func (s *Search) linkChange(a, at int) float64 {
	if at < len(s.capSlope) {
		return s.change[at]
	}
	return s.beam.core[a].change[at]
}

func (c chain) with(a int, score float64) chain {
	at := c.size
	for ; at > 0 && c.links[at-1] > a; at-- {
		c.links[at] = c.links[at-1]
	}
	c.links[at], c.size, c.score = a, c.size+1, score
	return c
}

// A shortlist keeps the different chains of least score, in order.
type shortlist struct {
	chains []chain
	most   int
	worst  float64 // a chain must score less to get in
}

func (l *shortlist) add(c chain) {
	at := len(l.chains)
	for at > 0 && l.chains[at-1].score > c.score {
		at--
	}
	// The same links in another order score the same but for round-off, and so lie beside it.
	for _, other := range l.chains[max(at-1, 0):min(at+1, len(l.chains))] {
		if other.links == c.links {
			return
		}
	}
	l.chains = slices.Insert(l.chains, at, c)
	if len(l.chains) >= l.most {
		l.chains = l.chains[:l.most]
		l.worst = l.chains[l.most-1].score
	}
}
